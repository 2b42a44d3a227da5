//! A scene's own patches: the world cuts them by the scene's rule, and `surface_vertex` in `shaders/render/shape.wgsl`
//! gives each place its point.

use anyhow::Result;
use bytemuck::{Pod, Zeroable};
use glam::Vec3;
use patchwave::live::Module;
use patchwave::{Domain, MeshVertex};

use crate::render::{Bind, Frame, Group, Shader};
use crate::settings::Settings;
use crate::settings::common::Rule;

/// `Evaluated` in `shaders/render/surface_export.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Evaluated {
    pub position: Vec3,
    pub normal: Vec3,
}

#[derive(Clone)]
pub struct OwnShape {
    pub domain: Domain,
    pub patches: u32,
    /// The file that replaces `render/shape.wgsl`.
    file: &'static str,
    /// The WGSL of a world that it calls.
    pub(super) below: Option<Module>,
}

impl OwnShape {
    pub fn new(domain: Domain, file: &'static str, patches: u32) -> Self {
        Self { domain, patches, file, below: None }
    }

    /// The files that choose its factors.
    pub(super) fn rule(&self, settings: &Settings) -> Module {
        // The world above takes the prefix, so the one below cannot.
        let below = Module { prefixed: false, ..self.below.clone().unwrap_or_default() };
        let hull = below.and("render/surface_factors.wgsl").and(self.file);
        hull.with("RULE", settings.choice::<Rule>() as u32)
    }

    /// Gives `shader` the shape, and the WGSL of its `world` unless it lies over another.
    pub(super) fn complete(&self, shader: Shader, world: Option<Module>) -> Shader {
        Shader { surface: self.below.clone().or(world), ..shader.and(self.file) }
    }

    /// Runs the vertex stage's own function at `vertices`, and reads the results back.
    pub(super) fn evaluate(&self, frame: &mut Frame, scene: &Group, vertices: &[MeshVertex]) -> Result<Vec<Evaluated>> {
        let kernel = self.complete(Shader::new("export", "render/surface_export.wgsl", "export_vertices"), None);
        let (gpu, mut evaluated) = (&frame.context.gpu, Vec::new());
        for batch in vertices.chunks(1 << 20) {
            let input = gpu.storage_with("export input", batch);
            let output = gpu.storage::<Evaluated>("export output", batch.len());
            let group = gpu.group("export", &[Bind::Read(&input), Bind::Write(&output)]);
            frame.compute("export", |pass| pass.run(&kernel, &[scene, &group], batch.len() as u32));
            gpu.queue.submit([std::mem::replace(frame.encoder, gpu.encoder("export")).finish()]);
            evaluated.extend(gpu.read_buffer::<Evaluated>(&output)?);
        }
        Ok(evaluated)
    }
}
