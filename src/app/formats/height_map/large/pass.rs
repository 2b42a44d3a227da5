//! The one pass over a large map, on all cores. It finds the range of the heights, and builds the coarse tiles.

use std::collections::HashMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, ensure};
use patchwave::{Tile, TileId};

use super::super::marks::{self, unmarked_void};
use super::super::{HeightMap, Summary, Window};
use super::cache::Cache;
use super::cores;
use super::mosaic::Mosaic;
use super::preview::Preview;
use super::pyramid::{Pyramid, READ_LEVEL, has_voids, locked};
use super::tally::{Tally, count_voids};
use crate::formats::Progress;

const PREVIEW_INTERVAL: Duration = Duration::from_secs(2);

/// What the threads share.
struct Findings {
    tally: Tally,
    extremes: Vec<f32>,
    /// The tiles whose siblings are still to come.
    orphans: HashMap<TileId, Tile>,
    preview: Option<Preview>,
    /// Why the cache could not be written.
    refusal: Option<std::io::Error>,
}

/// From the cache if it is current, and else by a pass, of which `show` gets previews.
pub fn survey(mosaic: Mosaic, show: &(dyn Fn(HeightMap) + Sync), progress: &Progress) -> Result<(Pyramid, Summary)> {
    let mut pyramid = Pyramid::new(mosaic);
    let opened =
        pyramid.mosaic.identity().map(|identity| Cache::open(identity, pyramid.size(), READ_LEVEL)).transpose();
    let (cache, mut refusal) = opened.map_or_else(|error| (None, Some(error)), |cache| (cache, None));
    let known =
        cache.as_ref().and_then(Cache::header).map(|bytes| bytemuck::pod_read_unaligned(&bytes[..size_of::<Tally>()]));
    pyramid.cache = cache;
    let tally: Tally = match known {
        Some(tally) => tally,
        None => pyramid.first_pass(&mut refusal, show, progress)?,
    };
    if let Some(why) = refusal {
        pyramid.cache.take().iter().for_each(Cache::discard);
        progress.notice(format!("cannot write to the cache folder ({why}), so the next opening will take as long"));
    }
    let (mosaic, [min, max]) = (&mut pyramid.mosaic, tally.range);
    ensure!(min <= max, "every sample is missing");
    mosaic.void = Some(tally.void).filter(|void| !void.is_nan());
    mosaic.void.into_iter().for_each(|void| marks::tell_of(void, progress));
    let Tally { missing, empty, rise, outline, .. } = tally;
    let (size, layout, format) = (mosaic.size(), mosaic.layout(rise, progress), mosaic.format.clone());
    let summary = Summary { size, layout, format, min, max, missing, empty, rise, outline };
    summary.tell_of_voids(false, progress);
    Ok((pyramid, summary))
}

/// Small windows from all over the map, one below the other with a row of NaN between.
fn probe(mosaic: &Mosaic) -> Result<HeightMap> {
    const ACROSS: usize = 6;
    let (size, mut samples) = (mosaic.size().map(|side| side.min(32)), Vec::new());
    for place in (0..ACROSS * ACROSS).map(|k| [k % ACROSS, k / ACROSS]) {
        let first = [0, 1].map(|k| (mosaic.size()[k] - size[k]) * (2 * place[k] + 1) / (2 * ACROSS));
        samples.extend(mosaic.read(Window { first, size })?.into_iter().chain(vec![f32::NAN; size[0]]));
    }
    Ok(HeightMap::new(size[0], samples.len() / size[0], samples, ""))
}

impl Pyramid {
    fn first_pass(
        &mut self,
        refusal: &mut Option<std::io::Error>,
        show: &(dyn Fn(HeightMap) + Sync),
        progress: &Progress,
    ) -> Result<Tally> {
        let guesses = self.mosaic.guesses_voids();
        self.mosaic.void = unmarked_void(&probe(&self.mosaic)?.samples).filter(|_| guesses);
        loop {
            let rise = probe(&self.mosaic)?.typical_rise();
            let preview = progress.wants_previews().then(|| Preview::new(&self.mosaic, rise)).transpose()?;
            preview.iter().filter_map(Preview::map).for_each(show);
            let cleared = self.cache.as_ref().and_then(|cache| cache.clear().err());
            let (tally, extremes, orphans) = (Tally::NOTHING, Vec::new(), HashMap::new());
            let findings = Mutex::new(Findings { tally, extremes, orphans, preview, refusal: cleared });
            self.pass(&findings, show, progress)?;
            let mut found = locked(&findings);
            // The probe may have missed the voids.
            match unmarked_void(&found.extremes).filter(|_| guesses && self.mosaic.void.is_none()) {
                Some(void) => self.mosaic.void = Some(void),
                None => {
                    (found.tally.rise, found.tally.void) = (rise, self.mosaic.void.unwrap_or(f32::NAN));
                    let failed = found.refusal.take();
                    let seal = || self.cache.as_ref()?.seal(bytemuck::bytes_of(&found.tally)).err();
                    *refusal = refusal.take().or(failed).or_else(seal);
                    return Ok(found.tally);
                }
            }
        }
    }

    /// The tiles that are made straight from the files, in Morton order, with the one height of those that are flat.
    fn leaves(&self, id: TileId, into: &mut Vec<(TileId, Option<f32>)>) {
        match self.mosaic.flat(self.window(id)) {
            None if id.level > READ_LEVEL => {
                id.children(self.size()).into_iter().flatten().for_each(|child| self.leaves(child, into));
            }
            flat => into.push((id, flat)),
        }
    }

    fn pass(&self, findings: &Mutex<Findings>, show: &(dyn Fn(HeightMap) + Sync), progress: &Progress) -> Result<()> {
        let mut leaves = Vec::new();
        self.leaves(TileId::top(self.size()), &mut leaves);
        // A thread takes leaves that share the files' blocks. Strips are shared by a whole row of them.
        let strip_readers = self.mosaic.sheets().iter().filter_map(|sheet| sheet.strip_readers).min();
        let runs: Vec<_> = if strip_readers.is_some() && self.mosaic.sheets().len() == 1 {
            leaves.sort_by_key(|leaf| self.window(leaf.0).first[1]);
            leaves.chunk_by(|a, b| a.0.at[1] == b.0.at[1]).collect()
        } else {
            leaves.chunks(16).collect()
        };
        let (next, done, shown) = (AtomicUsize::new(0), AtomicUsize::new(0), Mutex::new(Instant::now()));
        let work = || {
            while let Some(run) = runs.get(next.fetch_add(1, Ordering::Relaxed)) {
                ensure!(!progress.is_abandoned(), "it is no longer wanted");
                run.iter().try_for_each(|&(id, flat)| self.survey_leaf(id, flat, findings))?;
                let done = done.fetch_add(run.len(), Ordering::Relaxed) + run.len();
                progress.report("Surveying the map, once", done as f32 / leaves.len() as f32);
                if let Some(mut last) = shown.try_lock().ok().filter(|last| last.elapsed() > PREVIEW_INTERVAL) {
                    let map = locked(findings).preview.as_ref().and_then(Preview::map);
                    map.into_iter().for_each(show);
                    *last = Instant::now();
                }
            }
            Ok(())
        };
        std::thread::scope(|scope| {
            let stopping_all = || work().inspect_err(|_| next.store(runs.len(), Ordering::Relaxed));
            let threads: Vec<_> = (0..strip_readers.unwrap_or(cores())).map(|_| scope.spawn(stopping_all)).collect();
            threads.into_iter().try_for_each(|thread| thread.join().map_err(|_| anyhow!("a reader failed"))?)
        })
    }

    fn survey_leaf(&self, mut id: TileId, flat: Option<f32>, findings: &Mutex<Findings>) -> Result<()> {
        let (window, size, mut extremes) = (self.window(id), self.mosaic.size(), Vec::new());
        // Its last row and column are the next tile's first.
        let own = Window { size: [0, 1].map(|k| window.size[k] - usize::from(window.end()[k] < size[k])), ..window };
        let (mut tile, tally) = match flat {
            Some(height) => (Self::flat_tile(height)?, Tally::of_flat(own, height)),
            None => {
                let (mut samples, width, mut counts) = (self.mosaic.read(window)?, window.size[0], [0; 2]);
                if has_voids(&samples) {
                    counts[0] = count_voids(own.size, &samples, width);
                    self.mosaic.fill(window, &mut samples)?;
                    counts[1] = count_voids(own.size, &samples, width);
                }
                let mut tally = Tally::of(own, &samples, width, &mut extremes);
                [tally.missing, tally.empty] = counts;
                locked(findings).preview.iter_mut().for_each(|preview| preview.take(window, &samples));
                (self.cut(id, window, &samples)?, tally)
            }
        };
        let mut found = locked(findings);
        found.tally.add(&tally);
        found.extremes.extend(extremes.into_iter().chain(flat));
        drop(found);
        // Whoever brings the last of four goes on to their parent.
        loop {
            let refusal = self.keep(id, &tile).err();
            let parent = TileId { level: id.level + 1, at: id.at.map(|k| k / 2) };
            let mut found = locked(findings);
            found.refusal = found.refusal.take().or(refusal);
            if id == TileId::top(self.size()) {
                return Ok(());
            }
            let family = parent.children(self.size());
            found.orphans.insert(id, tile);
            if !family.iter().flatten().all(|child| found.orphans.contains_key(child)) {
                return Ok(());
            }
            let children = family.map(|child| found.orphans.remove(&child?));
            drop(found);
            (id, tile) = (parent, Tile::of_children(children.each_ref().map(Option::as_ref)));
        }
    }
}
