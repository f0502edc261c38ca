//! Sound bags of every kind.

use std::path::Path;

use mcap::Compression;

use super::fixture::*;
use crate::io::bag::Bag;

fn metadata(files: &str) -> Vec<u8> {
    format!("rosbag2_bagfile_information:\n  version: 3\n  relative_file_paths: [{files}]\n").into()
}

fn names_in(folder: &Path) -> Vec<std::ffi::OsString> {
    let mut names: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().file_name()).collect();
    names.sort();
    names
}

#[test]
fn every_storage_and_compression_gives_the_same_messages() {
    let messages = numbered(120);
    let each_packed: Vec<_> = messages.iter().map(|one| Stored { data: packed(&one.data), ..one.clone() }).collect();
    for (kind, bytes) in [
        ("mcap", mcap_bytes(&messages, chunked(None))),
        ("mcap without chunks", mcap_bytes(&messages, chunked(None).use_chunks(false))),
        ("mcap with zstd chunks", mcap_bytes(&messages, chunked(Some(Compression::Zstd)))),
        ("mcap with lz4 chunks", mcap_bytes(&messages, chunked(Some(Compression::Lz4)))),
        ("mcap, packed", packed(&mcap_bytes(&messages, chunked(None)))),
        ("mcap with packed messages", mcap_bytes(&each_packed, chunked(None))),
        ("sqlite", sqlite_bytes(&messages)),
        ("sqlite, packed", packed(&sqlite_bytes(&messages))),
        ("sqlite with packed messages", sqlite_bytes(&each_packed)),
    ] {
        assert!(read_bytes(&bytes).unwrap() == (messages.clone(), String::new()), "{kind}");
    }
}

#[test]
fn splits_with_no_metadata_are_read_in_the_order_of_their_numbers() {
    let messages = numbered(24);
    let folder = folder(&[("notes.txt", b"not a bag")]);
    for (number, part) in messages.chunks(2).enumerate() {
        std::fs::write(folder.path().join(format!("run_{number}.db3")), sqlite_bytes(part)).unwrap();
    }
    std::fs::write(folder.path().join("run_0.db3.zstd"), packed(&sqlite_bytes(&messages[..2]))).unwrap();
    assert!(read(folder.path()).unwrap() == (messages, String::new()));
}

#[test]
fn the_metadata_says_which_files_belong_to_the_bag() {
    let messages = numbered(4);
    let (first, second) = (sqlite_bytes(&messages[..2]), packed(&sqlite_bytes(&messages[2..])));
    let listed = metadata("old_name/b.db3, old_name/a.db3, lost.db3");
    let folder =
        folder(&[("metadata.yaml", &listed), ("b.db3", &first), ("a.db3.zstd", &second), ("stray.db3", &first)]);
    for path in [folder.path(), &folder.path().join("metadata.yaml")] {
        let (found, warnings) = read(path).unwrap();
        assert!(found == messages && warnings.contains("\"lost.db3\", which is missing"), "{warnings}");
    }
}

#[test]
fn useless_metadata_is_passed_over_with_a_warning() {
    let messages = numbered(4);
    for useless in [b"rosbag2_bagfile_information: [".to_vec(), Vec::new(), metadata("renamed.db3")] {
        let folder = folder(&[("metadata.yaml", &useless), ("run.db3", &sqlite_bytes(&messages))]);
        let (found, warnings) = read(folder.path()).unwrap();
        assert!(found == messages && warnings.contains("metadata.yaml"), "{warnings}");
    }
}

#[test]
fn messages_that_were_written_out_of_order_come_in_order() {
    let messages = numbered(200);
    let (mut slightly, mut by_topic) = (messages.clone(), messages.clone());
    slightly.chunks_mut(7).for_each(<[_]>::reverse);
    by_topic.sort_by_key(|message| message.topic.clone());
    for written in [slightly, by_topic] {
        assert!(read_bytes(&mcap_bytes(&written, chunked(None))).unwrap().0 == messages);
        assert!(read_bytes(&sqlite_bytes(&written)).unwrap().0 == messages);
    }
}

#[test]
fn reading_leaves_nothing_beside_a_database_whatever_its_name() {
    let (messages, folder) = (numbered(4), folder(&[]));
    let path = folder.path().join("50% of run #1?.db3");
    drop(write_sqlite(&path, &messages, "WAL"));
    let mut bag = Bag::open(&path, &mut || ()).unwrap();
    assert_eq!((bag.name().as_str(), bag.topics()[0].count), ("50% of run #1?", 2));
    let mut seen = Vec::new();
    let mut look = |_: crate::io::bag::read::Record| {
        seen = names_in(folder.path());
        std::ops::ControlFlow::Break(())
    };
    bag.read(&[0], &mut look).unwrap();
    assert_eq!(seen, [path.file_name().unwrap()]);
}

#[test]
fn messages_that_a_dead_recorder_left_in_the_log_are_read_and_the_log_stays() {
    let (messages, live) = (numbered(40), folder(&[]));
    let _recorder = write_sqlite(&live.path().join("run.db3"), &messages, "WAL");
    let [database, log] = ["run.db3", "run.db3-wal"].map(|name| std::fs::read(live.path().join(name)).unwrap());
    let left = folder(&[("run.db3", &database), ("run.db3-wal", &log)]);
    assert!(read(left.path()).unwrap().0 == messages);
    assert_eq!(names_in(left.path()), ["run.db3", "run.db3-wal"]);
    assert!(std::fs::read(left.path().join("run.db3")).unwrap() == database);
}

#[test]
fn what_is_no_bag_is_named_for_what_it_is() {
    let ros_1 = b"#ROSBAG V1.2\n".as_slice();
    for (bytes, words) in [(ros_1, "rosbag fix"), (b"", "empty"), (b"hello", "neither MCAP nor sqlite3")] {
        let error = read_bytes(bytes).unwrap_err().to_string();
        assert!(error.contains("/file: ") && error.contains(words), "{error}");
    }
    assert!(read(folder(&[("old.bag", ros_1)]).path()).unwrap_err().to_string().contains("ROS 1"));
    assert!(read(folder(&[]).path()).unwrap_err().to_string().contains("no .mcap, .db3 or .bag"));
}

#[test]
fn a_name_cannot_command_the_terminal() {
    let message = Stored { topic: "/a\x1b[2J\n".into(), ..numbered(1).remove(0) };
    assert_eq!(bag_of(&[message]).0.topics()[0].name, "/a\u{fffd}[2J\u{fffd}");
}
