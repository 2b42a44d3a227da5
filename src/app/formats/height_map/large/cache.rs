//! A map's coarse tiles in the user's cache folder, so that only its first opening reads all of it.
//!
//! A file is a header and then a slot for each tile, the top level first. Each starts with a CRC of the map's key, of
//! its own place and of its bytes, so one that is stale, cut off, damaged or half written is just not there.

use std::fs::File;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use etcetera::BaseStrategy;
use patchwave::{Tile, TileId};

const VERSION: u32 = 1;
const FILE_BYTES: u64 = 1 << 30;
const FOLDER_BYTES: u64 = 8 << 30;
const HEADER_BYTES: u64 = 4096;
const SLOT_BYTES: u64 = 4 + Tile::BYTES as u64;

pub struct Cache {
    file: Mutex<File>,
    path: PathBuf,
    key: u64,
    size: [u32; 2],
    /// The finest that it holds.
    level: u32,
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

fn across(size: [u32; 2], level: u32) -> [u64; 2] {
    size.map(|side| u64::from(side - 1).div_ceil((Tile::SAMPLES as u64 - 1) << level))
}

/// What the tiles from `level` up take.
fn bytes_from(size: [u32; 2], level: u32) -> u64 {
    (level..=TileId::top(size).level).map(|level| SLOT_BYTES * across(size, level).iter().product::<u64>()).sum()
}

/// The finest level that fits in so many bytes with all above it. Those below `least` are quick to make again.
pub fn level_within(bytes: u64, size: [u32; 2], least: u32) -> u32 {
    let top = TileId::top(size).level;
    (least..top).find(|&level| bytes_from(size, level) <= bytes).unwrap_or(top)
}

/// Removes the files that have gone unused for longest, until so many more `bytes` fit.
fn make_room(folder: &Path, own: &Path, bytes: u64) -> io::Result<()> {
    let about = |path: PathBuf| path.metadata().and_then(|about| Ok((about.modified()?, about.len(), path))).ok();
    let paths = folder.read_dir()?.flatten().map(|entry| entry.path());
    let mut others: Vec<_> =
        paths.filter(|path| path != own && path.extension() == own.extension()).filter_map(about).collect();
    others.sort();
    let mut total = bytes;
    for (_, length, path) in others.into_iter().rev() {
        total += length;
        if total > FOLDER_BYTES {
            _ = std::fs::remove_file(path);
        }
    }
    Ok(())
}

impl Cache {
    /// `name` picks the file, and `state` says whether what it holds is current.
    pub fn open([name, state]: [String; 2], size: [u32; 2], least: u32) -> io::Result<Self> {
        let folder = etcetera::choose_base_strategy().map_err(io::Error::other)?.cache_dir().join("patchwave/terrain");
        let mut builder = std::fs::DirBuilder::new();
        // The map may be private.
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        builder.recursive(true).create(&folder)?;
        let (path, level) =
            (folder.join(format!("{:016x}.tiles", hash(&name))), level_within(FILE_BYTES - HEADER_BYTES, size, least));
        let writable = File::options().read(true).write(true).create(true).truncate(false).open(&path);
        let file = writable.or_else(|error| File::open(&path).or(Err(error)))?;
        _ = file.set_modified(SystemTime::now());
        let key = hash((VERSION, env!("CARGO_PKG_VERSION"), Tile::BYTES, name, state));
        Ok(Self { file: Mutex::new(file), path, key, size, level })
    }

    fn at<T>(&self, start: u64, work: impl FnOnce(&mut File) -> io::Result<T>) -> io::Result<T> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(start))?;
        work(&mut file)
    }

    fn checksum(&self, start: u64, bytes: &[u8]) -> [u8; 4] {
        let mut hasher = crc32fast::Hasher::new();
        [&self.key.to_le_bytes(), &start.to_le_bytes(), bytes].into_iter().for_each(|part| hasher.update(part));
        hasher.finalize().to_le_bytes()
    }

    fn read(&self, start: u64, length: u64) -> Option<Vec<u8>> {
        let mut bytes = vec![0; length as usize];
        self.at(start, |file| file.read_exact(&mut bytes)).ok()?;
        (bytes[..4] == self.checksum(start, &bytes[4..])).then(|| bytes.split_off(4))
    }

    fn write(&self, start: u64, bytes: &[u8]) -> io::Result<()> {
        let checked = [&self.checksum(start, bytes), bytes].concat();
        self.at(start, |file| file.write_all(&checked))
    }

    fn slot(&self, id: TileId) -> Option<u64> {
        let number = u64::from(id.at[1]) * across(self.size, id.level)[0] + u64::from(id.at[0]);
        (id.level >= self.level).then(|| HEADER_BYTES + bytes_from(self.size, id.level + 1) + number * SLOT_BYTES)
    }

    fn length(&self) -> u64 {
        HEADER_BYTES + bytes_from(self.size, self.level)
    }

    /// What `seal` was given, if the file is current and has not been cut off since.
    pub fn header(&self) -> Option<Vec<u8>> {
        let length = self.at(0, |file| file.metadata()).ok()?.len();
        self.read(0, HEADER_BYTES).filter(|_| length == self.length())
    }

    pub fn clear(&self) -> io::Result<()> {
        make_room(self.path.parent().unwrap_or(&self.path), &self.path, self.length())?;
        self.at(0, |file| file.set_len(0).and_then(|()| file.set_len(self.length())))
    }

    /// Marks it as complete.
    pub fn seal(&self, header: &[u8]) -> io::Result<()> {
        self.write(0, &[header, &vec![0; HEADER_BYTES as usize - 4 - header.len()]].concat())
    }

    /// Gives its room back, as on a full disk.
    pub fn discard(&self) {
        _ = self.at(0, |file| file.set_len(0));
        _ = std::fs::remove_file(&self.path);
    }

    pub fn get(&self, id: TileId) -> Option<Tile> {
        Tile::from_bytes(&self.read(self.slot(id)?, SLOT_BYTES)?).ok()
    }

    pub fn put(&self, id: TileId, tile: &Tile) -> io::Result<()> {
        self.slot(id).map_or(Ok(()), |start| self.write(start, &tile.to_bytes()))
    }
}

#[test]
fn the_files_that_were_used_last_stay() {
    let folder = tempfile::tempdir().unwrap();
    let names = ["a.tiles", "b.tiles", "c.tiles", "notes.txt"];
    for (age, name) in (0..).zip(names) {
        let file = File::create(folder.path().join(name)).unwrap();
        file.set_len(3 << 30).unwrap();
        file.set_modified(SystemTime::now() - std::time::Duration::from_secs(100 * age)).unwrap();
    }
    make_room(folder.path(), &folder.path().join("new.tiles"), FILE_BYTES).unwrap();
    assert_eq!(names.map(|name| folder.path().join(name).exists()), [true, true, false, true]);
}
