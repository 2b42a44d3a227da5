//! A frame's counts, added up over the scene's surfaces.

use anyhow::Result;
use patchwave::{Domain, Statistics, TileStatistics};

use super::Stage;
use crate::render::Surface;

#[derive(Clone, Copy, Default)]
pub struct Totals {
    pub patches: u32,
    pub visible_patches: u32,
    pub triangles: u64,
    pub lines: u64,
    /// The smallest scale that any surface's factors were coarsened by.
    pub scale: f32,
    pub over_budget: bool,
    pub over_capacity: bool,
    pub pieces: u32,
    pub max_pieces: u32,
    pub at_split_limit: bool,
    pub is_growing: bool,
    pub levels: [u32; 7],
    pub tessellator_bytes: u64,
    pub passes: u32,
    /// The patches and pieces that were outside the view, that faced away, and that were occluded.
    pub culled: [u32; 3],
    pub tiles: Option<Tiles>,
}

/// Of a streamed map: see [`patchwave::TileStatistics`].
#[derive(Clone, Copy)]
pub struct Tiles {
    pub resident: u32,
    pub capacity: u32,
    pub wanted: u32,
    pub failed: u32,
    pub error: f32,
    pub is_pool_full: bool,
}

impl Totals {
    /// The last frame's. Waits for the GPU.
    pub fn read(stage: &mut Stage) -> Result<Self> {
        let totals = Self::of(stage.scene.surfaces(), |surface| surface.read_statistics());
        stage.context.gpu.check()?;
        Ok(totals?)
    }

    /// The newest that have arrived. Never waits.
    pub fn newest(stage: &mut Stage) -> Option<Self> {
        Self::of(stage.scene.surfaces(), |surface| surface.statistics().ok_or(())).ok()
    }

    fn of<E>(surfaces: &mut [Surface], count: impl Fn(&mut Surface) -> Result<Statistics, E>) -> Result<Self, E> {
        let mut totals = Self { scale: 1.0, passes: 1, ..Self::default() };
        for surface in surfaces {
            totals.patches += surface.patches();
            totals.max_pieces += surface.max_pieces();
            totals.tessellator_bytes += surface.memory_bytes();
            let counted = count(surface)?;
            totals.is_growing |= surface.will_have_room(&counted);
            totals.add(surface.domain(), &counted);
            if let Some(TileStatistics { resident, capacity, wanted, failed, error, is_pool_full, .. }) =
                surface.tiles()
            {
                totals.tiles =
                    Some(Tiles { resident, capacity, wanted, failed: failed.len() as u32, error, is_pool_full });
                totals.is_growing |= wanted > 0;
            }
        }
        Ok(totals)
    }

    /// Those of a frame that did not fit, ready to count the passes that take its place.
    pub(super) fn before_passes(self) -> Self {
        Self { patches: self.patches, visible_patches: self.visible_patches, scale: 1.0, ..Self::default() }
    }

    pub(super) fn add_pass(&mut self, pass: &Self) {
        self.triangles += pass.triangles;
        self.lines += pass.lines;
        self.pieces += pass.pieces;
        self.tiles = pass.tiles;
        self.passes += pass.passes;
        self.levels = std::array::from_fn(|level| self.levels[level] + pass.levels[level]);
        self.tessellator_bytes = self.tessellator_bytes.max(pass.tessellator_bytes);
    }

    fn add(&mut self, domain: Domain, counted: &Statistics) {
        let primitives = if domain == Domain::Isoline { &mut self.lines } else { &mut self.triangles };
        *primitives += u64::from(counted.primitives);
        self.visible_patches += counted.visible_patches;
        self.scale = self.scale.min(counted.scale);
        self.over_budget |= counted.over_budget;
        self.over_capacity |= counted.over_capacity;
        self.pieces += counted.pieces;
        let culled = [counted.outside_view, counted.facing_away, counted.occluded];
        self.culled = std::array::from_fn(|reason| self.culled[reason].saturating_add(culled[reason]));
        self.at_split_limit |= counted.at_split_limit;
        self.levels = std::array::from_fn(|level| self.levels[level] + counted.levels[level]);
    }
}
