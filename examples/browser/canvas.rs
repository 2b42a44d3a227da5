//! The target in a browser: a canvas.

use wasm_bindgen::prelude::*;

/// Draws into `canvas`, and resolves to a line about what was drawn.
#[wasm_bindgen]
pub async fn draw(canvas: web_sys::HtmlCanvasElement) -> Result<String, JsError> {
    let (width, height) = (canvas.width(), canvas.height());
    let instance = wgpu::Instance::default();
    let surface = instance.create_surface(wgpu::SurfaceTarget::Canvas(canvas))?;
    let adapter = instance.request_adapter(&Default::default()).await?;
    let (device, queue) = adapter.request_device(&Default::default()).await?;
    let config = surface.get_default_config(&adapter, width, height).ok_or_else(|| JsError::new("no canvas format"))?;
    surface.configure(&device, &config);

    let wgpu::CurrentSurfaceTexture::Success(frame) = surface.get_current_texture() else {
        return Err(JsError::new("the canvas gave no texture"));
    };
    // The texture expires at the next `await`, so draw and present before reading anything back.
    let tessellator = crate::dunes::draw(&device, &queue, &frame.texture)?;
    queue.present(frame);
    Ok(crate::dunes::describe(&tessellator).await?)
}
