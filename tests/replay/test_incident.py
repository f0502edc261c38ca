"""`replay --course`, and bags with Nav2's raw costmap."""

import json

import laps
import numpy as np
import pytest
import yaml
from replays import contents, replay, rows, tautline
from rosbags.highlevel import AnyReader
from rosbags.rosbag2 import StoragePlugin, Writer
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

COURSE = """
start: [0, 0, 0]
goal: [8, 0, 0]
plan: [[0, 0], [8, 0]]
shapes: [{box: [4.0, -0.2, 4.4, 0.3]}, {box: [0, 1.5, 5, 1.6]}]
walkers: [{path: [[3, -2.5], [3, 1]], speed: 0.7, wait: 2}]
params: {max_vel_x: 0.7, robot_radius: 0.3}
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("incident")
    (folder / "run.yaml").write_text(COURSE)
    for name, flags in (("published", []), ("tracked", ["--untracked"])):
        tautline("sim", folder / "run.yaml", *flags, "--record", folder / name, "--trace", folder / f"{name}_trace")
    return folder


@pytest.mark.parametrize("bag", ["published", "tracked"])
def test_a_stretch_becomes_a_course_with_its_start_plan_obstacles_and_walker(folder, tmp_path, bag):
    file = tmp_path / "incident.yaml"
    replay(folder / bag, "--from", 2, "--to", 6.5, "--course", file)
    course, then = yaml.safe_load(file.read_text()), rows(folder / f"{bag}_trace/run.csv")[200]
    assert course["start"] == pytest.approx([then["x"], then["y"], then["yaw"]], abs=0.02)
    assert course["goal"] == [8, 0, 0] and course["plan"][0][0] == pytest.approx(then["x"], abs=0.1)
    assert {"box": [4, -0.2, 4.4, 0.3]} in course["shapes"]
    assert len(course["shapes"]) == 2, "the walker leaves no trace"
    [walker] = course["walkers"]
    times, places = np.array(walker["times"]), np.array(walker["path"])
    assert np.polyfit(times, places, 1)[0] == pytest.approx([0, 0.7], abs=0.07)
    assert places[-1] == pytest.approx([3, 0.65], abs=0.15)

    again = json.loads(tautline("sim", file, "--json").stdout)
    slower = json.loads(tautline("sim", file, "--json", "-p", "max_vel_x:=0.3").stdout)
    (other := tmp_path / "other.yaml").write_text("max_vel_x: 0.3\nrobot_radius: 0.3\n")
    assert again["outcome"] == "reached" and again["time_s"] < slower["time_s"] - 3
    assert json.loads(tautline("sim", file, "--json", "--params", other).stdout)["time_s"] == slower["time_s"]


def test_a_timed_walker_is_in_the_world_only_between_its_times(tmp_path):
    def outcome(times, status):
        walker = f"[{{path: [[0, 1], [0, 0]], times: {times}}}]"
        (file := tmp_path / "c.yaml").write_text(
            f"{{start: [0, 0, 0], goal: [2, 0, 0], shapes: [], walkers: {walker}}}"
        )
        return tautline("sim", file, status=status)

    assert "collided" in outcome([0, 0.2], 1).stdout
    assert "reached" in outcome([4, 4.2], 0).stdout
    assert "walkers[0].times" in outcome([2, 2], 2).stderr


def test_bad_input_is_named_and_no_file_is_lost(folder, tmp_path):
    bag, file = folder / "published", tmp_path / "incident.yaml"
    replay(bag, "--to", 1, "--course", file)
    before = contents(folder) | contents(tmp_path)
    cases = [
        (["--from", 500, "--to", 600, "--course", file], "--from 500 and --to 600"),
        (["--from", 3, "--to", 3, "--course", file], "no stretch"),
        (["--course", folder / "run.yaml"], "not overwritten"),
        (["--course", bag / "metadata.yaml"], "part of the bag"),
        (["--course", tmp_path / "new", "--report", tmp_path / "new"], "twice"),
    ]
    for flags, words in cases:
        assert words in tautline("replay", bag, *flags, status=2).stderr
    assert contents(folder) | contents(tmp_path) == before
    assert "--to 600 is beyond the end" in tautline("replay", bag, "--to", 600, "--course", file).stderr


def with_raw_costmap(bag, path):
    """The bag with Nav2's own message in place of the occupancy grid."""
    store = get_typestore(Stores.ROS2_JAZZY)
    times = "builtin_interfaces/Time map_load_time\nbuiltin_interfaces/Time update_time\nstring layer\n"
    size = "float32 resolution\nuint32 size_x\nuint32 size_y\ngeometry_msgs/Pose origin"
    raw, about = "nav2_msgs/msg/Costmap", "nav2_msgs/msg/CostmapMetaData"
    store.register(get_types_from_msg(times + size, about))
    store.register(get_types_from_msg("std_msgs/Header header\nCostmapMetaData metadata\nuint8[] data", raw))
    with AnyReader([bag]) as reader, Writer(path, version=9, storage_plugin=StoragePlugin.MCAP) as writer:
        topics = {}
        for connection, time, data in reader.messages():
            topic, kind = connection.topic, connection.msgtype
            if topic == "/local_costmap/costmap":
                grid = laps.STORE.deserialize_cdr(data, kind)
                stamp, info, topic, kind = grid.header.stamp, grid.info, topic + "_raw", raw
                metadata = store.types[about](
                    stamp, stamp, "master", info.resolution, info.width, info.height, info.origin
                )
                costs = np.where(grid.data == 100, 254, 0).astype(np.uint8)
                data = store.serialize_cdr(store.types[raw](grid.header, metadata, costs), raw)
            elif topic not in ("/odom", "/plan", "/tf", "/tf_static"):
                continue
            if topic not in topics:
                topics[topic] = writer.add_connection(topic, kind, typestore=store)
            writer.write(topics[topic], time, data)
    return path


def test_a_bag_with_only_the_raw_costmap_replays(folder, tmp_path):
    usual, raw = folder / "tracked", with_raw_costmap(folder / "tracked", tmp_path / "raw")
    expected, found = replay(usual), replay(raw, "-p", "robot_radius:=0.3")
    assert found["topics"]["costmap"] == "/local_costmap/costmap_raw"
    assert found["min_clearance_m"] == pytest.approx(expected["min_clearance_m"], abs=0.01)
    assert 0 < found["min_clearance_m"] < 0.5
