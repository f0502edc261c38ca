"""Bags that are small on disk and huge unpacked, under a cap on memory, CPU time and file size."""

import bz2
import resource
import sqlite3
import struct
import subprocess
import sys

import laps
import pytest

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

MEGABYTE = 1 << 20
MCAP = b"\x89MCAP0\r\n"


def cap():
    for limit, most in [
        (resource.RLIMIT_AS, 768 * MEGABYTE),
        (resource.RLIMIT_CPU, 20),
        (resource.RLIMIT_FSIZE, 10**9),
    ]:
        resource.setrlimit(limit, (most, most))


def capped_replay(bag):
    done = subprocess.run(["tautline", "replay", bag], capture_output=True, text=True, preexec_fn=cap, timeout=300)
    return done.returncode, done.stderr


def bomb(start, filling, times):
    """Frames of zstd that unpack to `start` and then `times` the `filling`."""
    return zstd.compress(start) + zstd.compress(filling) * times


def record(opcode, body):
    return struct.pack("<BQ", opcode, len(body)) + body


def chunk(packed, size):
    return record(6, struct.pack("<QQQII4sQ", 0, 0, size, 0, 4, b"zstd", len(packed)) + packed)


def empty_chunk():
    filling = record(0x80, bytes(16 * MEGABYTE))
    return chunk(zstd.compress(filling * 4), 4 * len(filling))


def ros1_record(data, **fields):
    def sized(block):
        return struct.pack("<I", len(block)) + block

    return sized(b"".join(sized(name.encode() + b"=" + value) for name, value in fields.items())) + sized(data)


def ros1_chunk(records):
    return ros1_record(bz2.compress(records), op=b"\5", compression=b"bz2")


BOMBS = {
    "a huge record in a ROS 1 chunk": lambda: b"#ROSBAG V2.0\n" + ros1_chunk(b"\xff" * 4),
    "one huge record": lambda: MCAP + struct.pack("<BQ", 5, 1 << 40),
    "a huge record in a chunk": lambda: (
        MCAP + chunk(bomb(struct.pack("<BQ", 5, 1 << 33), bytes(MEGABYTE), 99), 1 << 34)
    ),
    "chunks of nothing": lambda: MCAP + empty_chunk() * 50,
    "a packed file of large records": lambda: bomb(MCAP, record(0x80, bytes(16 * MEGABYTE)), 500),
    "a packed file of empty records": lambda: bomb(MCAP, record(0x80, b"") * MEGABYTE, 200),
    "a packed database of nothing": lambda: bomb(b"SQLite format 3\0", bytes(16 * MEGABYTE), 100),
}


@pytest.mark.parametrize("kind", BOMBS)
def test_a_bomb_is_refused_by_the_limit_that_it_breaks(tmp_path, kind):
    (tmp_path / "bomb").write_bytes(BOMBS[kind]())
    status, message = capped_replay(tmp_path / "bomb")
    # A record that claims more than the file holds is damage as well.
    words = "is over the limit, and more than the file holds" if "huge record" in kind else "the limit of"
    assert status == 2 and words in message, message


def test_a_name_that_claims_four_gigabytes_takes_no_memory(tmp_path):
    (tmp_path / "bomb").write_bytes(MCAP + record(3, struct.pack("<HI", 1, 0xFFFFFFFF)))
    status, message = capped_replay(tmp_path / "bomb")
    assert status == 2 and "shorter than its fields" in message, message


@pytest.mark.parametrize("packed", [True, False])
def test_a_bag_replays_up_to_a_message_that_is_over_the_limit(tmp_path, packed):
    bag = laps.write(tmp_path / "laps", 2, "SQLITE3")
    database = sqlite3.connect(next(bag.glob("*.db3")))
    value, data = ("?", bomb(b"", bytes(16 * MEGABYTE), 500)) if packed else ("zeroblob(?)", 129 * MEGABYTE)
    with database:
        database.execute(f"UPDATE messages SET data = {value} WHERE id = 100", [data])
    database.close()
    status, message = capped_replay(bag)
    assert status == 0 and "over the limit of 134217728" in message, message
