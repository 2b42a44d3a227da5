//! A map whose tiles come as the view needs them.

use anyhow::Result;
use patchwave::{Tile, TileId, TileLoader, TiledField, World};

use super::land::Land;
use crate::formats::height_map::cores;
use crate::render::{Appearance, Bind, Context, Surface};
use crate::settings::{Kind, Section, Setting, Settings};

pub const TILE_POOL: Setting = Setting::new("tile_pool", "Tile pool (MiB)", Kind::whole(2, 768), "128")
    .help("For a streamed map: the GPU's memory for its tiles")
    .section(Section::File)
    .rebuilds();

/// For shading, how many pixels apart its samples may be.
const SAMPLE_PIXELS: f32 = 2.0;

/// `uniform` is the land's.
pub fn surface(
    context: &Context,
    settings: &Settings,
    (land, shading): (&Land, &'static str),
    uniform: &wgpu::Buffer,
    load: impl Fn(TileId) -> Result<Tile> + Send + Sync + 'static,
) -> Result<Surface> {
    let source = TileLoader::spawn(cores(), load)?;
    let field = TiledField::new(land.size.map(|side| side as u32), land.spacing.into(), &source)
        .with_pool_bytes(settings.whole(&TILE_POOL) << 20)
        .with_sample_pixels(SAMPLE_PIXELS);
    let fill = |world: &mut World| Ok(vec![world.add(field)?]);
    let group = context.gpu.group("terrain", &[Bind::Uniform(uniform)]);
    let mut surface = Surface::of_many(context, settings, fill, Appearance { name: "terrain", shading }, group)?;
    surface.habits.casts_shadows = true;
    surface.holes = land.has_holes.then_some("scenes/terrain/streamed_outline.wgsl");
    Ok(surface)
}
