//! A height map, read or generated, laid out in the world.

use glam::{DQuat, DVec2, DVec3, Vec2, Vec3};

use super::mountains;
use super::reading::{FILE, SPACING};
use crate::formats::height_map::Summary;
use crate::formats::{Progress, bounds};
use crate::settings::Settings;

/// The map's own x runs east and its z south, from its centre. Heights are the file's.
pub struct Land {
    pub size: [usize; 2],
    pub spacing: Vec2,
    pub lowest: f32,
    pub highest: f32,
    /// The heights' unit in metres, if that is known.
    pub unit: Option<f64>,
    /// From the map's own axes to the scene's.
    pub turn: DQuat,
    /// For a region: where its centre is, from that of the whole map.
    pub centre: DVec3,
    pub lake_level: f32,
    /// Whether it is known to be too low for rock and snow.
    pub is_gentle: bool,
    /// The root mean square of its slope.
    pub typical_slope: f32,
    pub has_holes: bool,
    /// The corners of what is not empty, as shares of the way across.
    outline: [Vec2; 2],
}

impl Land {
    pub fn of(map: &Summary, settings: &Settings, progress: &Progress) -> Self {
        let Summary { size, mut layout, min, max, .. } = *map;
        let cells = Vec2::from(size.map(|side| (side - 1) as f32));
        // With no scale to go by, the relief is made an eighth of the map's length.
        let pleasing = 8.0 * (max - min) / cells.max_element();
        let steepness = |spacing: [f64; 2]| f64::from(pleasing) / 8.0 / spacing[0].max(spacing[1]);
        // Heights that were stretched to fill 16 bits are in no unit.
        let most = if min >= 0.0 && (60_000.0..=65_535.0).contains(&max) { 3.0 } else { 50.0 };
        let given = settings.number(&SPACING);
        if let Some(times) = layout.spacing.map(steepness).filter(|&times| times > 3.0 && given == 0.0) {
            let is_left_out = layout.spacing.take_if(|_| times > most).is_some();
            progress.notice(format!(
                "by the file's spacing the land is {times:.0} times as high as it is wide{}; \
                 --set spacing= or ground_unit= changes that",
                if is_left_out { ", so that is left out" } else { "" }
            ));
        }
        let spacing = match layout.spacing {
            _ if given > 0.0 => given * layout.stride.map_or(Vec2::ONE, |stride| DVec2::from(stride).as_vec2()),
            Some(spacing) => DVec2::from(spacing).as_vec2(),
            None => Vec2::splat(if pleasing > 1e-12 { pleasing } else { 1.0 }),
        };
        let (is_from_file, metres) = (settings.path(&FILE).is_some(), layout.unit.unwrap_or(1.0) as f32);
        let has_scale = is_from_file && (layout.spacing.is_some() || given > 0.0);
        let (turn, offset) = (DQuat::from_rotation_y(layout.turn), DVec2::from(layout.offset) * spacing.as_dvec2());
        Self {
            size,
            spacing,
            lowest: min,
            highest: max,
            unit: layout.unit,
            turn,
            centre: turn * DVec3::new(offset.x, 0.0, offset.y) + 0.0,
            lake_level: if is_from_file { f32::MIN } else { mountains::LAKE_LEVEL },
            is_gentle: has_scale && (max * metres < 2000.0 || (max - min) * metres < 1000.0),
            typical_slope: (DVec2::from(map.rise).as_vec2() / spacing).length(),
            has_holes: map.empty > 0,
            outline: map.outline.map(|corner| Vec2::from(corner.map(|k| k as f32)) / cells),
        }
    }

    /// For the same ground in other samples.
    pub fn resize(&mut self, size: [usize; 2]) {
        let cells = self.cells();
        self.size = size;
        self.spacing *= cells / self.cells();
    }

    pub fn cells(&self) -> Vec2 {
        Vec2::from(self.size.map(|side| (side - 1) as f32))
    }

    /// From the scene's axes to the map's own x and z.
    pub fn on_map(&self, point: DVec3) -> DVec2 {
        let own = self.turn.inverse() * point;
        DVec2::new(own.x, own.z)
    }

    /// A column, a row and a height, in the scene.
    pub fn point(&self, sample: Vec2, height: f32) -> Vec3 {
        let place = (sample - 0.5 * self.cells()) * self.spacing;
        self.turn.as_quat() * Vec3::new(place.x, height, place.y)
    }

    fn between(&self, shares: [Vec2; 2], exaggeration: f32) -> [Vec3; 2] {
        let [low, high] = shares.map(|share| (share - 0.5) * self.cells() * self.spacing);
        [Vec3::new(low.x, self.lowest * exaggeration, low.y), Vec3::new(high.x, self.highest * exaggeration, high.y)]
    }

    /// A box along the map's own axes, in the scene's.
    pub fn turned(&self, [low, high]: [Vec3; 2]) -> [Vec3; 2] {
        let corners = [low, high, low.with_x(high.x), low.with_z(high.z)];
        bounds(corners.into_iter().map(|corner| self.turn.as_quat() * corner))
    }

    pub fn bounds(&self, exaggeration: f32) -> [Vec3; 2] {
        self.turned(self.between([Vec2::ZERO, Vec2::ONE], exaggeration))
    }

    /// Along the map's own axes, and less any margin that is empty.
    pub fn bounds_of_land(&self, exaggeration: f32) -> [Vec3; 2] {
        let has_width = self.outline[0].x < self.outline[1].x;
        self.between(if has_width { self.outline } else { [Vec2::ZERO, Vec2::ONE] }, exaggeration)
    }
}
