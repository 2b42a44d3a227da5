//! A map of any size, in one file or many, that is read a window at a time.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::super::marks::{self, BEYOND_ANY_HEIGHT, mark_missing, unmarked_void};
use super::super::reference::Reference;
use super::super::{Between, Emptiness, Filling, HeightMap, Hints, Layout, Window, voids};
use super::sheets::{Sheet, Shelf};
use super::{MOST_SAMPLES, placing};
use crate::formats::Progress;
use crate::formats::beside::Listing;

pub struct Mosaic {
    source: Source,
    whole_size: [usize; 2],
    /// The part that was asked for. Windows count from its first sample.
    region: Window,
    /// A mark for a missing sample that the files do not declare.
    pub void: Option<f32>,
    pub format: String,
    pub filling: Filling,
}

enum Source {
    Files(Shelf, Vec<Sheet>, Reference),
    /// One that has been read whole.
    Memory(HeightMap),
}

pub fn sheets_in(folder: &Listing) -> impl Iterator<Item = &PathBuf> {
    let is_sheet = |name: &str| [".tif", ".tiff", ".hgt", ".asc"].iter().any(|ending| name.ends_with(ending));
    // macOS leaves a hidden file beside each that it copies to a foreign disk.
    folder
        .0
        .iter()
        .filter(move |(name, path)| is_sheet(name) && !name.starts_with('.') && !path.is_dir())
        .map(|entry| entry.1)
}

impl Mosaic {
    /// A TIFF, or a folder of sheets.
    pub fn open(path: &Path, hints: Hints, progress: &Progress) -> Result<Self> {
        let beside = if path.is_dir() { Listing::of(path)? } else { Listing::around(path) };
        let paths: Vec<_> = if path.is_dir() { sheets_in(&beside).cloned().collect() } else { vec![path.to_owned()] };
        ensure!(!paths.is_empty(), "it is a folder with no .tif, .hgt or .asc file in it");
        progress.note_inputs(&paths);
        let (shelf, own, mut sheets) = (Shelf::new(hints, beside), Progress::default(), Vec::new());
        for (number, file) in paths.iter().enumerate() {
            progress.report("Placing the files", number as f32 / paths.len() as f32);
            let name = || format!("in {}", file.file_name().unwrap_or_default().display());
            sheets.push(
                shelf.sheet(file, &own).map_err(|error| if path.is_dir() { error.context(name()) } else { error })?,
            );
        }
        progress.note_inputs(own.inputs());
        BTreeSet::from_iter(own.take_notices()).into_iter().for_each(|notice| progress.notice(notice));
        let (size, reference) = match &sheets[..] {
            [only] => (only.window.size, only.reference.clone()),
            _ => placing::place(&mut sheets, progress)?,
        };
        let [width, height] = size;
        ensure!(width.max(height) <= MOST_SAMPLES, "it is {width} × {height}, and the limit is {MOST_SAMPLES} a side");
        let format = shelf.format(&sheets[0])?;
        let format = if sheets.len() > 1 { format!("{format}, in {} files", sheets.len()) } else { format };
        let source = Source::Files(shelf, sheets, reference);
        Ok(Self { source, whole_size: size, region: Window::whole(size), void: None, format, filling: hints.filling })
    }

    pub fn of(mut map: HeightMap) -> Self {
        for (sample, _) in map
            .samples
            .iter_mut()
            .zip(map.emptiness.take().map_or(Vec::new(), |own| own.marks))
            .filter(|pair| pair.1 != 0)
        {
            *sample = f32::NAN;
        }
        let (size, format) = (map.size(), map.format.clone());
        let (source, region) = (Source::Memory(map), Window::whole(size));
        Self { source, whole_size: size, region, void: None, format, filling: Filling::None }
    }

    pub fn crop(&mut self, region: Window) -> Result<()> {
        let [width, height] = self.whole_size;
        let within = region.overlap(self.region).filter(|own| own.size[0].min(own.size[1]) > 1);
        self.region =
            within.with_context(|| format!("region must take in at least 2 × 2 of its {width} × {height} samples"))?;
        Ok(())
    }

    pub fn size(&self) -> [usize; 2] {
        self.region.size
    }

    pub fn sheets(&self) -> &[Sheet] {
        if let Source::Files(_, sheets, _) = &self.source { sheets } else { &[] }
    }

    /// Whether a customary mark may stand for a void that nobody has declared.
    pub fn guesses_voids(&self) -> bool {
        matches!(&self.source, Source::Files(shelf, ..) if shelf.hints().void.is_none())
    }

    /// Two texts: one that names it, and one that changes when its heights may have. `None` if it has no files.
    pub fn identity(&self) -> Option<[String; 2]> {
        let Source::Files(shelf, sheets, _) = &self.source else { return None };
        let stamp = |path: &Path| {
            let about = path.metadata().ok()?;
            // A program can put back the time of a change, but not this one.
            #[cfg(unix)]
            let changed = [std::os::unix::fs::MetadataExt::ctime, std::os::unix::fs::MetadataExt::ctime_nsec]
                .map(|part| part(&about));
            #[cfg(not(unix))]
            let changed = about.created().ok();
            Some((about.len(), about.modified().ok(), changed))
        };
        let state = |sheet: &Sheet| {
            let mask = shelf.beside.with_ending(&sheet.path, "msk").and_then(|mask| stamp(&mask));
            format!("{:?}", (sheet.name(), stamp(&sheet.path), mask, sheet.window, &sheet.reference))
        };
        let path = sheets[0].path.canonicalize().ok()?;
        Some([
            format!("{:?}", (path, sheets.len() > 1, self.region, shelf.hints())),
            sheets.iter().map(state).collect(),
        ])
    }

    /// `rise` is the typical step from one height to the next.
    pub fn layout(&self, rise: [f64; 2], progress: &Progress) -> Layout {
        let whole = match &self.source {
            Source::Files(shelf, _, reference) => reference.layout(self.whole_size, rise, shelf.hints(), progress),
            Source::Memory(map) => map.layout,
        };
        let offset =
            |k: usize| 0.5 * ((self.region.first[k] + self.region.end()[k]) as f64 - self.whole_size[k] as f64);
        Layout { offset: [0, 1].map(offset), ..whole }
    }

    fn in_whole(&self, window: Window) -> Window {
        Window { first: [0, 1].map(|k| window.first[k] + self.region.first[k]), ..window }
    }

    /// The sheets that a window of the whole map touches, each with its part of that.
    fn parts(&self, window: Window) -> impl Iterator<Item = (&Sheet, Window)> {
        self.sheets().iter().filter_map(move |sheet| Some((sheet, sheet.window.overlap(window)?)))
    }

    /// The one height that a window has, or NaN, if that is known without reading it.
    pub fn flat(&self, window: Window) -> Option<f32> {
        let (Source::Files(shelf, ..), window) = (&self.source, self.in_whole(window)) else { return None };
        for (sheet, part) in self.parts(window) {
            match shelf.flat(sheet, part)? {
                height if height.is_nan() => {}
                height => return (part == window).then_some(height),
            }
        }
        Some(f32::NAN)
    }

    fn read_whole_map(&self, window: Window) -> Result<Vec<f32>> {
        let shelf = match &self.source {
            Source::Memory(map) => return Ok(window.cut_from(&map.samples, map.width)),
            Source::Files(shelf, ..) => shelf,
        };
        let mut samples = Vec::new();
        for (sheet, part) in self.parts(window) {
            let mut own = shelf.read(sheet, part)?;
            let is_height = |sample: f32| sample.abs() < BEYOND_ANY_HEIGHT && Some(sample) != self.void;
            own.iter_mut().for_each(|sample| *sample = if is_height(*sample) { *sample } else { f32::NAN });
            if samples.is_empty() && part == window {
                samples = own;
                continue;
            }
            samples.resize(window.area(), f32::NAN);
            // Where sheets overlap, the first that has a height gives it.
            for (into, from) in part.within(window).rows_mut(&mut samples, window.size[0]).zip(own.chunks(part.size[0]))
            {
                into.iter_mut().zip(from).for_each(|(into, &from)| *into = if into.is_nan() { from } else { *into });
            }
        }
        samples.resize(window.area(), f32::NAN);
        Ok(samples)
    }

    /// With NaN for each sample that is missing.
    pub fn read(&self, window: Window) -> Result<Vec<f32>> {
        self.read_whole_map(self.in_whole(window))
    }

    /// Fills the small voids among the `samples` of a window, as every other window does.
    pub fn fill(&self, window: Window, samples: &mut Vec<f32>) -> Result<()> {
        let window = self.in_whole(window);
        let is_all_void = samples.iter().all(|sample| sample.is_nan());
        if self.filling != Filling::None && !(is_all_void && window.area() > voids::WIDEST_ENCLOSED.pow(2)) {
            let around = window.grown(voids::WIDEST_ENCLOSED + 1, self.whole_size);
            let mut wider = self.read_whole_map(around)?;
            voids::fill_enclosed(&mut wider, around.size[0]);
            *samples = window.within(around).cut_from(&wider, around.size[0]);
            samples.iter_mut().zip(self.gaps(window)).filter(|pair| pair.1 != 0).for_each(|pair| *pair.0 = f32::NAN);
        }
        Ok(())
    }

    /// Blended from the samples around each of these `columns` and `rows`.
    pub fn resampled(&self, [columns, rows]: &[Vec<Between>; 2], progress: &Progress) -> Result<Vec<f32>> {
        let (mut samples, mix) = (Vec::new(), |a: f32, b: f32, share: f32| a + share * (b - a));
        for (number, &(north, south, down)) in rows.iter().enumerate() {
            progress.report("Reading the height map", 0.7 * number as f32 / rows.len() as f32);
            for run in columns.chunk_by(|a, b| b.0 - a.0 < 256 && a.0 / 4096 == b.0 / 4096) {
                let window = Window::between([run[0].0, north], [run[run.len() - 1].1 + 1, south + 1]);
                let own = self.flat(window).map_or_else(|| self.read(window), |flat| Ok(vec![flat; window.area()]))?;
                let at = |x: usize, y: usize| own[(y - north) * window.size[0] + x - window.first[0]];
                let along = |(west, east, share): Between, y| mix(at(west, y), at(east, y), share);
                samples.extend(run.iter().map(|&x| mix(along(x, north), along(x, south), down)));
            }
        }
        Ok(samples)
    }

    /// In memory: all of it, or only these columns and rows.
    pub fn whole(&self, reduction: Option<[Vec<Between>; 2]>, progress: &Progress) -> Result<HeightMap> {
        let (size, all) = (self.size(), Window::whole(self.size()));
        let mut map = HeightMap::new(size[0], size[1], Vec::new(), &self.format);
        if let Some(lines) = &reduction {
            (map.width, map.height, map.samples) = (lines[0].len(), lines[1].len(), self.resampled(lines, progress)?);
        } else {
            map.samples.reserve(all.area());
            for top in (0..size[1]).step_by(512) {
                progress.report("Reading the height map", 0.7 * top as f32 / size[1] as f32);
                map.samples.extend(self.read(Window::between([0, top], [size[0], size[1].min(top + 512)]))?);
            }
        }
        if let Some(void) = unmarked_void(&map.samples).filter(|_| self.guesses_voids()) {
            marks::tell_of(void, progress);
            mark_missing(&mut map.samples, void);
        }
        let stretch = [0, 1].map(|k| (size[k].max(2) - 1) as f64 / (map.size()[k].max(2) - 1) as f64);
        let rise = map.typical_rise();
        map.layout = self.layout([0, 1].map(|k| rise[k] / stretch[k]), progress).stretched(stretch);
        map.finish(self.filling)?;
        if reduction.is_none() && self.filling == Filling::SmallVoids && map.missing > 0 {
            self.leave_gaps_empty(&mut map);
        }
        map.summary().tell_of_voids(true, progress);
        Ok(map)
    }

    /// 255 for each sample of a window of the whole map that no sheet has. There is no land there, however small the gap.
    fn gaps(&self, window: Window) -> Vec<u8> {
        let mut marks = vec![255; window.area()];
        for (_, part) in self.parts(window) {
            part.within(window).rows_mut(&mut marks, window.size[0]).for_each(|row| row.fill(0));
        }
        marks
    }

    fn leave_gaps_empty(&self, map: &mut HeightMap) {
        let mut marks = self.gaps(self.region);
        marks.iter_mut().zip(map.emptiness.iter().flat_map(|own| &own.marks)).for_each(|(mark, own)| *mark |= own);
        map.emptiness = marks.contains(&255).then_some(Emptiness { width: map.width, marks });
    }
}
