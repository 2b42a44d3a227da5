//! Large GeoTIFFs, written a block at a time with none of the product's code.

use std::fs::File;
use std::io::{BufWriter, Seek, SeekFrom, Write};
use std::path::Path;

/// An uncompressed BigTIFF of 16-bit samples, in metres. 0 marks a void.
#[derive(Clone, Copy)]
pub struct GeoTiff {
    pub size: [usize; 2],
    /// A tile's columns and rows; with no columns, a strip's rows.
    pub block: [usize; 2],
    /// Column i and row j are at x0 + a i + b j and y0 + c i + d j.
    pub transform: [f64; 6],
}

impl GeoTiff {
    pub fn tiled(size: [usize; 2], spacing: f64) -> Self {
        Self { size, block: [256; 2], transform: [500_000.0, spacing, 0.0, 5e6, 0.0, -spacing] }
    }

    /// `row` fills in a row's samples from a column on. A block that `is_written` leaves out is sparse.
    pub fn write_sparse(
        self,
        path: &Path,
        is_written: impl Fn([usize; 2]) -> bool,
        row: impl Fn([usize; 2], &mut [u16]),
    ) {
        let (mut file, is_tiled) = (BufWriter::new(File::create(path).unwrap()), self.block[0] > 0);
        let block = [if is_tiled { self.block[0] } else { self.size[0] }, self.block[1]];
        file.write_all(b"II+\0\x08\0\0\0\0\0\0\0\0\0\0\0").unwrap();
        let (mut offsets, mut lengths, mut at) = (Vec::new(), Vec::new(), 16u64);
        for top in (0..self.size[1]).step_by(block[1]) {
            for left in (0..self.size[0]).step_by(block[0]) {
                let rows = if is_tiled { block[1] } else { block[1].min(self.size[1] - top) };
                let mut samples = vec![0; block[0] * rows * usize::from(is_written([left, top]))];
                for (y, line) in (top..self.size[1]).zip(samples.chunks_mut(block[0])) {
                    row([left, y], &mut line[..block[0].min(self.size[0] - left)]);
                }
                file.write_all(bytemuck::cast_slice(&samples)).unwrap();
                offsets.push(if samples.is_empty() { 0 } else { at });
                lengths.push(2 * samples.len() as u64);
                at += 2 * samples.len() as u64;
            }
        }
        let shorts = |values: &[u16]| (3u16, values.len(), bytemuck::cast_slice(values).to_vec());
        let long = |value: usize| (4, 1, (value as u32).to_le_bytes().to_vec());
        let table = |values: &[u64]| (16, values.len(), bytemuck::cast_slice(values).to_vec());
        let [x, a, b, y, c, d] = self.transform;
        let matrix = [[a, b, 0.0, x], [c, d, 0.0, y], [0.0; 4], [0.0, 0.0, 0.0, 1.0]];
        let mut tags =
            vec![(256u16, long(self.size[0])), (257, long(self.size[1])), (258, shorts(&[16])), (262, shorts(&[1]))];
        tags.extend(match is_tiled {
            true => vec![(322, long(block[0])), (323, long(block[1])), (324, table(&offsets)), (325, table(&lengths))],
            false => vec![(273, table(&offsets)), (278, long(block[1])), (279, table(&lengths))],
        });
        tags.push((34264, (12, 16, bytemuck::cast_slice(&matrix).to_vec())));
        tags.push((34735, shorts(&[1, 1, 0, 2, 1024, 0, 1, 1, 3072, 0, 1, 32632])));
        tags.push((42113, (2, 2, b"0\0".to_vec())));
        let mut entries = (tags.len() as u64).to_le_bytes().to_vec();
        for (code, (kind, count, mut bytes)) in tags {
            if bytes.len() > 8 {
                file.write_all(&bytes).unwrap();
                (bytes, at) = (at.to_le_bytes().to_vec(), at + bytes.len() as u64);
            }
            bytes.resize(8, 0);
            entries
                .extend([&code.to_le_bytes()[..], &kind.to_le_bytes(), &(count as u64).to_le_bytes(), &bytes].concat());
        }
        file.write_all(&[entries, vec![0; 8]].concat()).unwrap();
        file.seek(SeekFrom::Start(8)).unwrap();
        file.write_all(&at.to_le_bytes()).unwrap();
        file.flush().unwrap();
    }

    pub fn write(self, path: &Path, height: impl Fn(usize, usize) -> u16) {
        self.write_sparse(path, |_| true, |[left, y], row| (left..).zip(row).for_each(|(x, own)| *own = height(x, y)));
    }
}
