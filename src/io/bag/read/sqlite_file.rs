//! Reads a sqlite3 file without locking it or leaving anything beside it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use rusqlite::config::DbConfig;
use rusqlite::{Connection, OpenFlags};

use super::catalog::{Catalog, LARGEST_RECORD, MOST_TOPICS, Record, Stop, Visit, quoted};
use super::salvage::{Row, salvage};
use crate::io::inputs::Time;

impl From<rusqlite::Error> for Stop {
    fn from(error: rusqlite::Error) -> Self {
        Self::Damaged(quoted(error))
    }
}

pub(super) fn scan(path: &Path, catalog: &mut Catalog, visit: Visit) -> Result<(), Stop> {
    let is_pending = |ending: &&str| beside(path, ending).metadata().is_ok_and(|file| file.is_file() && file.len() > 0);
    let Some(log) = ["-wal", "-journal"].into_iter().find(is_pending) else {
        let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
        return scan_database(Connection::open_with_flags(immutable_uri(path), flags)?, path, catalog, visit);
    };
    // A recorder that died left its last messages in the log. Applying that writes, so it is done to a copy.
    let folder = tempfile::tempdir().map_err(Stop::no_room)?;
    let copy = folder.path().join("bag.db3");
    for ending in ["", log] {
        let mut from = std::fs::File::open(beside(path, ending)).map_err(Stop::damaged)?;
        let mut to = std::fs::File::create(beside(&copy, ending)).map_err(Stop::no_room)?;
        std::io::copy(&mut from, &mut to).map_err(Stop::no_room)?;
    }
    scan_database(Connection::open(&copy)?, &copy, catalog, visit)
}

fn beside(path: &Path, ending: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(ending);
    name.into()
}

/// Even a read-only connection makes files beside a database, unless it is told that the database cannot change.
fn immutable_uri(path: &Path) -> String {
    let escaped: String = path.as_os_str().as_encoded_bytes().iter().map(|byte| format!("%{byte:02x}")).collect();
    format!("file:{escaped}?immutable=1")
}

fn scan_database(database: Connection, path: &Path, catalog: &mut Catalog, visit: Visit) -> Result<(), Stop> {
    // A view could compute for ever. The pragma lets a file open that is shorter than its header says.
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW, false)?;
    database.execute_batch("PRAGMA trusted_schema = OFF; PRAGMA writable_schema = ON")?;
    let mut topics = HashMap::new();
    let listed = list_topics(&database, catalog, &mut topics);
    if topics.is_empty() {
        return listed;
    }
    let wanted = topics.iter().filter(|(_, place)| catalog.wanted.contains(place)).map(|(id, _)| id.to_string());
    let wanted = wanted.collect::<Vec<_>>().join(",");
    let mut give = |row: Row| match topics.get(&row.topic_id) {
        Some(&topic) => visit(Record { topic, received: Time(row.timestamp), data: row.data }),
        None => Ok(()),
    };
    let mut last = i64::MIN;
    let mut stopped = None;
    let read = read_rows(&database, &wanted, |row, length| {
        last = row.id;
        stopped =
            if length > LARGEST_RECORD as u64 { Some(Stop::too_large(length, u64::MAX)) } else { give(row).err() };
        stopped.is_none()
    });
    match (stopped, read) {
        (Some(stop), _) => Err(stop),
        (None, Ok(())) => listed,
        (None, Err(error)) => {
            salvage(path, &mut |row| if row.id > last { give(row) } else { Ok(()) })?;
            Err(error.into())
        }
    }
}

fn list_topics(database: &Connection, catalog: &mut Catalog, topics: &mut HashMap<i64, usize>) -> Result<(), Stop> {
    let mut query = database.prepare(&format!("SELECT id, name, type FROM topics LIMIT {}", MOST_TOPICS + 1))?;
    let mut rows = query.query([])?;
    while let Some(row) = rows.next()? {
        let text = |column| row.get_ref(column).map(|value| value.as_bytes().unwrap_or_default());
        topics.insert(row.get(0)?, catalog.place(text(1)?, text(2)?)?);
    }
    Ok(())
}

/// Gives each row and the length of its data to `more`, while that says so. Only `wanted` topics' data is fetched.
fn read_rows(database: &Connection, wanted: &str, mut more: impl FnMut(Row, u64) -> bool) -> rusqlite::Result<()> {
    let mut query = database.prepare(&format!(
        "SELECT rowid, topic_id, timestamp, octet_length(data),
            CASE WHEN topic_id IN ({wanted}) AND octet_length(data) <= {LARGEST_RECORD} THEN data END
         FROM messages ORDER BY rowid"
    ))?;
    let mut rows = query.query([])?;
    while let Some(row) = rows.next()? {
        let (data, length) = (row.get_ref(4)?.as_bytes().unwrap_or_default(), row.get::<_, i64>(3)?);
        if !more(Row { id: row.get(0)?, topic_id: row.get(1)?, timestamp: row.get(2)?, data }, length as u64) {
            break;
        }
    }
    Ok(())
}
