//! A height map, read or generated, laid out in the world.

use glam::{Vec2, Vec3};

use super::mountains;
use super::reading::{FILE, MAX_SIZE, SPACING};
use crate::formats::height_map::HeightMap;
use crate::formats::{Progress, bounds};
use crate::settings::Settings;

/// x runs east and z south, from the map's centre. Heights are the file's own.
pub struct Land {
    pub map: HeightMap,
    pub spacing: Vec2,
    pub lake_level: f32,
    /// Whether it is known to be too low for rock and snow.
    pub is_gentle: bool,
    /// The root mean square of its slope.
    pub typical_slope: f32,
    /// How many samples a side each of the map's stands for.
    block: usize,
}

impl Land {
    pub fn of(mut map: HeightMap, settings: &Settings, progress: &Progress) -> Self {
        // A single row or column has no area, so it is doubled.
        let (width, height) = (map.width, map.height);
        if width.min(height) == 1 {
            map.resample(width.max(2), height.max(2), |x, y| (x.min(width - 1), y.min(height - 1)));
        }
        // With no scale to go by, the relief is made an eighth of the map's length.
        let pleasing = 8.0 * (map.max - map.min) / (map.width.max(map.height) - 1) as f32;
        let steepness = |spacing: [f64; 2]| f64::from(pleasing) / 8.0 / spacing[0].max(spacing[1]);
        // Heights that were stretched to fill 16 bits are in no unit.
        let most = if map.min >= 0.0 && (60_000.0..=65_535.0).contains(&map.max) { 3.0 } else { 50.0 };
        if let Some(times) = map.spacing.map(steepness).filter(|&times| times > 3.0 && settings.number(&SPACING) == 0.0)
        {
            let is_left_out = map.spacing.take_if(|_| times > most).is_some();
            progress.notice(format!(
                "by the file's spacing the land is {times:.0} times as high as it is wide{}; \
                 --set spacing= or ground_unit= changes that",
                if is_left_out { ", so that is left out" } else { "" }
            ));
        }
        let spacing = match settings.number(&SPACING) {
            0.0 => map.spacing.map_or(Vec2::splat(if pleasing > 1e-12 { pleasing } else { 1.0 }), |spacing| {
                spacing.map(|step| step as f32).into()
            }),
            given => Vec2::splat(given),
        };
        let lake_level = if settings.path(&FILE).is_none() { mountains::LAKE_LEVEL } else { f32::MIN };
        let has_scale = settings.path(&FILE).is_some() && (map.spacing.is_some() || settings.number(&SPACING) > 0.0);
        let metres = map.unit.unwrap_or(1.0) as f32;
        let is_gentle = has_scale && (map.max * metres < 2000.0 || (map.max - map.min) * metres < 1000.0);
        let typical_slope = (Vec2::from(map.typical_rise().map(|rise| rise as f32)) / spacing).length();
        let mut land = Self { map, spacing, lake_level, is_gentle, typical_slope, block: 1 };
        land.fit(settings.whole(&MAX_SIZE) as usize, progress);
        land
    }

    /// Reduces the map if a side passes `limit`.
    pub fn fit(&mut self, limit: usize, progress: &Progress) {
        let cells = self.cells();
        self.map.reduce_to(limit, progress);
        self.spacing *= cells / self.cells();
    }

    pub fn cells(&self) -> Vec2 {
        Vec2::new(self.map.width as f32, self.map.height as f32) - 1.0
    }

    pub fn bounds(&self, exaggeration: f32) -> [Vec3; 2] {
        let half = 0.5 * self.cells() * self.spacing;
        [
            Vec3::new(-half.x, self.map.min * exaggeration, -half.y),
            Vec3::new(half.x, self.map.max * exaggeration, half.y),
        ]
    }

    /// The same, less any margin that is empty.
    pub fn bounds_of_land(&self, exaggeration: f32) -> [Vec3; 2] {
        let [low, high] = self.bounds(exaggeration);
        let Some(emptiness) = &self.map.emptiness else { return [low, high] };
        let rows = emptiness.marks.chunks(emptiness.width).enumerate();
        let ends = rows.flat_map(|(y, row)| {
            let columns = [row.iter().position(|&mark| mark == 0), row.iter().rposition(|&mark| mark == 0)];
            columns.into_iter().flatten().map(move |x| Vec2::new(x as f32, y as f32) * self.spacing)
        });
        let corners = ends.flat_map(|end| [low.y, high.y].map(|y| Vec3::new(low.x + end.x, y, low.z + end.y)));
        Some(bounds(corners)).filter(|[near, far]| near.x < far.x).unwrap_or([low, high])
    }

    /// Keeps only enough of the map to stop a flying camera: the highest sample of each block.
    pub fn thin_out(&mut self) {
        let map = &mut self.map;
        self.block = map.width.max(map.height).div_ceil(512);
        let across = map.width.div_ceil(self.block);
        let mut highest = vec![f32::MIN; across * map.height.div_ceil(self.block)];
        for (y, row) in map.samples.chunks(map.width).enumerate() {
            for (top, block) in highest[y / self.block * across..].iter_mut().zip(row.chunks(self.block)) {
                *top = block.iter().fold(*top, |top, &sample| top.max(sample));
            }
        }
        map.samples = highest;
    }

    /// After `thin_out`, a height that clears the land at and around (x, z).
    pub fn clearance(&self, place: Vec2) -> Option<f32> {
        let at = place / self.spacing + 0.5 * self.cells();
        let is_on_map = at.cmpge(Vec2::ZERO).all() && at.cmple(self.cells()).all();
        let top = |offset: [f32; 2]| {
            let near = (at + Vec2::from(offset)).clamp(Vec2::ZERO, self.cells());
            self.map.samples
                [near.y as usize / self.block * self.map.width.div_ceil(self.block) + near.x as usize / self.block]
        };
        is_on_map
            .then(|| [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]].map(top).into_iter().fold(f32::MIN, f32::max))
    }

    /// The flat patches' corners, in rows from the north.
    pub fn corners(&self) -> Vec<Vec3> {
        // A patch ends at every 64th sample, and then at each power of two in what is left.
        let borders =
            |cells: usize| (0..=cells).filter(move |&at| at % 64 == 0 || cells - at < 1 << at.trailing_zeros());
        let (columns, rows) = (borders(self.map.width - 1), borders(self.map.height - 1));
        let corner = |x: usize, y: usize| {
            let place = (Vec2::new(x as f32, y as f32) - 0.5 * self.cells()) * self.spacing;
            Vec3::new(place.x, self.map.at(x, y), place.y)
        };
        rows.flat_map(|y| columns.clone().map(move |x| corner(x, y))).collect()
    }
}
