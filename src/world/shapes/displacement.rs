//! What displaces a shape, in any of its forms.

use std::sync::Arc;

use super::function::{DisplacementFunction, Function};
use super::layers::{DisplacementMap, Layers};
use super::map::{MAP, Map};
use super::{Body, ShapeId};
use crate::Error;
use crate::world::store::{Block, Data, FUNCTION, Kind, LAYERS, Record, Store};

#[derive(Clone, Copy, Debug)]
pub enum Given<'a> {
    /// A map's columns and rows, and its heights.
    Heights([u32; 2], Data<'a, f32>),
    Maps(&'a [DisplacementMap<'a>]),
    Function(DisplacementFunction<'a>),
    Shared(ShapeId),
}

/// The methods that every shape which can be displaced has.
macro_rules! displaceable {
    ($shape:ident, $face:literal) => {
        impl<'a> $shape<'a> {
            /// A map of `size` columns and rows that moves the surface outward, by its heights times
            /// [a scale](crate::World::set_displacement). It lies by the texture coordinates as a texture would, and
            /// repeats. [`set_heights`](crate::World::set_heights) changes it.
            #[must_use]
            pub fn with_displacement(self, size: [u32; 2], heights: impl Into<crate::Data<'a, f32>>) -> Self {
                Self { displacement: Some(Given::Heights(size, heights.into())), ..self }
            }

            /// The same with vectors, with UDIM tiles, or with a map for each material. These stay as they are given.
            #[must_use]
            pub const fn with_displacement_maps(self, maps: &'a [crate::DisplacementMap<'a>]) -> Self {
                Self { displacement: Some(Given::Maps(maps)), ..self }
            }

            #[doc = concat!("A number for each ", $face, ", by which it gets [its map](crate::DisplacementMap::for_material).")]
            #[must_use]
            pub const fn with_face_materials(self, materials: &'a [u32]) -> Self {
                Self { face_materials: Some(materials), ..self }
            }

            /// Displacement by WGSL of your own.
            #[must_use]
            pub const fn with_displacement_function(self, function: crate::DisplacementFunction<'a>) -> Self {
                Self { displacement: Some(Given::Function(function)), ..self }
            }

            /// The maps or the function of a shape that is in the same world. Maps then take no more memory, and new
            /// heights for either shape change both.
            #[must_use]
            pub const fn with_displacement_of(self, shape: crate::ShapeId) -> Self {
                Self { displacement: Some(Given::Shared(shape)), ..self }
            }
        }
    };
}
pub(super) use displaceable;

/// Shapes may share one.
pub enum Displacement {
    Map(Map),
    Layers(Layers),
    Function(Function),
}

impl Displacement {
    /// `find` gives the shape whose displacement this one shares, if it does.
    #[cfg_attr(target_family = "wasm", allow(clippy::arc_with_non_send_sync))]
    pub fn of<'a>(
        given: Given,
        store: &mut Store,
        find: impl Fn(ShapeId) -> Result<&'a Body, Error>,
    ) -> Result<Arc<Self>, Error> {
        Ok(Arc::new(match given {
            Given::Heights(size, heights) => Self::Map(Map::new(store, size, heights)?),
            Given::Maps(maps) => Self::Layers(Layers::new(store, maps)?),
            Given::Function(function) => Self::Function(function.compile(store)),
            Given::Shared(other) => {
                let unshared = Error::Unusable { what: MAP, problem: "the shape to share it with has none" };
                return find(other)?.displacement.clone().ok_or(unshared);
            }
        }))
    }

    pub fn needs_uvs(&self) -> bool {
        !matches!(self, Self::Function(_))
    }

    /// The layer of each of so many `faces`, if it has maps in layers. `uvs` gives those of a face's corners.
    pub fn layers_of<I: Iterator<Item = [f32; 2]>>(
        &self,
        faces: usize,
        materials: Option<&[u32]>,
        mut uvs: impl FnMut(usize) -> I,
    ) -> Result<Vec<u32>, Error> {
        if let Some(materials) = materials.filter(|materials| materials.len() != faces) {
            return Err(Error::WrongCount { what: "face materials", found: materials.len(), expected: faces });
        }
        let Self::Layers(layers) = self else { return Ok(Vec::new()) };
        (0..faces).map(|face| layers.layer_of(materials.map(|materials| materials[face]), uvs(face))).collect()
    }

    /// Writes itself into the record of a `body` that has been laid out, and returns the block that this then needs.
    pub fn attach(&self, body: &mut Body, store: &mut Store) -> Result<Block, Error> {
        body.record.displacement = 1.0;
        let (record, kind) = (&mut body.record, body.kind);
        match self {
            Self::Map(own) => {
                let Record { size, map, pyramid, squares, .. } = own.record;
                *record = Record { size, map, pyramid, squares, ..*record };
                Ok(own.block.clone())
            }
            Self::Layers(layers) => {
                (record.kind, record.batch) = (kind.bit() | LAYERS, Kind::COUNT + kind as u32);
                record.patches_across = layers.table;
                Ok(layers.block.clone())
            }
            Self::Function(function) => {
                (record.kind, record.batch) = (kind.bit() | FUNCTION, function.program.first_batch + kind as u32);
                body.program = Some(function.program.clone());
                function.lay_out(body, store)
            }
        }
    }
}
