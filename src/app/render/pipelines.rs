//! Pipelines, compiled the first time they are used and again when their shaders change.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use patchwave::live::{self, Module};

use super::{Attachments, Drawing, Gpu, Shader, Sources};

type Layouts<'a> = &'a [&'a wgpu::BindGroupLayout];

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
    modules: HashMap<(Module, Option<Module>), wgpu::ShaderModule>,
}

struct Kept {
    compiler: Compiler,
    compiled: HashMap<Recipe, (wgpu::PipelineLayout, Pipeline)>,
    mistake: Option<String>,
    reloads: u32,
}

pub struct Pipelines {
    gpu: Gpu,
    kept: Mutex<Kept>,
    #[cfg(test)]
    observed: Mutex<Vec<crate::audits::Stage>>,
}

impl Pipelines {
    pub fn new(gpu: &Gpu, sources: Sources) -> Self {
        let kept = Kept { compiler: Compiler::new(sources), compiled: HashMap::new(), mistake: None, reloads: 0 };
        Self {
            gpu: gpu.clone(),
            kept: kept.into(),
            #[cfg(test)]
            observed: Mutex::default(),
        }
    }

    fn kept(&self) -> MutexGuard<'_, Kept> {
        self.kept.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn compute(&self, shader: &Shader, layouts: Layouts) -> Option<wgpu::ComputePipeline> {
        match self.get(Recipe::Compute(shader.clone()), layouts)? {
            Pipeline::Compute(pipeline) => Some(pipeline),
            Pipeline::Render(_) => None,
        }
    }

    pub fn render(
        &self,
        drawing: &Drawing,
        attachments: &Attachments,
        layouts: Layouts,
    ) -> Option<wgpu::RenderPipeline> {
        match self.get(Recipe::Render(drawing.clone(), attachments.clone()), layouts)? {
            Pipeline::Render(pipeline) => Some(pipeline),
            Pipeline::Compute(_) => None,
        }
    }

    /// What is wrong with the user's shaders, with its file and line.
    pub fn mistake(&self) -> Option<String> {
        self.kept().mistake.clone()
    }

    /// Recompiles every pipeline from `sources`. On any mistake, all the old ones keep running.
    pub fn reload(&self, sources: Sources) {
        let (mut kept, mut compiler) = (self.kept(), Compiler::new(sources));
        let recompile = |(recipe, (layout, _)): (&Recipe, &(wgpu::PipelineLayout, Pipeline))| {
            Ok((recipe.clone(), (layout.clone(), compiler.compile(&self.gpu, recipe, layout)?)))
        };
        match kept.compiled.iter().map(recompile).collect() {
            Ok(compiled) => *kept = Kept { compiler, compiled, mistake: None, reloads: kept.reloads + 1 },
            Err(mistake) => kept.mistake = Some(mistake),
        }
    }

    fn get(&self, recipe: Recipe, layouts: Layouts) -> Option<Pipeline> {
        let kept = &mut *self.kept();
        if let Some((_, pipeline)) = kept.compiled.get(&recipe) {
            return Some(pipeline.clone());
        }
        let layout = self.gpu.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: Some(&recipe.shader().label),
            bind_group_layouts: &layouts.iter().copied().map(Some).collect::<Vec<_>>(),
            immediate_size: 0,
        });
        let compiled = kept.compiler.compile(&self.gpu, &recipe, &layout).or_else(|mistake| {
            if kept.compiler.sources.is_built_in() {
                return Err(mistake);
            }
            // There is no last good version of this one, so the built-in shader stands in.
            kept.mistake = Some(mistake);
            Compiler::new(Sources::default()).compile(&self.gpu, &recipe, &layout)
        });
        let pipeline = compiled.map_err(|message| self.gpu.fail(message)).ok()?;
        kept.compiled.insert(recipe, (layout, pipeline.clone()));
        Some(pipeline)
    }
}

/// The kernels of the library's surfaces are made here too, so they reload like any other.
impl live::Compiler for Pipelines {
    #[cfg(test)]
    fn observe(&self, label: &str, source: &str, entry: &str) {
        self.observed.lock().unwrap().push(crate::audits::Stage::new(
            label,
            source.to_owned(),
            entry.to_owned().leak(),
        ));
    }

    fn reloads(&self) -> u32 {
        self.kept().reloads
    }

    fn pipeline(&self, kernel: &live::Kernel, layouts: Layouts) -> Option<wgpu::ComputePipeline> {
        let live::Kernel { label, module, entry, rule } = kernel.clone();
        self.compute(&Shader { label, module, surface: rule, entry, constants: Vec::new() }, layouts)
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
        let key = (shader.module.clone(), shader.surface.clone());
        if let Some(module) = self.modules.get(&key) {
            return Ok(module.clone());
        }
        let joined = self.sources.join(&shader.module, shader.surface.as_ref())?;
        let source = wgpu::ShaderSource::Wgsl(joined.text.as_str().into());
        let (module, error) = catch(gpu, || {
            gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(&shader.label), source })
        });
        if let Some(error) = error {
            return Err(joined.explain(&error));
        }
        self.modules.insert(key, module.clone());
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
                    entry_point: Some(&shader.module.function(shader.entry)),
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
            buffers: drawing.feed.buffers(),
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
        self.kept().compiled.len()
    }

    /// The shader stages of every pipeline made so far.
    pub fn stages(&self) -> Vec<crate::audits::Stage> {
        let kept = self.kept();
        let stages_of = |recipe: &Recipe| {
            let Shader { label, module, surface, entry, constants } = recipe.shader().clone();
            let source = kept.compiler.sources.join(&module, surface.as_ref()).unwrap().text;
            let (fragment, views) = match recipe {
                Recipe::Compute(_) => (None, None),
                Recipe::Render(drawing, attachments) => (drawing.fragment, attachments.views),
            };
            let first = crate::audits::Stage { label, source, entry: module.function(entry).leak(), constants, views };
            fragment.map(|entry| crate::audits::Stage { entry, ..first.clone() }).into_iter().chain([first])
        };
        kept.compiled.keys().flat_map(stages_of).chain(self.observed.lock().unwrap().clone()).collect()
    }
}
