//! Plots of the basis functions of degree 0, 1 and 2, and of a curve made from them.

use std::ops::RangeInclusive;

use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, pos2, remap, vec2};

use super::knots::{basis, centre, slope};
use super::labels::{HANDLE, TEXT};
use super::{DEGREE, DERIVATIVES, HEIGHTS, KNOTS, KnotSpacing};
use crate::scenes::Canvas;
use crate::settings::Settings;

struct Plot<'a> {
    area: Rect,
    knots: &'a [f32],
    values: RangeInclusive<f32>,
}

impl Plot<'_> {
    fn place(&self, x: f32, y: f32) -> Pos2 {
        let across = self.knots[0]..=self.knots[self.knots.len() - 1];
        pos2(remap(x, across, self.area.x_range()), remap(y, self.values.clone(), self.area.bottom()..=self.area.top()))
    }

    fn axes(&self, painter: &Painter, title: &str) {
        let faint = (1.0, Color32::from_white_alpha(18));
        painter.rect_filled(self.area, 4.0, Color32::from_black_alpha(90));
        painter.text(
            self.area.left_top() - vec2(0.0, 3.0),
            Align2::LEFT_BOTTOM,
            title,
            FontId::proportional(14.0),
            TEXT,
        );
        painter.hline(self.area.x_range(), self.place(0.0, 0.0).y, faint);
        for &knot in self.knots {
            painter.vline(self.place(knot, 0.0).x, self.area.y_range(), faint);
        }
    }

    /// Draws each span between `knots` by itself, so that a jump at a knot stays a jump.
    fn graph(&self, painter: &Painter, knots: &[f32], stroke: (f32, Color32), function: impl Fn(f32) -> f32) {
        for span in knots.windows(2).filter(|span| span[0] < span[1]) {
            let xs = (0..=24).map(|step| egui::lerp(span[0]..=span[1], step as f32 / 24.0).min(span[1].next_down()));
            painter.line(xs.map(|x| self.place(x, function(x))).collect(), stroke);
        }
    }

    fn family(&self, painter: &Painter, degree: usize, function: fn(&[f32], f32) -> f32) {
        let functions = || self.knots.windows(degree + 2);
        self.graph(painter, self.knots, (3.5, Color32::from_white_alpha(110)), |x| {
            functions().map(|knots| function(knots, x)).sum()
        });
        for (index, knots) in functions().enumerate() {
            self.graph(painter, knots, (1.8, colour_of(index)), |x| function(knots, x));
        }
    }
}

fn colour_of(index: usize) -> Color32 {
    egui::ecolor::Hsva::new((0.55 + 0.382 * index as f32).fract(), 0.8, 0.95, 1.0).into()
}

pub fn show(canvas: &mut Canvas, settings: &mut Settings) {
    let mut knots = settings.numbers(&KNOTS);
    if settings.is(KnotSpacing::Unit) {
        knots = (0..knots.len()).map(|knot| knot as f32).collect();
    }
    let area = canvas.free.shrink(24.0);
    if area.width() < 40.0 || area.height() < 200.0 {
        return;
    }
    let rows = |from: f32, to: f32| {
        Rect::from_x_y_ranges(
            area.x_range(),
            area.lerp_inside(vec2(0.0, from)).y + 22.0..=area.lerp_inside(vec2(0.0, to)).y - 4.0,
        )
    };
    let painter = canvas.ui.painter().clone();
    for degree in 0..3 {
        let mut row = rows(0.2 * degree as f32, 0.2 * (degree + 1) as f32);
        if settings.flag(&DERIVATIVES) {
            let steepest = knots
                .windows(2)
                .map(|span| 1.0 / (span[1] - span[0]))
                .filter(|slope| slope.is_finite())
                .fold(1e-6, f32::max);
            let reach =
                1.1 * steepest * if degree == 2 && knots.windows(2).any(|span| span[0] == span[1]) { 2.0 } else { 1.0 };
            let plot = Plot { area: row.with_min_x(row.center().x + 8.0), knots: &knots, values: -reach..=reach };
            plot.axes(&painter, "Their derivatives");
            plot.family(&painter, degree, slope);
            row = row.with_max_x(row.center().x - 8.0);
        }
        let plot = Plot { area: row, knots: &knots, values: -0.08..=1.15 };
        plot.axes(&painter, &format!("Degree {degree}, with the sum in grey"));
        plot.family(&painter, degree, basis);
    }
    curve(canvas, settings, &Plot { area: rows(0.6, 0.98), knots: &knots, values: -1.1..=1.1 });
}

fn curve(canvas: &mut Canvas, settings: &mut Settings, plot: &Plot) {
    let degree = settings.whole(&DEGREE) as usize;
    let painter = canvas.ui.painter().clone();
    let functions = || plot.knots.windows(degree + 2);
    let mut heights = settings.numbers(&HEIGHTS);
    heights.resize(heights.len().max(functions().len()), 0.0);

    plot.axes(&painter, &format!("The curve of degree {degree}: each function times its point's height, added up"));
    for &knot in plot.knots {
        painter.text(
            pos2(plot.place(knot, 0.0).x, plot.area.bottom() + 3.0),
            Align2::CENTER_TOP,
            knot,
            FontId::proportional(11.0),
            TEXT,
        );
    }
    for (index, (knots, height)) in functions().zip(&heights).enumerate() {
        plot.graph(&painter, knots, (1.0, colour_of(index).gamma_multiply(0.55)), |x| height * basis(knots, x));
    }
    let dots: Vec<_> = functions().zip(&heights).map(|(knots, &height)| plot.place(centre(knots), height)).collect();
    painter.line(dots.clone(), (1.0, Color32::from_white_alpha(60)));
    // Only here do the functions sum to one.
    let complete = &plot.knots[degree..plot.knots.len() - degree];
    plot.graph(&painter, complete, (3.0, HANDLE), |x| {
        functions().zip(&heights).map(|(knots, height)| height * basis(knots, x)).sum()
    });

    for (index, dot) in dots.into_iter().enumerate() {
        if let Some(pointer) = canvas.handle(("height", index), dot, colour_of(index)) {
            heights[index] =
                remap(pointer.y, plot.area.bottom()..=plot.area.top(), plot.values.clone()).clamp(-1.0, 1.0);
            settings.set_numbers(&HEIGHTS, &heights);
        }
    }
}
