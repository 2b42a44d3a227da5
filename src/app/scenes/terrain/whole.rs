//! A map that is on the GPU whole.

use anyhow::Result;
use glam::{Vec2, Vec3};
use patchwave::HeightField;
use wgpu::{TextureFormat, TextureUsages};

use super::exporting;
use super::land::Land;
use crate::formats::height_map::{Emptiness, HeightMap};
use crate::render::{Appearance, Bind, Context, Drawing, Frame, Gpu, Group, Surface, describe_texture};
use crate::settings::Settings;

const APPEARANCE: Appearance = Appearance { name: "terrain", shading: "scenes/terrain/shading.wgsl" };

/// What the CPU keeps of it.
pub struct Whole {
    pub emptiness: Option<Emptiness>,
    /// The flat patches' corners, in rows from the north.
    pub corners: Vec<Vec3>,
    /// Enough to tell that an eye is above the land: the highest sample of each block, which is so many a side.
    highest: Vec<f32>,
    block: usize,
    /// Each level of the slope map with what it is made from, until the first frame has made them.
    unmade_slopes: Vec<(wgpu::TextureView, Group)>,
}

/// A band at a time, so that a large map is never in memory three times over.
fn upload(gpu: &Gpu, map: &HeightMap) -> Result<wgpu::TextureView> {
    let width = map.width as u32;
    // With storage usage, the library never needs a copy.
    let usage = TextureUsages::COPY_DST | TextureUsages::STORAGE_BINDING;
    let heights = gpu.texture("heights", [width, map.height as u32], TextureFormat::R32Float, usage);
    for (band, samples) in (0..).zip(map.samples.chunks(512 * map.width)) {
        let into = wgpu::TexelCopyTextureInfo {
            origin: wgpu::Origin3d { x: 0, y: 512 * band, z: 0 },
            ..heights.texture().as_image_copy()
        };
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(4 * width), rows_per_image: None };
        let size = wgpu::Extent3d { width, height: samples.len() as u32 / width, depth_or_array_layers: 1 };
        gpu.queue.write_texture(into, bytemuck::cast_slice(samples), layout, size);
        gpu.queue.submit([]);
        gpu.wait()?;
    }
    Ok(heights)
}

fn corners(map: &HeightMap, land: &Land) -> Vec<Vec3> {
    // A patch ends at every 64th sample, and then at each power of two in what is left.
    let borders = |cells: usize| (0..=cells).filter(move |&at| at % 64 == 0 || cells - at < 1 << at.trailing_zeros());
    let (columns, rows) = (borders(map.width - 1), borders(map.height - 1));
    rows.flat_map(|y| columns.clone().map(move |x| land.point(Vec2::new(x as f32, y as f32), map.at(x, y)))).collect()
}

fn highest_in_blocks(map: &HeightMap, block: usize) -> Vec<f32> {
    let across = map.width.div_ceil(block);
    let mut highest = vec![f32::MIN; across * map.height.div_ceil(block)];
    for (y, row) in map.samples.chunks(map.width).enumerate() {
        for (top, block) in highest[y / block * across..].iter_mut().zip(row.chunks(block)) {
            *top = block.iter().fold(*top, |top, &sample| top.max(sample));
        }
    }
    highest
}

impl Whole {
    /// `uniform` is the land's.
    pub fn new(
        context: &Context,
        settings: &Settings,
        (mut map, land): (HeightMap, &Land),
        uniform: &wgpu::Buffer,
    ) -> Result<(Self, Surface)> {
        let (gpu, size, block) =
            (&context.gpu, map.size().map(|side| side as u32), map.width.max(map.height).div_ceil(512));
        let (heights, corners, highest) = (upload(gpu, &map)?, corners(&map, land), highest_in_blocks(&map, block));
        map.samples = Vec::new();

        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING;
        let levels = (size[0].max(size[1]).ilog2() + 1).min(6);
        let slopes = gpu.view_of(&wgpu::TextureDescriptor {
            mip_level_count: levels,
            ..describe_texture("slopes", size, TextureFormat::Rg8Unorm, usage)
        });
        let level = |base_mip_level| {
            slopes.texture().create_view(&wgpu::TextureViewDescriptor {
                label: Some("slopes"),
                base_mip_level,
                mip_level_count: Some(1),
                ..Default::default()
            })
        };
        let source =
            |view: &wgpu::TextureView| gpu.group("slope source", &[Bind::Uniform(uniform), Bind::Texture(view)]);
        let unmade_slopes =
            (0..levels).map(|k| (level(k), if k == 0 { source(&heights) } else { source(&level(k - 1)) })).collect();

        let (marks, marked) = map.emptiness.as_ref().map_or((&[0][..], [1, 1]), |empty| (&empty.marks, size));
        let descriptor = describe_texture("emptiness", marked, TextureFormat::R8Unorm, TextureUsages::TEXTURE_BINDING);
        let emptiness = gpu.filled_texture(&descriptor, marks);
        let group = gpu.group("terrain", &[Bind::Uniform(uniform), Bind::Texture(&slopes), Bind::Texture(&emptiness)]);
        let field = HeightField::new(size, land.spacing.into(), &heights);
        let mut surface = Surface::of(context, &exporting::for_surface(settings), field, APPEARANCE, group)?;
        surface.habits.casts_shadows = true;
        surface.holes = map.emptiness.is_some().then_some("scenes/terrain/outline.wgsl");
        Ok((Self { emptiness: map.emptiness, corners, highest, block, unmade_slopes }, surface))
    }

    pub fn make_slopes(&mut self, frame: &mut Frame) {
        for (level, (target, source)) in std::mem::take(&mut self.unmade_slopes).into_iter().enumerate() {
            let entry = if level == 0 { "sobel" } else { "halve" };
            let drawing = Drawing::backdrop(entry, "scenes/terrain/slopes.wgsl", entry);
            frame.render_to("slopes", &[&target], None, |pass| pass.draw(&drawing, &[&source], 3, 1));
        }
    }

    /// A height that clears the land at and around the map's own (x, z).
    pub fn clearance(&self, land: &Land, place: Vec2) -> Option<f32> {
        let at = place / land.spacing + 0.5 * land.cells();
        let is_on_map = at.cmpge(Vec2::ZERO).all() && at.cmple(land.cells()).all();
        let top = |offset: [f32; 2]| {
            let near = (at + Vec2::from(offset)).clamp(Vec2::ZERO, land.cells());
            self.highest
                [near.y as usize / self.block * land.size[0].div_ceil(self.block) + near.x as usize / self.block]
        };
        is_on_map
            .then(|| [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]].map(top).into_iter().fold(f32::MIN, f32::max))
    }
}
