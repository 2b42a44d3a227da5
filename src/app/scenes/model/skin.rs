//! A mesh that deforms: morphed on the CPU, and then skinned by a compute pass.

use anyhow::{Result, ensure};
use bytemuck::cast_slice;
use glam::{Mat4, Vec3};
use patchwave::Data;

use super::animation::Pose;
use super::morphing::{Morphing, SkinPoint};
use crate::formats::model::{Morph, Vertex};
use crate::render::{Bind, Frame, Gpu, Group, Shader};

pub struct Skin {
    morphing: Option<Morphing>,
    /// Whether `at_rest` has changed since the points were last skinned.
    is_stale: bool,
    joints: wgpu::Buffer,
    at_rest: wgpu::Buffer,
    posed: wgpu::Buffer,
    group: Group,
}

impl Skin {
    pub fn new(gpu: &Gpu, vertices: &[Vertex], morphs: Vec<Morph>, joint_count: usize) -> Result<Self> {
        let most =
            (gpu.device.limits().max_storage_buffer_binding_size as usize / size_of::<SkinPoint>()).min(65_535 * 64);
        ensure!(
            vertices.len() <= most,
            "an animated model may have {most} vertices on this device, not {}",
            vertices.len()
        );
        let points: Vec<SkinPoint> =
            vertices.iter().map(|vertex| [vertex.position.extend(1.0), vertex.normal.extend(0.0)]).collect();
        // `JointBinding` in `skin.wgsl`.
        let bindings: Vec<_> =
            vertices.iter().map(|vertex| [vertex.weights.to_array().map(f32::to_bits), vertex.joints]).collect();
        let joints = gpu.storage::<Mat4>("joints", joint_count);
        let posed = gpu.storage::<SkinPoint>("posed points", points.len());
        let (at_rest, bindings) =
            (gpu.storage_with("points at rest", &points), gpu.storage_with("joint bindings", &bindings));
        let group = gpu.group(
            "skinning",
            &[Bind::Write(&posed), Bind::Read(&at_rest), Bind::Read(&bindings), Bind::Read(&joints)],
        );
        Ok(Self { morphing: Morphing::new(morphs, points), is_stale: true, joints, at_rest, posed, group })
    }

    pub fn move_point(&mut self, gpu: &Gpu, index: usize, position: Vec3) {
        gpu.queue.write_buffer(&self.at_rest, (index * size_of::<SkinPoint>()) as u64, bytemuck::bytes_of(&position));
        self.morphing.iter_mut().for_each(|morphing| morphing.move_point(index, position));
        self.is_stale = true;
    }

    /// Returns the positions and the normals, if they have changed.
    pub fn pose(&mut self, frame: &mut Frame, pose: &Pose, has_new_joints: bool) -> Option<[Data<'_, [f32; 3]>; 2]> {
        let queue = &frame.context.gpu.queue;
        if let Some(points) = self.morphing.as_mut().and_then(|morphing| morphing.apply(pose.morph_weights.clone())) {
            queue.write_buffer(&self.at_rest, 0, cast_slice(&points));
            self.is_stale = true;
        }
        if !(std::mem::take(&mut self.is_stale) || has_new_joints) {
            return None;
        }
        queue.write_buffer(&self.joints, 0, cast_slice(&pose.joints));
        let (skin, stride) =
            (Shader::new("skin points", "scenes/model/skin.wgsl", "skin_points"), size_of::<SkinPoint>() as u32);
        frame.compute("skinning", |pass| pass.run(&skin, &[&self.group], self.posed.size() as u32 / stride));
        Some([0, 16].map(|offset| Data::Buffer { slice: self.posed.slice(offset..), stride }))
    }

    pub fn read_points(&self, gpu: &Gpu) -> Result<Vec<Vec3>> {
        Ok(gpu.read_buffer::<SkinPoint>(&self.posed)?.iter().map(|point| point[0].truncate()).collect())
    }
}
