//! Bags that are cut off, spoilt, or over a limit.

use mcap::Compression;

use super::fixture::*;

/// Checks that `bytes` gives a start of `messages`, no less than `share` of them, and a warning with `words`.
#[track_caller]
fn assert_start(bytes: &[u8], messages: &[Stored], share: f64, words: &str) {
    let (found, warnings) = read_bytes(bytes).unwrap();
    assert!(messages.starts_with(&found), "the messages differ");
    assert!(found.len() as f64 >= share * messages.len() as f64, "only {} messages", found.len());
    let is_whole = words.contains("limit of") || words.contains("than the limit");
    let reading = if is_whole { "read only up to a limit" } else { "read only up to the damage" };
    assert!(warnings.contains(reading) && warnings.contains(words), "{warnings}");
    assert_eq!(warnings.contains("damaged"), !is_whole, "{warnings}");
}

#[test]
fn a_file_that_is_cut_off_is_read_up_to_the_cut() {
    let messages = numbered(2500);
    let plain = mcap_bytes(&messages, chunked(None));
    let one_chunk = mcap_bytes(&messages, chunked(Some(Compression::Zstd)).chunk_size(None));
    let database = sqlite_bytes(&messages);
    for bytes in [packed(&plain), plain, one_chunk, packed(&database), database] {
        for share in [0.3, 0.6, 0.95] {
            assert_start(&bytes[..(bytes.len() as f64 * share) as usize], &messages, share - 0.1, "");
        }
    }
}

#[test]
fn a_packed_file_that_is_cut_off_in_its_first_block_is_not_called_no_bag() {
    let bytes = packed(&mcap_bytes(&numbered(300), chunked(None)));
    for length in [4, 10, 2000] {
        let error = read_bytes(&bytes[..length]).unwrap_err().to_string();
        assert!(error.contains("cut off") && !error.contains("not a bag"), "{error}");
    }
    assert!(read_bytes(&packed(b"some text")).unwrap_err().to_string().contains("not a bag"));
}

#[test]
fn a_file_whose_end_is_blank_is_read_up_to_there() {
    let messages = numbered(300);
    for mut bytes in [mcap_bytes(&messages, chunked(None)), sqlite_bytes(&messages)] {
        let half = bytes.len() / 8192 * 4096;
        bytes[half..].fill(0);
        assert_start(&bytes, &messages, 0.35, "");
    }
}

#[test]
fn no_message_of_a_chunk_with_a_wrong_checksum_is_used() {
    let messages = numbered(300);
    let mut bytes = mcap_bytes(&messages, chunked(None));
    let spoilt = bytes.windows(900).position(|window| window == messages[150].data).unwrap();
    bytes[spoilt + 10] ^= 1;
    assert_start(&bytes, &messages[..150], 0.8, "checksum");
}

#[test]
fn a_last_split_that_never_reached_the_disk_is_a_warning() {
    let messages = numbered(4);
    let (found, warnings) = read(folder(&[("a_0.db3", &sqlite_bytes(&messages)), ("a_1.db3", b"")]).path()).unwrap();
    assert!(found == messages && warnings.contains("a_1.db3"), "{warnings}");
}

#[test]
fn a_record_over_the_limit_is_not_read() {
    let messages = numbered(4);
    let mut bytes = mcap_bytes(&messages, chunked(None).use_chunks(false));
    let last = bytes.windows(900).position(|window| window == messages[3].data).unwrap();
    bytes[last - 30..last - 22].copy_from_slice(&(1_u64 << 40).to_le_bytes());
    assert_start(&bytes, &messages, 0.75, "1099511627776 bytes is over the limit");
}

#[test]
fn too_many_topics_or_too_long_a_name_end_the_reading() {
    let message = |topic: String| Stored { topic, ros_type: "a".into(), received: Default::default(), data: vec![] };
    let many: Vec<_> = (0..10_001).map(|number| message(number.to_string())).collect();
    assert_start(&mcap_bytes(&many, chunked(None)), &many, 0.99, "more topics than the limit");
    assert_start(&sqlite_bytes(&[message("x".repeat(2000))]), &[], 0.0, "over the limit of 1024");
}

#[test]
fn a_view_in_place_of_the_messages_is_not_computed() {
    let (messages, folder) = (numbered(2), folder(&[]));
    let endless = "DROP TABLE messages; CREATE VIEW messages AS WITH RECURSIVE up(n) AS (SELECT 1 UNION ALL
        SELECT n + 1 FROM up) SELECT n AS rowid, 1 AS topic_id, n AS timestamp, x'00' AS data FROM up";
    write_sqlite(&folder.path().join("run.db3"), &messages, "MEMORY").execute_batch(endless).unwrap();
    let (found, warnings) = read(folder.path()).unwrap();
    assert!(found.len() <= messages.len() && warnings.contains("damaged"), "{warnings}");
}

#[test]
fn spoilt_bytes_cause_no_panic_and_no_flood_of_messages() {
    let (messages, mut random) = (numbered(52), fastrand::Rng::with_seed(2));
    let cut_database = sqlite_bytes(&messages)[..15 * 4096].to_vec();
    for sound in [mcap_bytes(&messages, chunked(Some(Compression::Lz4))), sqlite_bytes(&messages), cut_database] {
        for _ in 0..100 {
            let mut bytes = sound.clone();
            // Near the start of a page, where sqlite's structure is.
            (0..4).for_each(|_| bytes[random.usize(..sound.len() / 4096) * 4096 + random.usize(..100)] = random.u8(..));
            let found = read_bytes(&bytes).map_or(0, |(found, _)| found.len());
            assert!(found <= 2 * messages.len());
        }
    }
}
