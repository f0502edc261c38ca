//! Reads an MCAP file from its start, with no need for the index that a cut-off file lacks.

use std::collections::HashMap;
use std::io::Read;

use mcap::McapError;
use mcap::records::op;
use mcap::sans_io::{LinearReadEvent, LinearReader, LinearReaderOptions};

use super::catalog::{Catalog, LARGEST_RECORD, Record, Stop, Visit, printable, quoted};
use super::fields::Fields;
use super::unpack::Budget;
use crate::io::inputs::Time;

/// The name and key of the metadata record in which a recording keeps its parameters.
pub(crate) const PARAMETERS: (&str, &str) = ("tautline", "parameters");
/// A record's length may lie, so memory is taken only as the bytes come: this many at a time.
const LONGEST_READ: usize = 1 << 20;
/// What even an empty record is charged, in bytes, since it too takes time.
const RECORD_COST: usize = 64;

pub(super) fn scan(
    mut bytes: impl Read,
    wary: bool,
    mut budget: Budget,
    catalog: &mut Catalog,
    visit: Visit,
) -> Result<(), Stop> {
    let options = LinearReaderOptions::default().with_record_length_limit(LARGEST_RECORD);
    let mut reader =
        LinearReader::new_with_options(options.with_validate_chunk_crcs(true).with_prevalidate_chunk_crcs(wary));
    let mut channels = Channels::default();
    while let Some(event) = reader.next_event() {
        match event.map_err(|error| stop(error, budget.left))? {
            LinearReadEvent::ReadRequest(wanted) => {
                let length = bytes.read(reader.insert(wanted.min(LONGEST_READ))).map_err(Stop::damaged)?;
                budget.spend(length)?;
                reader.notify_read(length);
            }
            LinearReadEvent::Record { opcode: 0, .. } => return Err(Stop::Spoilt("the rest of it is blank".into())),
            LinearReadEvent::Record { opcode, data } => {
                budget.spend(RECORD_COST + data.len())?;
                if let Some(record) = channels.take(opcode, Fields(data), catalog)? {
                    visit(record)?;
                }
            }
        }
    }
    Ok(())
}

fn stop(error: McapError, most: u64) -> Stop {
    match error {
        McapError::UnexpectedEof => Stop::damaged("it is cut off"),
        McapError::RecordTooLarge { len, .. } | McapError::ChunkTooLarge(len) => Stop::too_large(len, most),
        McapError::BadChunkCrc { .. } => Stop::Spoilt("a chunk's checksum is wrong".into()),
        other => Stop::Spoilt(quoted(other)),
    }
}

/// The file's schemas and channels so far, by their ids.
#[derive(Default)]
struct Channels {
    types: HashMap<[u8; 2], String>,
    topics: HashMap<[u8; 2], usize>,
}

impl Channels {
    /// Takes note of a record, and gives it back if it is a message.
    fn take<'a>(
        &mut self,
        opcode: u8,
        mut fields: Fields<'a>,
        catalog: &mut Catalog,
    ) -> Result<Option<Record<'a>>, Stop> {
        match opcode {
            op::SCHEMA => {
                self.types.insert(fields.fixed()?, printable(fields.sized()?)?);
            }
            op::CHANNEL => {
                let (id, schema, topic, encoding) =
                    (fields.fixed()?, fields.fixed()?, fields.sized()?, fields.sized()?);
                let ros_type = self.types.get(&schema).map_or("unknown", String::as_str);
                let place = if encoding == b"ros1" { Catalog::place_ros1 } else { Catalog::place };
                self.topics.insert(id, place(catalog, topic, ros_type.as_bytes())?);
            }
            op::MESSAGE => {
                let channel = self.topics.get(&fields.fixed()?);
                let topic = *channel.ok_or_else(|| Stop::damaged("a message is on an unknown channel"))?;
                let (_sequence, received, _sent) = (fields.fixed::<4>()?, fields.fixed()?, fields.fixed::<8>()?);
                return Ok(Some(Record { topic, received: Time(i64::from_le_bytes(received)), data: fields.0 }));
            }
            op::METADATA if fields.sized()? == PARAMETERS.0.as_bytes() => {
                let mut map = Fields(fields.sized()?);
                if map.sized()? == PARAMETERS.1.as_bytes() {
                    catalog.parameters = crate::io::text::decode(map.sized()?).ok();
                }
            }
            _ => {}
        }
        Ok(None)
    }
}
