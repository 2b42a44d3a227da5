//! A triangle mesh: see `shaders/world/shapes/mesh/`.

use bytemuck::{Pod, Zeroable, cast_slice};

use super::displacement::{Displacement, Given, displaceable};
use super::far::Unsimplified;
use super::layering::Layered;
use super::map::MAP;
use super::vectors::directions;
use super::weld::{Clusters, Edges, fans, owners};
use super::{Body, Geometry, patch_count};
use crate::Error;
use crate::world::store::{Data, Kind, LAYERS, Record, Stage, Step, Store, Writes, items_of};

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
    tangents: Option<&'a [[f32; 4]]>,
    face_materials: Option<&'a [u32]>,
    roundness: Option<f32>,
    pub(super) displacement: Option<Given<'a>>,
}

displaceable!(TriangleMesh, "triangle");

impl<'a> TriangleMesh<'a> {
    /// Three `indices` for each triangle, counter-clockwise from the front.
    pub const fn new(positions: &'a [[f32; 3]], indices: &'a [u32]) -> Self {
        Self {
            positions,
            indices,
            normals: None,
            uvs: None,
            parts: None,
            tangents: None,
            face_materials: None,
            roundness: None,
            displacement: None,
        }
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

    /// For vectors in [`Space::Tangent`](crate::Space::Tangent): each vertex's tangent and its handedness, as glTF and
    /// MikkTSpace give them. They then turn with the mesh.
    #[must_use]
    pub const fn with_tangents(self, tangents: &'a [[f32; 4]]) -> Self {
        Self { tangents: Some(tangents), ..self }
    }

    fn check(&self, displacement: Option<&Displacement>) -> Result<u32, Error> {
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
        self.tangents.map_or(Ok(()), |tangents| Data::Slice(tangents).check_count("tangents", vertices))?;
        if matches!(displacement, Some(Displacement::Layers(layers)) if layers.needs_tangents)
            && self.tangents.is_none()
        {
            return Err(Error::Unusable {
                what: MAP,
                problem: "the mesh has no tangents for its vectors; call with_tangents",
            });
        } else if displacement.is_some_and(Displacement::needs_uvs) && self.uvs.is_none() {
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

    /// None unless its displacement has layers.
    fn layered(&self, displacement: Option<&Displacement>, owners: &[u32]) -> Result<Option<Layered>, Error> {
        let (vertices, uvs) = (self.positions.len(), self.uvs.unwrap_or_default());
        let corners = |face: usize| self.indices[3 * face..][..3].iter().map(|&index| uvs[index as usize]);
        let Some(displacement) = displacement else { return Ok(None) };
        let layers = displacement.layers_of(self.indices.len() / 3, self.face_materials, corners)?;
        Ok(match displacement {
            Displacement::Map(_) => None,
            Displacement::Function(_) => Some(Layered::new(vertices, self.indices, |face| face as u32)),
            Displacement::Layers(_) => {
                let mut layered = Layered::new(vertices, self.indices, |face| layers[face]);
                if let Some(tangents) = self.tangents {
                    layered.take_tangents(self.positions, &directions(self.positions, owners, self.indices), tangents);
                }
                Some(layered)
            }
        })
    }

    pub(super) fn lay_out(self, store: &mut Store, displacement: Option<&Displacement>) -> Result<Body, Error> {
        let kind = match (self.displacement, self.roundness) {
            (Some(_), _) => Kind::DisplacedMesh,
            (None, Some(_)) => Kind::Mesh,
            (None, None) => Kind::FlatMesh,
        };
        let record =
            Record { roundness: self.roundness.unwrap_or(0.0), ..Record::new(kind, self.check(displacement)?) };
        let (given, mut owners) = (self.positions.len(), owners(self.positions, self.parts));
        let layered = self.layered(displacement, &owners)?;
        let (indices, extras) = layered.as_ref().map_or((self.indices, &[][..]), |own| (&own.indices, &own.vertices));
        let sources = (0..given).chain(extras.iter().skip(given).map(|copy| copy.source as usize));
        let points: Vec<_> = sources.map(|source| self.point(source, owners[source])).collect();
        owners.extend(points[given..].iter().map(|copy| copy.owner / 2));
        let triangles = indices.as_chunks().0;
        let edges = if kind == Kind::FlatMesh { Edges::default() } else { Edges::new(&owners, triangles) };
        store.context.check_storage(size_of_val(&edges.twins[..]) as u64)?;
        let (clusters, links) = (Clusters::new(points.len(), triangles), fans(&owners, indices));

        let arrays: [&[u8]; 8] = [
            cast_slice(&points),
            cast_slice(&clusters.triangles),
            cast_slice(&edges.sides),
            cast_slice(&edges.ends),
            cast_slice(&edges.twins),
            cast_slice(&links),
            &clusters.vertices,
            cast_slice(extras),
        ];
        let [a, b, c, d, e, f, g, h] = arrays.map(items_of);
        let (block, starts) = store.allocate([a, b, c, d, e, f, g, h, e, record.bounds_items()])?;
        starts.into_iter().zip(arrays).for_each(|(start, bytes)| store.pool.write(start, bytes));
        let counts = Counts {
            given: given as u32,
            vertices: points.len() as u32,
            has_tangents: self.tangents.is_some() && matches!(displacement, Some(Displacement::Layers(_))),
            edges: edges.ends.len() as u32,
            cluster_vertices: clusters.vertex_count,
            needs_directions: kind == Kind::DisplacedMesh || points.iter().any(|point| point.owner % 2 == 1),
        };
        let [points, faces, sides, edges, twins, fans, cluster_vertices, leaves, curvature, clusters] = starts;
        let record = Record {
            points,
            faces,
            sides,
            edges,
            twins,
            fans,
            cluster_vertices,
            leaves,
            curvature,
            clusters,
            ..record
        };
        owners.truncate(given);
        let (positions, indices) = (self.positions.to_vec(), self.indices.to_vec());
        let unsimplified = Unsimplified { positions, owners, indices, keeps_its_own: layered.is_some() };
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
    /// The user's vertices, and those with their copies.
    given: u32,
    vertices: u32,
    has_tangents: bool,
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

/// The kernels that take its positions and its normals.
pub fn takes(counts: &Counts) -> [Stage; 2] {
    let kinds = Kind::Mesh.bit() | if counts.vertices > counts.given { LAYERS } else { 0 };
    ["take_positions", "take_normals"].map(|entry| Stage { kinds, ..for_meshes(Step::Take, entry) })
}

/// `what` is the positions or the normals.
pub fn take(
    body: &Body,
    counts: &Counts,
    store: &mut Store,
    what: &'static str,
    data: Data<[f32; 3]>,
) -> Result<(), Error> {
    data.check_count(what, counts.given as usize)?;
    let stage = takes(counts)[usize::from(what == "normals")];
    let job = body.job(counts.vertices, Writes::Each(3), body.record.points);
    store.updates.add(stage, job.reading(&store.context, data, counts.given as usize)?);
    Ok(())
}

pub fn follow(body: &Body, counts: &Counts, store: &mut Store) {
    let Record { patches, points, edges, curvature, .. } = body.record;
    if counts.needs_directions {
        for (step, entry) in [(Step::Directions, "find_directions"), (Step::SharedDirections, "share_directions")] {
            store.updates.add(for_meshes(step, entry), body.job(counts.vertices, Writes::Each(3), points));
        }
    }
    if counts.has_tangents {
        let job = body.job(counts.vertices, Writes::Each(2), body.record.leaves);
        store.updates.add(for_meshes(Step::Derive(0), "follow_tangents"), job);
    }
    if body.kind != Kind::FlatMesh {
        store.updates.add(for_meshes(Step::Derive(0), "bend_edges"), body.job(counts.edges, Writes::Each(2), edges));
        // The bounds of a plain mesh's clusters hold its curvature, under every rule.
        let step = if body.kind == Kind::Mesh { Step::Derive(1) } else { Step::Curvature };
        let job = body.job(patches, Writes::Maxima(counts.edges.div_ceil(2)), curvature);
        store.updates.add(body.stage(step, UPDATE, "measure_triangles"), job);
    }
}
