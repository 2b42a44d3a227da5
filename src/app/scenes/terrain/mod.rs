//! Terrain: flat patches, displaced by a height map in the vertex stage.

mod land;
mod mountains;

use anyhow::Result;
use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Vec2, Vec3, Vec3Swizzles};
use patchwave::HeightField;
use serde_json::json;
use wgpu::{Face, TextureFormat, TextureUsages};

use super::{
    Builder, Content, Controls, FileKind, Pointer, SUN_AZIMUTH, SUN_ELEVATION, SceneInfo, Viewpoint, movable_sun,
};
use crate::formats::height_map::{self, HeightMap};
use crate::formats::{Mesh, Progress};
use crate::render::{
    Appearance, Bind, CASCADES, Context, Drawing, Frame, Gpu, Group, Shadows, Surface, describe_texture,
};
use crate::settings::common::{self, MORPH};
use crate::settings::{Kind, Section, Setting, Settings, choices};
use land::Land;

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
        SUN_AZIMUTH.default("215"),
        SUN_ELEVATION.default("22"),
        HAZE,
        MORPH,
        CASCADES,
        SPACING,
        ENCODING,
        RAW_SIZE,
        BITS,
        BYTE_ORDER,
        SIGN,
        NO_DATA,
        MAX_SIZE,
        SOLID,
        common::INTENSITY.help("How fast the camera tours the land, until you take it over"),
        common::FACTOR.in_software("25"),
        common::CAPACITY.default("32"),
        common::STEPS.default("0"),
    ],
    picture: None,
    file: Some(FileKind { setting: FILE, recognises: height_map::is_height_map, describe }),
    prepare,
};

const fn for_reading(setting: Setting) -> Setting {
    setting.section(Section::File).rebuilds()
}

const FILE: Setting = for_reading(
    Setting::new("file", "Height map", Kind::Path, "").help("With none, the program makes mountains from the seed"),
);
const SPACING: Setting = for_reading(
    Setting::new("spacing", "Spacing", Kind::logarithmic(0.0, 10_000.0), "0")
        .help("The distance between samples, in the heights' units; 0 takes the file's, or a pleasing one"),
);
choices!(enum Coding for "encoding" {
    Auto = "auto",
    Grey = "grey",
    TerrainRgb = "terrain-rgb",
    Terrarium = "terrarium",
});
const ENCODING: Setting = for_reading(Coding::Auto.setting("Encoding").help("How a picture's colours hold heights"));
const RAW_SIZE: Setting = for_reading(
    Setting::new("raw_size", "Raw size", Kind::Size { max: height_map::MAX_SIDE as f64 }, "")
        .help("The size of a headerless file that is not square"),
);
choices!(enum Bits for "bits" { Auto = "auto", Eight = "8", Sixteen = "16", ThirtyTwo = "32" });
const BITS: Setting = for_reading(
    Bits::Auto.setting("Raw bits").help("A headerless file's samples: whole numbers of 8 or 16 bits, or 32-bit floats"),
);
choices!(enum ByteOrder for "byte_order" { Auto = "auto", Little = "little", Big = "big" });
const BYTE_ORDER: Setting = for_reading(ByteOrder::Auto.setting("Byte order").help("A headerless file's byte order"));
choices!(enum Sign for "sign" { Auto = "auto", Unsigned = "unsigned", Signed = "signed" });
const SIGN: Setting =
    for_reading(Sign::Auto.setting("Raw sign").help("Whether a headerless file's whole numbers can be negative"));
const NO_DATA: Setting = for_reading(
    Setting::new("nodata", "No-data value", Kind::Numbers { shape: "one number", count: (1, 1), limit: 1e12 }, "")
        .help("A value that marks a missing sample"),
);
const MAX_SIZE: Setting = for_reading(
    Setting::new("max_size", "Reduce to", Kind::whole(16, 16_384), "16384")
        .help("A larger map keeps only every second, third, … sample"),
);
const SOLID: Setting = Setting::new("solid", "Export as a solid", Kind::Flag, "false")
    .help("Close an export with walls and a base, for 3D printing")
    .section(Section::File);
const EXAGGERATION: Setting =
    Setting::new("exaggeration", "Exaggeration", Kind::logarithmic(0.1, 20.0), "1").help("Multiplies every height");
choices!(enum Cover for "cover" { Slope = "slope", Height = "height" });
const SURFACE_BY: Setting = Cover::Slope.setting("Cover by").help("What decides between grass, cliff and snow");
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
    by_height: u32,
    snow_line: f32,
    haze: f32,
    lake_level: f32,
    padding: f32,
}

struct Terrain {
    /// Thinned out: only the GPU keeps every sample.
    land: Land,
    corners: Vec<Vec3>,
    exaggeration: f32,
    uniform: wgpu::Buffer,
    /// Each level of the slope map with what it is made from, until the first frame has made them.
    unmade_slopes: Vec<(wgpu::TextureView, Group)>,
    surface: Surface,
    shadows: Shadows,
}

fn describe(settings: &Settings, progress: &Progress) -> Result<serde_json::Value> {
    let HeightMap { width, height, min, max, missing, format, spacing, .. } = land::read_map(settings, progress)?;
    // By way of text, which keeps whole numbers whole and 13.7 short.
    let [min, max] = [min, max].map(|x| x.to_string().parse::<serde_json::Value>().unwrap_or_default());
    Ok(
        json!({"kind": "heightmap", "width": width, "height": height, "min": min, "max": max, "missing": missing, "format": format, "spacing": spacing}),
    )
}

fn prepare(settings: &Settings, progress: &Progress) -> Result<Builder> {
    let (mut land, progress) = (Land::load(settings, progress)?, progress.clone());
    Ok(Box::new(move |context, settings| {
        land.fit(context.gpu.device.limits().max_texture_dimension_2d as usize, &progress);
        Ok(Box::new(Terrain::new(context, settings, land)?))
    }))
}

/// A band at a time, so that a large map is never in memory three times over.
fn upload(gpu: &Gpu, map: &HeightMap) -> Result<wgpu::TextureView> {
    let width = map.width as u32;
    let heights = gpu.texture("heights", [width, map.height as u32], TextureFormat::R32Float, TextureUsages::COPY_DST);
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

        let group = gpu.group("terrain", &[Bind::Uniform(&uniform), Bind::Texture(&slopes)]);
        let field = HeightField::new(size, land.spacing.into(), &heights);
        let exaggeration = settings.number(&EXAGGERATION);
        let mut surface = Surface::of(context, settings, field, APPEARANCE, group)?;
        surface.habits.casts_shadows = true;
        Ok(Self {
            surface,
            shadows: Shadows::new(gpu, land.bounds(exaggeration), 2.6),
            land,
            corners,
            exaggeration,
            uniform,
            unmade_slopes,
        })
    }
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
            by_height: settings.is(Cover::Height).into(),
            snow_line: settings.number(&SNOW_LINE),
            haze: settings.number(&HAZE),
            lake_level: land.lake_level,
            padding: 0.0,
        };
        frame.context.gpu.write(&self.uniform, &uniform);
        let stretch = Mat4::from_scale(Vec3::ONE.with_y(self.exaggeration));
        self.surface.change(&frame.context.gpu, |surface| surface.set_transforms(&[stretch.to_cols_array_2d()]));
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
        // from the sun. Those slopes are the fewer by far, and cast all the shadows.
        let culls = frame.settings.flag(&common::CULL);
        self.shadows.cast(frame, |pass, view| self.surface.draw_depth(pass, view, culls.then_some(Face::Front)));
        // Only from beside the map or from under it can the land's back be seen.
        let eye = frame.camera.eye;
        let is_above = self.lowest_flight(eye.xz()).is_some_and(|lowest| eye.y >= lowest);
        self.surface.hidden_faces = (culls && is_above).then_some(Face::Back);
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

    fn finish_export(&self, mesh: &mut Mesh, settings: &Settings) {
        if settings.flag(&SOLID) {
            let [low, high] = self.land.bounds(self.exaggeration);
            mesh.close_with_base(low.y - 0.03 * (high - low).max_element());
        }
    }
}

impl Viewpoint for Terrain {
    fn home(&self) -> (Vec3, Vec3) {
        let [low, high] = self.land.bounds(self.exaggeration);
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
