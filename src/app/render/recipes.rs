//! What a pipeline is made from: plain values, which are also the key that it is kept under.

use patchwave::Tessellator;
use patchwave::live::Module;

/// One entry point, and the files that it is found in.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shader {
    pub label: String,
    pub module: Module,
    /// What supplies its names that begin with `patchwave`: a world's WGSL, or a scene's rule for a world's kernel.
    pub surface: Option<Module>,
    pub entry: &'static str,
    /// Values for the module's `override` constants.
    pub constants: Vec<(&'static str, u32)>,
}

impl Shader {
    pub fn new(label: impl Into<String>, file: &'static str, entry: &'static str) -> Self {
        Self { label: label.into(), module: Module::of(file), surface: None, entry, constants: Vec::new() }
    }

    pub fn with(mut self, constant: &'static str, value: impl Into<u32>) -> Self {
        self.constants.push((constant, value.into()));
        self
    }

    /// Adds a file that has another entry point, or that replaces one of those used.
    pub fn and(mut self, file: &'static str) -> Self {
        self.module.roots.push(file);
        self
    }
}

/// Where a pipeline's vertices come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Feed {
    /// The vertex index alone.
    Index,
    /// A tessellation's vertices.
    Patches,
    /// Each corner of each of its triangles.
    Corners,
    /// A library surface's vertices, already evaluated.
    Evaluated,
    /// Only their positions, and only those and their normals. A software device fetches even what is not read.
    Positions,
    PositionsAndNormals,
    /// A position and a normal.
    Static,
}

impl Feed {
    pub fn buffers(self) -> &'static [Option<wgpu::VertexBufferLayout<'static>>] {
        const STATIC: &[Option<wgpu::VertexBufferLayout>] = &[Some(wgpu::VertexBufferLayout {
            array_stride: size_of::<super::Evaluated>() as u64,
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3],
        })];
        const fn first_evaluated(count: usize) -> [Option<wgpu::VertexBufferLayout<'static>>; 1] {
            let all = patchwave::SurfaceVertex::LAYOUT;
            [Some(wgpu::VertexBufferLayout { attributes: all.attributes.split_at(count).0, ..all })]
        }
        match self {
            Self::Index => &[],
            Self::Patches => Tessellator::VERTEX_LAYOUT,
            Self::Corners => Tessellator::CORNER_LAYOUT,
            Self::Evaluated => patchwave::World::BUFFER_LAYOUT,
            Self::Positions => const { &first_evaluated(1) },
            Self::PositionsAndNormals => const { &first_evaluated(2) },
            Self::Static => STATIC,
        }
    }
}

/// A render pipeline, less its attachments, which come from the pass that it is used in.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Drawing {
    pub vertex: Shader,
    pub fragment: Option<&'static str>,
    pub feed: Feed,
    pub topology: wgpu::PrimitiveTopology,
    pub cull: Option<wgpu::Face>,
    pub blend: Option<wgpu::BlendState>,
    pub depth_write: bool,
    /// Depth is reversed: greater is nearer.
    pub depth_compare: wgpu::CompareFunction,
}

impl Drawing {
    /// Opaque triangles, made from the vertex index alone.
    pub fn new(vertex: Shader, fragment: &'static str) -> Self {
        Self {
            vertex,
            fragment: Some(fragment),
            feed: Feed::Index,
            topology: wgpu::PrimitiveTopology::TriangleList,
            cull: None,
            blend: None,
            depth_write: true,
            depth_compare: wgpu::CompareFunction::GreaterEqual,
        }
    }

    /// One triangle over the whole target, behind everything else.
    pub fn backdrop(label: &str, file: &'static str, fragment: &'static str) -> Self {
        Self {
            depth_write: false,
            ..Self::new(Shader::new(label, file, "whole_screen").and("render/screen.wgsl"), fragment)
        }
    }

    pub fn depth_only(vertex: Shader) -> Self {
        Self { fragment: None, ..Self::new(vertex, "") }
    }

    pub fn additive(self) -> Self {
        let add = wgpu::BlendComponent {
            src_factor: wgpu::BlendFactor::One,
            dst_factor: wgpu::BlendFactor::One,
            operation: wgpu::BlendOperation::Add,
        };
        Self { blend: Some(wgpu::BlendState { color: add, alpha: add }), depth_write: false, ..self }
    }

    pub fn translucent(self) -> Self {
        Self { blend: Some(wgpu::BlendState::ALPHA_BLENDING), depth_write: false, ..self }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Attachments {
    pub colour: Vec<wgpu::TextureFormat>,
    pub depth: Option<wgpu::TextureFormat>,
    pub samples: u32,
    /// With multiview, a bit for each layer drawn.
    pub views: Option<std::num::NonZeroU32>,
}
