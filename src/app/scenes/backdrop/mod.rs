//! Water in the user's own room: a photo behind it, and a camera solved from four corners.

mod solve;

use anyhow::Result;
use glam::{Vec2, Vec3};
use image::RgbaImage;

use super::Canvas;
use crate::formats::picture;
use crate::render::{Appearance, Bind, Camera, Drawing, Frame, Gpu, Group, RenderPass, Surface};
use crate::settings::{Condition, Kind, Setting, Settings, Usage, common};
use solve::{Solved, solve};

pub const PHOTO: Setting = Setting::new("backdrop", "Backdrop", Kind::Path, "")
    .help("A photo to lay the water in; or drop one on the window")
    .rebuilds();
pub const CORNERS: Setting = Setting::new(
    "corners",
    "Corners",
    Kind::Numbers {
        shape: "X,Y for each of four corners, as fractions of the photo from its top left",
        count: (8, 8),
        limit: 4.0,
    },
    "0.15,0.9,0.85,0.9,0.7,0.55,0.3,0.55",
)
.help("The corners of a flat rectangle in the backdrop, in order round it")
.shown_when(Condition::Given(PHOTO.name));

const FILE: &str = "scenes/backdrop/photo.wgsl";

pub struct Photo {
    picture: RgbaImage,
    solved: Solved,
}

impl Photo {
    /// `None` if the settings name no photo.
    pub fn read(settings: &Settings) -> Result<Option<Self>> {
        let Some(picture) = settings.path(&PHOTO).map(picture::read).transpose()? else { return Ok(None) };
        let solved = solve_settings(settings, picture.width() as f32 / picture.height() as f32).map_err(Usage)?;
        Ok(Some(Self { picture, solved }))
    }
}

fn corners(settings: &Settings) -> [Vec2; 4] {
    <[[f32; 2]; 4]>::try_from(settings.numbers(&CORNERS).as_chunks().0).unwrap_or_default().map(Vec2::from)
}

fn solve_settings(settings: &Settings, aspect: f32) -> Result<Solved, String> {
    let centred = corners(settings).map(|corner| (2.0 * corner - 1.0) * Vec2::new(aspect, -1.0));
    let likely_focal = 1.0 / (0.5 * settings.number(&common::FOV).to_radians()).tan();
    solve(centred, likely_focal).map_err(|why| format!("these corners fit no camera: {why}"))
}

/// `own`, or the shading that shows the photo through the water if there is one.
pub fn appearance(backdrop: &Option<Backdrop>, own: Appearance) -> Appearance {
    if backdrop.is_some() { Appearance { shading: "scenes/backdrop/shading.wgsl", ..own } } else { own }
}

pub struct Backdrop {
    aspect: f32,
    /// The x and z of the middle of the scene's square of water, and half its width.
    centre: Vec2,
    half_width: f32,
    /// The cells of its grid, each way.
    cells: u32,
    /// It stands in while a corner is dragged through places that fit no camera.
    last_good: Solved,
    uniform: wgpu::Buffer,
    group: Group,
}

impl Backdrop {
    pub fn new(gpu: &Gpu, photo: Photo, centre: Vec2, half_width: f32, cells: u32) -> Self {
        let uniform = gpu.uniform::<[Vec2; 4]>("backdrop");
        let group = gpu
            .group("backdrop", &[Bind::Uniform(&uniform), Bind::Texture(&gpu.picture("photo", &photo.picture, false))]);
        Self {
            aspect: photo.picture.width() as f32 / photo.picture.height() as f32,
            centre,
            half_width,
            cells,
            last_good: photo.solved,
            uniform,
            group,
        }
    }

    fn solved(&self, settings: &Settings) -> Solved {
        solve_settings(settings, self.aspect).unwrap_or(self.last_good)
    }

    /// The share of a picture that the whole photo takes.
    fn extent(&self, size: Vec2) -> Vec2 {
        let wider = self.aspect * size.y / size.x;
        Vec2::new(wider, 1.0 / wider).min(Vec2::ONE)
    }

    pub fn camera(&self, settings: &Settings, size: Vec2) -> Camera {
        let solved = self.solved(settings);
        let eye = solved.eye * self.half_width + Vec3::new(self.centre.x, 0.0, self.centre.y);
        let fov = 2.0 * (1.0 / (solved.focal * self.extent(size).y)).atan();
        Camera { eye, target: eye + solved.forward * self.half_width * solved.eye.length(), up: solved.up, fov, size }
    }

    /// Returns half the sides of the rectangle that the water fills.
    pub fn update(&mut self, frame: &Frame) -> Vec2 {
        self.last_good = self.solved(frame.settings);
        let half_size = self.last_good.half_size * self.half_width;
        let half_cell = Vec2::splat(0.5 / self.cells as f32);
        frame.context.gpu.write(&self.uniform, &[self.extent(frame.camera.size), self.centre, half_size, half_cell]);
        half_size
    }

    pub fn draw(&self, pass: &mut RenderPass, water: &Surface) {
        if !pass.is_plain() {
            pass.draw_with_last_group(&Drawing::backdrop("photo", FILE, "show_photo"), &self.group, 3);
        }
        water.draw_with(
            pass,
            &Drawing { depth_write: true, ..water.drawing(pass.settings).translucent() },
            &[&self.group],
        );
    }

    pub fn handles(&self, canvas: &mut Canvas, settings: &mut Settings) {
        let extent = self.extent(canvas.camera.size);
        let photo = egui::Rect::from_center_size(
            canvas.picture.center(),
            canvas.picture.size() * egui::vec2(extent.x, extent.y),
        );
        let problem = solve_settings(settings, self.aspect).err();
        let colour = if problem.is_some() { egui::Color32::from_rgb(255, 80, 70) } else { egui::Color32::WHITE };
        let mut corners = corners(settings).map(|corner| corner.to_array());
        let places = corners.map(|corner| photo.lerp_inside(corner));
        canvas.ui.painter().add(egui::Shape::closed_line(places.to_vec(), (1.0, colour.gamma_multiply(0.6))));
        for (index, place) in places.into_iter().enumerate() {
            if let Some(pointer) = canvas.handle(("corner", index), place, colour) {
                corners[index] = ((pointer - photo.min) / photo.size()).into();
                settings.set_numbers(&CORNERS, corners.as_flattened());
            }
        }
        if let Some(problem) = problem {
            let painter = canvas.ui.painter();
            let text = painter.layout(
                problem,
                egui::FontId::proportional(16.0),
                egui::Color32::WHITE,
                canvas.free.width() - 40.0,
            );
            let area = egui::Rect::from_center_size(canvas.free.center_top() + egui::vec2(0.0, 80.0), text.size());
            painter.rect_filled(area.expand(8.0), 6.0, egui::Color32::from_rgb(150, 30, 25));
            painter.galley(area.min, text, colour);
        }
    }
}
