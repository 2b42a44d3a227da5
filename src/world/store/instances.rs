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
    /// Any number, which every vertex carries to your shader; 0 by default.
    pub material: u32,
    /// Whether its back may be seen, as by default. If not, [what faces away is left out](crate::View::drops_backs).
    pub is_two_sided: bool,
}

impl Instance {
    /// Two-sided, with material 0.
    pub const fn new(transform: Transform) -> Self {
        Self { transform, material: 0, is_two_sided: true }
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
    mirrors: u32,
    material: u32,
    is_two_sided: u32,
    is_removed: u32,
    rows: [[f32; 4]; 3],
}

impl Placement {
    /// What `take_transforms` does for a buffer. `copy` is for an error.
    fn new(copy: usize, &Instance { transform, material, is_two_sided }: &Instance) -> Result<Self, Error> {
        check_finite("transforms", &[transform]).map_err(|_| Error::NotFinite { what: "transforms", item: copy })?;
        if (0..4).any(|k| (transform[k][3] - IDENTITY[k][3]).abs() >= 1e-5) {
            return Err(Error::NotAffine { copy });
        }
        let [a, b, c, _] = transform;
        let volume: f32 =
            [[0, 1, 2], [1, 2, 0], [2, 0, 1]].map(|[i, j, k]| a[i] * (b[j] * c[k] - b[k] * c[j])).iter().sum();
        let rows = [0, 1, 2].map(|row| transform.map(|column| column[row]));
        Ok(Self { mirrors: (volume < 0.0).into(), material, is_two_sided: is_two_sided.into(), is_removed: 0, rows })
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
        self.has_one_sided = all.iter().any(|placement| placement.is_two_sided == 0);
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
            Some(old) => Instance { transform, material: old.material, is_two_sided: old.is_two_sided != 0 },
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
        self.has_one_sided |= placement.is_two_sided == 0;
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
        let old = self.all.get(index).filter(|old| old.is_removed == 0).ok_or(Error::Unknown { what: "instance" })?;
        let placement = instance.map_or(Ok(Placement { is_removed: 1, ..*old }), |new| Placement::new(index, new))?;
        self.removed.extend(instance.is_none().then_some(index));
        self.put(index, placement);
        Ok(())
    }

    pub fn write(&mut self, store: &Store) {
        let unwritten = std::mem::take(&mut self.unwritten);
        store.pool.write(self.block.start() + 4 * unwritten.start as u32, &self.all[unwritten]);
    }
}
