//! A model's meshes from frame to frame: posed, edited and drawn.

use anyhow::Result;
use bytemuck::cast_slice;
use glam::{Mat4, Vec3, Vec4};
use patchwave::{Domain, ShapeId, World};
use wgpu::PrimitiveTopology::LineList;

use super::animation::{Animation, Pose};
use super::editor::Editor;
use super::materials::Needs;
use super::prepared::{Hidden, Prepared};
use super::skin::Skin;
use crate::formats::mesh_writers::Dressing;
use crate::formats::model::{Cage, Instance, Material};
use crate::render::{Context, ControlPoints, CutOuts, Drawing, Frame, Group, Habits, RenderPass, Surface};
use crate::scenes::Canvas;
use crate::settings::{Settings, common};

/// One shape of the model's world.
struct Mesh {
    /// At rest.
    points: Vec<Vec3>,
    triangles: u32,
    instances: Vec<Instance>,
    painted_by: u32,
    is_faceted: bool,
    /// For exports.
    face_materials: Vec<u32>,
    /// How much its instances enlarge it, on the whole.
    scale: f32,
    skin: Option<Skin>,
    /// Only a subdivision cage has one.
    editor: Option<Editor>,
}

impl Mesh {
    /// A skin's points are posed already.
    fn transforms<'a>(&'a self, joints: &'a [Mat4]) -> impl Iterator<Item = Mat4> + 'a {
        let posed =
            |instance: &Instance| if self.skin.is_some() { Mat4::IDENTITY } else { instance.posed(joints).as_mat4() };
        self.instances.iter().map(posed)
    }

    /// What the editor poses its points by: only the first instance has handles.
    fn editors_joints(&self, joints: &[Mat4]) -> Vec<Mat4> {
        if self.skin.is_some() { joints.to_vec() } else { self.transforms(joints).take(1).collect() }
    }

    fn place(&self, world: &mut World, shape: ShapeId, joints: &[Mat4]) -> Result<(), patchwave::Error> {
        // A clip may overflow, and a file's matrix may have anything in its last row.
        let affine = |matrix: Mat4| if matrix.is_finite() { matrix } else { Mat4::ZERO };
        let instance = |matrix| {
            let columns = Mat4::from(glam::Affine3A::from_mat4(affine(matrix))).to_cols_array_2d();
            patchwave::Instance::new(columns).with_material(self.painted_by)
        };
        world.set_instances(shape, &self.transforms(joints).map(instance).collect::<Vec<_>>())
    }

    fn apply_edits(&mut self, world: &mut World, shape: ShapeId, frame: &Frame) -> Result<(), patchwave::Error> {
        let (gpu, Some(editor)) = (&frame.context.gpu, &mut self.editor) else { return Ok(()) };
        editor.apply_creases(gpu, world, shape);
        let Some((index, position)) = editor.take_moved() else { return Ok(()) };
        self.points[index] = position;
        match &mut self.skin {
            Some(skin) => skin.move_point(gpu, index, position),
            None => world.set_points(shape, cast_slice::<_, [f32; 3]>(&self.points))?,
        }
        Ok(())
    }
}

pub struct Meshes {
    pub animation: Animation,
    all: Vec<Mesh>,
    is_stone: bool,
    is_opaque: bool,
    hidden: Hidden,
    needs: Needs,
    materials: Vec<Material>,
    is_coloured: bool,
    /// Those that it was last posed with.
    joints: Vec<Mat4>,
    /// The mesh whose editor has the pointer.
    edited: usize,
}

impl Meshes {
    pub fn new(context: &Context, settings: &Settings, prepared: Prepared) -> Result<(Self, Surface)> {
        let (gpu, mut surface) = (&context.gpu, prepared.surface(context, settings)?);
        let is_coloured = prepared.meshes.iter().any(|mesh| {
            mesh.vertices.iter().any(|vertex| vertex.colour != Vec4::ONE)
                || mesh.cage.as_ref().is_some_and(|cage| !cage.corner_colours.is_empty())
        });
        let is_mesh = prepared.meshes.iter().any(|mesh| mesh.cage.is_none());
        let scaling = prepared.scaling();
        let needs_buffers = scaling.is_some_and(|scaling| scaling.is_function);
        surface.habits =
            Habits { casts_shadows: true, is_mesh, shades_by_place: is_coloured, needs_buffers, ..Habits::default() };

        let (joints, mut all) = (prepared.animation.pose_at(settings, 0.0).joints, Vec::new());
        for (mesh, painted_by) in prepared.meshes.into_iter().zip(prepared.painted_by) {
            let scales = mesh.instances.iter().map(|instance| instance.posed(&joints).determinant().abs().cbrt());
            let scale = (scales.sum::<f64>() / mesh.instances.len() as f64) as f32;
            all.push(Mesh {
                points: mesh.positions(),
                triangles: mesh.triangles.len() as u32,
                face_materials: mesh.face_materials().collect(),
                painted_by,
                is_faceted: mesh.is_faceted,
                scale: if scale.is_normal() && !scaling.is_some_and(|own| own.is_in_meshes_units) {
                    scale
                } else {
                    1.0
                },
                skin: mesh.deforms().then(|| Skin::new(gpu, &mesh.vertices, mesh.morphs, joints.len())).transpose()?,
                instances: mesh.instances,
                editor: mesh.cage.map(|cage| Editor::new(gpu, cage)),
            });
        }
        for (number, mesh) in all.iter().enumerate() {
            surface.change_shape(gpu, number, |world, shape| mesh.place(world, shape, &joints));
        }
        let Prepared { animation, is_stone, is_opaque, hidden, materials, plain_materials, .. } = prepared;
        let (needs, materials) = (materials.needs, plain_materials);
        Ok((
            Self { animation, all, is_stone, is_opaque, hidden, needs, materials, is_coloured, joints, edited: 0 },
            surface,
        ))
    }

    pub fn has(&self, domain: Domain) -> bool {
        self.all.iter().any(|mesh| mesh.editor.is_some() == (domain == Domain::Quad))
    }

    /// `drawing`, less what these meshes have no use for.
    pub fn specialise(&self, drawing: Drawing, settings: &Settings) -> Drawing {
        if self.is_stone {
            return drawing;
        }
        let vertex = drawing
            .vertex
            .with("TEXTURED", self.needs.textures)
            .with("MAPPED", self.needs.mappings)
            .with("BLENDS", self.blends(settings))
            .with("COLOURED", self.is_coloured)
            .with("FACETED", self.all.iter().any(|mesh| mesh.is_faceted))
            .with("HIDES_BACKS", self.hidden_now(settings) == Hidden::Some);
        let vertex = if self.has(Domain::Quad) { vertex.and("scenes/model/painted_faces.wgsl") } else { vertex };
        Drawing { vertex, ..drawing }
    }

    fn blends(&self, settings: &Settings) -> bool {
        !settings.is_plain()
            && settings.is(common::Colouring::Material)
            && self.materials.iter().any(|material| material.is_blended)
    }

    /// Draws what `drawing` left out, once all that may show through it is there: back faces, and then front ones.
    pub fn draw_blended(&self, pass: &mut RenderPass, surface: &Surface, drawing: &Drawing, more: &[&Group]) {
        let culls = [wgpu::Face::Front, wgpu::Face::Back].into_iter().filter(|_| self.blends(pass.settings));
        for cull in culls.filter(|&cull| surface.hidden_faces.is_none_or(|hidden| hidden == cull)).collect::<Vec<_>>() {
            let vertex = drawing.vertex.clone().with("DRAWS_BLENDED", true);
            surface.draw_with(pass, &Drawing { vertex, cull: Some(cull), ..drawing.clone() }.translucent(), more);
        }
    }

    /// Its instances in the order of their copies, with their materials.
    pub fn dressing(&self, surface: &Surface) -> Dressing {
        let mut copies = Vec::new();
        for (shape, mesh) in self.all.iter().enumerate() {
            copies.extend(
                (surface.first_copy(shape).0..).zip(mesh.transforms(&self.joints).map(|transform| (shape, transform))),
            );
        }
        copies.sort_by_key(|copy| copy.0);
        Dressing {
            copies: copies.into_iter().map(|copy| copy.1).collect(),
            face_materials: self.all.iter().map(|mesh| mesh.face_materials.clone()).collect(),
            materials: self.materials.clone(),
            pictures: Vec::new(),
        }
    }

    /// A joint that comes to mirror its part turns that inside out.
    fn hidden_now(&self, settings: &Settings) -> Hidden {
        let is_right_side_out = self.joints.iter().all(|joint| joint.determinant() >= 0.0);
        if is_right_side_out && settings.flag(&common::CULL) { self.hidden } else { Hidden::None }
    }

    /// See [`Surface::cut_outs`].
    pub fn cut_outs(&self, settings: &Settings) -> Option<CutOuts> {
        const FILES: &[&str] = &["scenes/model/occluders.wgsl", "scenes/model/painted_faces.wgsl"];
        let (files, constant) = (&FILES[..1 + usize::from(self.has(Domain::Quad))], ("MAPPED", self.needs.mappings));
        (!self.is_opaque || self.hidden_now(settings) == Hidden::Some).then_some(CutOuts { files, constant })
    }

    pub fn hides_all_backs(&self, settings: &Settings) -> bool {
        self.hidden_now(settings) == Hidden::All
    }

    /// `displacement` is in the model's units.
    pub fn animate(&mut self, frame: &mut Frame, steps: u32, surface: &mut Surface, roundness: f32, displacement: f32) {
        let (pose, gpu): (Pose, _) = (self.animation.advance(frame.settings, steps), &frame.context.gpu);
        let has_new_joints = pose.joints != self.joints;
        for (number, mesh) in self.all.iter_mut().enumerate() {
            surface.change_shape(gpu, number, |world, shape| {
                world.adjust(shape, if mesh.is_faceted { 0.0 } else { roundness }, displacement / mesh.scale)?;
                mesh.apply_edits(world, shape, frame)?;
                if has_new_joints && mesh.instances.iter().any(|instance| instance.joint != 0) {
                    mesh.place(world, shape, &pose.joints)?;
                }
                if let Some([points, normals]) =
                    mesh.skin.as_mut().and_then(|skin| skin.pose(frame, &pose, has_new_joints))
                {
                    world.set_points(shape, points)?;
                    mesh.editor.is_none().then(|| world.set_normals(shape, normals)).transpose()?;
                }
                Ok(())
            });
        }
        self.joints = pose.joints;
    }

    /// The meshes whose points are saved: the cages, if there are any.
    fn saved(&self) -> impl Iterator<Item = &Mesh> {
        let has_cage = self.has(Domain::Quad);
        self.all.iter().filter(move |mesh| mesh.editor.is_some() == has_cage)
    }

    /// Those of every instance, as it is posed.
    pub fn read_points(&self, context: &Context) -> Result<Vec<Vec3>> {
        let mut all = Vec::new();
        for mesh in self.saved() {
            let points = mesh.skin.as_ref().map_or(Ok(mesh.points.clone()), |skin| skin.read_points(&context.gpu))?;
            for transform in mesh.transforms(&self.joints) {
                all.extend(points.iter().map(|&point| transform.transform_point3(point) + 0.0));
            }
        }
        Ok(all)
    }

    /// Every instance of every cage as one, with the points of `read_points`.
    pub fn joined_cage(&self) -> Option<Cage> {
        let (mut joined, mut is_whole) = (Cage::default(), !self.has(Domain::Tri));
        for mesh in self.saved() {
            let own = &mesh.editor.as_ref()?.cage;
            mesh.transforms(&self.joints).for_each(|transform| joined.append(own, transform.determinant() < 0.0));
            is_whole &= own.rules == joined.rules;
        }
        if !is_whole {
            crate::output::notice("the saved cage has only the meshes that are subdivided, with the first one's rules");
        }
        joined.drop_needless_uvs();
        Some(joined)
    }

    pub fn take_edited(&mut self) -> bool {
        let editors = self.all.iter_mut().flat_map(|mesh| &mut mesh.editor);
        editors.fold(false, |any, editor| any | std::mem::take(&mut editor.is_edited))
    }

    pub fn show_editor(&mut self, canvas: &mut Canvas) {
        let aims = self.all.iter_mut().enumerate().filter_map(|(number, mesh)| {
            let joints = mesh.editor.is_some().then(|| mesh.editors_joints(&self.joints))?;
            Some((number, mesh.editor.as_mut()?.aim(canvas, &joints)?))
        });
        self.edited = aims.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(self.edited, |nearest| nearest.0);
        let mesh = &mut self.all[self.edited];
        let joints = mesh.editors_joints(&self.joints);
        mesh.editor.iter_mut().for_each(|editor| editor.show(canvas, &joints));
    }

    /// The control points, and the lines that join them.
    pub fn draw_cages(&self, pass: &mut RenderPass, surface: &Surface, dots: &ControlPoints) {
        let for_drawing = surface.drawing_group();
        for (number, mesh) in self.all.iter().enumerate() {
            let ((first_copy, first_patch), count) = (surface.first_copy(number), mesh.instances.len() as u32);
            let copies = first_copy..first_copy + count;
            let (entry, vertices, instances) = match &mesh.editor {
                Some(editor) => ("polygon_cage", 0..2 * editor.edge_count(), copies.clone()),
                None => {
                    let [start, end] = [0, count].map(|k| (first_patch + k * mesh.triangles).saturating_mul(6));
                    ("mesh_cage", start..end, 0..1)
                }
            };
            let edges = mesh.editor.as_ref().map(|editor| &editor.group);
            pass.select(
                &cage_lines(surface, entry),
                &[&surface.group, &for_drawing].into_iter().chain(edges).collect::<Vec<_>>(),
            );
            pass.raw.draw(vertices, instances);
            dots.draw_of(pass, surface, mesh.points.len() as u32, copies);
        }
    }
}

pub fn cage_lines(surface: &Surface, entry: &'static str) -> Drawing {
    let lines = Drawing::new(surface.shader("cage", "scenes/model/cage.wgsl", entry), "cage_fragment").translucent();
    Drawing { topology: LineList, ..lines }
}
