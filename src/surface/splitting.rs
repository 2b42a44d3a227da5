//! The memory that splitting works in, and the order of its kernels: see `shaders/surface/split/`.

use wgpu::BufferUsages as Usage;

use super::bindings::{Bind, Group};
use super::table::{Table, TableCopy};
use super::{Kernel, SurfaceContext};
use crate::linker::Module;
use crate::tessellator::Threads;
use crate::{Domain, Error, PatchFactors, Tessellator};

/// The most pieces that a [`Surface`](crate::Surface) or a [`Splitter`](crate::Splitter) can have room for.
pub const MAX_PIECES: u32 = 1 << 16;

/// A piece is worth making only if the budget leaves it this many triangles.
const TRIANGLES_A_PIECE: u32 = 32;

/// The sizes of `Work` without its lists, and of a `Piece`.
const HEAD_BYTES: u64 = 80 + 4 * 65536;
const PIECE_BYTES: u64 = 64;
const RECORD_BYTES: u64 = size_of::<PatchFactors>() as u64;
/// The binding of `outlines` in `locate.wgsl`.
const OUTLINES: usize = 8;

pub struct Splitting {
    /// It begins with the report for the tessellator.
    pub work: wgpu::Buffer,
    outlines: Table,
    outlining: TableCopy,
    /// The size of a round's dispatch, and the bind groups of the kernel that writes it.
    workgroups: wgpu::Buffer,
    for_rounds: [Group; 2],
    max_pieces: u32,
    uploaded: Option<[u32; 5]>,
}

/// The room that the tessellator needs for so many.
pub fn checked_pieces(max_pieces: u32) -> Result<u32, Error> {
    if max_pieces > MAX_PIECES {
        Err(Error::InvalidConfig { field: "max_pieces", range: "0 to 65536" })
    } else {
        Ok(max_pieces.max(1))
    }
}

/// The pieces that a frame may have under a budget.
pub fn room(max_pieces: u32, budget: u32) -> u32 {
    max_pieces.min(budget / TRIANGLES_A_PIECE)
}

impl Splitting {
    pub fn new(context: &SurfaceContext, tessellator: &Tessellator, max_pieces: u32) -> Result<Self, Error> {
        let (room, factors) = (u64::from(tessellator.piece_room()), tessellator.factor_buffer());
        let work = context.storage("splitting", HEAD_BYTES + 2 * PIECE_BYTES * room, Usage::COPY_SRC)?;
        let outlines = Table::new(context, "piece outlines", 0, 2 * RECORD_BYTES * room)?;
        let outlining = outlines.copy_of_end(factors, RECORD_BYTES * u64::from(tessellator.first_outline()));
        let workgroups = context.storage("splitting round", 16, Usage::INDIRECT)?;
        let bindings =
            [Bind::Write(&workgroups), Bind::Write(factors), Bind::Nothing, Bind::Nothing, Bind::Write(&work)];
        let for_rounds = [&[][..], &bindings].map(|bindings| context.group("splitting round", bindings));
        Ok(Self { work, outlines, outlining, workgroups, for_rounds, max_pieces, uploaded: None })
    }

    pub fn bytes(&self) -> u64 {
        let outlines = self.outlines.view.texture();
        self.work.size() + 16 * u64::from(outlines.width() * outlines.height())
    }

    /// The bindings of a vertex stage, followed by what leads from a piece back to its patch.
    pub fn after<'a>(&'a self, bindings: &[Bind<'a>]) -> [Bind<'a>; OUTLINES + 1] {
        let mut all = [Bind::Nothing; OUTLINES + 1];
        all[..bindings.len()].copy_from_slice(bindings);
        all[OUTLINES] = Bind::Table(&self.outlines);
        all
    }

    pub fn binding(&self) -> Bind<'_> {
        Bind::Write(&self.work)
    }

    /// An edge that needs more than `dice` segments will be cut.
    pub fn upload(&mut self, context: &SurfaceContext, tessellator: &Tessellator, patch_count: u32, dice: f32) {
        let most = room(self.max_pieces, tessellator.config().budget);
        let words =
            [patch_count, most.min(tessellator.piece_room()), most, tessellator.first_outline(), dice.to_bits()];
        if self.uploaded.replace(words) != Some(words) {
            context.write(&self.work, 16, &words);
        }
    }

    /// Records the rounds. `select` sets the pipeline of `split.wgsl` and its bind groups, if it has one.
    pub fn encode(
        &self,
        context: &SurfaceContext,
        tessellator: &Tessellator,
        pass: &mut wgpu::ComputePass,
        select: impl Fn(&mut wgpu::ComputePass) -> bool,
    ) {
        let has_triangles = tessellator.config().domain == Domain::Tri;
        let module =
            Module::of("surface/split/round.wgsl").with("HAS_TRIANGLES", has_triangles).with("THREADS", 256u32);
        let module = if context.threads == Threads::Few { module.with("CHILDREN_A_WORKGROUP", 256u32) } else { module };
        let begin = Kernel { label: "begin round".to_owned(), module, entry: "begin_round" };
        let end = Kernel { label: "end rounds".to_owned(), entry: "end_rounds", ..begin.clone() };
        // Rounds that fit one workgroup would gain nothing from dispatches of their own.
        let (pieces, rounds) = tessellator.last_splitting();
        let wide_rounds = if pieces > 32 * rounds { rounds } else { 0 };
        for _ in 0..wide_rounds {
            if !context.select(pass, &begin, &self.for_rounds.each_ref()) {
                break;
            }
            pass.dispatch_workgroups(1, 1, 1);
            if select(pass) {
                pass.dispatch_workgroups_indirect(&self.workgroups, 0);
            }
        }
        if wide_rounds > 0 {
            context.dispatch(pass, &end, &self.for_rounds.each_ref(), 1);
        }
        if select(pass) {
            pass.dispatch_workgroups(1, 1, 1);
        }
    }

    /// After the pass that splits, and before any vertex is evaluated.
    pub fn copy_outlines(&self, encoder: &mut wgpu::CommandEncoder) {
        self.outlining.record(encoder);
    }
}
