//! Running an example in a browser, on the canvas of `page.html`.

use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::js_sys::Promise;
use wasm_bindgen_futures::{JsFuture, spawn_local};

use super::Outcome;
use super::picture::Target;
use super::stage::{Frame, SAMPLES, SIZE, Stage};

/// The page defines these.
#[wasm_bindgen]
extern "C" {
    fn canvas() -> web_sys::HtmlCanvasElement;
    fn report(text: &str);
    /// It resolves to the seconds since the start.
    #[wasm_bindgen(js_name = nextFrame)]
    fn next_frame() -> Promise;
}

pub type Host = wgpu::Surface<'static>;

fn spawn(work: impl Future<Output = Outcome> + 'static) {
    spawn_local(async { work.await.unwrap_or_else(|error| report(&error.to_string())) });
}

impl Stage {
    /// Nothing may wait in a browser, so `example` is called later.
    pub fn start(name: &'static str, example: fn(Self) -> Outcome) -> Outcome {
        let instance = wgpu::Instance::default();
        let surface = instance.create_surface(wgpu::SurfaceTarget::Canvas(canvas()))?;
        spawn(async move { example(Self::on(instance, name, surface).await?) });
        Ok(())
    }

    /// Calls `draw` for each frame. The page says when so many `frames` are done.
    pub fn run_for(self, frames: u32, mut draw: impl FnMut(&mut Frame) -> Outcome + 'static) -> Outcome {
        let mut config = self.host.get_default_config(&self.adapter, SIZE[0], SIZE[1]).ok_or("no canvas format")?;
        let format = config.format.add_srgb_suffix();
        config.view_formats.push(format);
        self.host.configure(&self.device, &config);
        let (target, blitter) =
            (Target::new(&self.device, SIZE, SAMPLES), wgpu::util::TextureBlitter::new(&self.device, format));
        spawn(async move {
            for number in 1.. {
                let Some(seconds) = JsFuture::from(next_frame()).await.ok().and_then(|seconds| seconds.as_f64()) else {
                    break;
                };
                let wgpu::CurrentSurfaceTexture::Success(next) = self.host.get_current_texture() else { continue };
                let mut frame = self.frame(&target, seconds as f32);
                draw(&mut frame)?;
                let view = next
                    .texture
                    .create_view(&wgpu::TextureViewDescriptor { format: Some(format), ..Default::default() });
                blitter.copy(&self.device, &mut frame.encoder, &target.colour, &view);
                self.queue.submit([frame.encoder.finish()]);
                self.queue.present(next);
                if number == frames {
                    self.queue.on_submitted_work_done(|| report("Running"));
                }
            }
            Ok(())
        });
        Ok(())
    }
}
