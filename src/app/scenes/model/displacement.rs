//! A model's displacement map.

use anyhow::Result;
use glam::Vec2;

use super::{DISPLACEMENT, DISPLACEMENT_HEIGHT};
use crate::formats::{Progress, height_map};
use crate::render::Drawing;
use crate::settings::Settings;
use crate::settings::common::Colouring;

/// Heights from 0 to 1, in rows.
pub struct Heights {
    pub size: [u32; 2],
    pub samples: Vec<f32>,
}

impl Heights {
    /// The user's file, if there is one.
    pub fn read(settings: &Settings, progress: &Progress) -> Result<Option<Self>> {
        let Some(path) = settings.path(&DISPLACEMENT) else { return Ok(None) };
        let mut map = height_map::read(path, Default::default(), progress)?;
        map.reduce_to(4096, progress);
        let range = (map.max - map.min).max(f32::MIN_POSITIVE);
        map.samples.iter_mut().for_each(|sample| *sample = (*sample - map.min) / range);
        Ok(Some(Self { size: [map.width as u32, map.height as u32], samples: map.samples }))
    }

    /// The texel that holds a place.
    pub fn at(&self, uv: Vec2) -> f32 {
        let [x, y] =
            [(uv.x, self.size[0]), (uv.y, self.size[1])].map(|(t, side)| ((t * side as f32) as u32).min(side - 1));
        self.samples[(y * self.size[0] + x) as usize]
    }
}

/// What a height of 1 comes to, on a model of this `size`.
pub fn scale(settings: &Settings, size: f32) -> f32 {
    settings.number(&DISPLACEMENT_HEIGHT) * size
}

/// `drawing`, with normals from the map at each pixel where the look has a use for them.
pub fn bumped(drawing: Drawing, settings: &Settings) -> Drawing {
    let is_shaded = !settings.is_plain() && settings.is(Colouring::Material);
    Drawing { vertex: drawing.vertex.with("BUMPED_BY_PIXEL", is_shaded), ..drawing }
}
