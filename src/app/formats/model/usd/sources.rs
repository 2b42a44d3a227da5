//! What a prim has to draw, read once however often it stands.

use std::rc::Rc;

use anyhow::{Result, ensure};
use glam::{DMat4, DVec3};
use openusd::usd::Prim;

use super::deforming::{Skin, Target};
use super::materials::Paint;
use super::motion::Place;
use super::polygons::{Polygons, check_points};
use super::walk::kind_of;
use super::{Reader, shapes, trial};
use crate::formats::model::placement::{Bounds, bounds_of};
use crate::formats::model::{MAX_TRIANGLES, corners_of, pushed};

pub const DISPLAY: [&str; 2] = ["primvars:displayColor", "primvars:displayOpacity"];

pub struct Source {
    pub prim: Prim,
    pub polygons: Polygons,
    /// The corners of their box.
    pub corners: [DVec3; 8],
    /// The mesh's own, and then its subsets'. `None` is for `displayColor` to stand in.
    pub paints: Vec<Option<Rc<Paint>>>,
    /// Which of them each face has.
    pub face_paints: Vec<u32>,
    pub skin: Option<Skin>,
    pub targets: Vec<Target>,
    pub places: Vec<Place>,
}

impl Source {
    pub fn deforms(&self) -> bool {
        self.skin.is_some() || !self.targets.is_empty()
    }

    /// The place of one that is simply moved there. Displacement is in a mesh's own units, so that cannot be.
    pub fn only_place(&self) -> Option<DMat4> {
        let is_displaced = self.paints.iter().flatten().any(|paint| paint.displaces);
        match self.places[..] {
            [Place { mover: None, matrix }] if !self.deforms() && !is_displaced => Some(matrix),
            _ => None,
        }
    }

    pub fn check_at(&self, matrix: DMat4) -> Result<()> {
        let moved = |point: &DVec3| matrix.transform_point3(*point);
        check_points(self.corners.iter().map(moved)).or_else(|_| check_points(self.polygons.points.iter().map(moved)))
    }

    /// Those of its faces, or else of its instances, which stand at `starts`.
    pub fn boxes<'a>(&'a self, starts: &'a [DMat4]) -> impl Iterator<Item = Bounds> + Clone + 'a {
        let (Polygons { points, indices, .. }, is_once) = (&self.polygons, starts.len() == 1);
        let faces = self.polygons.faces().take_while(move |_| is_once).filter(|face| face.len() > 2);
        let instances = starts.iter().take_while(move |_| !is_once);
        faces
            .map(|face| {
                bounds_of(indices[face].iter().map(|&point| starts[0].transform_point3(points[point as usize])))
            })
            .chain(instances.map(|transform| bounds_of(self.corners.map(|at| transform.transform_point3(at)))))
    }
}

/// The same for a prim in every instance of a prototype.
fn shared_path(prim: &Prim) -> String {
    prim.prim_in_prototype().ok().flatten().as_ref().unwrap_or(prim).path().to_string()
}

impl Reader {
    /// The instances of one prototype share a source, if they look the same. `None` if it is flawed or empty.
    pub(super) fn source_of(&mut self, prim: &Prim, kind: &str, may_be_skinned: bool) -> Result<Option<usize>> {
        let (material, mut skeleton) = (self.bindings.material_of(&self.values, prim), self.skeleton_prim(prim));
        if skeleton.take_if(|_| !may_be_skinned).is_some() {
            self.values.leave_out("the skeletons within a PointInstancer");
        }
        let inherited = DISPLAY.map(|name| {
            let owner = prim.is_instance_proxy().ok()?.then(|| self.values.owner_of(prim, name))??;
            (owner.path() != prim.path()).then(|| self.values.row(&owner, name))?
        });
        let [material, skeleton_path] =
            [material.as_ref().map(shared_path), skeleton.as_ref().map(|own| own.path().to_string())];
        let key = format!("{} {material:?} {skeleton_path:?} {inherited:?}", shared_path(prim));
        if !self.numbers.contains_key(&key) {
            let polygons = match kind {
                "Mesh" => Polygons::of_mesh(&self.values, prim),
                _ => shapes::polygons(&self.values, prim, kind),
            };
            let polygons = self.unless_mesh_is_flawed(prim, polygons).filter(|own| own.triangles() > 0);
            let source = polygons.map(|polygons| self.source(prim, polygons, skeleton)).transpose()?;
            self.numbers.insert(key.clone(), source.map(|source| pushed(&mut self.sources, source) as usize));
        }
        Ok(self.numbers[&key])
    }

    pub(super) fn count_triangles(&mut self, polygons: &Polygons) -> Result<()> {
        self.triangles += polygons.triangles();
        ensure!(self.triangles <= MAX_TRIANGLES, "the model has more than the limit of {MAX_TRIANGLES} triangles");
        trial::allow(trial::A_CORNER * (polygons.points.len() + polygons.indices.len()));
        Ok(())
    }

    fn paint_of(&mut self, prim: &Prim) -> Option<Rc<Paint>> {
        let material = self.bindings.material_of(&self.values, prim)?;
        self.materials.bound(&self.values, &material, shared_path(&material))
    }

    fn source(&mut self, prim: &Prim, polygons: Polygons, skeleton: Option<Prim>) -> Result<Source> {
        self.count_triangles(&polygons)?;
        let [faces, points, _] = polygons.counts();
        let (mut paints, mut face_paints) = (vec![self.paint_of(prim)], vec![0; faces]);
        for subset in prim.children()?.iter().filter(|child| kind_of(child) == "GeomSubset") {
            let is_of_faces = self.values.word(subset, "elementType").is_none_or(|kind| kind == "face");
            // One of another family inherits the mesh's material, and must not undo the others.
            let paint = self.paint_of(subset).filter(|own| paints[0].as_ref().is_none_or(|all| !Rc::ptr_eq(own, all)));
            if is_of_faces && paint.is_some() && subset.is_active()? {
                let number = pushed(&mut paints, paint);
                self.values
                    .indices(subset, "indices", faces)
                    .into_iter()
                    .for_each(|face| face_paints[face as usize] = number);
            }
        }
        let skeleton = skeleton.and_then(|prim| self.skeleton(&prim));
        let mut targets = self.sampled_points(prim, &polygons.points);
        targets.extend(skeleton.iter().flat_map(|skeleton| self.blend_shapes(prim, skeleton, points)));
        Ok(Source {
            prim: prim.clone(),
            corners: corners_of(bounds_of(polygons.points.iter().copied())),
            skin: skeleton.and_then(|skeleton| self.skin(prim, &skeleton, polygons.counts())),
            polygons,
            paints,
            face_paints,
            targets,
            places: Vec::new(),
        })
    }
}
