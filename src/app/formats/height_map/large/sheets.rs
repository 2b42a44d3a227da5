//! The files of a large map, each opened when a window needs it.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use anyhow::{Context, Result, bail, ensure};

use super::super::geotiff::GeoTiff;
use super::super::reference::Reference;
use super::super::{Format, Hints, Window, ascii_grid, format_of, headerless, read_stored, sidecars, window};
use crate::formats::beside::Listing;
use crate::formats::guard::guarded;
use crate::formats::{Progress, text};

/// What the open ones may hold between them. A window at a corner needs four, which are kept whatever their size.
const OPEN_BYTES: usize = 256 << 20;
const MOST_OPEN: usize = 64;

/// One file. Surveyors call it a sheet; a *tile* is one of the library's.
pub struct Sheet {
    pub path: PathBuf,
    /// Its place in the map.
    pub window: Window,
    pub reference: Reference,
    pub strip_readers: Option<usize>,
    open: Mutex<Weak<Open>>,
}

enum Open {
    Tiff(Box<GeoTiff>),
    /// The stored numbers of a format that cannot be read in part, and that format.
    Whole(Vec<f32>, String),
}

/// Opens sheets, and keeps those that were used last.
pub struct Shelf {
    hints: Hints<'static>,
    channel: Option<String>,
    pub beside: Listing,
    /// Each with the bytes that it may hold.
    recent: Mutex<VecDeque<(Arc<Open>, usize)>>,
}

impl Shelf {
    pub fn new(hints: Hints, beside: Listing) -> Self {
        let Hints { encoding, size, bits, big_endian, signed, void, filling, channel, ground_unit, height_unit } =
            hints;
        let hints =
            Hints { encoding, size, bits, big_endian, signed, void, filling, channel: None, ground_unit, height_unit };
        Self { hints, channel: channel.map(str::to_owned), beside, recent: Mutex::default() }
    }

    pub fn hints(&self) -> Hints<'_> {
        Hints { channel: self.channel.as_deref(), ..self.hints }
    }

    fn keep(&self, sheet: &Sheet, open: &Arc<Open>) {
        let mut recent = self.recent.lock().unwrap_or_else(PoisonError::into_inner);
        recent.retain(|other| !Arc::ptr_eq(&other.0, open));
        let bytes = 4 * sheet.window.area();
        recent.push_front((open.clone(), if matches!(**open, Open::Tiff(_)) { bytes.min(32 << 20) } else { bytes }));
        while recent.len() > MOST_OPEN
            || (recent.len() > 4 && recent.iter().map(|own| own.1).sum::<usize>() > OPEN_BYTES)
        {
            recent.pop_back();
        }
    }

    /// From a file's header and its sidecars. It starts at the map's first sample.
    pub fn sheet(&self, path: &Path, progress: &Progress) -> Result<Sheet> {
        let mut tiff = None;
        let (size, own) = match format_of(path, &text::head(path)?) {
            Some(Format::Tiff) => {
                let tiff = tiff.insert(guarded(|| GeoTiff::open(path, self.hints(), &self.beside, progress))?);
                let voids = if tiff.is_picture { Vec::new() } else { tiff.reference.voids.clone() };
                (tiff.size(), Reference { voids, ..tiff.reference.clone() })
            }
            Some(Format::Srtm) => headerless::srtm_header(path, self.hints(), progress)?,
            Some(Format::AsciiGrid) => ascii_grid::read_header(path)?,
            _ => bail!("it is not a TIFF, .hgt or .asc height map"),
        };
        ensure!(size[0].min(size[1]) > 0, "it is {} × {}, and has no samples", size[0], size[1]);
        let mut sheet = Sheet {
            path: path.to_owned(),
            window: Window::whole(size),
            reference: sidecars::add_to(own, path, &self.beside, progress),
            strip_readers: tiff.as_ref().and_then(|tiff| tiff.strip_readers),
            open: Mutex::default(),
        };
        if let Some(open) = tiff.filter(|tiff| !tiff.is_picture).map(|tiff| Arc::new(Open::Tiff(tiff.into()))) {
            sheet.open = Arc::downgrade(&open).into();
            self.keep(&sheet, &open);
        }
        Ok(sheet)
    }

    fn open(&self, sheet: &Sheet) -> Result<Arc<Open>> {
        let mut known = sheet.open.lock().unwrap_or_else(PoisonError::into_inner);
        let afresh = || {
            // Its notices were given with its header.
            let (path, hints, quiet) = (&sheet.path, self.hints(), &Progress::default());
            let tiff = is_tiff(path).then(|| GeoTiff::open(path, hints, &self.beside, quiet)).transpose()?;
            let (size, open) = match tiff.filter(|tiff| !tiff.is_picture) {
                Some(tiff) => (tiff.size(), Open::Tiff(tiff.into())),
                None => read_stored(path, hints, &self.beside, quiet)
                    .map(|map| (map.size(), Open::Whole(map.samples, map.format)))?,
            };
            ensure!(size == sheet.window.size, "it changed while it was being read");
            Ok(Arc::new(open))
        };
        let open = known.upgrade().map_or_else(|| guarded(afresh), Ok)?;
        *known = Arc::downgrade(&open);
        self.keep(sheet, &open);
        Ok(open)
    }

    pub fn format(&self, sheet: &Sheet) -> Result<String> {
        let format = self.open(sheet).and_then(|open| match &*open {
            Open::Tiff(tiff) => Ok(tiff.format()?.0),
            Open::Whole(_, format) => Ok(format.clone()),
        });
        format.with_context(|| sheet.blame())
    }

    /// The heights in a `part` of the map that lies within the sheet.
    pub fn read(&self, sheet: &Sheet, part: Window) -> Result<Vec<f32>> {
        let read = || match &*self.open(sheet)? {
            Open::Tiff(tiff) => tiff.read(sheet.as_stored(part)),
            Open::Whole(samples, _) => Ok(sheet.as_stored(part).cut_from(samples, sheet.window.size[0])),
        };
        let mut samples = guarded(read).with_context(|| sheet.blame())?;
        sheet.reference.calibrate(&mut samples, self.hints.void);
        window::flip(&mut samples, part.size[0], sheet.reference.flips());
        Ok(samples)
    }

    /// The one height of such a part, if the file has no bytes for it.
    pub fn flat(&self, sheet: &Sheet, part: Window) -> Option<f32> {
        // Looking must not cost a whole file.
        let open = sheet.open.lock().ok()?.upgrade()?;
        let Open::Tiff(tiff) = &*open else { return None };
        let mut height = [tiff.flat(sheet.as_stored(part))?];
        sheet.reference.calibrate(&mut height, self.hints.void);
        Some(height[0])
    }
}

pub fn is_tiff(path: &Path) -> bool {
    text::head(path).is_ok_and(|head| format_of(path, &head) == Some(Format::Tiff))
}

impl Sheet {
    fn as_stored(&self, part: Window) -> Window {
        part.within(self.window).mirrored(self.window.size, self.reference.flips())
    }

    pub fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    fn blame(&self) -> String {
        format!("in {}", self.name())
    }
}
