//! A scene's own surface that is split: a `Splitter`, its rule, and the `surface_vertex` of `render/shape.wgsl`.

use anyhow::{Result, anyhow};
use patchwave::live::Module;
use patchwave::{Config, Domain, Splitter};

use super::{GROUP, own};
use crate::render::{Context, Frame, Group, Shader};
use crate::settings::{Settings, common};

/// Small pieces follow the view closely.
const LARGEST_FACTOR: f32 = 16.0;

pub struct SplitSurface {
    pub splitter: Splitter,
    pub config: Config,
    pub shape: &'static str,
    pub max_pieces: u32,
}

impl SplitSurface {
    /// The `rule` has the scene's `group` as its bind group 0.
    pub fn new(
        context: &Context,
        settings: &Settings,
        (shape, patches): (&'static str, u32),
        rule: &Module,
        group: &Group,
    ) -> Result<Self> {
        let mut config = own::config(settings, Domain::Quad, patches);
        config.max_factor = LARGEST_FACTOR;
        let rule = context.pipelines.text_of(rule).map_err(|mistake| anyhow!(mistake))?;
        let max_pieces = settings.whole(&common::MAX_PIECES) as u32;
        Ok(Self {
            splitter: Splitter::new(&context.surfaces, config, max_pieces, &rule, &group.layout)?,
            config,
            shape,
            max_pieces,
        })
    }

    /// Gives `shader` the shape.
    pub fn complete(&self, shader: Shader) -> Shader {
        Shader { surface: Some(self.splitter.module(GROUP)), ..shader.and("render/split_surface.wgsl").and(self.shape) }
    }

    pub fn drawing_group(&self) -> Group {
        Group {
            layout: self.splitter.bind_group_layout().clone(),
            raw: self.splitter.bind_group().clone(),
            offset: None,
        }
    }

    pub fn encode(&mut self, frame: &mut Frame, scene: &Group) {
        frame.timed(|encoder, timestamps| self.splitter.encode_timed(encoder, &scene.raw, timestamps));
    }
}
