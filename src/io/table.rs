//! The rows of a CSV file.

use csv_core::{ReadFieldResult, ReaderBuilder};

/// Its cells, without quotes and the spaces round them.
pub(crate) type Row = Vec<String>;

/// The rows that are not blank, each with the line on which it ends. Several spaces part cells as one does.
pub(crate) fn rows(text: &str, separator: u8) -> impl Iterator<Item = (u64, Row)> {
    let (mut reader, mut rest) = (ReaderBuilder::new().delimiter(separator).build(), text.as_bytes());
    let (mut cell, mut row) = (Vec::new(), Row::new());
    std::iter::from_fn(move || {
        loop {
            let mut piece = [0; 64];
            let (result, read, written) = reader.read_field(rest, &mut piece);
            let line = reader.line() - u64::from(rest[..read].ends_with(b"\n"));
            rest = &rest[read..];
            cell.extend(&piece[..written]);
            let ReadFieldResult::Field { record_end } = result else {
                if result == ReadFieldResult::End {
                    return None;
                }
                continue;
            };
            // A quote after a space is not one to the reader.
            let text = String::from_utf8_lossy(&cell);
            let text = text.strip_prefix(" \"").and_then(|text| text.strip_suffix('"')).unwrap_or(&text).trim();
            row.extend((separator != b' ' || !text.is_empty()).then(|| text.to_owned()));
            cell.clear();
            if record_end
                && let Some(whole) = Some(std::mem::take(&mut row)).filter(|row| row.iter().any(|it| !it.is_empty()))
            {
                return Some((line, whole));
            }
        }
    })
}
