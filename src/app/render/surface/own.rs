//! A scene's own surface: a plain tessellator, and the two functions of `shaders/render/shape.wgsl`.

use anyhow::Result;
use bytemuck::{Pod, Zeroable};
use glam::Vec3;
use patchwave::live::Module;
use patchwave::{Config, Domain, MeshVertex, Tessellator};

use crate::render::{Bind, Context, Frame, Gpu, Group, Phase, Shader};
use crate::settings::Settings;
use crate::settings::common::{self, Partitioning, Rule};

/// `Evaluated` in `shaders/render/surface_export.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Evaluated {
    pub position: Vec3,
    pub normal: Vec3,
}

pub struct OwnSurface {
    pub tessellator: Tessellator,
    pub for_drawing: Group,
    /// The WGSL of a library surface that the shape calls.
    pub below: Option<Module>,
    shape: &'static str,
    for_factors: Group,
}

fn drawing_group(gpu: &Gpu, name: &str, tessellator: &Tessellator) -> Group {
    gpu.group(
        &format!("{name} tessellation"),
        &[tessellator.factor_buffer(), tessellator.vertex_buffer()].map(Bind::Read),
    )
}

pub fn config(settings: &Settings, domain: Domain, patches: u32) -> Config {
    let mut config = Config::new(domain, settings.choice::<Partitioning>().into(), patches);
    config.capacity = settings.whole(&common::CAPACITY) << 20;
    config.grows = settings.flag(&common::GROW);
    config
}

impl OwnSurface {
    pub fn new(
        context: &Context,
        settings: &Settings,
        name: &str,
        domain: Domain,
        shape: &'static str,
        patches: u32,
    ) -> Result<Self> {
        let (gpu, tessellator) = (&context.gpu, context.surfaces.tessellator(config(settings, domain, patches))?);
        let count = gpu.uniform::<[u32; 4]>(&format!("{name} patch count"));
        gpu.write(&count, &[patches; 4]);
        let factors = tessellator.factor_buffer();
        Ok(Self {
            for_factors: gpu.group(&format!("{name} factors"), &[Bind::Write(factors), Bind::Uniform(&count)]),
            for_drawing: drawing_group(gpu, name, &tessellator),
            below: None,
            shape,
            tessellator,
        })
    }

    /// Gives `shader` the shape.
    pub fn complete(&self, shader: Shader) -> Shader {
        Shader { surface: self.below.clone(), ..shader.and(self.shape) }
    }

    pub fn encode(&mut self, frame: &mut Frame, name: &str, scene: &Group) -> Result<()> {
        let patches = self.tessellator.config().max_patches;
        let shader = Shader::new(format!("{name} factors"), "render/surface_factors.wgsl", "write_factors");
        let shader =
            self.complete(shader).and("render/rules.wgsl").with("RULE", frame.settings.choice::<Rule>() as u32);
        frame.phase(Phase::Factors, |frame| {
            frame.compute(name, |pass| pass.run(&shader, &[scene, &self.for_factors], patches))
        });
        let queries = frame.queries(Phase::Tessellate);
        let vertices = self.tessellator.vertex_buffer().clone();
        self.tessellator.encode_timed(frame.encoder, patches, queries.as_ref().map(|queries| queries.for_compute()))?;
        if *self.tessellator.vertex_buffer() != vertices {
            self.for_drawing = drawing_group(&frame.context.gpu, name, &self.tessellator);
        }
        Ok(())
    }
}

/// The kernel that runs the vertex stage's own function, once it has been given the shape.
pub fn export_kernel(name: &str) -> Shader {
    Shader::new(format!("{name} export"), "render/surface_export.wgsl", "export_vertices")
}

/// Runs that on `vertices`, and reads the results back.
pub fn evaluate(frame: &mut Frame, kernel: &Shader, scene: &Group, vertices: &[MeshVertex]) -> Result<Vec<Evaluated>> {
    let (gpu, mut evaluated) = (&frame.context.gpu, Vec::new());
    for batch in vertices.chunks(1 << 20) {
        let input = gpu.storage_with("export input", batch);
        let output = gpu.storage::<Evaluated>("export output", batch.len());
        let group = gpu.group("export", &[Bind::Read(&input), Bind::Write(&output)]);
        frame.compute("export", |pass| pass.run(kernel, &[scene, &group], batch.len() as u32));
        gpu.queue.submit([std::mem::replace(frame.encoder, gpu.encoder("export")).finish()]);
        evaluated.extend(gpu.read_buffer::<Evaluated>(&output)?);
    }
    Ok(evaluated)
}
