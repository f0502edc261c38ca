//! Text, however an editor saved it.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use crate::error::InputError;
use crate::params::yaml::MOST_BYTES;
#[cfg(feature = "tools")]
use crate::params::yaml::from_yaml;

/// The text of a file, with `\n` for every line ending. The error names the file.
pub(crate) fn read_text(path: &Path) -> Result<String, InputError> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| error.to_string())
        .and_then(|_| decode(&bytes))
        .map_err(|cause| InputError(format!("{}: {cause}", path.display())))
}

/// Reads UTF-8 and UTF-16, with or without a byte-order mark.
///
/// No code page is guessed: its letters become U+FFFD, which does no harm in a comment and shows anywhere else.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, String> {
    if bytes.len() > MOST_BYTES {
        return Err(format!("is larger than the limit of {} MiB", MOST_BYTES >> 20));
    }
    decode_any_size(bytes)
}

/// [`decode`] for a file that has a limit of its own.
pub(crate) fn decode_any_size(bytes: &[u8]) -> Result<String, String> {
    let strictly = |encoding: &'static Encoding, bytes| {
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
        text.ok_or_else(|| format!("begins as {} but is damaged or cut short; save it as UTF-8", encoding.name()))
    };
    let text = match (Encoding::for_bom(bytes), bytes) {
        (_, [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..]) => return Err("is UTF-32; save it as UTF-8".into()),
        (Some((encoding, mark)), _) => strictly(encoding, &bytes[mark..])?,
        (None, [1..=255, 0, ..]) => strictly(UTF_16LE, bytes)?,
        (None, [0, 1..=255, ..]) => strictly(UTF_16BE, bytes)?,
        (None, _) => match String::from_utf8_lossy(bytes) {
            // Two bytes of a code page can spell a control character by chance.
            Cow::Owned(mended) => mended.replace(|letter| ('\u{7f}'..'\u{a0}').contains(&letter), "\u{fffd}").into(),
            utf8 => utf8,
        },
    };
    if text.contains('\0') {
        return Err("is not a text file".into());
    }
    // Files that were joined together have byte-order marks further in.
    Ok(text.replace("\r\n", "\n").replace('\r', "\n").replace('\u{feff}', ""))
}

/// Reads a YAML file into `T`. The error names the file, the key, the cause and the line.
#[cfg(feature = "tools")]
pub(crate) fn read_yaml<T: serde::de::DeserializeOwned>(path: &Path) -> Result<T, InputError> {
    from_yaml(&read_text(path)?).map_err(|cause| InputError(format!("{}: {cause}", path.display())))
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "# größe\nwidth: 6\n";

    fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(unit).collect()
    }

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let marked = format!("\u{feff}{TEXT}");
        for text in [TEXT, &marked, &marked.replace('\n', "\r\n"), &TEXT.replace('\n', "\r")] {
            for bytes in [text.as_bytes().to_vec(), utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)] {
                assert_eq!(decode(&bytes).as_deref(), Ok(TEXT));
            }
        }
    }

    #[test]
    fn a_comment_in_a_code_page_does_no_harm() {
        assert_eq!(decode(b"# \x8c\xc2\x95\nwidth: 6").unwrap(), "# \u{fffd}\u{fffd}\nwidth: 6");
    }

    #[test]
    fn what_is_no_text_is_named() {
        assert!(decode(b"\xff\xfea\0b").unwrap_err().contains("UTF-16LE"));
        assert!(decode(b"\xff\xfe\0\0a\0\0\0").unwrap_err().contains("UTF-32"));
        assert!(decode(b"\x89PNG\r\n\x1a\n\0\0").unwrap_err().contains("not a text file"));
    }

    #[test]
    fn an_endless_file_is_refused() {
        let error = read_text(Path::new("/dev/zero")).unwrap_err().to_string();
        assert_eq!(error, "/dev/zero: is larger than the limit of 4 MiB");
    }
}
