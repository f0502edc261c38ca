"""Clouds in a replay, and `tautline check BAG`."""

import json

import pytest
from replays import ROBOT_PARAMETERS, SAMPLES, needs_samples, replay, tautline
from rosbags.highlevel import AnyReader

COURSE = """
start: [0, 0, 0]
goal: [3, 1, 1.5]
shapes: [{wall: [[-1, -2], [5, -2]]}, {wall: [[5, -2], [5, 3]]}, {box: [1.4, -0.1, 1.6, 0.1]}]
params: {obstacle_source: scan}
"""


def record(folder, keys):
    (folder / "course.yaml").write_text(COURSE + keys)
    tautline("sim", folder / "course.yaml", "--record", folder / "run")
    return folder / "run"


def accounts(*arguments):
    found = json.loads(tautline("check", *arguments, "--json").stdout)
    return {it["topic"]: {key: " | ".join(it[key]) for key in ("sends", "taken_as", "advice")} for it in found}


def test_a_bag_with_only_clouds_is_replayed_by_them_and_another_library_reads_them(tmp_path):
    bag = record(tmp_path, "lasers: [lidar_3d]")
    assert replay(bag)["topics"]["points"] == "/points"
    with AnyReader([bag]) as reader:
        connection, _, data = next(reader.messages([it for it in reader.connections if it.topic == "/points"]))
        cloud = reader.deserialize(data, connection.msgtype)
    assert [field.name for field in cloud.fields] == ["x", "y", "z"] and len(cloud.data) == 12 * 16 * 450
    assert "`cloud_topics`" in accounts(bag)["/points"]["advice"]
    assert not accounts(bag, "-p", "cloud_topics:=[points]")["/points"]["advice"]


@pytest.mark.parametrize("open_loop", [False, True])
def test_check_names_a_lasers_habits_and_odometry_that_echoes(tmp_path, open_loop):
    laser = "{type: turtlebot3, masked: [2.5, -2.5, 0], posts: [[0, 0.18, 0.02]]}"
    found = accounts(record(tmp_path, f"lasers: [{laser}]\nopen_loop: {open_loop}\nlag: [0.1, 0.1]"))
    assert "at 5.0 Hz" in found["/scan"]["sends"] and "0 or an error code" in found["/scan"]["taken_as"]
    assert "inf_is_valid" in found["/scan"]["advice"] and "inside the footprint" in found["/scan"]["advice"]
    assert ("`command_delay`" in found["/odom"]["advice"]) == open_loop


@needs_samples
def test_check_reads_a_real_bag_and_refuses_one_without_sensors():
    assert "occupied cells" in tautline("check", SAMPLES / "robot" / "nav2_dwb_rec3", ROBOT_PARAMETERS).stdout
    assert "no LaserScan" in tautline("check", SAMPLES / "format" / "v4_sqlite_talker", status=2).stderr
