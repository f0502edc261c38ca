//! Reads a ROS 1 bag of format 2.0 from its start, with no need for the index that a cut-off file lacks.
//!
//! The `rosbag` crate is not used because it panics on such a file, and unpacks chunks without a bound.

use std::collections::HashMap;
use std::io::{self, BufRead, BufReader, Read};

use super::catalog::{Catalog, LARGEST_RECORD, Record, Stop, Visit};
use super::fields::Fields;
use super::unpack::Budget;
use crate::io::inputs::Time;

pub(super) const MAGIC: &[u8] = b"#ROSBAG V2.0\n";
const MESSAGE: u8 = 2;
const CHUNK: u8 = 5;
const CONNECTION: u8 = 7;
/// What even an empty record is charged, in bytes, since it too takes time.
const RECORD_COST: usize = 64;

pub(super) fn scan(mut bytes: impl BufRead, budget: Budget, catalog: &mut Catalog, visit: Visit) -> Result<(), Stop> {
    bytes.read_exact(&mut [0; MAGIC.len()]).map_err(unreadable)?;
    Reader { budget, catalog, visit, connections: HashMap::new() }.records(&mut bytes, false)
}

struct Reader<'a, 'v> {
    budget: Budget,
    catalog: &'a mut Catalog,
    visit: Visit<'v>,
    /// The place of each one's topic.
    connections: HashMap<[u8; 4], usize>,
}

impl Reader<'_, '_> {
    fn records(&mut self, bytes: &mut dyn BufRead, in_chunk: bool) -> Result<(), Stop> {
        let (mut header, mut data) = (Vec::new(), Vec::new());
        while !bytes.fill_buf().map_err(unreadable)?.is_empty() {
            self.block(bytes, &mut header)?;
            let [op] = field(&header, "op")?.fixed()?;
            if op == CHUNK && !in_chunk {
                self.chunk(field(&header, "compression")?.0, bytes)?;
                continue;
            }
            self.block(bytes, &mut data)?;
            match op {
                CONNECTION => {
                    let place = self.catalog.place_ros1(field(&header, "topic")?.0, field(&data, "type")?.0)?;
                    self.connections.insert(field(&header, "conn")?.fixed()?, place);
                }
                MESSAGE => {
                    let topic = self.connections.get(&field(&header, "conn")?.fixed()?);
                    let topic = *topic.ok_or_else(|| Stop::damaged("a message is on an unknown connection"))?;
                    let mut time = field(&header, "time")?;
                    let received = Time::from((i32::from_le_bytes(time.fixed()?), u32::from_le_bytes(time.fixed()?)));
                    (self.visit)(Record { topic, received, data: &data })?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// A recorder that was killed leaves its last chunk with a length of 0. If that is not packed, its records follow.
    fn chunk(&mut self, compression: &[u8], bytes: &mut dyn BufRead) -> Result<(), Stop> {
        let length = length(bytes)?;
        let mut packed = bytes.take(length);
        match compression {
            b"none" => self.records(&mut packed, true)?,
            b"bz2" => self.records(&mut BufReader::new(bzip2::read::BzDecoder::new(&mut packed)), true)?,
            b"lz4" => self.records(&mut BufReader::new(lz4::Decoder::new(&mut packed).map_err(unreadable)?), true)?,
            _ => return Err(Stop::damaged("a chunk has an unknown compression")),
        }
        io::copy(&mut packed, &mut io::sink()).map_err(unreadable)?;
        if packed.limit() > 0 { Err(cut_off()) } else { Ok(()) }
    }

    /// Its length may lie, so memory is taken only as the bytes come.
    fn block(&mut self, bytes: &mut dyn BufRead, into: &mut Vec<u8>) -> Result<(), Stop> {
        let length = length(bytes)?;
        if length > LARGEST_RECORD as u64 {
            return Err(Stop::too_large(length, self.budget.left));
        }
        into.clear();
        self.budget.spend(RECORD_COST + bytes.take(length).read_to_end(into).map_err(unreadable)?)?;
        if (into.len() as u64) < length { Err(cut_off()) } else { Ok(()) }
    }
}

fn length(bytes: &mut dyn BufRead) -> Result<u64, Stop> {
    let mut word = [0; 4];
    bytes.read_exact(&mut word).map_err(unreadable)?;
    Ok(u32::from_le_bytes(word).into())
}

/// The value in a header, which is a row of `name=value`.
fn field<'a>(header: &'a [u8], name: &str) -> Result<Fields<'a>, Stop> {
    let mut fields = Fields(header);
    while !fields.0.is_empty() {
        if let Some([b'=', value @ ..]) = fields.sized()?.strip_prefix(name.as_bytes()) {
            return Ok(Fields(value));
        }
    }
    Err(Stop::damaged(format!("a record lacks its field `{name}`")))
}

fn cut_off() -> Stop {
    Stop::damaged("it is cut off")
}

fn unreadable(error: io::Error) -> Stop {
    if error.kind() == io::ErrorKind::UnexpectedEof { cut_off() } else { Stop::damaged(error) }
}
