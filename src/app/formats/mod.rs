//! Bytes to plain data and back. Nothing here touches the GPU.

mod beside;
pub mod channels;
pub mod guard;
pub mod height_map;
mod mesh;
mod mesh_cutting;
pub mod mesh_writers;
pub mod model;
#[cfg(test)]
mod mutations;
pub mod picture;
mod progress;
pub mod svg;
pub mod text;
mod tiff_file;
pub mod udim;

pub use mesh::{Label, Mesh, bounds, position_key};
pub use progress::Progress;

use std::io::Write;

use anyhow::Result;

pub fn write_png(file: &mut dyn Write, picture: &image::RgbImage) -> Result<()> {
    Ok(picture.write_with_encoder(image::codecs::png::PngEncoder::new(file))?)
}
