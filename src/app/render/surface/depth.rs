//! Drawing a surface's depth alone: into shadow maps, and between the two passes of occlusion culling.

use anyhow::Result;
use patchwave::{Detail, View};

use super::Surface;
use crate::render::{Drawing, Frame, Group, Phase, RenderPass};

#[derive(Clone, Copy)]
pub struct CutOuts {
    pub files: &'static [&'static str],
    /// One that they must share with the shading.
    pub constant: (&'static str, bool),
}

impl Surface {
    fn depth_drawing(&self, cull: Option<wgpu::Face>) -> Drawing {
        let shader = |entry| self.shader("depth", "render/surface_depth.wgsl", entry);
        let drawing = match self.holes {
            Some(holes) => Drawing::new(shader("holed_depth_main").and(holes), "holed_depth_fragment"),
            None => Drawing::depth_only(shader("depth_main")),
        };
        self.fed(Drawing { cull, ..drawing })
    }

    /// Draws into a shadow map. `view` holds the light's matrix.
    pub fn draw_depth(&self, pass: &mut RenderPass, view: &Group, cull: Option<wgpu::Face>) {
        self.draw_with(pass, &self.depth_drawing(cull), &[view]);
    }

    /// Refines a world for a shadow map alone, to within a texel.
    pub fn encode_light(&mut self, frame: &mut Frame, view: &View) {
        let views = &mut self.views;
        let encoded = frame.timed(|encoder, timestamps| {
            views.world.encode_timed(encoder, &[(views.light, *view)], Detail::Error(1.0), timestamps)
        });
        encoded.unwrap_or_else(|error| frame.context.gpu.fail(error.to_string()));
    }

    pub fn draw_light(&self, pass: &mut RenderPass, view: &Group) {
        self.draw_views(pass, &self.depth_drawing(self.hidden_faces), &[view], [self.views.light]);
    }

    /// The second pass of occlusion culling. The first is drawn here for its depth alone, since shadow maps need both
    /// passes before the picture can be shaded, and the camera that culls may be frozen.
    pub(super) fn encode_rest(&mut self, frame: &mut Frame, view: &View) -> Result<()> {
        let drawing = match self.cut_outs {
            None => self.depth_drawing(self.hidden_faces),
            Some(CutOuts { files, constant: (name, value) }) => {
                let first = self.shader("occluders", files[0], "occluder_main").with(name, value);
                let shader = files[1..].iter().fold(first, |all, more| all.and(more));
                self.fed(Drawing { cull: self.hidden_faces, ..Drawing::new(shader, "occluder_fragment") })
            }
        };
        let (camera, depth, (matrix, group)) = (self.views.view, &frame.targets.depth, &self.views.camera);
        frame.context.gpu.write_slots(matrix, &[view.view_projection]);
        frame.phase(Phase::Draw, |frame| {
            frame.render_to("occluders", &[], Some(depth), |pass| self.draw_views(pass, &drawing, &[group], [camera]));
        });
        let world = &mut self.views.world;
        self.views.rest =
            Some(frame.timed(|encoder, timestamps| world.encode_rest_timed(encoder, camera, depth, timestamps))?);
        Ok(())
    }
}
