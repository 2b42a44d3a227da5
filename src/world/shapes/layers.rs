//! Displacement by many maps: see `shaders/world/shapes/layers.wgsl`.

use std::collections::HashMap;

use bytemuck::{Pod, Zeroable, cast_slice};

use super::map::{MAP, PYRAMID_FILE, Pyramid};
use crate::Error;
use crate::world::store::{Block, Data, Job, KINDS, Kind, LAYERS, Record, Stage, Step, Store, Writes};

/// The axes of a map's vectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Space {
    /// The shape's own.
    Object,
    /// x along the tangent, y toward the map's top row, and z outward, as in a normal map. A mesh needs
    /// [tangents](crate::TriangleMesh::with_tangents) for it.
    Tangent,
}

#[derive(Clone, Copy, Debug)]
enum Texels<'a> {
    Heights(&'a [f32]),
    Vectors(&'a [[f32; 3]], Space),
}

/// One of several maps that displace a shape: heights or vectors, for one material or for all, repeating or as a tile.
///
/// Its numbers are offsets in the shape's units, times [a scale](crate::World::set_displacement). Each face takes one
/// map, and a face with none stays where it is. Where two maps meet the surface stays closed. If all the maps together
/// have over 2²⁸ numbers, each is kept in 16 bits: to a 32,767th of its map's largest.
#[derive(Clone, Copy, Debug)]
pub struct DisplacementMap<'a> {
    size: [u32; 2],
    texels: Texels<'a>,
    material: Option<u32>,
    /// The texture coordinates of its top left corner and of its bottom right.
    corners: [[f32; 2]; 2],
    repeats: bool,
}

impl<'a> DisplacementMap<'a> {
    const fn new(size: [u32; 2], texels: Texels<'a>) -> Self {
        Self { size, texels, material: None, corners: [[0.0; 2], [1.0; 2]], repeats: true }
    }

    /// Heights along the normal, in `size` columns and rows. It lies as a texture would, and repeats.
    pub const fn heights(size: [u32; 2], heights: &'a [f32]) -> Self {
        Self::new(size, Texels::Heights(heights))
    }

    /// The same with vectors, which can make overhangs.
    pub const fn vectors(size: [u32; 2], vectors: &'a [[f32; 3]], space: Space) -> Self {
        Self::new(size, Texels::Vectors(vectors, space))
    }

    /// Only for the faces that have this number in their shape's `with_face_materials`.
    #[must_use]
    pub const fn for_material(self, material: u32) -> Self {
        Self { material: Some(material), ..self }
    }

    /// Puts its top left corner and its bottom right at these texture coordinates. It still repeats.
    #[must_use]
    pub const fn with_corners(self, corners: [[f32; 2]; 2]) -> Self {
        Self { corners, ..self }
    }

    /// Makes it a tile with those corners, for the faces that lie within it. A face must not lie across a tile's border,
    /// unless a larger tile holds it.
    #[must_use]
    pub const fn as_tile(self, corners: [[f32; 2]; 2]) -> Self {
        Self { corners, repeats: false, ..self }
    }

    /// Makes it a UDIM tile, from 1001 on. Since v runs down here, tile 1011 lies from v = −1 to 0.
    #[must_use]
    pub fn as_udim(self, number: u32) -> Self {
        let [u, v] = [number.wrapping_sub(1001) % 10, number.wrapping_sub(1001) / 10].map(|whole| whole as f32);
        self.as_tile([[u, -v], [u + 1.0, 1.0 - v]])
    }

    fn numbers(&self) -> &[f32] {
        match self.texels {
            Texels::Heights(heights) => heights,
            Texels::Vectors(vectors, _) => vectors.as_flattened(),
        }
    }

    fn check(&self, store: &Store) -> Result<(), Error> {
        match self.texels {
            Texels::Heights(heights) => Data::Slice(heights).check_grid(&store.context, MAP, self.size, 1),
            Texels::Vectors(vectors, _) => Data::Slice(vectors).check_grid(&store.context, MAP, self.size, 1),
        }?;
        let [low, high] = self.corners;
        let is_sound =
            (0..2).all(|axis| (high[axis] - low[axis]).is_normal() && (self.repeats || low[axis] < high[axis]));
        is_sound.then_some(()).ok_or(Error::Unusable { what: MAP, problem: "its corners must be finite, and in order" })
    }

    /// The pool's numbers for each texel.
    fn width(&self) -> usize {
        if matches!(self.texels, Texels::Heights(_)) { 1 } else { 4 }
    }

    /// Returns the largest of its numbers, if they are packed.
    fn write(&self, store: &mut Store, address: u32, is_packed: bool) -> f32 {
        let range = self.numbers().iter().filter(|_| is_packed).fold(f32::MIN_POSITIVE, |most, x| most.max(x.abs()));
        let (items_a_run, each) = (1 << 20, if is_packed { 8 } else { 4 });
        let numbers_a_run = items_a_run * each / self.width() * self.width().min(3);
        for (run, numbers) in self.numbers().chunks(numbers_a_run).enumerate() {
            let padded: Vec<_>;
            let numbers = if self.width() == 1 {
                numbers
            } else {
                padded = numbers.as_chunks().0.iter().flat_map(|&[x, y, z]| [x, y, z, 0.0]).collect();
                &padded
            };
            let at = address + (run * items_a_run) as u32;
            if is_packed {
                let scale = 32_767.0 / f64::from(range);
                let packed: Vec<_> =
                    numbers.iter().map(|&x| (f64::from(x) * scale + 0.5f64.copysign(x.into())) as i16).collect();
                store.pool.write(at, &packed);
                // Lest all that waits to be copied be held a second time.
                store.context.flush();
            } else {
                store.pool.write(at, numbers);
            }
        }
        range
    }
}

/// As `enter_layer` reads it.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Entry {
    pub size: [u32; 2],
    pub addresses: [u32; 3],
    pub flags: u32,
    pub range: f32,
    pub padding: u32,
    pub scale: [f32; 2],
    pub shift: [f32; 2],
}

const REPEATS: u32 = 1;
pub const HAS_VECTORS: u32 = 2;
pub const IN_OBJECT_SPACE: u32 = 4;
const IS_PACKED: u32 = 8;

impl Entry {
    /// For the jobs of its pyramid.
    pub fn record(&self, table: u32, form: u32) -> Record {
        let [map, pyramid, squares] = self.addresses;
        Record { kind: form, size: self.size, map, pyramid, squares, patches_across: table, ..Record::default() }
    }
}

/// Queues the job that finds the longest offset among so many `layers`.
pub fn measure_reach(store: &mut Store, record: Record, blocks: &[Block], layers: u32) {
    let kinds = Kind::DisplacedMesh.bit() | (record.kind & !KINDS);
    let stage = Stage { step: Step::Reach, file: PYRAMID_FILE, entry: "measure_reach", kinds };
    store.updates.add(stage, Job::new(record, blocks, layers, Writes::Maxima(1), record.patches_across));
}

#[derive(Clone, Copy)]
struct Placed {
    layer: u32,
    /// None if it repeats.
    tile: Option<[[f32; 2]; 2]>,
}

pub struct Layers {
    pub block: Block,
    pub table: u32,
    pub needs_tangents: bool,
    /// The smallest tile first.
    by_material: HashMap<Option<u32>, Vec<Placed>>,
}

impl Layers {
    pub fn new(store: &mut Store, given: &[DisplacementMap]) -> Result<Self, Error> {
        // Layer 0 is for the faces that have no map.
        let maps: Vec<_> =
            [DisplacementMap::heights([1; 2], &[0.0])].into_iter().chain(given.iter().copied()).collect();
        if given.is_empty() {
            return Err(Error::Empty { what: "displacement maps" });
        }
        maps.iter().try_for_each(|map| map.check(store))?;
        let is_packed = maps.iter().map(|map| map.numbers().len()).sum::<usize>() > 1 << 28;
        let items_of = |map: &DisplacementMap| {
            let [blocks, squares] = Pyramid { size: map.size, stacked: 1 }.items();
            [
                (map.size[0] as usize * map.size[1] as usize * map.width()).div_ceil(if is_packed { 8 } else { 4 }),
                blocks,
                squares,
            ]
        };
        let (block, [table, mut next]) = store.allocate([1 + 3 * maps.len(), maps.iter().flat_map(items_of).sum()])?;
        let (blocks, mut by_material, mut entries) = ([block.clone()], HashMap::<_, Vec<_>>::new(), Vec::new());
        for (layer, map) in (0..).zip(&maps) {
            let addresses = items_of(map).map(|items| {
                next += items as u32;
                next - items as u32
            });
            let space = if let Texels::Vectors(_, space) = map.texels { Some(space) } else { None };
            let flags = [
                (map.repeats, REPEATS),
                (space.is_some(), HAS_VECTORS),
                (space == Some(Space::Object), IN_OBJECT_SPACE),
                (is_packed, IS_PACKED),
            ];
            let [low, high] = map.corners;
            let scale = [0, 1].map(|axis| 1.0 / (high[axis] - low[axis]));
            let entry = Entry {
                size: map.size,
                addresses,
                flags: flags.into_iter().map(|(is_set, flag)| flag * u32::from(is_set)).sum(),
                range: map.write(store, addresses[0], is_packed),
                padding: 0,
                scale,
                shift: [0, 1].map(|axis| -low[axis] * scale[axis]),
            };
            let pyramid = Pyramid { size: map.size, stacked: 1 };
            pyramid.write_head(store, addresses[1]);
            pyramid.build(store, entry.record(table, LAYERS), &blocks, layer);
            entries.push(entry);
            if layer > 0 {
                by_material
                    .entry(map.material)
                    .or_default()
                    .push(Placed { layer, tile: (!map.repeats).then_some(map.corners) });
            }
        }
        store.pool.write(table + 1, cast_slice::<_, u32>(&entries));
        measure_reach(store, entries[0].record(table, LAYERS), &blocks, maps.len() as u32);
        let area =
            |placed: &Placed| placed.tile.map_or(f32::MAX, |[low, high]| (high[0] - low[0]) * (high[1] - low[1]));
        by_material.values_mut().for_each(|placed| placed.sort_by(|a, b| area(a).total_cmp(&area(b))));
        let needs_tangents = maps.iter().any(|map| matches!(map.texels, Texels::Vectors(_, Space::Tangent)));
        Ok(Self { block, table, needs_tangents, by_material })
    }

    /// That of a face with this material, and these texture coordinates at its corners.
    pub fn layer_of(&self, material: Option<u32>, uvs: impl Iterator<Item = [f32; 2]>) -> Result<u32, Error> {
        /// Exporters let a chart overshoot its tile a little.
        const SLACK: f32 = 0.01;
        let widen = |[low, high]: [[f32; 2]; 2], [u, v]: [f32; 2]| {
            [[low[0].min(u), low[1].min(v)], [high[0].max(u), high[1].max(v)]]
        };
        let [low, high] = uvs.fold([[f32::MAX; 2], [f32::MIN; 2]], widen);
        let maps = self.by_material.get(&material).or(self.by_material.get(&None)).map_or(&[][..], Vec::as_slice);
        let holds = |slack: f32| {
            let is_within = move |tile: [[f32; 2]; 2]| {
                (0..2).all(|k| low[k] >= tile[0][k] - slack && high[k] <= tile[1][k] + slack)
            };
            maps.iter().position(move |placed| placed.tile.is_none_or(is_within))
        };
        let overlaps =
            |tile: [[f32; 2]; 2]| (0..2).all(|k| high[k] > tile[0][k] + SLACK && low[k] < tile[1][k] - SLACK);
        match holds(0.0).or(holds(SLACK)) {
            Some(found) => Ok(maps[found].layer),
            None if maps.iter().flat_map(|placed| placed.tile).any(overlaps) => Err(Error::Unusable {
                what: MAP,
                problem: "a face lies across a tile's border; cut it there, or add a tile that holds it",
            }),
            None => Ok(0),
        }
    }
}
