//! A height map, read or generated, laid out in the world.

use anyhow::Result;
use glam::{Vec2, Vec3};

use super::{Bits, ByteOrder, Coding, FILE, MAX_SIZE, NO_DATA, RAW_SIZE, SPACING, Sign, mountains};
use crate::formats::Progress;
use crate::formats::height_map::{self, Encoding, HeightMap, Hints};
use crate::settings::{Settings, common};

/// x runs east and z south, from the map's centre. Heights are the file's own.
pub struct Land {
    pub map: HeightMap,
    pub spacing: Vec2,
    pub lake_level: f32,
    /// How many samples a side each of the map's stands for.
    block: usize,
}

pub fn read_map(settings: &Settings, progress: &Progress) -> Result<HeightMap> {
    let Some(path) = settings.path(&FILE) else { return mountains::generate(settings.whole(&common::SEED), progress) };
    let hints = Hints {
        encoding: match settings.choice() {
            Coding::Auto => None,
            Coding::Grey => Some(Encoding::Grey),
            Coding::TerrainRgb => Some(Encoding::TerrainRgb),
            Coding::Terrarium => Some(Encoding::Terrarium),
        },
        size: settings.size(&RAW_SIZE).map(|size| size.map(|side| side as usize)),
        bits: settings.choice::<Bits>().word().parse().ok(),
        big_endian: (!settings.is(ByteOrder::Auto)).then(|| settings.is(ByteOrder::Big)),
        signed: (!settings.is(Sign::Auto)).then(|| settings.is(Sign::Signed)),
        void: settings.numbers(&NO_DATA).first().copied(),
    };
    height_map::read(path, hints, progress)
}

impl Land {
    pub fn load(settings: &Settings, progress: &Progress) -> Result<Self> {
        let mut map = read_map(settings, progress)?;
        // A single row or column has no area, so it is doubled.
        if map.width == 1 {
            (map.samples, map.width) = (map.samples.iter().flat_map(|&sample| [sample; 2]).collect(), 2);
        }
        if map.height == 1 {
            (map.samples, map.height) = (map.samples.repeat(2), 2);
        }
        // With no scale to go by, the relief is made an eighth of the map's length.
        let pleasing = 8.0 * (map.max - map.min) / (map.width.max(map.height) - 1) as f32;
        let spacing = match settings.number(&SPACING) {
            0.0 => map.spacing.map_or(Vec2::splat(if pleasing > 1e-12 { pleasing } else { 1.0 }), |spacing| {
                spacing.map(|step| step as f32).into()
            }),
            given => Vec2::splat(given),
        };
        let lake_level = if settings.path(&FILE).is_none() { mountains::LAKE_LEVEL } else { f32::MIN };
        let mut land = Self { map, spacing, lake_level, block: 1 };
        land.fit(settings.whole(&MAX_SIZE) as usize, progress);
        Ok(land)
    }

    /// Reduces the map if a side passes `limit`.
    pub fn fit(&mut self, limit: usize, progress: &Progress) {
        if self.map.width.max(self.map.height) > limit {
            // A thin map must keep two rows and two columns.
            let step = self.map.width.max(self.map.height).div_ceil(limit);
            let (width, height) = (self.map.width.max(step + 1), self.map.height.max(step + 1));
            if (width, height) != (self.map.width, self.map.height) {
                let map = &mut self.map;
                map.samples = (0..width * height)
                    .map(|k| map.at((k % width).min(map.width - 1), (k / width).min(map.height - 1)))
                    .collect();
                (map.width, map.height) = (width, height);
            }
            self.spacing *= self.map.reduce_to(limit, progress) as f32;
        }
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
