//! A surface whose first shape is a tiled field.

use std::time::Duration;

use anyhow::Result;
use glam::DVec2;
use patchwave::TileStatistics;

use super::Surface;

impl Surface {
    /// `None` for any other surface.
    pub fn tiles(&self) -> Option<TileStatistics> {
        self.views.world.tile_statistics(*self.views.shapes.first()?).ok()
    }

    /// At the field's own x and z, as far as it has been loaded.
    pub fn tile_height(&self, place: DVec2) -> Option<f32> {
        self.views.world.tile_height(*self.views.shapes.first()?, place.into()).ok()?
    }

    /// Until it has all that its last frame lacked.
    pub fn wait_for_tiles(&mut self) -> Result<()> {
        while let Some((view, detail)) = self.views.last.filter(|_| self.tiles().is_some_and(|tiles| tiles.wanted > 0))
        {
            std::thread::sleep(Duration::from_millis(4));
            self.views.world.stream_tiles(&[(self.views.view, view)], detail)?;
        }
        Ok(())
    }
}
