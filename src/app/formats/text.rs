//! Text as people really save it. Every text format is read through here.

use std::io::Read;
use std::path::Path;

use anyhow::{Result, ensure};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Reads a whole file, refusing one of more than `limit` bytes.
pub fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    ensure!(!path.is_dir(), "it is a folder");
    let file = std::fs::File::open(path)?;
    let mut bytes = Vec::new();
    // Checked twice, since a pipe or a device has no length to go by.
    let fits = file.metadata()?.len() <= limit && file.take(limit + 1).read_to_end(&mut bytes)? as u64 <= limit;
    ensure!(fits, "it is larger than the limit of {} MiB", limit >> 20);
    Ok(bytes)
}

/// Enough of a file to tell its kind.
pub fn head(path: &Path) -> Result<Vec<u8>> {
    ensure!(!path.is_dir(), "it is a folder");
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(4096).read_to_end(&mut bytes)?;
    ensure!(!bytes.is_empty(), "it is empty");
    Ok(bytes)
}

pub fn read(path: &Path, limit: u64) -> Result<String> {
    // Clean text, which may be very large, is not copied.
    Ok(match String::from_utf8(read_bytes(path, limit)?) {
        Ok(clean) if !clean.contains(['\r', '\0', '\u{1a}', '\u{feff}']) => clean,
        Ok(text) => decode(text.as_bytes()),
        Err(other) => decode(other.as_bytes()),
    })
}

/// A line up to its `#` comment, trimmed. Old Windows programs print what is not a number as `1.#QNAN` or `-1.#IND`.
pub fn without_comment(line: &str) -> &str {
    let is_number = |at: usize| line[..at].ends_with(['.', ',']) && line[at + 1..].starts_with(['I', 'Q', 'S', 'J']);
    line[..line.match_indices('#').map(|found| found.0).find(|&at| !is_number(at)).unwrap_or(line.len())].trim()
}

/// Each line that has more than a comment on it, with its number.
pub fn content_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(without_comment)).filter(|line| !line.1.is_empty())
}

/// A number from among words that spaces part, so that a comma can only be a decimal one or a stray.
/// It is NaN for any C library's spelling of that, or of infinity.
pub fn number(word: &str) -> Option<f64> {
    let unusual = || {
        let word = word.trim_end_matches(',').replace(',', ".").to_lowercase();
        let is_none = ["1.#", "nan("].iter().any(|start| word.trim_start_matches(['+', '-']).starts_with(start));
        if is_none { Some(f64::NAN) } else { word.parse().ok() }
    };
    word.parse().ok().or_else(unusual)
}

/// A word from a file, fit for a message however long or strange it is.
pub fn quote(word: &str) -> String {
    format!("{:?}", word.chars().take(40).collect::<String>())
}

/// UTF-8 or UTF-16, with or without a byte-order mark, and else Windows' western code page.
/// Every kind of line ending becomes `\n`.
pub fn decode(bytes: &[u8]) -> String {
    let encoding = Encoding::for_bom(bytes).map(|marked| marked.0).unwrap_or_else(|| match bytes {
        [1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, ..] => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    });
    let text = encoding.decode_with_bom_removal(bytes).0;
    // DOS editors end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    if text.contains('\r') {
        text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_way_of_saving_reads_the_same() {
        let windows = "a = \"é\"\r\nb = 2\r\n";
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
        let marked = format!("\u{feff}{windows}");
        for bytes in [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(windows, u16::to_le_bytes),
            utf16(windows, u16::to_be_bytes),
            b"a = \"\xe9\"\rb = 2\r\x1a".to_vec(),
        ] {
            assert_eq!(decode(&bytes), "a = \"é\"\nb = 2\n");
        }
    }
}
