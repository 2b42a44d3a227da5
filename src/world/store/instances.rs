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
        self.make_room(store, all.len())?;
        store.updates.cancel(TAKE, self.block.start());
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
        let Range { start, end } = if self.unwritten.is_empty() { index..index } else { self.unwritten.clone() };
        (self.all[index], self.unwritten) = (placement, start.min(index)..end.max(index + 1));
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

    pub fn shift_by(&mut self, shift: [f64; 3]) {
        (self.shift, self.unwritten) = (shift, 0..self.all.len());
    }

    pub fn write(&mut self, store: &Store) {
        let unwritten = std::mem::take(&mut self.unwritten);
        let (first, changed) = (self.block.start() + 4 * unwritten.start as u32, &self.all[unwritten]);
        if self.shift == [0.0; 3] {
            return store.pool.write(first, changed);
        }
        let step = |row: [f32; 4]| (0..3).map(|k| f64::from(row[k]) * self.shift[k]).sum();
        store.pool.write(first, &changed.iter().map(|own| own.moved(own.rows.map(step))).collect::<Vec<_>>());
    }
}
