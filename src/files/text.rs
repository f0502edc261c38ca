//! Text, however an editor saved it.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::InputError;

/// The size of the largest text file, in bytes.
pub(super) const MOST_BYTES: usize = 4 << 20;

/// The text of a file, with `\n` for every line ending. The error names the file.
pub(crate) fn read_text(path: &Path) -> Result<String, InputError> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| error.to_string())
        .and_then(|_| decode(&bytes))
        .map_err(|cause| InputError(format!("{}: {cause}", path.display())))
}

/// Reads UTF-8 and UTF-16, with or without a byte-order mark, and takes anything else for Windows-1252.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, String> {
    if bytes.len() > MOST_BYTES {
        return Err(format!("is larger than the limit of {} MiB", MOST_BYTES >> 20));
    }
    let (encoding, mark) = match (Encoding::for_bom(bytes), bytes) {
        (_, [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..]) => return Err("is UTF-32; save it as UTF-8".into()),
        (Some(found), _) => found,
        (None, [1..=255, 0, ..]) => (UTF_16LE, 0),
        (None, [0, 1..=255, ..]) => (UTF_16BE, 0),
        (None, _) if str::from_utf8(bytes).is_ok() => (encoding_rs::UTF_8, 0),
        (None, _) => (WINDOWS_1252, 0),
    };
    let text = encoding
        .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
        .ok_or_else(|| format!("begins as {} but is damaged or cut short; save it as UTF-8", encoding.name()))?;
    if text.contains('\0') {
        return Err("is not a text file".into());
    }
    // Files that were joined together have byte-order marks further in.
    Ok(text.replace("\r\n", "\n").replace('\r', "\n").replace('\u{feff}', ""))
}
