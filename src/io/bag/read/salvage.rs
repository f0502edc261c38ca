//! Picks the messages out of a sqlite3 file that SQLite can no longer walk.
//!
//! A table's inner pages are written after the leaves below them, so a file that is cut in half can lose the way to
//! every message in the half that is left. This reads the leaves as they lie, by <https://sqlite.org/fileformat.html>.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use super::catalog::{LARGEST_RECORD, Stop};

const TABLE_LEAF: u8 = 0x0d;

/// A row of the table `messages`.
pub(super) struct Row<'a> {
    pub id: i64,
    pub topic_id: i64,
    pub timestamp: i64,
    pub data: &'a [u8],
}

/// Gives every whole row that has the shape of a message to `visit`, in the order of the pages.
pub(super) fn salvage(path: &Path, visit: &mut dyn FnMut(Row) -> Result<(), Stop>) -> Result<(), Stop> {
    let Some(mut pages) = Pages::open(path) else { return Ok(()) };
    for number in 2.. {
        let Some(page) = pages.read(number) else { break };
        let cells = if page[0] == TABLE_LEAF { big_endian(&page[3..5]) as usize } else { 0 };
        for pointer in page[8..].chunks_exact(2).take(cells) {
            let cell = page.get(big_endian(pointer) as usize..).and_then(|cell| pages.payload(cell));
            if let Some(row) = cell.as_ref().and_then(|(id, payload)| message(*id, payload)) {
                visit(row)?;
            }
        }
    }
    Ok(())
}

struct Pages {
    file: File,
    size: u64,
    /// The bytes of a page that are not reserved.
    usable: usize,
    /// How many more bytes the rows may hold. Real rows share none, so together they are no larger than the file.
    left: u64,
}

impl Pages {
    fn open(path: &Path) -> Option<Self> {
        let (mut file, mut header) = (File::open(path).ok()?, [0; 21]);
        file.read_exact(&mut header).ok()?;
        let size = Some(big_endian(&header[16..18])).filter(|&size| size != 1).unwrap_or(65536);
        let left = file.metadata().ok()?.len().saturating_mul(2);
        (size >= 512).then(|| Self { file, size, usable: size as usize - usize::from(header[20]), left })
    }

    fn read(&mut self, number: u64) -> Option<Vec<u8>> {
        let mut page = vec![0; self.usable];
        self.file.seek(SeekFrom::Start(number.checked_sub(1)? * self.size)).ok()?;
        self.file.read_exact(&mut page).ok()?;
        Some(page)
    }

    /// The row id and the whole record of the cell that `cell` starts with.
    fn payload(&mut self, mut cell: &[u8]) -> Option<(i64, Vec<u8>)> {
        let length = varint(&mut cell).filter(|&length| length <= LARGEST_RECORD as u64)? as usize;
        let id = varint(&mut cell)? as i64;
        let (most, least) = (self.usable - 35, (self.usable - 12) * 32 / 255 - 23);
        let local = match length {
            _ if length <= most => length,
            _ => Some(least + (length - least) % (self.usable - 4)).filter(|&local| local <= most).unwrap_or(least),
        };
        let mut payload = cell.split_off(..local)?.to_vec();
        let mut next = cell.get(..4).map_or(0, big_endian);
        self.left = self.left.checked_sub(local as u64)?;
        while payload.len() < length {
            self.left = self.left.checked_sub((length - payload.len()).min(self.usable) as u64)?;
            let page = self.read(next)?;
            next = big_endian(&page[..4]);
            payload.extend(page[4..].iter().take(length - payload.len()));
        }
        Some((id, payload))
    }
}

/// The record as a message, if its columns are the row id, two integers and a blob.
fn message(id: i64, record: &[u8]) -> Option<Row<'_>> {
    let mut header = record;
    let mut body = record.get(usize::try_from(varint(&mut header)?).ok()?..)?;
    varint(&mut header).filter(|&kind| kind == 0)?;
    let mut integer = || match varint(&mut header)? {
        kind @ 1..=6 => {
            let bytes = body.split_off(..[1, 2, 3, 4, 6, 8][kind as usize - 1])?;
            let unused = 64 - 8 * bytes.len();
            Some((big_endian(bytes) << unused) as i64 >> unused)
        }
        kind @ 8..=9 => Some(kind as i64 - 8),
        _ => None,
    };
    let (topic_id, timestamp) = (integer()?, integer()?);
    let blob = varint(&mut header).filter(|kind| *kind >= 12 && kind % 2 == 0)?;
    Some(Row { id, topic_id, timestamp, data: body.get(..usize::try_from((blob - 12) / 2).ok()?)? })
}

fn big_endian(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |value, &byte| value << 8 | u64::from(byte))
}

/// Takes SQLite's integer of one to nine bytes off `bytes`.
fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let mut value = 0;
    for _ in 0..8 {
        let byte = *bytes.split_off_first()?;
        value = value << 7 | u64::from(byte & 0x7f);
        if byte < 0x80 {
            return Some(value);
        }
    }
    Some(value << 8 | u64::from(*bytes.split_off_first()?))
}
