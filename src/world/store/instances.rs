//! Where a shape stands.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::{Block, Data, Job, Record, Stage, Step, Store, Writes, check_finite};
use crate::Error;

type Transform = [[f32; 4]; 4];

pub const IDENTITY: Transform =
    [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 0.0, 1.0]];
const TAKE: Stage = Stage { step: Step::Take, file: "world/update/take.wgsl", entry: "take_transforms", kinds: 0 };

/// One place where a shape of a [`World`](crate::World) stands. It has its own detail and culling.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Instance {
    /// From the shape to the world, by columns. It may move, turn, stretch and mirror.
    pub transform: Transform,
    /// Added after that, for a place that is too far out for floats: see [`View::origin`](crate::View::origin).
    pub translation: [f64; 3],
    /// Any number, which every vertex carries to your shader; 0 by default.
    pub material: u32,
    /// Whether its back may be seen, as by default. If not, [what faces away is left out](crate::View::drops_backs).
    pub is_two_sided: bool,
}

impl Instance {
    /// Two-sided, with material 0.
    pub const fn new(transform: Transform) -> Self {
        Self { transform, translation: [0.0; 3], material: 0, is_two_sided: true }
    }

    /// The same, with a [translation](Self::translation).
    #[must_use]
    pub const fn with_translation(self, translation: [f64; 3]) -> Self {
        Self { translation, ..self }
    }

    /// The same, with another material.
    #[must_use]
    pub const fn with_material(self, material: u32) -> Self {
        Self { material, ..self }
    }

    /// The same, for an instance whose back faces every pass culls.
    #[must_use]
    pub const fn one_sided(self) -> Self {
        Self { is_two_sided: false, ..self }
    }
}

/// `Instance` in `roster.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Placement {
    flags: u32,
    material: u32,
    /// What the floats of its translation leave over, as shares of their last place.
    rest: [i16; 4],
    rows: [[f32; 4]; 3],
}

const MIRRORS: u32 = 1;
const IS_TWO_SIDED: u32 = 2;
const IS_REMOVED: u32 = 4;
/// The step of a `rest`, over its float.
const REST_STEP: f64 = 1.0 / (16_777_216.0 * 32_767.0);

impl Placement {
    /// What `take_transforms` does for a buffer. `copy` is for an error.
    fn new(
        copy: usize,
        &Instance { transform, translation, material, is_two_sided }: &Instance,
    ) -> Result<Self, Error> {
        let moved = [0, 1, 2].map(|k| (f64::from(transform[3][k]) + translation[k]) as f32);
        check_finite("transforms", &[transform])
            .and(check_finite("transforms", &moved))
            .map_err(|_| Error::NotFinite { what: "transforms", item: copy })?;
        if (0..4).any(|k| (transform[k][3] - IDENTITY[k][3]).abs() >= 1e-5) {
            return Err(Error::NotAffine { copy });
        }
        let [a, b, c, _] = transform;
        let volume: f32 =
            [[0, 1, 2], [1, 2, 0], [2, 0, 1]].map(|[i, j, k]| a[i] * (b[j] * c[k] - b[k] * c[j])).iter().sum();
        let rows = [0, 1, 2].map(|row| transform.map(|column| column[row]));
        let flags = MIRRORS * u32::from(volume < 0.0) + IS_TWO_SIDED * u32::from(is_two_sided);
        Ok(Self { flags, material, rest: [0; 4], rows }.moved(translation))
    }

    fn is(&self, flag: u32) -> bool {
        self.flags & flag != 0
    }

    fn exact_rows(&self) -> [[f64; 4]; 3] {
        let mut rows = self.rows.map(|row| row.map(f64::from));
        (0..3).for_each(|k| rows[k][3] += rows[k][3].abs() * REST_STEP * f64::from(self.rest[k]));
        rows
    }

    fn moved(mut self, step: [f64; 3]) -> Self {
        for (k, row) in self.exact_rows().into_iter().enumerate().filter(|own| step[own.0] != 0.0) {
            self.rows[k][3] = (row[3] + step[k]) as f32;
            let float = f64::from(self.rows[k][3]);
            self.rest[k] = ((row[3] + step[k] - float) / (float.abs() * REST_STEP)).round() as i16;
        }
        self
    }
}

pub struct Instances {
    pub block: Block,
    /// How many the block has room for.
    pub room: usize,
    pub all: Vec<Placement>,
    /// Whether the transforms came from a buffer, so that `all` lacks them.
    pub is_on_gpu: bool,
    pub has_one_sided: bool,
    /// Until it is given any, a shape stands once at the origin.
    is_default: bool,
    removed: Vec<usize>,
    unwritten: Range<usize>,
    /// The point of the shape that the GPU takes for its zero.
    shift: [f64; 3],
    /// Only once they have moved in a world that keeps its past.
    past: Option<Past>,
}

/// The instances as they were when the frame began.
struct Past {
    all: Vec<Placement>,
    block: Option<Block>,
    /// Those that may have changed since; and those that the block lacks.
    changed: Range<usize>,
    unwritten: Range<usize>,
    /// Whether a job copies them, as they were on the GPU alone.
    is_copied: bool,
}

fn joined(a: Range<usize>, b: Range<usize>) -> Range<usize> {
    [a, b]
        .into_iter()
        .filter(|own| !own.is_empty())
        .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
        .unwrap_or(0..0)
}

impl Instances {
    pub fn new(store: &mut Store, room: usize) -> Result<Self, Error> {
        Ok(Self {
            block: store.allocate([4 * room])?.0,
            room,
            all: vec![Placement::new(0, &Instance::new(IDENTITY))?],
            is_on_gpu: false,
            has_one_sided: false,
            is_default: true,
            removed: Vec::new(),
            unwritten: 0..1,
            shift: [0.0; 3],
            past: None,
        })
    }

    fn make_room(&mut self, store: &mut Store, count: usize) -> Result<(), Error> {
        if count > self.room {
            let room = count.max(self.room + self.room / 2);
            (self.block, self.room, self.unwritten) = (store.allocate([4 * room])?.0, room, 0..self.all.len());
        }
        Ok(())
    }

    fn replace(&mut self, store: &mut Store, all: Vec<Placement>) -> Result<(), Error> {
        let old = self.block.start();
        // The queue's writes come before the job that copies the old ones, so those stay where they are.
        if self.is_on_gpu && self.past.is_some() {
            self.block = store.allocate([4 * self.room])?.0;
        }
        self.make_room(store, all.len())?;
        store.updates.cancel(TAKE, old);
        self.has_one_sided = all.iter().any(|placement| !placement.is(IS_TWO_SIDED));
        (self.unwritten, self.all, self.is_on_gpu, self.is_default) = (0..all.len(), all, false, false);
        self.removed.clear();
        Ok(())
    }

    pub fn set_all(&mut self, store: &mut Store, instances: impl Iterator<Item = Instance>) -> Result<(), Error> {
        let all = instances.enumerate().map(|(copy, instance)| Placement::new(copy, &instance));
        self.replace(store, all.collect::<Result<_, _>>()?)
    }

    /// Each instance that there was keeps its material and its sidedness.
    pub fn set_transforms(&mut self, store: &mut Store, data: Data<Transform>, count: usize) -> Result<(), Error> {
        let kept = |copy: usize, transform| match self.all.get(copy) {
            Some(old) => {
                Instance { material: old.material, is_two_sided: old.is(IS_TWO_SIDED), ..Instance::new(transform) }
            }
            None => Instance::new(transform),
        };
        let placed = |transforms: &mut dyn Iterator<Item = Transform>| -> Result<Vec<_>, Error> {
            transforms.enumerate().map(|(copy, transform)| Placement::new(copy, &kept(copy, transform))).collect()
        };
        if let Data::Slice(transforms) = data {
            return self.replace(store, placed(&mut transforms.iter().copied())?);
        } else if count == 0 {
            return self.replace(store, Vec::new());
        }
        let job = |block: &Block| {
            Job::new(Record::default(), std::slice::from_ref(block), count as u32, Writes::Each(4), block.start())
        };
        job(&self.block).reading(&store.context, data, count)?;
        if !self.is_on_gpu || count != self.all.len() {
            self.replace(store, placed(&mut std::iter::repeat_n(IDENTITY, count))?)?;
        }
        self.is_on_gpu = true;
        store.updates.add(TAKE, job(&self.block).reading(&store.context, data, count)?);
        Ok(())
    }

    fn check_on_cpu(&self) -> Result<(), Error> {
        let problem = "their transforms are in a buffer; call set_instances or set_transforms";
        if self.is_on_gpu { Err(Error::Unusable { what: "instances", problem }) } else { Ok(()) }
    }

    fn put(&mut self, index: usize, placement: Placement) {
        (self.all[index], self.unwritten) = (placement, joined(self.unwritten.clone(), index..index + 1));
        self.has_one_sided |= !placement.is(IS_TWO_SIDED);
        self.is_default = false;
    }

    pub fn add(&mut self, store: &mut Store, instance: &Instance) -> Result<usize, Error> {
        self.check_on_cpu()?;
        let index = if self.is_default { 0 } else { self.removed.last().copied().unwrap_or(self.all.len()) };
        let placement = Placement::new(index, instance)?;
        self.make_room(store, index + 1)?;
        self.removed.pop();
        self.all.resize(self.all.len().max(index + 1), placement);
        self.put(index, placement);
        // It has not come from where the last with its number stood.
        if let Some(past) = self.past.as_mut().filter(|past| index < past.all.len()) {
            (past.all[index], past.unwritten) = (placement, joined(past.unwritten.clone(), index..index + 1));
        }
        Ok(index)
    }

    /// `None` removes it. The others keep their numbers.
    pub fn set(&mut self, index: usize, instance: Option<&Instance>) -> Result<(), Error> {
        self.check_on_cpu()?;
        let old = self.all.get(index).filter(|old| !old.is(IS_REMOVED)).ok_or(Error::Unknown { what: "instance" })?;
        let placement = instance
            .map_or(Ok(Placement { flags: old.flags | IS_REMOVED, ..*old }), |new| Placement::new(index, new))?;
        self.removed.extend(instance.is_none().then_some(index));
        self.put(index, placement);
        Ok(())
    }

    /// Those of each one's transform.
    pub fn rows(&self) -> impl Iterator<Item = [[f64; 4]; 3]> {
        self.all.iter().filter(|placement| !placement.is(IS_REMOVED)).map(Placement::exact_rows)
    }

    /// Where each stands, the removed ones too.
    pub fn places(&self) -> impl Iterator<Item = [f32; 3]> {
        self.all.iter().map(|placement| placement.rows.map(|row| row[3]))
    }

    pub fn shift_by(&mut self, shift: [f64; 3]) {
        if std::mem::replace(&mut self.shift, shift) != shift {
            self.unwritten = 0..self.all.len();
            self.past.iter_mut().for_each(|past| past.unwritten = 0..past.all.len());
        }
    }

    fn write_to(&self, store: &Store, block: &Block, all: &[Placement], some: Range<usize>) {
        let (first, changed) = (block.start() + 4 * some.start as u32, &all[some]);
        if self.shift == [0.0; 3] {
            return store.pool.write(first, changed);
        }
        let step = |row: [f32; 4]| (0..3).map(|k| f64::from(row[k]) * self.shift[k]).sum();
        store.pool.write(first, &changed.iter().map(|own| own.moved(own.rows.map(step))).collect::<Vec<_>>());
    }

    /// Returns whether any had changed.
    pub fn write(&mut self, store: &Store) -> bool {
        let unwritten = std::mem::take(&mut self.unwritten);
        self.write_to(store, &self.block, &self.all, unwritten.clone());
        !unwritten.is_empty()
    }

    /// Call it before `some` of them change.
    pub fn remember(&mut self, store: &mut Store, some: Range<usize>) -> Result<(), Error> {
        let count = self.all.len();
        let fresh =
            || Past { all: self.all.clone(), block: None, changed: 0..0, unwritten: 0..count, is_copied: false };
        let past = self.past.get_or_insert_with(fresh);
        if self.is_on_gpu && past.changed.is_empty() {
            let block = past.block.take().filter(|block| block.items().len() >= 4 * count);
            let block = block.map_or_else(|| store.allocate([4 * self.room]).map(|made| made.0), Ok)?;
            store.updates.remember(Record::default(), [&self.block, &block], 4 * count as u32);
            (past.block, past.is_copied, past.all) = (Some(block), true, self.all.clone());
        }
        past.changed = joined(past.changed.clone(), some);
        Ok(())
    }

    /// Makes the present their past.
    pub fn begin_frame(&mut self) {
        let is_behind = |past: &&mut Past| !past.changed.is_empty() || past.all.len() != self.all.len();
        let Some(past) = self.past.as_mut().filter(is_behind) else { return };
        let changed = if past.all.len() == self.all.len() { past.changed.clone() } else { 0..usize::MAX };
        let changed = changed.start.min(self.all.len())..changed.end.min(self.all.len());
        past.all.resize(self.all.len(), Zeroable::zeroed());
        past.all[changed.clone()].copy_from_slice(&self.all[changed.clone()]);
        let unwritten = joined(past.unwritten.clone(), changed);
        (past.unwritten, past.changed, past.is_copied) =
            (unwritten.start.min(past.all.len())..unwritten.end.min(past.all.len()), 0..0, false);
    }

    /// The block that holds them as they were, if any has moved.
    pub fn write_past(&mut self, store: &mut Store) -> Result<Option<Block>, Error> {
        let (count, Some(past)) = (self.all.len(), self.past.as_mut().filter(|past| !past.changed.is_empty())) else {
            return Ok(None);
        };
        if past.is_copied || (self.is_on_gpu && count > past.all.len()) {
            return Ok(past.block.clone().filter(|_| count <= past.all.len()));
        }
        // Those that are new have not moved.
        past.unwritten = joined(past.unwritten.clone(), past.all.len()..count);
        past.all.extend(self.all.iter().skip(past.all.len()));
        let block = match past.block.take().filter(|block| block.items().len() >= 4 * past.all.len()) {
            Some(block) => block,
            None => {
                past.unwritten = 0..past.all.len();
                store.allocate([4 * self.room.max(past.all.len())])?.0
            }
        };
        let unwritten = std::mem::take(&mut past.unwritten);
        past.block = Some(block.clone());
        self.past.iter().for_each(|past| self.write_to(store, &block, &past.all, unwritten.clone()));
        Ok(Some(block))
    }
}
