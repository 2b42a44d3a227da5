//! A rectangle of the picture, for a frame that is too detailed to tessellate at once.

use glam::{Mat4, UVec2, Vec2};

#[derive(Clone, Copy, PartialEq)]
pub struct Tile {
    /// In pixels from the top left.
    pub low: UVec2,
    pub high: UVec2,
}

impl Tile {
    pub fn whole(size: [u32; 2]) -> Self {
        Self { low: UVec2::ZERO, high: size.into() }
    }

    pub fn size(self) -> UVec2 {
        self.high - self.low
    }

    /// Across its longer side.
    pub fn halves(self) -> [Self; 2] {
        let size = self.size();
        let half = if size.x >= size.y { UVec2::X } else { UVec2::Y } * (size / 2);
        let rest = if size.x >= size.y { UVec2::X } else { UVec2::Y } * size - half;
        [Self { high: self.high - rest, ..self }, Self { low: self.low + half, ..self }]
    }

    /// With so many more pixels all round, within a picture of that `size`.
    pub fn grown(self, pixels: u32, size: [u32; 2]) -> Self {
        Self { low: self.low.saturating_sub(UVec2::splat(pixels)), high: (self.high + pixels).min(size.into()) }
    }

    /// Takes the clip space of a picture of that `size` to this tile's own.
    pub fn crop(self, size: Vec2) -> Mat4 {
        let (zoom, middle) = (size / self.size().as_vec2(), (self.low + self.high).as_vec2() / size - 1.0);
        Mat4::from_scale(zoom.extend(1.0)) * Mat4::from_translation((middle * Vec2::new(-1.0, 1.0)).extend(0.0))
    }
}
