//! Puts messages in the order in which they were received.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rusqlite::Connection;

use super::catalog::{Record, Stop, Visit};
use crate::io::inputs::Time;

/// Messages that were written no later than this, in seconds, are sorted in memory.
const MOST_LATENESS: f64 = 5.0;
/// They may take this many bytes; past that the earliest is given out at once.
const MOST_HELD: usize = 32 << 20;
/// What holding even an empty message takes, in bytes.
const OVERHEAD: usize = 64;

/// Messages of equal time stay in the order in which they were written.
pub(super) enum Sorter {
    /// Most bags are in order.
    None,
    /// A recorder with several threads writes some messages a little late.
    Memory { lateness: f64, held: BinaryHeap<Reverse<Held>>, bytes: usize, count: u64 },
    /// A script may write one topic after another. That is sorted in a temporary database.
    Disk(Connection),
}

/// The time, the number, the topic and the data of a message.
type Held = (Time, u64, usize, Vec<u8>);

impl Sorter {
    /// For a bag in which no message stands behind one that was received more than `lateness` seconds after it.
    pub fn new(lateness: f64) -> Result<Self, Stop> {
        if lateness == 0.0 {
            return Ok(Self::None);
        } else if lateness <= MOST_LATENESS {
            return Ok(Self::Memory { lateness, held: BinaryHeap::new(), bytes: 0, count: 0 });
        }
        let database = Connection::open("").map_err(Stop::no_room)?;
        let tables = "PRAGMA journal_mode = OFF; BEGIN;
            CREATE TABLE held(received INTEGER, topic INTEGER, data BLOB); CREATE INDEX by_time ON held(received)";
        database.execute_batch(tables).map_err(Stop::no_room)?;
        Ok(Self::Disk(database))
    }

    pub fn push(&mut self, record: Record, visit: Visit) -> Result<(), Stop> {
        match self {
            Self::None => visit(record),
            Self::Memory { lateness, held, bytes, count } => {
                *count += 1;
                *bytes += OVERHEAD + record.data.len();
                held.push(Reverse((record.received, *count, record.topic, record.data.into())));
                while let Some(Reverse((received, _, topic, data))) = held.peek()
                    && (record.received.since(*received) > *lateness || *bytes > MOST_HELD)
                {
                    visit(Record { topic: *topic, received: *received, data })?;
                    *bytes -= OVERHEAD + data.len();
                    held.pop();
                }
                Ok(())
            }
            Self::Disk(database) => {
                let mut insert = database.prepare_cached("INSERT INTO held VALUES (?, ?, ?)").map_err(Stop::no_room)?;
                insert.execute((record.received.0, record.topic as u32, record.data)).map(drop).map_err(Stop::no_room)
            }
        }
    }

    /// Gives out the messages that are still held.
    pub fn finish(self, visit: Visit) -> Result<(), Stop> {
        match self {
            Self::None => {}
            Self::Memory { mut held, .. } => {
                while let Some(Reverse((received, _, topic, data))) = held.pop() {
                    visit(Record { topic, received, data: &data })?;
                }
            }
            Self::Disk(database) => {
                let mut query = database.prepare("SELECT * FROM held ORDER BY received, rowid")?;
                let mut rows = query.query([])?;
                while let Some(row) = rows.next()? {
                    let data = row.get_ref(2)?.as_bytes().unwrap_or_default();
                    visit(Record { topic: row.get::<_, u32>(1)? as usize, received: Time(row.get(0)?), data })?;
                }
            }
        }
        Ok(())
    }
}
