//! A triangle mesh: see `shaders/world/shapes/mesh/`.

use bytemuck::{Pod, Zeroable, cast_slice};

use super::far::Unsimplified;
use super::map::{Given, MAP};
use super::weld::{Clusters, Edges, fans, owners};
use super::{Body, Geometry, ShapeId, patch_count};
use crate::Error;
use crate::world::store::{Data, Kind, Record, Stage, Step, Store, Writes, items_of};

/// An ordinary indexed mesh. Its triangles may be [curved](Self::with_roundness) to follow its normals, and displaced
/// by a map. With neither it is never divided, and takes a third of the memory. In a [`World`](crate::World), any mesh
/// is [simplified](crate::WorldConfig::simplifies) when it is far away.
///
/// Vertices with the very same position are joined, so a closed mesh stays closed to the bit, whatever
/// its hard edges and texture seams. For that it is made from slices, in any pose; then
/// [`set_points`](crate::World::set_points) and [`set_normals`](crate::World::set_normals) move it.
#[derive(Clone, Copy, Debug)]
pub struct TriangleMesh<'a> {
    positions: &'a [[f32; 3]],
    indices: &'a [u32],
    normals: Option<&'a [[f32; 3]]>,
    uvs: Option<&'a [[f32; 2]]>,
    parts: Option<&'a [u32]>,
    roundness: Option<f32>,
    pub(super) displacement: Option<Given<'a>>,
}

impl<'a> TriangleMesh<'a> {
    /// Three `indices` for each triangle, counter-clockwise from the front.
    pub const fn new(positions: &'a [[f32; 3]], indices: &'a [u32]) -> Self {
        Self { positions, indices, normals: None, uvs: None, parts: None, roundness: None, displacement: None }
    }

    /// A normal for each vertex. Where joined vertices differ in theirs, the edge is hard. A vertex with
    /// none, or with a zero one, gets the mean of the faces around it, which follows them as they move.
    #[must_use]
    pub const fn with_normals(self, normals: &'a [[f32; 3]]) -> Self {
        Self { normals: Some(normals), ..self }
    }

    /// Texture coordinates for each vertex.
    #[must_use]
    pub const fn with_uvs(self, uvs: &'a [[f32; 2]]) -> Self {
        Self { uvs: Some(uvs), ..self }
    }

    /// A number for each vertex, so that parts which touch now and move apart later are not joined.
    #[must_use]
    pub const fn with_parts(self, parts: &'a [u32]) -> Self {
        Self { parts: Some(parts), ..self }
    }

    /// Curves its triangles to follow the normals, as PN triangles, from flat at 0 to fully at 1. It suits a mesh whose
    /// normals are those of a smooth surface; where they are only smoothed for shading, as over a box, it bulges.
    ///
    /// A [`Surface`](crate::Surface) goes by [its own setting](crate::SurfaceConfig::roundness) instead.
    #[must_use]
    pub const fn with_roundness(self, roundness: f32) -> Self {
        Self { roundness: Some(roundness), ..self }
    }

    /// A map of `size` columns and rows that moves the surface outward, by its heights times
    /// [a scale](crate::World::set_displacement). It needs texture coordinates, lies as a texture would, and repeats.
    #[must_use]
    pub fn with_displacement(self, size: [u32; 2], heights: impl Into<Data<'a, f32>>) -> Self {
        Self { displacement: Some(Given::Heights(size, heights.into())), ..self }
    }

    /// The displacement map of a shape that is in the same world, which then takes no more memory. New heights for
    /// either shape change both.
    #[must_use]
    pub const fn with_displacement_of(self, shape: ShapeId) -> Self {
        Self { displacement: Some(Given::Shared(shape)), ..self }
    }

    fn check(&self) -> Result<u32, Error> {
        let (vertices, indices) = (self.positions.len(), self.indices.len());
        if vertices == 0 || indices == 0 {
            return Err(Error::Empty { what: if vertices == 0 { "positions" } else { "indices" } });
        } else if indices % 3 != 0 {
            return Err(Error::WrongCount { what: "indices", found: indices, expected: indices.next_multiple_of(3) });
        }
        let patches = patch_count(indices / 3)?;
        check_roundness(self.roundness.unwrap_or(0.0))?;
        if let Some(item) = self.indices.iter().position(|&index| index as usize >= vertices) {
            return Err(Error::IndexOutOfRange { item, index: self.indices[item], vertices });
        }
        Data::Slice(self.positions).check_count("positions", vertices)?;
        self.normals.map_or(Ok(()), |normals| Data::Slice(normals).check_count("normals", vertices))?;
        self.uvs.map_or(Ok(()), |uvs| Data::Slice(uvs).check_count("uvs", vertices))?;
        if let Some(parts) = self.parts.filter(|parts| parts.len() != vertices) {
            return Err(Error::WrongCount { what: "parts", found: parts.len(), expected: vertices });
        }
        if self.displacement.is_some() && self.uvs.is_none() {
            return Err(Error::Unusable { what: MAP, problem: "the mesh has no uvs to lay it by; call with_uvs" });
        }
        Ok(patches)
    }

    fn point(&self, index: usize, owner: u32) -> MeshPoint {
        let normal = self.normals.map_or([0.0; 3], |normals| normals[index]).map(f64::from);
        let length = normal.iter().map(|x| x * x).sum::<f64>().sqrt().max(f64::MIN_POSITIVE);
        let [u, v] = self.uvs.map_or([0.0; 2], |uvs| uvs[index]);
        let position = self.positions[owner as usize];
        let (owner, normal) = (2 * owner + u32::from(normal == [0.0; 3]), normal.map(|x| (x / length) as f32));
        MeshPoint { position, u, normal, v, direction: [0.0, 1.0, 0.0], owner }
    }

    pub(super) fn lay_out(self, store: &mut Store) -> Result<Body, Error> {
        let kind = match (self.displacement, self.roundness) {
            (Some(_), _) => Kind::DisplacedMesh,
            (None, Some(_)) => Kind::Mesh,
            (None, None) => Kind::FlatMesh,
        };
        let record = Record { roundness: self.roundness.unwrap_or(0.0), ..Record::new(kind, self.check()?) };
        let (triangles, owners) = (self.indices.as_chunks().0, owners(self.positions, self.parts));
        let points: Vec<_> = owners.iter().enumerate().map(|(index, &owner)| self.point(index, owner)).collect();
        let edges = if kind == Kind::FlatMesh { Edges::default() } else { Edges::new(&owners, triangles) };
        store.context.check_storage(size_of_val(&edges.twins[..]) as u64)?;
        let (clusters, links) = (Clusters::new(points.len(), triangles), fans(&owners, self.indices));

        let arrays: [&[u8]; 7] = [
            cast_slice(&points),
            cast_slice(&clusters.triangles),
            cast_slice(&edges.sides),
            cast_slice(&edges.ends),
            cast_slice(&edges.twins),
            cast_slice(&links),
            &clusters.vertices,
        ];
        let [a, b, c, d, e, f, g] = arrays.map(items_of);
        let (block, starts) = store.allocate([a, b, c, d, e, f, g, e, record.bounds_items()])?;
        starts.into_iter().zip(arrays).for_each(|(start, bytes)| store.pool.write(start, bytes));
        let counts = Counts {
            vertices: points.len() as u32,
            edges: edges.ends.len() as u32,
            cluster_vertices: clusters.vertex_count,
            needs_directions: kind == Kind::DisplacedMesh || points.iter().any(|point| point.owner % 2 == 1),
        };
        let [points, faces, sides, edges, twins, fans, cluster_vertices, curvature, clusters] = starts;
        let record =
            Record { points, faces, sides, edges, twins, fans, cluster_vertices, curvature, clusters, ..record };
        let unsimplified = Unsimplified { positions: self.positions.to_vec(), owners, indices: self.indices.to_vec() };
        Ok(Body { unsimplified: Some(unsimplified), ..Body::new(kind, record, vec![block], Geometry::Mesh(counts)) })
    }
}

/// As `point_at` reads it.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct MeshPoint {
    position: [f32; 3],
    u: f32,
    normal: [f32; 3],
    v: f32,
    direction: [f32; 3],
    /// Twice the owner, plus one if it lacks a normal.
    owner: u32,
}

#[derive(Clone, Copy)]
pub struct Counts {
    vertices: u32,
    edges: u32,
    pub cluster_vertices: u32,
    pub needs_directions: bool,
}

const UPDATE: &str = "world/shapes/mesh/update.wgsl";

/// A kernel that is the same for every kind of mesh.
const fn for_meshes(step: Step, entry: &'static str) -> Stage {
    Stage { step, file: UPDATE, entry, kinds: Kind::Mesh.bit() }
}

pub fn check_roundness(roundness: f32) -> Result<(), Error> {
    if (0.0..=1.0).contains(&roundness) {
        Ok(())
    } else {
        Err(Error::InvalidConfig { field: "roundness", range: "0 to 1" })
    }
}

/// `what` is the positions or the normals.
pub fn take(
    body: &Body,
    counts: &Counts,
    store: &mut Store,
    what: &'static str,
    data: Data<[f32; 3]>,
) -> Result<(), Error> {
    data.check_count(what, counts.vertices as usize)?;
    let entry = if what == "normals" { "take_normals" } else { "take_positions" };
    body.take_points(store, for_meshes(Step::Take, entry), data, counts.vertices, 3)
}

pub fn follow(body: &Body, counts: &Counts, store: &mut Store) {
    let Record { patches, points, edges, curvature, .. } = body.record;
    if counts.needs_directions {
        for (step, entry) in [(Step::Directions, "find_directions"), (Step::SharedDirections, "share_directions")] {
            store.updates.add(for_meshes(step, entry), body.job(counts.vertices, Writes::Each(3), points));
        }
    }
    if body.kind != Kind::FlatMesh {
        store.updates.add(for_meshes(Step::Derive(0), "bend_edges"), body.job(counts.edges, Writes::Each(2), edges));
        // The bounds of a plain mesh's clusters hold its curvature, under every rule.
        let step = if body.kind == Kind::Mesh { Step::Derive(1) } else { Step::Curvature };
        let job = body.job(patches, Writes::Maxima(counts.edges.div_ceil(2)), curvature);
        store.updates.add(body.stage(step, UPDATE, "measure_triangles"), job);
    }
}
