"""Bags that lack something, bags of ROS 1, and a large map."""

import copy
import math

import laps
import numpy as np
import pytest
from replays import replay, rows, tautline
from rosbags.rosbag1 import Writer as Ros1Writer
from rosbags.rosbag2 import Reader, StoragePlugin, Writer
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

CLEARANCE = laps.RADIUS - laps.PILLAR - 0.22


@pytest.fixture(scope="module")
def messages(tmp_path_factory):
    with Reader(laps.write(tmp_path_factory.mktemp("bags") / "laps", 3)) as reader:
        return [(it.topic, time, laps.STORE.deserialize_cdr(data, it.msgtype)) for it, time, data in reader.messages()]


def write(path, messages, without=()):
    with Writer(path, version=9, storage_plugin=StoragePlugin.MCAP) as writer:
        topics = {}
        for topic, time, message in (it for it in messages if it[0] not in without):
            if topic not in topics:
                topics[topic] = writer.add_connection(topic, message.__msgtype__, typestore=laps.STORE)
            writer.write(topics[topic], time, laps.STORE.serialize_cdr(message, message.__msgtype__))
    return path


def write_ros1(path, messages, compression):
    store = get_typestore(Stores.ROS1_NOETIC)
    store.register(get_types_from_msg("geometry_msgs/TransformStamped[] transforms", "tf2_msgs/msg/TFMessage"))
    store.register(get_types_from_msg("geometry_msgs/TransformStamped[] transforms", "tf/msg/tfMessage"))
    writer = Ros1Writer(path)
    writer.chunk_threshold = 20_000
    if compression:
        writer.set_compression(Ros1Writer.CompressionFormat[compression])
    with writer:
        topics = {}
        for topic, time, message in messages:
            kind = message.__msgtype__
            is_old_tf = topic == "/tf" and message.transforms[0].child_frame_id == "odom"
            key = (topic, "tf/msg/tfMessage" if is_old_tf else kind)
            if key not in topics:
                topics[key] = writer.add_connection(*key, typestore=store)
            writer.write(topics[key], time, laps.STORE.cdr_to_ros1(laps.STORE.serialize_cdr(message, kind), kind))
    return path


def a_map(width, height):
    """Free but for the pillar, which stands in its middle."""
    cells = np.zeros((height, width), np.int8)
    offsets = (np.arange(-10, 10) + 0.5) * 0.05
    pillar = np.hypot(*np.meshgrid(offsets, offsets)) < laps.PILLAR
    cells[height // 2 - 10 : height // 2 + 10, width // 2 - 10 : width // 2 + 10] = 100 * pillar
    origin = laps.placed("Pose", -0.05 * (width // 2), -0.05 * (height // 2), 0.0)
    info = laps.make("nav_msgs/MapMetaData", laps.header("").stamp, 0.05, width, height, origin)
    return "/map", laps.WALL_START, laps.make("nav_msgs/OccupancyGrid", laps.header("map"), info, cells.ravel())


def test_a_bag_without_a_plan_offers_the_track_and_follows_it(messages, tmp_path):
    bag = write(tmp_path / "bag", messages, without=["/plan"])
    assert "Give --topic plan:=none" in tautline("replay", bag, status=2).stderr
    summary = replay(bag, "--topic", "plan:=none")
    assert summary["same_turn_cycles"] > 0.8 * summary["turning_cycles"] > 0
    assert any("recorded track is the plan" in it for it in summary["assumed"])


def test_what_is_assumed_and_not_judged_comes_first(messages, tmp_path):
    bag = write(tmp_path / "bag", messages, without=["/cmd_vel"])
    text = tautline("replay", bag).stdout
    assert text.startswith("Assumed:\n  No parameter file was given, so the robot is a disc of radius 0.22 m")
    assert "in place of the recorded command: not judged" in text
    (tmp_path / "own.yaml").write_text("robot_radius: 0.3\n")
    summary = replay(bag, "--params", tmp_path / "own.yaml")
    assert list(summary)[:2] == ["assumed", "not_judged"] and "no cmd_vel" in summary["not_judged"][0]
    assert summary["guard_against_recorded"]["judged_cycles"] == 0 and "disc" not in str(summary["assumed"])


def test_the_flags_that_an_error_offers_replay_a_bag_of_tf_alone(messages, tmp_path):
    bag = write(tmp_path / "bag", messages, without=["/odom", "/plan", "/scan"])
    error, flags = tautline("replay", bag, status=2).stderr, ["odom:=/tf", "plan:=none", "scan:=none"]
    assert all(f"--topic {flag}" in error for flag in flags)
    summary = replay(bag, *(word for flag in flags for word in ("--topic", flag)), "--trace", tmp_path)
    assert summary["min_clearance_m"] is None and "floor is taken to be empty" in summary["not_judged"][0]
    row = rows(tmp_path / "bag.csv")[20]
    assert [row["vx"], row["wz"]] == pytest.approx([laps.RADIUS * laps.TURN_RATE, laps.TURN_RATE]) and row["cmd_vx"] > 0


def test_a_twist_that_is_always_zero_is_noticed_and_the_poses_stand_in(messages, tmp_path):
    def stuck(odometry):
        zero = laps.make("geometry_msgs/Vector3", 0.0, 0.0, 0.0)
        twist = laps.make(
            "geometry_msgs/TwistWithCovariance", laps.make("geometry_msgs/Twist", zero, zero), np.zeros(36)
        )
        return laps.make("nav_msgs/Odometry", odometry.header, odometry.child_frame_id, odometry.pose, twist)

    bag = write(
        tmp_path / "bag", [(topic, time, stuck(it) if topic == "/odom" else it) for topic, time, it in messages]
    )
    assert any("twist is always zero" in it for it in replay(bag, "--trace", tmp_path)["assumed"])
    assert rows(tmp_path / "bag.csv")[20]["vx"] == pytest.approx(laps.RADIUS * laps.TURN_RATE)


def test_a_speed_that_contradicts_the_poses_is_pointed_out(messages, tmp_path):
    assert "far from what its poses show" not in str(replay(write(tmp_path / "sound", messages))["assumed"])
    wrong = copy.deepcopy(messages)
    for odometry in (it for topic, _, it in wrong if topic == "/odom"):
        odometry.twist.twist.linear.x *= 3
    assert "far from what its poses show" in str(replay(write(tmp_path / "wrong", wrong))["assumed"])


def test_a_frame_that_never_comes_is_not_judged_and_the_way_out_works(messages, tmp_path):
    bag = write(tmp_path / "bag", messages, without=["/tf"])
    summary = replay(bag)
    assert "--topic map:=none --topic plan:=none" in summary["not_judged"][0]
    assert summary["guard_braking"]["judged_cycles"] == 0
    assert replay(bag, "--topic", "map:=none", "--topic", "plan:=none")["not_judged"] == []


def test_lasers_on_several_topics_are_all_replayed(messages, tmp_path):
    def half(scan, frame, ranges):
        header = laps.make("std_msgs/Header", scan.header.stamp, frame)
        fields = (0.0, math.pi, scan.angle_increment, 0.0, 0.0, 0.1, 8.0, ranges, scan.intensities)
        return laps.make("sensor_msgs/LaserScan", header, *fields)

    split = [("/tf_static", laps.WALL_START, laps.transform("base_link", "right", (0.0, 0.0, math.pi)))]
    for topic, time, it in messages:
        halves = topic == "/scan" and [
            ("/left", half(it, "laser", it.ranges[:180])),
            ("/right", half(it, "right", it.ranges[180:])),
        ]
        split += [(topic, time, it) for topic, it in halves or [(topic, it)]]
    bag = write(tmp_path / "bag", split)
    both, right = replay(bag), replay(bag, "--topic", "scan:=/right")
    assert both["topics"]["scan"] == "/left,/right" and both["min_clearance_m"] == pytest.approx(CLEARANCE, abs=0.08)
    assert right["min_clearance_m"] > CLEARANCE + 0.2 and "--topic scan:=/right,/left" in right["assumed"][-1]
    assert replay(bag, "--topic", "scan:=/right", "--topic", "scan:=/left") == both


def test_a_map_as_large_as_users_bring_is_read(messages, tmp_path):
    summary = replay(write(tmp_path / "bag", [a_map(6623, 4678), *messages], without=["/scan"]))
    assert summary["min_clearance_m"] == pytest.approx(CLEARANCE, abs=0.08)


@pytest.mark.parametrize("compression", [None, "LZ4", "BZ2"])
def test_a_ros_1_bag_replays_as_its_ros_2_twin_and_up_to_where_it_is_cut(messages, tmp_path, compression):
    messages = [a_map(101, 77), *messages]
    old, twin = write_ros1(tmp_path / "laps.bag", messages, compression), write(tmp_path / "laps", messages)
    assert replay(old) == replay(twin)
    assert replay(old, "--topic", "scan:=none") == replay(twin, "--topic", "scan:=none")
    old.write_bytes(old.read_bytes()[: old.stat().st_size // 2])
    cut = replay(old)
    assert 10 < cut["cycles"] < 50 and "cut off" in cut["warnings"][0]
