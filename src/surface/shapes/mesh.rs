//! A triangle mesh, curved and displaced.

use bytemuck::{Pod, Zeroable};

use super::displacement::{Displacement, Given, MAP};
use super::weld::{Welded, weld};
use super::{Body, Built, Dicing, Form, Outline, patch_count};
use crate::linker::Module;
use crate::surface::backlog::{Backlog, Chore};
use crate::surface::bindings::{Bind, Group};
use crate::surface::input::{Input, Job, Step};
use crate::surface::sieve::Sieve;
use crate::surface::table::{Table, next_part};
use crate::surface::{Data, Kernel, SurfaceContext};
use crate::{Domain, Error};

/// An ordinary indexed mesh, whose triangles are curved to follow its normals (as *PN triangles*) and
/// may be displaced by a map. [`SurfaceConfig::roundness`](crate::SurfaceConfig::roundness) at 0 keeps them flat.
///
/// Vertices with the very same position are joined, so a closed mesh stays closed to the bit, whatever
/// its hard edges and texture seams. For that it is made from slices, in any pose; then
/// [`set_points`](crate::Surface::set_points) and [`set_normals`](crate::Surface::set_normals) move it.
#[derive(Clone, Copy, Debug)]
pub struct TriangleMesh<'a> {
    positions: &'a [[f32; 3]],
    indices: &'a [u32],
    normals: Option<&'a [[f32; 3]]>,
    uvs: Option<&'a [[f32; 2]]>,
    parts: Option<&'a [u32]>,
    displacement: Given<'a>,
}

impl<'a> TriangleMesh<'a> {
    /// Three `indices` for each triangle, counter-clockwise from the front.
    pub const fn new(positions: &'a [[f32; 3]], indices: &'a [u32]) -> Self {
        Self { positions, indices, normals: None, uvs: None, parts: None, displacement: None }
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

    /// A map of `size` columns and rows that moves the surface outward, by its heights times
    /// [`SurfaceConfig::displacement`](crate::SurfaceConfig::displacement). It needs texture coordinates,
    /// lies as a texture would, and repeats. A texture is not copied: the surface draws from it.
    #[must_use]
    pub fn with_displacement(self, size: [u32; 2], heights: impl Into<Data<'a, f32>>) -> Self {
        Self { displacement: Some((size, heights.into())), ..self }
    }

    fn check(&self, context: &SurfaceContext) -> Result<u32, Error> {
        let (vertices, indices) = (self.positions.len(), self.indices.len());
        if vertices == 0 || indices == 0 {
            return Err(Error::Empty { what: if vertices == 0 { "positions" } else { "indices" } });
        } else if indices % 3 != 0 {
            return Err(Error::WrongCount { what: "indices", found: indices, expected: indices.next_multiple_of(3) });
        }
        let patches = patch_count(indices / 3)?;
        context.check_storage(vertices as u64 * size_of::<MeshPoint>() as u64)?;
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
        MeshPoint { position, owner, normal: normal.map(|x| (x / length) as f32), u, direction: [0.0, 1.0, 0.0], v }
    }

    pub(super) fn build(self, context: &SurfaceContext, form: &wgpu::Buffer, backlog: &mut Backlog) -> Built {
        let patches = self.check(context)?;
        let displacement = Displacement::new(context, self.displacement, backlog)?;
        let welded = weld(self.positions, self.parts, self.indices.as_chunks().0);
        let points: Vec<_> = welded.owners.iter().enumerate().map(|(index, &owner)| self.point(index, owner)).collect();
        let body = Posed::new(context, form, &welded, &points, displacement)?;
        let (displacement, [first_point, first_edge]) = (&body.displacement, body.parts);
        let outline = Outline {
            name: "mesh",
            domain: Domain::Tri,
            form: Form { size: displacement.size, patches, first_point, first_edge, ..Form::default() },
            module: displacement.specialise(Module::of("surface/mesh/shape.wgsl").with("HAS_TRIANGLES", true)),
            factors: "surface/mesh/factors.wgsl",
            error: "surface/mesh/error.wgsl",
            measures: false,
            drops_backs: false,
            dicing: if displacement.exists { Dicing::Displaced } else { Dicing::Smooth },
        };
        body.follow(backlog);
        Ok((outline, Box::new(body)))
    }
}

const POSE: &str = "surface/mesh/pose.wgsl";

/// `MeshPoint` in `records.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct MeshPoint {
    position: [f32; 3],
    u: f32,
    normal: [f32; 3],
    v: f32,
    direction: [f32; 3],
    owner: u32,
}

struct Posed {
    /// The triangles; then the points and the edges, from these items on.
    table: Table,
    parts: [u32; 2],
    copies: [Chore; 2],
    corners: wgpu::Buffer,
    sieve: Option<Sieve>,
    facts: wgpu::Buffer,
    displacement: Displacement,
    gauge: Job,
    needs_directions: bool,
    vertex_count: u32,
    edge_count: u32,
    posing: Group,
    positions: Input,
    normals: Input,
}

impl Posed {
    fn new(
        context: &SurfaceContext,
        form: &wgpu::Buffer,
        welded: &Welded,
        points: &[MeshPoint],
        displacement: Displacement,
    ) -> Result<Self, Error> {
        let lacks_normal = |point: &MeshPoint| point.normal == [0.0; 3];
        // `Fan` in `pose.wgsl`, and `Edge` and `EdgeFacts` in `records.wgsl`.
        let fans: Vec<_> = welded
            .first_corners
            .iter()
            .zip(points)
            .map(|(&first, point)| [first, lacks_normal(point).into()])
            .collect();
        let edges: Vec<_> = welded.edges.iter().map(|edge| [0, 0, 0, edge[0], 0, 0, 0, edge[1]]).collect();
        let facts: Vec<_> = welded.edges.iter().map(|edge| [edge[2], edge[3], 0, 0]).collect();

        let (needs_directions, vertex_count) =
            (displacement.exists || points.iter().any(lacks_normal), points.len() as u32);
        let points = context.storage_with("mesh points", points)?;
        let edges = context.storage_with("mesh edges", &edges)?;
        let triangles = context.storage_with("mesh triangles", &welded.triangles)?;
        let first_point = next_part(0, triangles.size());
        let first_edge = next_part(first_point, points.size());
        let table = Table::new(context, "mesh", first_edge, edges.size())?;
        table.write(context, &welded.triangles);
        let copies = [
            Chore::Copy(Step::CopyPoints, table.copy_of(&points, first_point)),
            Chore::Copy(Step::CopyEdges, table.copy_of(&edges, first_edge)),
        ];
        let facts = context.storage_with("mesh edges' facts", &facts)?;
        let gauge = Job::on_surface(
            Step::Gauge,
            displacement.specialise(Module::of("surface/mesh/gauge.wgsl")),
            "gauge_triangles",
            &context.group("mesh gauges", &[Bind::Write(&facts)]),
            welded.triangles.len() as u32,
        );
        let posing = context.group(
            "mesh pose",
            &[
                Bind::Uniform(form),
                Bind::Write(&points),
                Bind::Write(&edges),
                Bind::Read(&triangles),
                Bind::Write(&facts),
                Bind::Write(&context.storage_with("mesh fans", &fans)?),
                Bind::Read(&context.storage_with("mesh corners", &welded.next_corners)?),
            ],
        );
        let input = |step, entry: &'static str| {
            Input::new(step, &entry.replace('_', " "), Module::of(POSE), entry, &posing, vertex_count)
        };
        let (positions, normals) = (input(Step::Points, "take_positions"), input(Step::Normals, "take_normals"));
        let edge_count = welded.edges.len() as u32;
        Ok(Self {
            table,
            parts: [first_point, first_edge],
            copies,
            corners: context.storage_with("mesh vertices' corners", &welded.own_corners)?,
            // A map can roughen any triangle, however small.
            sieve: if displacement.exists { None } else { Sieve::new(context, welded.triangles.len() as u32, &facts)? },
            facts,
            displacement,
            gauge,
            needs_directions,
            vertex_count,
            edge_count,
            posing,
            positions,
            normals,
        })
    }

    fn job(&self, step: Step, entry: &'static str, threads: u32) -> Job {
        let kernel = Kernel { label: entry.replace('_', " "), module: Module::of(POSE), entry };
        Job { step, kernel, target: Some(self.posing.clone()), source: None, threads }
    }

    /// Queues what follows from the vertices.
    fn follow(&self, backlog: &mut Backlog) {
        if self.needs_directions {
            backlog.add([
                self.job(Step::FindDirections, "find_directions", self.vertex_count),
                self.job(Step::ShareDirections, "share_directions", self.vertex_count),
            ]);
        }
        self.roundness_changed(backlog);
    }
}

impl Body for Posed {
    fn resources(&self) -> Vec<Bind<'_>> {
        vec![Bind::Texture(&self.displacement.map.view), Bind::Table(&self.table)]
    }

    fn gauges(&self) -> Bind<'_> {
        Bind::Read(&self.facts)
    }

    fn survey(&self) -> Bind<'_> {
        Bind::Table(&self.displacement.pyramid)
    }

    fn corners(&self) -> Option<&wgpu::Buffer> {
        Some(&self.corners)
    }

    fn sieve(&self) -> Option<&Sieve> {
        self.sieve.as_ref()
    }

    fn set_points(
        &mut self,
        context: &SurfaceContext,
        points: Data<[f32; 3]>,
        backlog: &mut Backlog,
    ) -> Result<(), Error> {
        points.check_count("positions", self.vertex_count as usize)?;
        backlog.add([self.positions.take(context, points, self.vertex_count as usize)?]);
        self.follow(backlog);
        Ok(())
    }

    fn set_normals(
        &mut self,
        context: &SurfaceContext,
        normals: Data<[f32; 3]>,
        backlog: &mut Backlog,
    ) -> Result<(), Error> {
        normals.check_count("normals", self.vertex_count as usize)?;
        backlog.add([self.normals.take(context, normals, self.vertex_count as usize)?]);
        self.needs_directions |= matches!(normals, Data::Slice(normals) if normals.contains(&[0.0; 3]));
        self.follow(backlog);
        Ok(())
    }

    fn set_heights(
        &mut self,
        context: &SurfaceContext,
        heights: Data<f32>,
        backlog: &mut Backlog,
    ) -> Result<bool, Error> {
        self.displacement.set(context, heights, backlog)
    }

    fn roundness_changed(&self, backlog: &mut Backlog) {
        backlog.add([self.job(Step::BendEdges, "bend_edges", self.edge_count), self.gauge.clone()]);
        backlog.add(self.copies.clone());
        backlog.add(self.sieve.iter().flat_map(|sieve| sieve.jobs.clone()));
    }
}
