//! One `Mesh` prim, as triangles and as a cage.

use std::collections::{HashMap, HashSet};

use anyhow::{Result, bail, ensure};
use glam::{DMat3, DMat4, DVec3, Vec2, Vec3};
use openusd::usd::Prim;
use patchwave::{Borders, LinearUvs, SubdivisionRules};

use super::values::Primvar;
use super::{Reader, materials, trial};
use crate::formats::model::placement::{Bounds, bounds_of};
use crate::formats::model::{
    Cage, Instance, MAX_COORDINATE, MAX_TRIANGLES, Mesh, Placement, Smoothing, Subdividing, Vertex, corners_of, polygon,
};

/// The names that Pixar, Blender and Maya give the first texture coordinates.
const UV_NAMES: [&str; 5] = ["primvars:st", "primvars:st0", "primvars:UVMap", "primvars:uv", "primvars:map1"];

struct Polygons {
    points: Vec<DVec3>,
    sizes: Vec<u32>,
    indices: Vec<u32>,
}

impl Polygons {
    fn counts(&self) -> [usize; 3] {
        [self.sizes.len(), self.points.len(), self.indices.len()]
    }

    fn faces(&self) -> impl Iterator<Item = std::ops::Range<usize>> + Clone {
        self.sizes.iter().scan(0, |end, &size| Some(std::mem::replace(end, *end + size as usize)..*end))
    }

    fn edges(&self) -> impl Iterator<Item = [u32; 2]> {
        let around = |face: &'_ [u32]| {
            face.iter().zip(face.iter().cycle().skip(1)).map(|(&a, &b)| [a.min(b), a.max(b)]).collect::<Vec<_>>()
        };
        self.faces().flat_map(move |face| around(&self.indices[face]))
    }
}

/// A mesh's polygons, and everywhere that they stand.
pub struct Source {
    pub prim: Prim,
    material: Option<Prim>,
    polygons: Polygons,
    /// The corners of their box.
    corners: [DVec3; 8],
    transforms: Vec<DMat4>,
}

impl Source {
    pub fn stand_at(&mut self, transform: DMat4) -> Result<()> {
        let is_within =
            |point: &DVec3| transform.transform_point3(*point).abs().cmple(DVec3::splat(MAX_COORDINATE.into())).all();
        if !self.corners.iter().all(is_within)
            && let Some(point) = self.polygons.points.iter().position(|point| !is_within(point))
        {
            bail!("point {point} is not a finite number below {MAX_COORDINATE:e}");
        }
        self.transforms.push(transform);
        Ok(())
    }

    /// A mesh that stands once is moved to its place.
    pub fn settle(&mut self) {
        if let [transform] = self.transforms[..] {
            self.polygons.points.iter_mut().for_each(|point| *point = transform.transform_point3(*point));
        }
    }

    /// Those of its faces, or else of its instances.
    pub fn boxes(&self) -> impl Iterator<Item = Bounds> + Clone {
        let (Polygons { points, indices, .. }, is_once) = (&self.polygons, self.transforms.len() == 1);
        let faces = self.polygons.faces().take_while(move |_| is_once).filter(|face| face.len() > 2);
        let instances = self.transforms.iter().take_while(move |_| !is_once && !indices.is_empty());
        faces
            .map(|face| bounds_of(indices[face].iter().map(|&point| points[point as usize])))
            .chain(instances.map(|transform| bounds_of(self.corners.map(|at| transform.transform_point3(at)))))
    }
}

fn check_below(name: &str, indices: &[u32], count: usize, of: &str) -> Result<()> {
    match indices.iter().find(|&&index| index as usize >= count) {
        Some(index) => bail!("{name} has {index}, but there are only {count} {of}"),
        None => Ok(()),
    }
}

impl Reader {
    pub(super) fn source(&mut self, prim: &Prim, material: Option<&Prim>) -> Result<Source> {
        let points = self.values.points(prim)?;
        let (sizes, indices) =
            (self.values.wholes(prim, "faceVertexCounts")?, self.values.wholes(prim, "faceVertexIndices")?);
        if let Some(point) =
            points.iter().position(|point| !point.abs().cmple(DVec3::splat(MAX_COORDINATE.into())).all())
        {
            bail!("point {point} is not a finite number below {MAX_COORDINATE:e}");
        }
        let corners: u64 = sizes.iter().map(|&size| u64::from(size)).sum();
        ensure!(
            corners == indices.len() as u64,
            "its faces have {corners} corners, but it has {} indices",
            indices.len()
        );
        check_below("faceVertexIndices", &indices, points.len(), "points")?;
        self.triangles += sizes.iter().map(|&size| size.saturating_sub(2) as usize).sum::<usize>();
        ensure!(self.triangles <= MAX_TRIANGLES, "the model has more than the limit of {MAX_TRIANGLES} triangles");
        trial::allow(trial::A_CORNER * (points.len() + indices.len()));
        let (corners, polygons) = (corners_of(bounds_of(points.iter().copied())), Polygons { points, sizes, indices });
        Ok(Source { prim: prim.clone(), material: material.cloned(), polygons, corners, transforms: Vec::new() })
    }

    /// For each face: its material, unless `displayColor` is to stand in.
    fn face_materials(&mut self, prim: &Prim, bound: Option<&Prim>, faces: usize) -> Result<Vec<Option<u32>>> {
        let mut all = vec![bound.map(|bound| self.bound_material(bound)).transpose()?.flatten(); faces];
        for subset in prim.children()? {
            if let Some(bound) = materials::bound_to(&subset)? {
                let (material, listed) = (self.bound_material(&bound)?, self.values.wholes(&subset, "indices")?);
                check_below("a subset", &listed, faces, "faces")?;
                listed.into_iter().for_each(|face| all[face as usize] = material);
            }
        }
        Ok(all)
    }

    /// `number` tells its smoothing group from the other meshes'.
    pub(super) fn mesh_of(&mut self, source: &Source, number: u32) -> Result<Mesh> {
        let (prim, mesh, bound) = (&source.prim, &source.polygons, source.material.as_ref());
        let (mut made, mut cage) = (Mesh::default(), Cage::default());
        let (transform, placement) = match source.transforms[..] {
            [transform] => (transform, self.model.placement.clone()),
            _ => {
                let own = Placement::of_whole(bounds_of(source.corners));
                let [before, after] = [own.origin, -self.model.placement.origin].map(DMat4::from_translation);
                let instance = |&transform: &DMat4| Instance { matrix: after * transform * before, joint: 0 };
                made.instances = source.transforms.iter().map(instance).collect();
                (DMat4::IDENTITY, own)
            }
        };
        let first_of = |names: &[&str]| -> Result<Option<Primvar>> {
            names.iter().find_map(|name| self.values.primvar(prim, name, mesh.counts()).transpose()).transpose()
        };
        let (uvs, normals) = (first_of(&UV_NAMES)?, first_of(&["primvars:normals", "normals"])?);
        let colours = first_of(&["primvars:displayColor"])?;
        let is_by_face =
            colours.as_ref().is_none_or(|colours| ["constant", "uniform"].contains(&&*colours.interpolation));
        let is_backward = (self.values.word(prim, "orientation")?.as_deref() == Some("leftHanded"))
            != (transform.determinant() < 0.0);
        let for_normals = DMat3::from_mat4(transform).inverse().transpose().as_mat3();
        let holes = self.values.wholes(prim, "holeIndices")?;
        check_below("holeIndices", &holes, mesh.sizes.len(), "faces")?;
        let holes: HashSet<_> = holes.into_iter().collect();

        // The first texture coordinates stand in for corners that have none.
        cage.uvs.push([0.0; 2]);
        let upright = |uv: Vec3| Vec2::new(uv.x, 1.0 - uv.y);
        cage.points.extend(mesh.points.iter().map(|&point| Vertex::at(placement.local(point))));
        cage.exact.extend(&mesh.points);
        cage.uvs.extend(uvs.iter().flat_map(|uvs| &uvs.values).map(|&uv| upright(uv).to_array()));

        let smoothing = match self.values.word(prim, "subdivisionScheme")?.as_deref() {
            Some("none" | "bilinear") => Smoothing::Flat,
            _ => Smoothing::Group(number),
        };
        let mut known = HashMap::new();
        for ((face, corners), bound) in
            mesh.faces().enumerate().zip(self.face_materials(prim, bound, mesh.sizes.len())?)
        {
            let plain = colours.as_ref().map(|colours| if is_by_face { colours.at([face, 0, 0]) } else { Vec3::ONE });
            let material = bound.or_else(|| plain.map(|colour| self.plain_material(colour))).unwrap_or(0);
            let mut corners: Vec<_> = corners.collect();
            corners.get_mut(1..).filter(|_| is_backward).into_iter().for_each(<[_]>::reverse);
            let mut vertices = Vec::new();
            for corner in corners {
                let at = [face, mesh.indices[corner] as usize, corner];
                let painted = colours.as_ref().filter(|_| !is_by_face && bound.is_none());
                let vertex = Vertex {
                    normal: normals
                        .as_ref()
                        .map_or(Vec3::ZERO, |normals| (for_normals * normals.at(at)).normalize_or_zero()),
                    uv: uvs.as_ref().map_or(Vec2::ZERO, |uvs| upright(uvs.at(at))),
                    colour: painted.map_or(Vec3::ONE, |colours| colours.at(at)).extend(1.0),
                    material,
                    ..Vertex::at(placement.local(mesh.points[at[1]]))
                };
                cage.points[at[1]].colour = vertex.colour;
                cage.indices.push(at[1] as u32);
                cage.uv_indices.push(uvs.as_ref().map_or(0, |uvs| 1 + uvs.index(at)));
                let data = [vertex.normal, vertex.uv.extend(0.0), vertex.colour.truncate()]
                    .map(|v| v.to_array().map(f32::to_bits));
                vertices.push(*known.entry((at[1], material, data)).or_insert_with(|| {
                    made.vertices.push(vertex);
                    made.vertices.len() as u32 - 1
                }));
            }
            if holes.contains(&(face as u32)) {
                cage.holes.push(cage.face_sizes.len() as u32);
            } else {
                let outline: Vec<_> = vertices.iter().map(|&index| made.vertices[index as usize].position).collect();
                let triangles = polygon::triangulate(&outline)?;
                made.triangles.extend(triangles.into_iter().map(|ear| ear.map(|k| vertices[k])));
                made.smoothing.resize(made.triangles.len(), smoothing);
            }
            cage.face_sizes.push(vertices.len() as u32);
            cage.face_materials.push(material);
        }
        cage.drop_needless_uvs();
        made.cage = self.with_sharpness(prim, mesh, cage)?;
        Ok(made)
    }

    /// `None` if it is not to be subdivided.
    fn with_sharpness(&mut self, prim: &Prim, mesh: &Polygons, mut cage: Cage) -> Result<Option<Cage>> {
        match (self.subdividing, self.values.word(prim, "subdivisionScheme")?.as_deref()) {
            (Subdividing::Never, _) | (Subdividing::IfTheFileSays, Some("none" | "bilinear")) => return Ok(None),
            (_, Some("loop")) => _ = self.left_out.insert("Loop's scheme, for Catmull and Clark's".to_owned()),
            _ => {}
        }
        cage.rules = self.rules(prim)?;

        let sharpness =
            |name| -> Result<Vec<_>> { Ok(self.values.vectors(prim, name)?.iter().map(|s| s.x.max(0.0)).collect()) };
        let (chains, lengths) =
            (self.values.wholes(prim, "creaseIndices")?, self.values.wholes(prim, "creaseLengths")?);
        let (of_creases, of_corners) = (sharpness("creaseSharpnesses")?, sharpness("cornerSharpnesses")?);
        let in_all: u64 = lengths.iter().map(|&length| u64::from(length)).sum();
        ensure!(
            in_all == chains.len() as u64,
            "creaseLengths add up to {in_all}, but creaseIndices has {}",
            chains.len()
        );
        let mut rest = &chains[..];
        let chains = lengths.iter().filter_map(|&length| rest.split_off(..length as usize)).enumerate();
        let links: Vec<_> =
            chains.flat_map(|(crease, chain)| chain.windows(2).map(move |ends| (crease, ends))).collect();
        let is_by_edge = of_creases.len() != lengths.len();
        ensure!(
            !is_by_edge || of_creases.len() == links.len(),
            "creaseSharpnesses needs one for each crease, or for each edge"
        );
        let edges: HashSet<_> = if links.is_empty() { HashSet::new() } else { mesh.edges().collect() };
        for (link, (crease, ends)) in links.into_iter().enumerate() {
            let [a, b] = [ends[0].min(ends[1]), ends[0].max(ends[1])];
            ensure!(edges.contains(&[a, b]), "crease {crease} names no edge: none joins points {a} and {b}");
            cage.creases.push(([a, b], of_creases[if is_by_edge { link } else { crease }]));
        }
        let corners = self.values.wholes(prim, "cornerIndices")?;
        check_below("cornerIndices", &corners, mesh.points.len(), "points")?;
        ensure!(corners.len() == of_corners.len(), "cornerSharpnesses needs one for each of the cornerIndices");
        cage.corners.extend(corners.into_iter().zip(of_corners));
        Ok(Some(cage))
    }

    fn rules(&mut self, prim: &Prim) -> Result<SubdivisionRules> {
        let mut rules = SubdivisionRules::default();
        rules.borders = match self.values.word(prim, "interpolateBoundary")?.as_deref() {
            Some("none") => Borders::None,
            Some("edgeOnly") => Borders::EdgeOnly,
            _ => Borders::EdgeAndCorner,
        };
        rules.linear_uvs = match self.values.word(prim, "faceVaryingLinearInterpolation")?.as_deref() {
            Some("none") => LinearUvs::None,
            Some("cornersOnly") => LinearUvs::CornersOnly,
            Some("cornersPlus2") => LinearUvs::CornersPlus2,
            Some("boundaries") => LinearUvs::Boundaries,
            Some("all") => LinearUvs::All,
            _ => LinearUvs::CornersPlus1,
        };
        if self.values.word(prim, "triangleSubdivisionRule")?.as_deref() == Some("smooth") {
            self.left_out.insert("the smooth rule for triangles".to_owned());
        }
        Ok(rules)
    }
}
