//! What is drawn over the patch: its edges' names, or its control net and arrows.

use egui::{Align2, Color32, FontId, Pos2, Stroke};
use glam::Vec3;
use patchwave::{Basis, Domain, PatchFactors};

use super::{AT_U, AT_V, LabBasis, POINTS, points};
use crate::formats::svg;
use crate::scenes::Canvas;
use crate::settings::Settings;

pub const TEXT: Color32 = Color32::from_gray(225);
pub const HANDLE: Color32 = Color32::from_rgb(255, 150, 60);

/// As `surface_vertex` in `patch.wgsl` lays the pattern out.
pub fn on_pattern(domain: Domain, uv: [f32; 2]) -> Vec3 {
    let [x, y] = svg::lay_out(domain, uv);
    Vec3::new(2.0 * x - 1.0, 2.0 * y - 1.0, 0.0)
}

pub fn pattern(canvas: &mut Canvas, domain: Domain, factors: &PatchFactors, primitives: u32) {
    let painter = canvas.ui.painter();
    let font = FontId::proportional(17.0);
    for (&(name, uv, turn), factor) in svg::edge_labels(domain).iter().zip(factors.edge) {
        let Some(centre) = canvas.project(on_pattern(domain, uv)) else { continue };
        let text = painter.layout_no_wrap(format!("{name}: {}", svg::short(factor)), font.clone(), TEXT);
        let corner = centre - egui::emath::Rot2::from_angle(turn.to_radians()) * (0.5 * text.size());
        painter.add(egui::epaint::TextShape::new(corner, text, TEXT).with_angle(turn.to_radians()));
    }
    if let Some(above) = canvas.project(Vec3::new(0.0, 1.23, 0.0)) {
        painter.text(above, Align2::CENTER_CENTER, svg::caption(domain, factors, primitives as usize), font, HANDLE);
    }
}

pub fn surface(canvas: &mut Canvas, settings: &mut Settings) {
    let mut points = points(settings);
    let on_screen = points.map(|point| canvas.project(point.into()));
    for (from, to) in
        (0..16).flat_map(|k| [(k % 4 < 3).then_some((k, k + 1)), (k < 12).then_some((k, k + 4))]).flatten()
    {
        if let (Some(from), Some(to)) = (on_screen[from], on_screen[to]) {
            canvas.ui.painter().line_segment([from, to], (1.0, Color32::from_white_alpha(70)));
        }
    }

    let basis = match settings.choice() {
        LabBasis::Quadratic => Basis::QuadraticBSpline,
        LabBasis::Cubic => Basis::CubicBSpline,
        LabBasis::Bezier => Basis::CubicBezier,
        LabBasis::Bilinear => Basis::Linear,
    };
    let point = basis.evaluate(&points, [settings.number(&AT_U), settings.number(&AT_V)]);
    let [position, du, dv] = [point.position, point.du, point.dv].map(Vec3::from);
    // Tangents keep their true proportion to each other; a Bézier patch's are longer, as it is larger.
    let scale = if basis == Basis::CubicBezier { 0.25 } else { 0.5 };
    for (name, vector, [red, green, blue]) in [
        ("dP/du", du * scale, [255, 105, 97]),
        ("dP/dv", dv * scale, [130, 230, 110]),
        ("normal", du.cross(dv).normalize_or_zero() * 0.7, [255, 240, 150]),
    ] {
        if let (Some(tail), Some(tip)) = (canvas.project(position), canvas.project(position + vector)) {
            arrow(canvas.ui.painter(), tail, tip, name, Color32::from_rgb(red, green, blue));
        }
    }

    for (index, place) in on_screen.into_iter().enumerate() {
        // A point moves in the plane that faces the camera.
        let pointer = place.and_then(|place| canvas.handle(("control point", index), place, HANDLE));
        if let Some(moved) =
            pointer.and_then(|pointer| canvas.ray(pointer).hit_plane(points[index].into(), canvas.camera.axes()[2]))
        {
            points[index] = moved.into();
            settings.set_numbers(&POINTS, points.as_flattened());
        }
    }
}

fn arrow(painter: &egui::Painter, tail: Pos2, tip: Pos2, name: &str, colour: Color32) {
    let heading = (tip - tail).normalized();
    let neck = tip - 13.0 * heading;
    painter.line_segment([tail, neck], (2.5, colour));
    painter.add(egui::Shape::convex_polygon(
        vec![tip, neck + 5.5 * heading.rot90(), neck - 5.5 * heading.rot90()],
        colour,
        Stroke::NONE,
    ));
    painter.text(
        tip + egui::vec2(30.0, 14.0) * heading,
        Align2::CENTER_CENTER,
        name,
        FontId::proportional(16.0),
        colour,
    );
}
