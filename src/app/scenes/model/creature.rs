//! Our own skinned model: a young sauropod of a few hundred triangles, with two clips.

use std::f32::consts::TAU;

use glam::{EulerRot, Mat4, Quat, Vec3, Vec4};

use crate::formats::model::rig::{Channel, Clip, Interpolation, Node, Property, Rig, Transform};
use crate::formats::model::{Material, Mesh, MeshModel, Vertex};

/// From the tail's tip to the nose, facing +x: each ring's x, y and radius. Each has its own bone.
const SPINE: [[f32; 3]; 14] = [
    [-1.75, 0.72, 0.025],
    [-1.42, 0.55, 0.075],
    [-1.05, 0.6, 0.16],
    [-0.66, 0.74, 0.33],
    [-0.2, 0.8, 0.45],
    [0.25, 0.84, 0.38],
    [0.56, 1.04, 0.23],
    [0.68, 1.34, 0.15],
    [0.73, 1.62, 0.13],
    [0.82, 1.84, 0.16],
    [0.98, 1.93, 0.19],
    [1.16, 1.9, 0.14],
    [1.3, 1.86, 0.125],
    [1.37, 1.85, 0.07],
];
const HIPS: usize = 4;
const HEAD: usize = 9;
const SIDES: u32 = 6;
/// Each leg's x and z, and its place in the stride.
const LEGS: [[f32; 3]; 4] = [[-0.5, 0.25, 0.0], [-0.5, -0.25, 0.5], [0.24, 0.24, 0.7], [0.24, -0.24, 0.2]];

const GREEN: Vec3 = Vec3::new(0.035, 0.3, 0.2);
const CREAM: Vec3 = Vec3::new(0.62, 0.6, 0.25);
const ORANGE: Vec3 = Vec3::new(0.85, 0.22, 0.03);

/// A ring of a tube: its centre, its radius, and the bone that moves it.
type Section = (Vec3, f32, usize);

#[derive(Default)]
struct Builder {
    mesh: Mesh,
    rig: Rig,
    bones: Vec<Vec3>,
}

impl Builder {
    fn bone(&mut self, parent: Option<usize>, position: Vec3) -> usize {
        let translation = position - parent.map_or(Vec3::ZERO, |parent| self.bones[parent]);
        self.rig.nodes.push(Node {
            parent,
            before: Mat4::IDENTITY,
            rest: Transform { translation, ..Transform::IDENTITY },
        });
        self.rig.joints.push((self.bones.len(), Mat4::from_translation(-position)));
        self.bones.push(position);
        self.bones.len() - 1
    }

    /// A closed tube in a plane of constant z, `width` times as wide as it is deep.
    fn tube(&mut self, sections: &[Section], width: f32, material: u32, paint: impl Fn(Vec3) -> Vec3) {
        let first = self.mesh.vertices.len() as u32;
        let mut add = |(centre, _, bone): Section, offset: Vec3| {
            // Half of a ring follows the bone before, which keeps a bend from pinching.
            let joints = [
                bone,
                self.rig.nodes[bone].parent.filter(|_| sections.iter().any(|other| other.2 != bone)).unwrap_or(bone),
                0,
                0,
            ];
            let (colour, weights) = (paint(offset.normalize()).extend(1.0), Vec4::new(0.5, 0.5, 0.0, 0.0));
            self.mesh.vertices.push(Vertex {
                colour,
                material,
                joints: joints.map(|bone| bone as u32 + 1),
                weights,
                ..Vertex::at(centre + offset)
            });
        };
        let last = sections.len() - 1;
        let heading = |k: usize| (sections[(k + 1).min(last)].0 - sections[k.saturating_sub(1)].0).normalize();
        for (k, side) in (0..=last).flat_map(|k| (0..SIDES).map(move |side| (k, side))) {
            let (sine, cosine) = (TAU * side as f32 / SIDES as f32).sin_cos();
            add(sections[k], sections[k].1 * (cosine * Vec3::Z.cross(heading(k)) + sine * width * Vec3::Z));
        }
        add(sections[0], -0.4 * sections[0].1 * heading(0));
        add(sections[last], 0.4 * sections[last].1 * heading(last));

        let at = |ring: usize, side: u32| first + ring as u32 * SIDES + side % SIDES;
        let caps = at(last + 1, 0);
        for side in 0..SIDES {
            let band = |ring| {
                [
                    [at(ring, side), at(ring, side + 1), at(ring + 1, side)],
                    [at(ring, side + 1), at(ring + 1, side + 1), at(ring + 1, side)],
                ]
            };
            self.mesh.triangles.extend((0..last).flat_map(band));
            self.mesh
                .triangles
                .extend([[caps, at(0, side + 1), at(0, side)], [caps + 1, at(last, side), at(last, side + 1)]]);
        }
    }

    fn bead(&mut self, centre: Vec3, radius: f32, bone: usize, material: u32, colour: Vec3) {
        self.tube(
            &[-0.55, 0.55].map(|along| (centre + along * radius * Vec3::X, 0.85 * radius, bone)),
            1.0,
            material,
            |_| colour,
        );
    }
}

/// `turn` gives a bone's yaw and pitch at an angle through the cycle.
fn channel(node: usize, seconds: f32, turn: impl Fn(f32) -> [f32; 2]) -> Channel {
    let keys = || (0..=24).map(|key| key as f32 / 24.0);
    let value =
        |phase: f32| Vec4::from(Quat::from_euler(EulerRot::YZX, turn(TAU * phase)[0], turn(TAU * phase)[1], 0.0));
    let (times, values) = (keys().map(|phase| phase * seconds).collect(), keys().map(value).collect());
    Channel { node, property: Property::Rotation, interpolation: Interpolation::Linear, times, values }
}

fn clips(spine: &[usize], legs: &[[usize; 2]]) -> Vec<Clip> {
    let (mut walk, mut look) = (Vec::new(), Vec::new());
    for (k, &bone) in spine.iter().enumerate().take(HEAD + 1) {
        let (lag, is_tail, is_neck) = (0.7 * k as f32, f32::from(k < HIPS), f32::from(k > HIPS + 1));
        walk.push(channel(bone, 1.5, |t| {
            [(0.03 + 0.13 * is_tail) * (t + lag).sin(), 0.035 * is_neck * (2.0 * t - lag).sin()]
        }));
        look.push(channel(bone, 5.0, |t| {
            [0.3 * is_neck * t.sin() + 0.2 * is_tail * (5.0 * t + lag).sin(), -0.14 * is_neck * (0.4 + (2.0 * t).cos())]
        }));
    }
    for (&[hip, knee], [_, _, stride]) in legs.iter().zip(LEGS) {
        walk.push(channel(hip, 1.5, |t| {
            [0.0, 0.36 * (t + TAU * stride).sin() + 0.15 * (t + TAU * stride).cos().max(0.0)]
        }));
        walk.push(channel(knee, 1.5, |t| [0.0, -0.75 * (t + TAU * stride).cos().max(0.0).powi(2)]));
    }
    vec![Clip { name: "Walk".to_owned(), channels: walk }, Clip { name: "Look".to_owned(), channels: look }]
}

pub fn model() -> MeshModel {
    let mut builder = Builder::default();
    let centre = |k: usize| Vec3::new(SPINE[k][0], SPINE[k][1], 0.0);
    let mut spine = [0; SPINE.len()];
    spine[HIPS] = builder.bone(None, centre(HIPS));
    (0..HIPS).rev().for_each(|k| spine[k] = builder.bone(Some(spine[k + 1]), centre(k)));
    (HIPS + 1..SPINE.len()).for_each(|k| spine[k] = builder.bone(Some(spine[k - 1]), centre(k)));
    let sections: Vec<_> = (0..SPINE.len()).map(|k| (centre(k), SPINE[k][2], spine[k])).collect();
    builder.tube(&sections, 0.95, 0, |outward| {
        GREEN.lerp(CREAM, (0.6 * outward.x - 1.5 * outward.y - 0.45).clamp(0.0, 1.0))
    });

    for k in 1..=HEAD + 1 {
        let up = Vec3::Z.cross(centre(k + 1) - centre(k - 1)).normalize();
        let size = 0.035 + 0.26 * SPINE[k][2];
        let plate = [(0.0, 1.0), (0.8, 0.55)]
            .map(|(rise, radius)| (centre(k) + up * (0.95 * SPINE[k][2] + rise * size), radius * size, spine[k]));
        builder.tube(&plate, 0.4, 0, |_| ORANGE);
    }
    for side in [1.0, -1.0] {
        let eye = centre(HEAD + 1) + Vec3::new(0.07, 0.07, 0.125 * side);
        builder.bead(eye, 0.062, spine[HEAD + 1], 1, Vec3::splat(0.85));
        builder.bead(eye + Vec3::new(0.018, 0.004, 0.028 * side), 0.04, spine[HEAD + 1], 1, Vec3::splat(0.003));
    }
    let legs = LEGS.map(|[x, z, _]| {
        let at = |y: f32| Vec3::new(x, y, z);
        let hip = builder.bone(Some(spine[if x < 0.0 { HIPS } else { HIPS + 1 }]), at(0.7));
        let knee = builder.bone(Some(hip), at(0.36));
        let foot = builder.bone(Some(knee), at(0.1));
        builder.tube(
            &[
                (at(0.8).with_z(0.8 * z), 0.17, hip),
                (at(0.6), 0.19, hip),
                (at(0.36), 0.135, knee),
                (at(0.06), 0.15, foot),
            ],
            0.9,
            0,
            |_| GREEN,
        );
        [hip, knee]
    });

    let material = |roughness| Material { colour: Vec4::ONE, roughness, ..Material::default() };
    let rig = Rig { clips: clips(&spine, &legs), ..builder.rig };
    MeshModel {
        materials: vec![material(0.5), material(0.12)],
        rig,
        meshes: vec![builder.mesh],
        ..MeshModel::default()
    }
}
