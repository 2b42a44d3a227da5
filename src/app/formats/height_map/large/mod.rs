//! Maps that are larger than memory, or in many files; and whether a map is held whole or streamed.

mod cache;
mod mosaic;
mod pass;
mod placing;
mod preview;
mod pyramid;
mod sheets;
mod tally;

use std::path::Path;

use anyhow::{Context, Result, ensure};

use self::mosaic::Mosaic;
use self::pyramid::Pyramid;
use super::geotiff::GeoTiff;
use super::{Filling, HeightMap, Hints, MAX_SIDE, Summary, Window, reduction};
use crate::formats::Progress;
use crate::formats::beside::Listing;
use crate::formats::guard::guarded;

/// A side.
pub const MOST_SAMPLES: usize = (1 << 22) + 1;
/// The largest texture that every device has.
const LARGEST_WHOLE: usize = 8192;

/// How the user wants a map held.
#[derive(Clone, Copy, Default)]
pub struct Wishes {
    pub region: Option<Window>,
    pub streams: Option<bool>,
    /// Whether some other setting is better served by a map that is whole.
    pub prefers_whole: bool,
    pub max_size: Option<usize>,
}

pub enum Heights {
    Whole(Box<HeightMap>),
    Streamed(Box<Pyramid>, Summary),
}

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

pub fn holds_sheets(folder: &Path) -> bool {
    Listing::of(folder).is_ok_and(|listing| mosaic::sheets_in(&listing).next().is_some())
}

impl Wishes {
    fn streams(&self, [width, height]: [usize; 2]) -> bool {
        let is_large = width.max(height) > if self.prefers_whole { MAX_SIDE } else { LARGEST_WHOLE };
        let is_reduced = self.max_size.is_some_and(|limit| width.max(height) > limit);
        self.streams.unwrap_or(is_large) && !is_reduced && width.min(height) > 1
    }
}

/// A file or a folder. If it needs a long pass, `show` gets small copies of it in the meantime.
pub fn open(
    path: &Path,
    hints: Hints,
    wishes: Wishes,
    show: &(dyn Fn(HeightMap) + Sync),
    progress: &Progress,
) -> Result<Heights> {
    let is_simple =
        |size: [usize; 2]| wishes.region.is_none() && !wishes.streams(size) && size[0].max(size[1]) <= MAX_SIDE;
    let header = || guarded(|| GeoTiff::open(path, hints, &Listing::around(path), &Progress::default())).ok();
    let is_windowed = path.is_dir()
        || (sheets::is_tiff(path) && header().is_some_and(|tiff| !tiff.is_picture && !is_simple(tiff.size())));
    let whole = match (!is_windowed).then(|| super::read(path, hints, progress)).transpose()? {
        Some(map) if is_simple(map.size()) => return Ok(Heights::Whole(map.into())),
        whole => whole,
    };
    let open = || {
        let mut mosaic = whole.map_or_else(|| Mosaic::open(path, hints, progress), |map| Ok(Mosaic::of(map)))?;
        wishes.region.map(|region| mosaic.crop(region)).transpose()?;
        let size @ [width, height] = mosaic.size();
        if wishes.streams(size) {
            ensure!(
                mosaic.filling != Filling::All,
                "voids=fill needs the whole map in memory; take a region of at most {MAX_SIDE} a side, with stream=auto"
            );
            return pass::survey(mosaic, show, progress)
                .map(|(tiles, summary)| Heights::Streamed(tiles.into(), summary));
        }
        let is_too_large = width.max(height) > MAX_SIDE;
        let reduction = wishes.max_size.filter(|_| is_too_large).and_then(|limit| reduction(size, limit, progress));
        ensure!(
            !is_too_large || reduction.is_some(),
            "it is {width} × {height}, and the limit is {MAX_SIDE} a side for a map that is not streamed"
        );
        mosaic.whole(reduction, progress).map(|map| Heights::Whole(map.into()))
    };
    open().with_context(|| format!("cannot read {}", path.display()))
}
