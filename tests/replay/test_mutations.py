"""Sound files, damaged from a seed. The command line may take or refuse each, but never panics or hangs."""

import os
import random
import re
import struct
import subprocess

import laps
import pytest
from replays import ROOT, tautline
from rosbags.rosbag2 import Reader
from test_incident import with_raw_costmap
from test_other_bags import write_ros1

MUTATIONS = int(os.environ.get("MUTATIONS", "12"))
NUMBERS = [b"0", b"-1", b"1e308", b"1e-308", b"nan", b".inf", b"", b"99999999999999999999", "−1,5".encode()]
SITE = "shapes: [{wall: [[0, 0], [3, 0], [3, 2], [0, 2], [0, 0]]}]\ntimeout: 0.3\n"
WALKER = "start: [1, 1, 0]\ngoal: [2, 1, 0]\nwalkers: [{path: [[2, 0], [2, 1], [2, 2]], times: [0, 0.1, 2]}]\n"
COMMANDS = {
    "trace.csv": ["identify", "{}"],
    "stations.csv": ["sim", "site.yaml", "--trips", "1", "--stations", "{}"],
    "stations.yaml": ["sim", "site.yaml", "--trips", "1", "--stations", "{}"],
    "baseline.json": ["sim", "walker.yaml", "--baseline", "{}"],
    "requirement": ["sim", "walker.yaml", "--require={text}"],
    "monitor.yaml": ["sim", "walker.yaml", "--params", "{}"],
    "walker.yaml": ["sim", "{}"],
    "map.jpg": ["sim", "image.yaml"],
    "map.tif": ["sim", "image.yaml"],
    "ros1.bag": ["replay", "{}", "--to", "1"],
    "raw.mcap": ["replay", "{}", "--to", "1"],
    "scans.mcap": ["replay", "{}", "--to", "1", "--course", "course.yaml"],
}


def grey_jpeg():
    """32 by 24 pixels. Each table has one code, of one bit, which says that there is nothing more in the block."""
    segments = [
        (0xDB, b"\0" + b"\1" * 64),
        (0xC0, struct.pack(">BHHB", 8, 24, 32, 1) + b"\1\x11\0"),
        (0xC4, b"\0\1" + bytes(16)),
        (0xC4, b"\x10\1" + bytes(16)),
        (0xDA, b"\1\1\0\0\x3f\0"),
    ]
    head = b"".join(struct.pack(">BBH", 0xFF, marker, len(body) + 2) + body for marker, body in segments)
    return b"\xff\xd8" + head + bytes(3) + b"\xff\xd9"


def white_tiff():
    tags = {256: 8, 257: 4, 258: 8, 259: 1, 262: 1, 273: 8, 278: 4, 279: 32}
    entries = b"".join(struct.pack("<HHII", tag, 3, 1, value) for tag, value in tags.items())
    return b"II*\0" + struct.pack("<I", 40) + b"\xfe" * 32 + struct.pack("<H", len(tags)) + entries + bytes(4)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mutations")
    texts = {
        "site.yaml": SITE,
        "walker.yaml": SITE + WALKER,
        "image.yaml": f"image: damaged\nresolution: 0.5\norigin: [0, 0, 0]\ntimeout: 0.1\nplan: [[1, 1]]\n{WALKER}",
        "stations.csv": "name,x,y,yaw\ndock,1,1,0\ndoor,2,1,1.5\n",
        "stations.yaml": "dock: [1, 1, 0]\ndoor: {x: 2, y: 1, yaw: 1.5}\n",
        "requirement": "min_clearance_m>=0.1",
        "monitor.yaml": (ROOT / "fuzz/seeds/monitor.yaml").read_text(),
    }
    for name, text in texts.items():
        (folder / name).write_text(text)
    run = ["sim", folder / "walker.yaml", "--json", "--trace", folder, "--record", folder / "run"]
    (folder / "baseline.json").write_text(tautline(*run, status=1).stdout)
    (folder / "walker.csv").rename(folder / "trace.csv")
    (folder / "map.jpg").write_bytes(grey_jpeg())
    (folder / "map.tif").write_bytes(white_tiff())
    with Reader(laps.write(folder / "laps", 1)) as reader:
        messages = [(it.topic, at, laps.STORE.deserialize_cdr(data, it.msgtype)) for it, at, data in reader.messages()]
    write_ros1(folder / "ros1.bag", messages, None)
    next(with_raw_costmap(folder / "run", folder / "raw").glob("*.mcap")).rename(folder / "raw.mcap")
    next((folder / "laps").glob("*.mcap")).rename(folder / "scans.mcap")
    return folder


def damaged(sound, dice):
    data = bytearray(sound)
    for _ in range(dice.randint(1, 3 if sound.isascii() or len(sound) < 1000 else 20)):
        at, numbers = dice.randrange(len(data) + 1), list(re.finditer(rb"[\d.]+", data)) if sound.isascii() else []
        if numbers and dice.random() < 0.6:
            data[slice(*dice.choice(numbers).span())] = dice.choice(NUMBERS)
        elif dice.random() < 0.9:
            data[at : at + 2] = dice.choice([b"\xff\x7f", b"\0\0", b'",', dice.randbytes(2)])
        else:
            data[at : at + dice.randrange(40)] = data[at // 2 : at // 2 + dice.randrange(40)]
    return bytes(data)


@pytest.mark.parametrize("name", COMMANDS)
def test_damage_causes_no_panic(folder, name):
    sound, dice = (folder / name).read_bytes(), random.Random(name)
    file = folder / ("damaged" if name.startswith("map") else f"damaged_{name}")
    for data in [sound, *(damaged(sound, dice) for _ in range(MUTATIONS))]:
        file.write_bytes(data)
        text = data.decode(errors="replace").replace("\0", "")
        words = [word.format(file.name, text=text) for word in COMMANDS[name]]
        done = subprocess.run(["tautline", *words], cwd=folder, capture_output=True, timeout=120)
        assert done.returncode in ((0, 1) if data is sound else (0, 1, 2)), (file, done.stderr[-500:])
        assert b"panicked" not in done.stderr, (file, done.stderr[-500:])
