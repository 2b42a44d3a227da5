//! A subdivision cage over its surface: drag a point, or pick an edge and slide its sharpness.

use std::collections::BTreeMap;

use egui::{Color32, Pos2};
use glam::{Mat4, Vec3};
use patchwave::{ShapeId, World};

use crate::formats::model::{Cage, Vertex};
use crate::render::{Bind, Gpu, Group};
use crate::scenes::Canvas;

/// How near the pointer must be, in points.
const REACH: f32 = 10.0;
const POINT_COLOUR: Color32 = Color32::from_rgb(255, 140, 50);
const EDGE_COLOUR: Color32 = Color32::from_rgb(90, 220, 255);

/// `CageEdge` in `cage.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Edge {
    ends: [u32; 2],
    sharpness: f32,
}

#[derive(Clone, Copy, PartialEq)]
enum Target {
    Point(usize),
    Edge(usize),
}

pub struct Editor {
    pub cage: Cage,
    /// Whether that has changed since this was last cleared.
    pub is_edited: bool,
    edges: Vec<Edge>,
    buffer: wgpu::Buffer,
    /// Bind group 3 for drawing the edges.
    pub group: Group,
    /// What the pointer is on, or was on when it was pressed, and how far that is from the eye.
    target: Option<(Target, f32)>,
    picked: Option<usize>,
    moved: Option<usize>,
    has_new_creases: bool,
}

impl Editor {
    pub fn new(gpu: &Gpu, cage: Cage) -> Self {
        let mut edges: BTreeMap<_, f32> = cage.edges().filter(|[a, b]| a != b).map(|ends| (ends, 0.0)).collect();
        edges.extend(cage.creases.iter().map(|&([a, b], sharpness)| ([a.min(b), a.max(b)], sharpness.min(10.0))));
        let edges: Vec<_> = edges.into_iter().map(|(ends, sharpness)| Edge { ends, sharpness }).collect();
        let buffer = gpu.storage_with("cage edges", &edges);
        let group = gpu.group("cage edges", &[Bind::Read(&buffer)]);
        Self {
            cage,
            is_edited: false,
            edges,
            buffer,
            group,
            target: None,
            picked: None,
            moved: None,
            has_new_creases: false,
        }
    }

    pub fn edge_count(&self) -> u32 {
        self.edges.len() as u32
    }

    /// The point that was dragged since the last call, and where it now is at rest.
    pub fn take_moved(&mut self) -> Option<(usize, Vec3)> {
        self.is_edited |= self.moved.is_some();
        self.moved.take().map(|index| (index, self.cage.points[index].position))
    }

    pub fn apply_creases(&mut self, gpu: &Gpu, world: &mut World, shape: ShapeId) {
        if std::mem::take(&mut self.has_new_creases) {
            let sharp = self.edges.iter().filter(|edge| edge.sharpness > 0.0);
            self.cage.creases = sharp.map(|edge| (edge.ends, edge.sharpness)).collect();
            self.is_edited = true;
            gpu.queue.write_buffer(&self.buffer, 0, bytemuck::cast_slice(&self.edges));
            // If the library refuses them, the old creases stay.
            world.set_creases(shape, &self.cage.creases).unwrap_or_else(crate::output::notice);
        }
    }

    fn posed(&self, joints: &[Mat4]) -> Vec<Vec3> {
        self.cage.points.iter().map(|point| skin(point, joints).transform_point3(point.position)).collect()
    }

    /// Finds what the pointer is on, and returns how far that is from the eye. `joints` are those that the cage is
    /// drawn with.
    pub fn aim(&mut self, canvas: &Canvas, joints: &[Mat4]) -> Option<f32> {
        let (pointer, is_down) = canvas.ui.input(|input| (input.pointer.hover_pos(), input.pointer.any_down()));
        if !is_down {
            let posed = self.posed(joints);
            let points = posed.iter().enumerate().map(|(index, &at)| (Target::Point(index), at));
            let edges = self.edges.iter().enumerate().map(|(index, edge)| (Target::Edge(index), middle(edge, &posed)));
            self.target = pointer.and_then(|pointer| nearest(canvas, pointer, points.chain(edges)));
        }
        self.target.map(|found| found.1)
    }

    pub fn show(&mut self, canvas: &mut Canvas, joints: &[Mat4]) {
        let posed = self.posed(joints);
        match self.target.map(|found| found.0) {
            Some(Target::Point(index)) => {
                let held =
                    canvas.project(posed[index]).and_then(|at| canvas.handle(("point", index), at, POINT_COLOUR));
                let hand =
                    held.and_then(|pointer| canvas.ray(pointer).hit_plane(posed[index], canvas.camera.axes()[2]));
                let at_rest = hand.map(|hand| skin(&self.cage.points[index], joints).inverse().transform_point3(hand));
                if let Some(position) = at_rest.filter(|position| position.is_finite()) {
                    (self.cage.points[index].position, self.moved) = (position, Some(index));
                }
            }
            Some(Target::Edge(index)) => {
                if let Some(at) = canvas.project(middle(&self.edges[index], &posed)) {
                    canvas.handle(("edge", index), at, EDGE_COLOUR);
                    let is_on = canvas.ui.rect_contains_pointer(egui::Rect::from_pos(at).expand(REACH));
                    let is_pressed = canvas.ui.input(|input| input.pointer.primary_pressed());
                    self.picked = (is_on && is_pressed).then_some(index).or(self.picked);
                }
            }
            None => {}
        }
        if let Some(index) = self.picked {
            let ends = self.edges[index].ends.map(|end| canvas.project(posed[end as usize]));
            canvas.ui.painter().line(ends.into_iter().flatten().collect(), (3.0, EDGE_COLOUR));
            self.slider(canvas, index);
        }
    }

    fn slider(&mut self, canvas: &mut Canvas, edge: usize) {
        let area = egui::Area::new(egui::Id::unique("sharpness")).pivot(egui::Align2::CENTER_TOP);
        area.fixed_pos(canvas.free.center_top() + egui::vec2(0.0, 12.0)).show(canvas.ui.ctx(), |ui| {
            egui::Frame::popup(ui.style()).show(ui, |ui| {
                let slider =
                    egui::Slider::new(&mut self.edges[edge].sharpness, 0.0..=10.0).step_by(0.1).text("Sharpness");
                self.has_new_creases |= ui.add(slider).on_hover_text("10 is sharp for ever").changed();
            });
        });
    }
}

fn skin(point: &Vertex, joints: &[Mat4]) -> Mat4 {
    (0..4).map(|k| joints[point.joints[k] as usize] * point.weights[k]).sum()
}

fn middle(edge: &Edge, posed: &[Vec3]) -> Vec3 {
    posed[edge.ends[0] as usize].midpoint(posed[edge.ends[1] as usize])
}

/// Of the targets under the pointer, the one nearest to the eye.
fn nearest(canvas: &Canvas, pointer: Pos2, targets: impl Iterator<Item = (Target, Vec3)>) -> Option<(Target, f32)> {
    let under = targets.filter(|&(_, at)| canvas.project(at).is_some_and(|place| place.distance(pointer) < REACH));
    under.map(|(target, at)| (target, at.distance(canvas.camera.eye))).min_by(|a, b| a.1.total_cmp(&b.1))
}
