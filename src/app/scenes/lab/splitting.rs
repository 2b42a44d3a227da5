//! The lab's view of splitting: one flat patch with a small crater, as one of the library's surfaces.

use anyhow::Result;
use egui::{Align2, Color32, FontId, Rect, pos2, vec2};
use glam::{Vec2, Vec3};
use patchwave::{BezierPatches, Shape, TriangleMesh};

use super::labels::{HANDLE, TEXT};
use crate::render::{Appearance, Context, Drawing, Frame, Surface};
use crate::scenes::{Canvas, Content, Controls, Pointer, Viewpoint};
use crate::settings::common::{self, PatchDomain};
use crate::settings::{Kind, Section, Setting, Settings};

pub const MOST_PIECES: Setting = Setting {
    kind: Kind::Number { min: 1.0, max: 65_536.0, whole: true, logarithmic: true },
    ..common::MAX_PIECES.section(Section::Scene).help("Lower it to stop the splitting after fewer rounds")
};

const LEGEND_WIDTH: f32 = 104.0;
/// Close up, the wireframe fills the picture.
const BACKING: Color32 = Color32::from_rgba_premultiplied(8, 12, 22, 225);
const TEXELS: u32 = 1024;
const CRATER: Vec2 = Vec2::new(0.44, 0.36);

pub struct Splitting {
    surface: Surface,
    cage: Vec<Vec3>,
}

fn on_floor(uv: Vec2) -> Vec3 {
    Vec3::new(2.0 * uv.x - 1.0, 0.0, 1.0 - 2.0 * uv.y)
}

/// Ripples that tighten toward the middle, so that there is always more to split.
fn crater(uv: Vec2) -> f32 {
    let radius = uv.distance(CRATER) + 0.006;
    0.3 * radius * (7.0 * radius.ln()).cos() * (1.0 - (radius / 0.22).powi(2)).max(0.0).powi(2)
}

impl Splitting {
    pub fn new(context: &Context, settings: &Settings) -> Result<Self> {
        let grid = |side: u32| (0..side * side).map(move |n| Vec2::new((n % side) as f32, (n / side) as f32));
        let heights: Vec<_> = grid(TEXELS).map(|texel| crater((texel + 0.5) / TEXELS as f32)).collect();
        let (corners, is_tri) = ([Vec2::X, Vec2::Y, Vec2::ZERO], settings.is(PatchDomain::Tri));
        let cage: Vec<_> =
            if is_tri { corners.map(on_floor).into() } else { grid(4).map(|at| on_floor(at / 3.0)).collect() };
        let points: &[[f32; 3]] = bytemuck::cast_slice(&cage);
        let shape: Shape = if is_tri {
            let mesh = TriangleMesh::new(points, &[0, 1, 2]).with_uvs(bytemuck::cast_slice(&corners));
            mesh.with_displacement([TEXELS; 2], &heights).into()
        } else {
            BezierPatches::new(points).with_displacement([TEXELS; 2], &heights).into()
        };
        let appearance = Appearance { name: "lab", shading: "scenes/lab/crater.wgsl" };
        Ok(Self { surface: Surface::of(context, settings, shape, appearance, context.no_group.clone())?, cage })
    }
}

impl Content for Splitting {
    fn simulate(&mut self, _: &mut Frame, _: u32) {}

    fn surfaces(&mut self) -> &mut [Surface] {
        std::slice::from_mut(&mut self.surface)
    }

    fn draw(&mut self, frame: &mut Frame) {
        frame.render("lab", |pass| {
            if !pass.is_plain() {
                pass.draw(&Drawing::backdrop("lab backdrop", "scenes/lab/backdrop.wgsl", "backdrop"), &[], 3, 1);
            }
            self.surface.draw_with(pass, &self.surface.drawing_as(pass.settings, true), &[]);
        });
    }

    fn cage(&self, _: &Context, _: &Settings) -> Result<Vec<Vec3>> {
        Ok(self.cage.clone())
    }
}

impl Viewpoint for Splitting {
    fn home(&self) -> (Vec3, Vec3) {
        (on_floor(CRATER) + Vec3::new(0.12, 1.5, 1.15), on_floor(CRATER))
    }
}

impl Pointer for Splitting {}

/// A diagram of a piece: its caption, and the lines that cut it, from (0, 0) to (2, 2).
type Case = (&'static str, &'static [[u8; 4]]);

const QUAD_CASES: [Case; 4] = [
    ("1 side cut", &[[0, 1, 2, 0]]),
    ("2 sides", &[[0, 1, 1, 1], [1, 2, 1, 1], [1, 1, 2, 0]]),
    ("2 opposite", &[[0, 1, 2, 1]]),
    ("all 4", &[[0, 1, 2, 1], [1, 0, 1, 2]]),
];
const TRI_CASES: [Case; 3] = [
    ("1 side cut", &[[0, 1, 2, 2]]),
    ("2 sides", &[[0, 1, 1, 2], [1, 2, 0, 0]]),
    ("all 3", &[[0, 1, 1, 2], [1, 2, 1, 1], [1, 1, 0, 1]]),
];

impl Controls for Splitting {
    fn hint(&self, _: &Settings) -> Option<&'static str> {
        Some("")
    }

    fn has_overlay(&self, _: &Settings) -> bool {
        true
    }

    fn overlay(&mut self, canvas: &mut Canvas, settings: &mut Settings) {
        let (painter, top) = (canvas.ui.painter(), canvas.free.center_top() - vec2(0.5 * LEGEND_WIDTH, 0.0));
        let counts = self.surface.statistics().map_or((0, 0), |counted| (counted.pieces, counted.primitives));
        let lines = [
            (format!("One patch, split into {} pieces and diced into {} triangles", counts.0, counts.1), HANDLE, 17.0),
            (
                "A side that needs more than 12 segments is cut in half, by the pieces on both its sides.".into(),
                TEXT,
                14.0,
            ),
            ("The halves are asked again, round by round. Scroll in to see more rounds.".into(), TEXT, 14.0),
        ];
        let room = (canvas.free.width() - LEGEND_WIDTH - 40.0).max(160.0);
        let lines = lines.map(|(text, colour, size)| painter.layout(text, FontId::proportional(size), colour, room));
        let size =
            lines.iter().fold(vec2(0.0, 0.0), |all, line| vec2(all.x.max(line.size().x), all.y + line.size().y + 4.0));
        let mut pen = top + vec2(-0.5 * size.x, 20.0);
        painter.rect_filled(Rect::from_min_size(pen, size).expand(8.0), 6.0, BACKING);
        for line in lines {
            painter.galley(pen, line.clone(), TEXT);
            pen.y += line.size().y + 4.0;
        }

        let is_tri = settings.is(PatchDomain::Tri);
        let (cases, outline): (&[Case], &[[u8; 2]]) = if is_tri {
            (&TRI_CASES, &[[0, 0], [0, 2], [2, 2]])
        } else {
            (&QUAD_CASES, &[[0, 0], [0, 2], [2, 2], [2, 0]])
        };
        let first = pos2(canvas.free.right() - LEGEND_WIDTH, top.y + 12.0);
        let size = vec2(LEGEND_WIDTH - 12.0, 92.0 * cases.len() as f32 + 8.0);
        painter.rect_filled(Rect::from_min_size(first, size), 6.0, BACKING);
        for (index, (caption, cuts)) in (0u8..).zip(cases) {
            let corner = first + vec2(0.5 * size.x - 26.0, 14.0 + 92.0 * f32::from(index));
            let at = |[x, y]: [u8; 2]| corner + 26.0 * vec2(x.into(), y.into());
            painter.add(egui::Shape::closed_line(outline.iter().copied().map(at).collect(), (1.5, TEXT)));
            for &[a, b, c, d] in *cuts {
                painter.line_segment([at([a, b]), at([c, d])], (2.0, HANDLE));
            }
            painter.text(
                at([1, 2]) + vec2(0.0, 13.0),
                Align2::CENTER_CENTER,
                caption,
                FontId::proportional(13.0),
                TEXT,
            );
        }
    }
}
