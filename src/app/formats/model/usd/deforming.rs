//! What changes a mesh's shape: UsdSkel's joints and blend shapes, and points that have time samples.

use std::rc::Rc;

use anyhow::{Context, Result, ensure};
use glam::{DMat4, Vec3};
use openusd::sdf::Path;
use openusd::usd::Prim;

use super::Reader;
use super::motion::Place;
use super::primvars::{Primvar, Rate};
use super::values::ancestors;
use super::walk::kind_of;

pub struct Skeleton {
    pub place: Place,
    names: Vec<String>,
    /// The rig's number for each.
    joints: Vec<u32>,
    animation: Option<Prim>,
}

pub struct Skin {
    pub skeleton: Rc<Skeleton>,
    /// From the mesh's points to where they were bound.
    pub bind: DMat4,
    /// The rig's number for each of the mesh's joints.
    joints: Vec<u32>,
    indices: Primvar,
    weights: Primvar,
}

impl Skin {
    pub fn pulls(&self, point: usize) -> Vec<(u32, f32)> {
        let pairs = self.indices.all_at([0, point, 0]).zip(self.weights.all_at([0, point, 0]));
        let pulls =
            pairs.filter(|pair| pair.1.x > 0.0).map(|(joint, weight)| (self.joints[joint.x as usize], weight.x));
        // A point that nothing pulls goes with the first joint.
        Some(pulls.collect::<Vec<_>>()).filter(|pulls| !pulls.is_empty()).unwrap_or(vec![(self.joints[0], 1.0)])
    }
}

/// One morph target.
pub struct Target {
    pub weight: usize,
    /// For each point.
    pub steps: Vec<Vec3>,
    pub turns: Turns,
}

/// What a morph target does to normals.
pub enum Turns {
    Added(Vec<Vec3>),
    /// They become those of this time code.
    AsAt(f64),
}

impl Reader {
    /// The first target of a relationship that a prim has or inherits.
    fn inherited(&self, prim: &Prim, name: &str) -> Option<Prim> {
        let path = ancestors(prim).find_map(|owner| self.values.targets(&owner, name).into_iter().next());
        path.map(|path| prim.stage().prim(path))
    }

    /// Only a mesh under a `SkelRoot` has one.
    pub(super) fn skeleton_prim(&self, mesh: &Prim) -> Option<Prim> {
        ancestors(mesh).find(|prim| kind_of(prim) == "SkelRoot").and_then(|_| self.inherited(mesh, "skel:skeleton"))
    }

    pub(super) fn skeleton(&mut self, prim: &Prim) -> Option<Rc<Skeleton>> {
        if !self.skeletons.contains_key(prim.path()) {
            let read = self.read_skeleton(prim);
            let skeleton = self.values.unless_flawed(prim, "the joints", read).map(Rc::new);
            self.skeletons.insert(prim.path().clone(), skeleton);
        }
        self.skeletons[prim.path()].clone()
    }

    fn read_skeleton(&mut self, prim: &Prim) -> Result<Skeleton> {
        let line: Vec<_> = ancestors(prim).collect();
        let place = line.iter().rfold(Place::default(), |parent, prim| self.place(prim, parent));
        let (names, animation) = (self.values.words(prim, "joints"), self.inherited(prim, "skel:animationSource"));
        let [binds, rests] = ["bindTransforms", "restTransforms"].map(|name| self.values.matrices(prim, name));
        let is_sound = |bind: &DMat4| bind.determinant().is_normal();
        ensure!(binds.len() == names.len() && binds.iter().all(is_sound), "each needs one of the bindTransforms");
        let animated = animation.as_ref().map(|own| self.values.words(own, "joints")).unwrap_or_default();
        let sampled = |own| self.sampled_parts(own, ["translations", "rotations", "scales"], animated.len());
        let (times, parts) = animation.as_ref().map(sampled).unwrap_or_default();

        let mut places: Vec<Place> = Vec::new();
        for (number, name) in names.iter().enumerate() {
            let mut line = name.rmatch_indices('/').map(|(end, _)| &name[..end]);
            let parent = line.find_map(|above| names[..number].iter().position(|other| other == above));
            let parent = parent.map_or(place, |parent| places[parent]);
            places.push(match animated.iter().position(|other| other == name) {
                Some(k) => self.place_by_parts(parent, &times, &parts[k * times.len()..][..times.len()]),
                None => parent.times(*rests.get(number).context("each needs one of the restTransforms")?),
            });
        }
        let joints =
            places.into_iter().zip(binds).map(|(place, bind)| self.motion.joint(place, bind.inverse())).collect();
        Ok(Skeleton { place, names, joints, animation })
    }

    pub(super) fn skin(&self, mesh: &Prim, skeleton: &Rc<Skeleton>, counts: [usize; 3]) -> Option<Skin> {
        let [indices, weights] = ["primvars:skel:jointIndices", "primvars:skel:jointWeights"];
        let [indices, weights] =
            [self.values.primvar(mesh, indices, counts)?, self.values.primvar(mesh, weights, counts)?];
        let owner = |name: &str| self.values.owner_of(mesh, name);
        let method = "primvars:skel:skinningMethod";
        if owner(method).and_then(|owner| self.values.word(&owner, method)).as_deref() == Some("dualQuaternion") {
            self.values.leave_out("dual quaternions, for linear skinning");
        }
        let read = || {
            let joint = |name: &String| {
                let number = skeleton.names.iter().position(|other| other == name);
                Ok(skeleton.joints[number.with_context(|| format!("its skeleton has no joint {name}"))?])
            };
            let joints: Vec<_> = match owner("skel:joints") {
                Some(owner) => self.values.words(&owner, "skel:joints").iter().map(joint).collect::<Result<_>>()?,
                None => skeleton.joints.clone(),
            };
            let is_joint = |index: &glam::Vec4| index.x >= 0.0 && (index.x as usize) < joints.len();
            ensure!(indices.values.iter().all(is_joint), "it names a joint that is out of range");
            let is_by_point = |own: &Primvar| matches!(own.rate, Rate::Constant | Rate::ByPoint);
            ensure!(is_by_point(&indices) && is_by_point(&weights), "its interpolation must be vertex or constant");
            let name = "primvars:skel:geomBindTransform";
            let bind = owner(name).and_then(|owner| self.values.matrices(&owner, name).pop()).unwrap_or_default();
            Ok(Skin { skeleton: skeleton.clone(), bind, joints, indices, weights })
        };
        self.values.unless_flawed(mesh, "the skin", read())
    }

    pub(super) fn blend_shapes(&mut self, mesh: &Prim, skeleton: &Skeleton, points: usize) -> Vec<Target> {
        let Some(animation) = &skeleton.animation else { return Vec::new() };
        let (animated, times) =
            (self.values.words(animation, "blendShapes"), self.motion.times(animation, ["blendShapeWeights"]));
        let samples: Vec<_> =
            times.iter().map(|&time| self.values.rows_at(animation, "blendShapeWeights", time)).collect();
        let shapes = self
            .values
            .words(mesh, "skel:blendShapes")
            .into_iter()
            .zip(self.values.targets(mesh, "skel:blendShapeTargets"));
        let target = |(name, path): (String, Path)| {
            let (number, shape) = (animated.iter().position(|other| *other == name)?, mesh.stage().prim(path));
            self.motion.has_room(&self.values, points + times.len()).then_some(())?;
            if self.values.property_names(&shape).iter().any(|name| name.starts_with("inbetweens:")) {
                self.values.leave_out("the in-betweens of blend shapes");
            }
            let listed = self.values.wholes::<usize>(&shape, "pointIndices").filter(|listed| !listed.is_empty());
            let listed = listed.unwrap_or_else(|| (0..points).collect());
            let [steps, turns] = ["offsets", "normalOffsets"].map(|name| {
                let mut all = vec![Vec3::ZERO; points];
                let given = listed.iter().zip(self.values.rows(&shape, name)).filter(|own| *own.0 < points);
                given.for_each(|(&point, row)| all[point] = row.truncate().as_vec3());
                all
            });
            let weights = samples.iter().map(|rows| rows.get(number).map_or(0.0, |row| row.x.clamp(-1e6, 1e6) as f32));
            Some(Target { weight: self.motion.morph_weight(&times, weights), steps, turns: Turns::Added(turns) })
        };
        shapes.filter_map(target).collect()
    }

    /// Each later sample of a mesh's points is a target, whose weight is one at its time and zero at its neighbours'.
    pub(super) fn sampled_points(&mut self, mesh: &Prim, first: &[glam::DVec3]) -> Vec<Target> {
        let times = self.motion.times(mesh, ["points"]);
        if times.len() == 1 || !self.motion.has_room(&self.values, first.len() * times.len()) {
            return Vec::new();
        }
        super::trial::allow(256 * first.len() * times.len());
        let samples: Vec<_> = times.iter().map(|&time| self.values.rows_at(mesh, "points", time)).collect();
        if samples.iter().any(|own| own.len() != first.len())
            || self.motion.times(mesh, ["faceVertexIndices"]).len() > 1
        {
            self.values.leave_out(format_args!("the animation of {}, whose faces change", mesh.path()));
            return Vec::new();
        }
        let target = |k: usize| {
            let around = &times[k - 1..times.len().min(k + 2)];
            Target {
                weight: self.motion.morph_weight(around, [0.0, 1.0, 0.0].into_iter().take(around.len())),
                steps: samples[k].iter().zip(first).map(|(own, &first)| (own.truncate() - first).as_vec3()).collect(),
                turns: Turns::AsAt(times[k]),
            }
        };
        (1..times.len()).map(target).collect()
    }
}
