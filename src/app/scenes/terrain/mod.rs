//! Terrain: flat patches, displaced by a height map in the vertex stage.

mod exporting;
mod land;
mod mountains;
mod reading;
#[cfg(test)]
mod reading_tests;

use anyhow::Result;
use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Vec2, Vec3, Vec3Swizzles};
use patchwave::{HeightField, View};
use wgpu::{Face, TextureFormat, TextureUsages};

use super::{
    Builder, Content, Controls, FileKind, Pointer, SUN_AZIMUTH, SUN_ELEVATION, SceneInfo, Viewpoint, framing,
    movable_sun,
};
use crate::formats::height_map::{self, HeightMap};
use crate::formats::{Mesh, Progress};
use crate::render::{
    Appearance, Bind, CASCADES, Context, Drawing, Frame, Gpu, Group, Shadows, Surface, describe_texture,
};
use crate::settings::common::{self, MORPH};
use crate::settings::{Kind, Setting, Settings, choices};
use land::Land;
use reading::FILE;

pub const INFO: SceneInfo = SceneInfo {
    name: "terrain",
    about: "Drop your own height map on the window. Fly with W A S D, colour by level, and compare detail by distance and by error. \
            Under View, show the shadow cascades.",
    passes: "A Sobel pass, once; factors and tessellation; three shadow cascades and the picture, all from that one tessellation.",
    hint: "W A S D: fly  ·  Home: back",
    settings: &[
        FILE,
        EXAGGERATION,
        SURFACE_BY,
        SNOW_LINE,
        CONTOUR_INTERVAL,
        SHADED_RELIEF,
        SUN_AZIMUTH.default("215"),
        SUN_ELEVATION.default("22"),
        HAZE,
        MORPH,
        CASCADES,
        common::OCCLUSION,
        reading::SPACING,
        reading::GROUND_UNIT,
        reading::HEIGHT_UNIT,
        reading::ENCODING,
        reading::CHANNEL,
        reading::RAW_SIZE,
        reading::BITS,
        reading::BYTE_ORDER,
        reading::SIGN,
        reading::NO_DATA,
        reading::VOIDS,
        reading::MAX_SIZE,
        exporting::SOLID,
        exporting::PRINT_SIZE,
        exporting::PRINT_TOLERANCE,
        exporting::PRINT_BASE,
        common::INTENSITY.help("How fast the camera tours the land, until you take it over"),
        common::FACTOR.in_software("25"),
        common::CAPACITY.default("32"),
        common::STEPS.default("0"),
    ],
    picture: None,
    file: Some(FileKind { setting: FILE, recognises: height_map::is_height_map, describe }),
    prepare,
};

const EXAGGERATION: Setting =
    Setting::new("exaggeration", "Exaggeration", Kind::logarithmic(0.1, 20.0), "1").help("Multiplies every height");
choices!(enum Cover for "cover" { Auto = "auto", Slope = "slope", Height = "height", Contours = "contours" });
const SURFACE_BY: Setting = Cover::Auto
    .setting("Cover by")
    .help("Grass, cliff and snow by slope or by height; or a map's tints and contours, which auto gives to low land");
const CONTOUR_INTERVAL: Setting = Setting::new("contour_interval", "Interval", Kind::logarithmic(0.0, 100_000.0), "0")
    .help("Between contours, in the heights' unit; 0 picks a round number");
const SHADED_RELIEF: Setting = Setting::new("shaded_relief", "Shaded relief", Kind::Flag, "true")
    .help("Light a file's gentle slopes as if they were steeper, so that they can be read");
const SNOW_LINE: Setting = Setting::new("snow_line", "Snow line", Kind::linear(0.0, 1.2), "0.52")
    .help("As a share of the way from the lowest point to the highest");
const HAZE: Setting = Setting::new("haze", "Haze", Kind::linear(0.0, 4.0), "1").help("How thick the air is");

const APPEARANCE: Appearance = Appearance { name: "terrain", shading: "scenes/terrain/shading.wgsl" };

/// `Land` in `land.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Uniform {
    cells: Vec2,
    spacing: Vec2,
    lowest: f32,
    highest: f32,
    exaggeration: f32,
    cover: u32,
    snow_line: f32,
    haze: f32,
    lake_level: f32,
    contour_interval: f32,
    slope_gain: f32,
    shading_gain: f32,
    padding: Vec2,
}

struct Terrain {
    /// Thinned out: only the GPU keeps every sample.
    land: Land,
    corners: Vec<Vec3>,
    exaggeration: f32,
    is_from_file: bool,
    uniform: wgpu::Buffer,
    /// Each level of the slope map with what it is made from, until the first frame has made them.
    unmade_slopes: Vec<(wgpu::TextureView, Group)>,
    surface: Surface,
    shadows: Shadows,
}

fn prepare(settings: &Settings, progress: &Progress) -> Result<Builder> {
    Ok(prepare_map(reading::read_map(settings, progress)?, settings, progress))
}

fn describe(settings: &Settings, progress: &Progress) -> Result<(serde_json::Value, Builder)> {
    let map = reading::read_map(settings, progress)?;
    Ok((reading::describe(&map), prepare_map(map, settings, progress)))
}

fn prepare_map(map: HeightMap, settings: &Settings, progress: &Progress) -> Builder {
    let (mut land, progress) = (Land::of(map, settings, progress), progress.clone());
    Box::new(move |context, settings| {
        land.fit(context.gpu.device.limits().max_texture_dimension_2d as usize, &progress);
        Ok(Box::new(Terrain::new(context, settings, land)?))
    })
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

impl Terrain {
    fn new(context: &Context, settings: &Settings, mut land: Land) -> Result<Self> {
        let gpu = &context.gpu;
        let (heights, corners) = (upload(gpu, &land.map)?, land.corners());
        land.thin_out();

        let size = [land.map.width as u32, land.map.height as u32];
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
        let uniform = gpu.uniform::<Uniform>("land");
        let source =
            |view: &wgpu::TextureView| gpu.group("slope source", &[Bind::Uniform(&uniform), Bind::Texture(view)]);
        let unmade_slopes =
            (0..levels).map(|k| (level(k), if k == 0 { source(&heights) } else { source(&level(k - 1)) })).collect();

        let (marks, marked) = land.map.emptiness.as_ref().map_or((&[0][..], [1, 1]), |empty| (&empty.marks, size));
        let descriptor = describe_texture("emptiness", marked, TextureFormat::R8Unorm, TextureUsages::TEXTURE_BINDING);
        let emptiness = gpu.filled_texture(&descriptor, marks);
        let group = gpu.group("terrain", &[Bind::Uniform(&uniform), Bind::Texture(&slopes), Bind::Texture(&emptiness)]);
        let field = HeightField::new(size, land.spacing.into(), &heights);
        let exaggeration = settings.number(&EXAGGERATION);
        let mut surface = Surface::of(context, &exporting::for_surface(settings), field, APPEARANCE, group)?;
        surface.habits.casts_shadows = true;
        surface.holes = land.map.emptiness.is_some().then_some("scenes/terrain/outline.wgsl");
        Ok(Self {
            surface,
            shadows: Shadows::new(gpu, land.bounds(exaggeration), 2.6),
            land,
            corners,
            exaggeration,
            is_from_file: settings.path(&FILE).is_some(),
            uniform,
            unmade_slopes,
        })
    }

    fn culls_faces(&self, settings: &Settings) -> bool {
        settings.flag(&common::CULL) && self.surface.holes.is_none()
    }

    fn cover(&self, settings: &Settings) -> Cover {
        let asks_for_snow = SNOW_LINE.default.parse() != Ok(settings.number(&SNOW_LINE));
        match settings.choice() {
            Cover::Auto if self.land.is_gentle && !asks_for_snow => Cover::Contours,
            Cover::Auto => Cover::Slope,
            chosen => chosen,
        }
    }

    /// What makes the land's slopes, at this `exaggeration`, steep enough to read.
    fn gain(&self, exaggeration: f32) -> f32 {
        let is_wanted = self.is_from_file && self.land.typical_slope > 0.0;
        if is_wanted { (0.25 / (self.land.typical_slope * exaggeration)).clamp(1.0, 300.0) } else { 1.0 }
    }
}

/// The first of 1, 2, 5, 10, 20, … or of their tenths that is at least `least`.
fn round_number(least: f32) -> f32 {
    let power = 10f32.powf(least.max(1e-20).log10().floor());
    [1.0, 2.0, 5.0].into_iter().find(|digit| digit * power >= least).unwrap_or(10.0) * power
}

impl Content for Terrain {
    fn sun(&self, settings: &Settings) -> Option<Vec3> {
        Some(movable_sun(settings))
    }

    fn shadow_floor(&self) -> Option<f32> {
        Some(self.land.map.min * self.exaggeration)
    }

    fn simulate(&mut self, frame: &mut Frame, _: u32) {
        let (settings, land) = (frame.settings, &self.land);
        self.exaggeration = settings.number(&EXAGGERATION);
        self.shadows.bounds = land.bounds(self.exaggeration);
        let uniform = Uniform {
            cells: land.cells(),
            spacing: land.spacing,
            lowest: land.map.min,
            highest: land.map.max,
            exaggeration: self.exaggeration,
            cover: self.cover(settings) as u32,
            snow_line: settings.number(&SNOW_LINE),
            haze: settings.number(&HAZE),
            lake_level: land.lake_level,
            contour_interval: match settings.number(&CONTOUR_INTERVAL) {
                0.0 => round_number((land.map.max - land.map.min) / 24.0),
                given => given,
            },
            slope_gain: self.gain(1.0),
            shading_gain: if settings.flag(&SHADED_RELIEF) { self.gain(self.exaggeration) } else { 1.0 },
            padding: Vec2::ZERO,
        };
        frame.context.gpu.write(&self.uniform, &uniform);
        let stretch = Mat4::from_scale(Vec3::ONE.with_y(self.exaggeration));
        self.surface
            .change(&frame.context.gpu, |world, shape| world.set_transforms(shape, &[stretch.to_cols_array_2d()]));
        // Only from beside the map or from under it can the land's back be seen.
        let eye = frame.camera.eye;
        let is_above = self.lowest_flight(eye.xz()).is_some_and(|lowest| eye.y >= lowest);
        self.surface.hidden_faces = (self.culls_faces(settings) && is_above).then_some(Face::Back);
        self.surface.margin = if settings.is_plain() { 0.0 } else { self.shadows.reach() };
    }

    fn surfaces(&mut self) -> &mut [Surface] {
        std::slice::from_mut(&mut self.surface)
    }

    fn draw(&mut self, frame: &mut Frame) {
        if !frame.is_plain() {
            for (level, (target, source)) in std::mem::take(&mut self.unmade_slopes).into_iter().enumerate() {
                let entry = if level == 0 { "sobel" } else { "halve" };
                let drawing = Drawing::backdrop(entry, "scenes/terrain/slopes.wgsl", entry);
                frame.render_to("slopes", &[&target], None, |pass| pass.draw(&drawing, &[&source], 3, 1));
            }
        }
        // A ray that is stopped on its way to a point above the land has come out through a slope that faces away
        // from the sun. Those slopes are the fewer by far, and cast all the shadows, unless the land has holes.
        let culls = self.culls_faces(frame.settings);
        self.shadows.cast(frame, |pass, view| self.surface.draw_depth(pass, view, culls.then_some(Face::Front)));
        frame.render("terrain", |pass| {
            self.surface.draw_with(pass, &self.surface.drawing(pass.settings), &[&self.shadows.group]);
            if !pass.is_plain() {
                let beyond = Drawing::backdrop("beyond the map", "scenes/terrain/distance.wgsl", "beyond_the_map");
                pass.draw(&beyond, &[&self.surface.group], 3, 1);
            }
            self.shadows.show_maps(pass);
        });
    }

    fn cage(&self, _: &Context, _: &Settings) -> Result<Vec<Vec3>> {
        Ok(self.corners.iter().map(|corner| corner.with_y(corner.y * self.exaggeration)).collect())
    }

    fn unit(&self, settings: &Settings) -> f64 {
        if settings.number(&exporting::PRINT_SIZE) > 0.0 { 0.001 } else { self.land.map.unit.unwrap_or(1.0) }
    }

    fn export_view(&self, settings: &Settings) -> Option<View> {
        exporting::even_view(&self.land, settings.number(&EXAGGERATION), settings)
    }

    fn finish_export(&self, mesh: &mut Mesh, settings: &Settings) -> Result<()> {
        exporting::finish(mesh, &self.land, self.exaggeration, settings)
    }
}

impl Viewpoint for Terrain {
    fn home(&self) -> (Vec3, Vec3) {
        let [low, high] = self.land.bounds(self.exaggeration);
        if self.is_from_file {
            return framing::whole(self.land.bounds_of_land(self.exaggeration), Vec3::new(0.0, 0.8, 0.6));
        }
        let length = (high - low).max_element();
        // South of the middle and above every peak, so north is up the screen and the tour hits nothing.
        (Vec3::new(0.0, high.y + 0.03 * length, 0.5 * length), Vec3::new(0.0, low.y + 0.3 * (high.y - low.y), 0.0))
    }

    fn lowest_flight(&self, place: Vec2) -> Option<f32> {
        self.land.clearance(place).map(|height| height * self.exaggeration + self.land.spacing.max_element())
    }

    fn tours(&self) -> bool {
        true
    }
}

impl Pointer for Terrain {}

impl Controls for Terrain {}
