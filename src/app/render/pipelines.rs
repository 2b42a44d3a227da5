//! Pipelines, compiled the first time they are used and again when their shaders change.

use std::cell::RefCell;
use std::collections::HashMap;

use super::{Gpu, Group, Sources};

/// One entry point and the files that it needs, after the prelude that every module has.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shader {
    pub label: String,
    pub files: Vec<&'static str>,
    pub entry: &'static str,
    /// Values for the module's `override` constants.
    pub constants: Vec<(&'static str, u32)>,
}

impl Shader {
    pub fn new(label: impl Into<String>, files: &[&'static str], entry: &'static str) -> Self {
        Self { label: label.into(), files: files.to_vec(), entry, constants: Vec::new() }
    }

    pub fn with(mut self, constant: &'static str, value: impl Into<u32>) -> Self {
        self.constants.push((constant, value.into()));
        self
    }
}

/// A render pipeline, less its attachments, which come from the pass that it is used in.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Drawing {
    pub vertex: Shader,
    pub fragment: Option<&'static str>,
    pub buffers: &'static [Option<wgpu::VertexBufferLayout<'static>>],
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
            buffers: &[],
            topology: wgpu::PrimitiveTopology::TriangleList,
            cull: None,
            blend: None,
            depth_write: true,
            depth_compare: wgpu::CompareFunction::GreaterEqual,
        }
    }

    /// One triangle over the whole target, behind everything else.
    pub fn backdrop(label: &str, files: &[&'static str], fragment: &'static str) -> Self {
        Self { depth_write: false, ..Self::new(Shader::new(label, files, "whole_screen"), fragment) }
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

#[derive(Clone, PartialEq, Eq, Hash)]
enum Recipe {
    Compute(Shader),
    Render(Drawing, Attachments),
}

#[derive(Clone)]
enum Pipeline {
    Compute(wgpu::ComputePipeline),
    Render(wgpu::RenderPipeline),
}

/// Compiles recipes from one version of the sources.
struct Compiler {
    sources: Sources,
    modules: HashMap<Vec<&'static str>, wgpu::ShaderModule>,
}

pub struct Pipelines {
    gpu: Gpu,
    compiler: RefCell<Compiler>,
    compiled: RefCell<HashMap<Recipe, (wgpu::PipelineLayout, Pipeline)>>,
    mistake: RefCell<Option<String>>,
}

impl Pipelines {
    pub fn new(gpu: &Gpu, sources: Sources) -> Self {
        Self {
            gpu: gpu.clone(),
            compiler: Compiler::new(sources).into(),
            compiled: RefCell::default(),
            mistake: None.into(),
        }
    }

    pub fn compute(&self, shader: &Shader, groups: &[&Group]) -> Option<wgpu::ComputePipeline> {
        match self.get(Recipe::Compute(shader.clone()), groups)? {
            Pipeline::Compute(pipeline) => Some(pipeline),
            Pipeline::Render(_) => None,
        }
    }

    pub fn render(
        &self,
        drawing: &Drawing,
        attachments: &Attachments,
        groups: &[&Group],
    ) -> Option<wgpu::RenderPipeline> {
        match self.get(Recipe::Render(drawing.clone(), attachments.clone()), groups)? {
            Pipeline::Render(pipeline) => Some(pipeline),
            Pipeline::Compute(_) => None,
        }
    }

    /// What is wrong with the user's shaders, with its file and line.
    pub fn mistake(&self) -> Option<String> {
        self.mistake.borrow().clone()
    }

    /// Recompiles every pipeline from `sources`. On any mistake, all the old ones keep running.
    pub fn reload(&self, sources: Sources) {
        let mut compiler = Compiler::new(sources);
        let recompile = |(recipe, (layout, _)): (&Recipe, &(wgpu::PipelineLayout, Pipeline))| {
            Ok((recipe.clone(), (layout.clone(), compiler.compile(&self.gpu, recipe, layout)?)))
        };
        let recompiled: Result<HashMap<_, _>, String> = self.compiled.borrow().iter().map(recompile).collect();
        self.mistake.replace(recompiled.as_ref().err().cloned());
        if let Ok(recompiled) = recompiled {
            self.compiled.replace(recompiled);
            self.compiler.replace(compiler);
        }
    }

    fn get(&self, recipe: Recipe, groups: &[&Group]) -> Option<Pipeline> {
        if let Some((_, pipeline)) = self.compiled.borrow().get(&recipe) {
            return Some(pipeline.clone());
        }
        let layout = self.gpu.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: Some(&recipe.shader().label),
            bind_group_layouts: &groups.iter().map(|group| Some(&group.layout)).collect::<Vec<_>>(),
            immediate_size: 0,
        });
        let mut compiler = self.compiler.borrow_mut();
        let compiled = compiler.compile(&self.gpu, &recipe, &layout).or_else(|mistake| {
            if compiler.sources.is_built_in() {
                return Err(mistake);
            }
            // There is no last good version of this one, so the built-in shader stands in.
            self.mistake.replace(Some(mistake));
            Compiler::new(Sources::default()).compile(&self.gpu, &recipe, &layout)
        });
        let pipeline = compiled.map_err(|message| self.gpu.fail(message)).ok()?;
        self.compiled.borrow_mut().insert(recipe, (layout, pipeline.clone()));
        Some(pipeline)
    }
}

impl Recipe {
    fn shader(&self) -> &Shader {
        match self {
            Self::Compute(shader) => shader,
            Self::Render(drawing, _) => &drawing.vertex,
        }
    }
}

impl Compiler {
    fn new(sources: Sources) -> Self {
        Self { sources, modules: HashMap::new() }
    }

    fn module(&mut self, gpu: &Gpu, shader: &Shader) -> Result<wgpu::ShaderModule, String> {
        if let Some(module) = self.modules.get(&shader.files) {
            return Ok(module.clone());
        }
        let joined = self.sources.join(&shader.files);
        let source = wgpu::ShaderSource::Wgsl(joined.text.as_str().into());
        let (module, error) = catch(gpu, || {
            gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(&shader.label), source })
        });
        if let Some(error) = error {
            return Err(joined.explain(&error));
        }
        self.modules.insert(shader.files.clone(), module.clone());
        Ok(module)
    }

    fn compile(&mut self, gpu: &Gpu, recipe: &Recipe, layout: &wgpu::PipelineLayout) -> Result<Pipeline, String> {
        let shader = recipe.shader();
        let module = &self.module(gpu, shader)?;
        let constants: Vec<_> = shader.constants.iter().map(|&(name, value)| (name, f64::from(value))).collect();
        let options =
            wgpu::PipelineCompilationOptions { constants: &constants, zero_initialize_workgroup_memory: false };
        let (pipeline, error) = catch(gpu, || match recipe {
            Recipe::Compute(_) => {
                Pipeline::Compute(gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                    label: Some(&shader.label),
                    layout: Some(layout),
                    module,
                    entry_point: Some(shader.entry),
                    compilation_options: options,
                    cache: None,
                }))
            }
            Recipe::Render(drawing, attachments) => {
                Pipeline::Render(render_pipeline(gpu, drawing, attachments, layout, module, options))
            }
        });
        match error {
            None => Ok(pipeline),
            Some(error) => {
                let error = error.split_whitespace().collect::<Vec<_>>().join(" ");
                Err(if self.sources.is_built_in() {
                    error
                } else {
                    format!("{}: {error}", self.sources.edited_names())
                })
            }
        }
    }
}

fn catch<T>(gpu: &Gpu, create: impl FnOnce() -> T) -> (T, Option<String>) {
    let scopes =
        [wgpu::ErrorFilter::Internal, wgpu::ErrorFilter::Validation].map(|filter| gpu.device.push_error_scope(filter));
    let created = create();
    let errors: Vec<_> = scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).collect();
    (created, errors.first().map(ToString::to_string))
}

fn render_pipeline(
    gpu: &Gpu,
    drawing: &Drawing,
    attachments: &Attachments,
    layout: &wgpu::PipelineLayout,
    module: &wgpu::ShaderModule,
    options: wgpu::PipelineCompilationOptions,
) -> wgpu::RenderPipeline {
    let target =
        |&format| Some(wgpu::ColorTargetState { format, blend: drawing.blend, write_mask: wgpu::ColorWrites::ALL });
    let targets: Vec<_> = attachments.colour.iter().map(target).collect();
    gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(&drawing.vertex.label),
        layout: Some(layout),
        vertex: wgpu::VertexState {
            module,
            entry_point: Some(drawing.vertex.entry),
            compilation_options: options.clone(),
            buffers: drawing.buffers,
        },
        primitive: wgpu::PrimitiveState { topology: drawing.topology, cull_mode: drawing.cull, ..Default::default() },
        depth_stencil: attachments.depth.map(|format| wgpu::DepthStencilState {
            format,
            depth_write_enabled: Some(drawing.depth_write),
            depth_compare: Some(drawing.depth_compare),
            stencil: wgpu::StencilState::default(),
            bias: wgpu::DepthBiasState::default(),
        }),
        multisample: wgpu::MultisampleState { count: attachments.samples, ..Default::default() },
        fragment: drawing.fragment.map(|entry| wgpu::FragmentState {
            module,
            entry_point: Some(entry),
            compilation_options: options,
            targets: &targets,
        }),
        multiview_mask: attachments.views,
        cache: None,
    })
}

#[cfg(test)]
impl Pipelines {
    pub fn count(&self) -> usize {
        self.compiled.borrow().len()
    }

    /// The shader stages of every pipeline made so far.
    pub fn stages(&self) -> Vec<crate::portability::Stage> {
        let stages_of = |recipe: &Recipe| {
            let Shader { label, files, entry, constants } = recipe.shader().clone();
            let source = self.compiler.borrow().sources.join(&files).text;
            let (fragment, views) = match recipe {
                Recipe::Compute(_) => (None, None),
                Recipe::Render(drawing, attachments) => (drawing.fragment, attachments.views),
            };
            let first = crate::portability::Stage { label, source, entry, constants, views };
            fragment.map(|entry| crate::portability::Stage { entry, ..first.clone() }).into_iter().chain([first])
        };
        self.compiled.borrow().keys().flat_map(stages_of).collect()
    }
}
