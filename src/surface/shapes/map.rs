//! A map of heights, and the survey that follows each change of it.

use crate::Error;
use crate::linker::Module;
use crate::surface::backlog::Backlog;
use crate::surface::bindings::Bind;
use crate::surface::input::{Input, Job, Step};
use crate::surface::{Data, SurfaceContext};
use crate::tessellator::ignoring_loss;

pub struct Map {
    /// The user's own texture, which may be huge and so is not copied if it can be bound, or else ours.
    pub view: wgpu::TextureView,
    what: &'static str,
    size: [u32; 2],
    ours: Option<(wgpu::TextureView, Input)>,
    survey_jobs: Vec<Job>,
}

fn can_bind(context: &SurfaceContext, texture: &wgpu::Texture) -> bool {
    let is_like_ours = texture.format() == wgpu::TextureFormat::R32Float
        && texture.usage().contains(wgpu::TextureUsages::STORAGE_BINDING)
        && texture.mip_level_count() == 1;
    is_like_ours || !context.reads_as_storage
}

impl Map {
    /// It is blank until `set`. The jobs run after each change.
    pub fn new(context: &SurfaceContext, what: &'static str, size: [u32; 2], survey_jobs: Vec<Job>) -> Self {
        let view = context.texture("blank map", [1; 2], wgpu::TextureFormat::R32Float);
        Self { view, what, size, ours: None, survey_jobs }
    }

    /// Returns whether `view` has changed.
    pub fn set(&mut self, context: &SurfaceContext, data: Data<f32>, backlog: &mut Backlog) -> Result<bool, Error> {
        data.check_grid(context, self.what, self.size, 1)?;
        let [width, height] = self.size;
        let (view, taking) = match data {
            Data::Texture(view) if can_bind(context, view.texture()) => (view.clone(), None),
            Data::Slice(heights) => {
                let view = self.ours(context).0.clone();
                let layout =
                    wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(4 * width), rows_per_image: None };
                let (texture, bytes) = (view.texture(), bytemuck::cast_slice(heights));
                ignoring_loss(&context.device, || {
                    context.queue.write_texture(texture.as_image_copy(), bytes, layout, texture.size())
                });
                (view, None)
            }
            Data::Buffer { .. } | Data::Texture(_) => {
                let (view, input) = self.ours(context);
                (view.clone(), Some(input.take(context, data, width as usize * height as usize)?))
            }
        };
        backlog.cancel(Step::Heights);
        backlog.add(taking.into_iter().chain(self.survey_jobs.clone()));
        Ok(std::mem::replace(&mut self.view, view) != self.view)
    }

    fn ours(&mut self, context: &SurfaceContext) -> &mut (wgpu::TextureView, Input) {
        self.ours.get_or_insert_with(|| {
            let view = context.texture(self.what, self.size, wgpu::TextureFormat::R32Float);
            let (module, target) =
                (Module::of("surface/input/take_map.wgsl"), context.group(self.what, &[Bind::Image(&view)]));
            (
                view,
                Input::new(
                    Step::Heights,
                    "take heights",
                    module,
                    "take_map",
                    &target,
                    self.size[0].saturating_mul(self.size[1]),
                ),
            )
        })
    }
}
