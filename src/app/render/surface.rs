//! A tessellated surface: a tessellator, and the shared shaders around a scene's own.
//!
//! The scene's WGSL supplies the three functions that `shaders/render/surface.wgsl` describes.

use anyhow::Result;
use bytemuck::{Pod, Zeroable};
use glam::Vec3;
use patchwave::{Config, Domain, Partition, Tessellator};

use super::{Bind, ComputePass, Context, Drawing, Frame, Group, RenderPass, Shader};
use crate::settings::{Settings, common};

#[derive(Clone, Copy)]
pub struct SurfaceKind {
    pub name: &'static str,
    pub domain: Domain,
    /// The files with `surface_vertex` and `surface_factors`.
    pub shape: &'static [&'static str],
    /// The files with `surface_colour`.
    pub shading: &'static [&'static str],
    /// Whether detail by error first runs the shape's `measure_patches` kernel.
    pub measures: bool,
}

/// A mesh's own vertices and indices. At a uniform level of 1 the tessellator would make just these
/// triangles, but with three vertices each, so they are drawn as they are.
pub struct Undivided {
    pub vertices: wgpu::Buffer,
    /// Must match `CoarseVertex` in `shaders/render/surface.wgsl`.
    pub layout: &'static [Option<wgpu::VertexBufferLayout<'static>>],
    pub indices: wgpu::Buffer,
}

pub struct Surface {
    pub kind: SurfaceKind,
    pub patches: u32,
    pub tessellator: Tessellator,
    /// Bind group 1: the scene's own resources.
    pub group: Group,
    /// Its part of the frame's triangle budget, for scenes with several surfaces.
    pub budget_share: f64,
    pub undivided: Option<Undivided>,
    /// Whether this frame draws `undivided` and leaves the tessellator idle.
    pub is_bypassed: bool,
    for_factors: Group,
    for_drawing: Group,
}

/// `Evaluated` in `shaders/render/surface_export.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Evaluated {
    pub position: Vec3,
    pub normal: Vec3,
}

fn partition(settings: &Settings) -> Partition {
    common::partition(settings.text(&common::PARTITION)).unwrap_or(Partition::Pow2)
}

impl Surface {
    pub fn new(context: &Context, settings: &Settings, kind: SurfaceKind, patches: u32, group: Group) -> Result<Self> {
        let mut config = Config::new(kind.domain, partition(settings), patches);
        config.capacity = settings.whole(&common::CAPACITY) << 20;
        let tessellator = context.tessellator(config)?;
        let (gpu, name) = (&context.gpu, kind.name);
        let needs = gpu.storage::<patchwave::PatchFactors>(
            &format!("{name} needs"),
            if kind.measures { patches as usize } else { 1 },
        );
        let count = gpu.uniform::<[u32; 4]>(&format!("{name} patch count"));
        gpu.write(&count, &[patches; 4]);
        let factors = tessellator.factor_buffer();
        Ok(Self {
            for_factors: gpu
                .group(&format!("{name} factors"), &[Bind::Write(factors), Bind::Write(&needs), Bind::Uniform(&count)]),
            for_drawing: gpu.group(
                &format!("{name} tessellation"),
                &[Bind::Read(factors), Bind::Read(tessellator.vertex_buffer())],
            ),
            kind,
            patches,
            tessellator,
            group,
            budget_share: 1.0,
            undivided: None,
            is_bypassed: false,
        })
    }

    /// Applies the settings that can change without new buffers.
    pub fn configure(&mut self, settings: &Settings, may_bypass: bool) -> Result<()> {
        let is_level_one = settings.text(&common::DETAIL) == "uniform"
            && settings.number(&common::LEVEL) == 1.0
            && partition(settings) != Partition::FractionalEven;
        let shows_patches = settings.flag(&common::WIREFRAME) || settings.choice(&common::COLOUR) != 0;
        self.is_bypassed = may_bypass && self.undivided.is_some() && is_level_one && !shows_patches;
        let mut config = self.tessellator.config();
        config.partition = partition(settings);
        config.budget = (settings.whole(&common::BUDGET) as f64 * self.budget_share).max(1.0) as u32;
        Ok(self.tessellator.reconfigure(config)?)
    }

    /// An entry point in `files`, which can call the surface's shape.
    pub fn shader(&self, purpose: &str, files: &[&[&'static str]], entry: &'static str) -> Shader {
        let files = [&["render/surface.wgsl"], self.kind.shape, &files.concat()].concat();
        Shader::new(format!("{} {purpose}", self.kind.name), &files, entry)
    }

    pub fn write_factors(&self, pass: &mut ComputePass, settings: &Settings) {
        let rule = settings.choice(&common::DETAIL);
        let mut run = |purpose, entry| {
            let shader = self.shader(purpose, &[&["render/surface_factors.wgsl"]], entry).with("RULE", rule);
            pass.run(&shader, &[&self.group, &self.for_factors], self.patches);
        };
        if self.kind.measures && settings.text(&common::DETAIL) == "error" {
            run("measure", "measure_patches");
        }
        run("factors", "write_factors");
    }

    pub fn tessellate(&mut self, frame: &mut Frame) -> Result<()> {
        let (encoder, timestamps) = frame.timed_encoder();
        Ok(self.tessellator.encode_timed(encoder, self.patches, timestamps)?)
    }

    /// The pipeline that the settings ask for, for a scene to adjust and pass to `draw_with`.
    pub fn drawing(&self, settings: &Settings) -> Drawing {
        self.drawing_as(settings, settings.flag(&common::WIREFRAME) && self.kind.domain != Domain::Isoline)
    }

    pub fn drawing_as(&self, settings: &Settings, wireframe: bool) -> Drawing {
        let (plain, colouring) = (settings.is_plain(), settings.choice(&common::COLOUR));
        let (vertex, fragment) = match (wireframe, plain && colouring == 0) {
            (true, _) => ("corner_main", "wireframe_main"),
            (false, true) => ("plain_vertex_main", "plain_fragment_main"),
            (false, false) => ("vertex_main", "fragment_main"),
        };
        let shader =
            self.shader("surface", &[self.kind.shading, &["render/plain.wgsl", "render/surface_draw.wgsl"]], vertex);
        Drawing {
            buffers: if wireframe { Tessellator::CORNER_LAYOUT } else { Tessellator::VERTEX_LAYOUT },
            topology: self.kind.domain.topology(),
            ..Drawing::new(shader.with("PLAIN", plain).with("COLOURING", colouring), fragment)
        }
    }

    pub fn draw(&self, pass: &mut RenderPass) {
        self.draw_with(pass, &self.drawing(pass.settings), &[]);
    }

    /// `more` are bind groups from 3 on.
    pub fn draw_with(&self, pass: &mut RenderPass, drawing: &Drawing, more: &[&Group]) {
        pass.raw.push_debug_group(self.kind.name);
        let groups = [&[&self.group, &self.for_drawing], more].concat();
        if let Some(mesh) = self.undivided.as_ref().filter(|_| self.is_bypassed) {
            let entry = match drawing.vertex.entry {
                "depth_main" => "coarse_depth_main",
                "plain_vertex_main" => "coarse_plain_main",
                _ => "coarse_main",
            };
            pass.select(
                &Drawing {
                    vertex: Shader { entry, ..drawing.vertex.clone() },
                    buffers: mesh.layout,
                    ..drawing.clone()
                },
                &groups,
            );
            pass.raw.set_vertex_buffer(0, mesh.vertices.slice(..));
            pass.raw.set_index_buffer(mesh.indices.slice(..), wgpu::IndexFormat::Uint32);
            pass.raw.draw_indexed(0..3 * self.patches, 0, 0..1);
        } else if drawing.buffers == Tessellator::CORNER_LAYOUT {
            pass.select(drawing, &groups);
            self.tessellator.draw_corners(&mut pass.raw);
        } else {
            pass.select(drawing, &groups);
            self.tessellator.draw(&mut pass.raw);
        }
        pass.raw.pop_debug_group();
    }

    /// Draws into a shadow map. `view` holds the light's matrix.
    pub fn draw_depth(&self, pass: &mut RenderPass, view: &Group) {
        let shader = self.shader("depth", &[&["render/surface_depth.wgsl"]], "depth_main");
        self.draw_with(pass, &Drawing { buffers: Tessellator::VERTEX_LAYOUT, ..Drawing::depth_only(shader) }, &[view]);
    }

    /// Draws the shape's `control_point(index)` for each index below `count`.
    pub fn draw_control_points(&self, pass: &mut RenderPass, count: u32) {
        if pass.settings.flag(&common::CONTROL_POINTS) {
            let shader = self.shader("control points", &[&["render/control_points.wgsl"]], "point_vertex");
            pass.draw(&Drawing::new(shader, "point_fragment").translucent(), &[&self.group], 6 * count, 1);
        }
    }

    /// Runs the vertex stage's own function on `vertices`, and reads the results back.
    pub fn evaluate(&self, frame: &mut Frame, vertices: &[patchwave::MeshVertex]) -> Result<Vec<Evaluated>> {
        let gpu = &frame.context.gpu;
        let shader = self.shader("export", &[&["render/surface_export.wgsl"]], "export_vertices");
        let mut evaluated = Vec::with_capacity(vertices.len());
        for batch in vertices.chunks(1 << 20) {
            let input = gpu.storage_with("export input", batch);
            let output = gpu.storage::<Evaluated>("export output", batch.len());
            let group = gpu.group(
                "export",
                &[Bind::Read(self.tessellator.factor_buffer()), Bind::Read(&input), Bind::Write(&output)],
            );
            frame.compute("export", |pass| pass.run(&shader, &[&self.group, &group], batch.len() as u32));
            gpu.queue.submit([std::mem::replace(frame.encoder, gpu.encoder("export")).finish()]);
            evaluated.extend(gpu.read_buffer::<Evaluated>(&output)?);
        }
        Ok(evaluated)
    }
}
