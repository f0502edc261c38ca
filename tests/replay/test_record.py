"""`--record`, read by a library that shares no code with Tautline."""

import json
from collections import defaultdict
from operator import attrgetter

import laps
import pytest
from replays import ROOT, contents, replay, rows, tautline
from rosbags.highlevel import AnyReader

OUTPUTS = {"/cmd_vel", "/local_plan", "/controller_server/status", "/controller_server/candidates"}


def decoded(bag, topics=None):
    """The messages by topic, decoded by the bag's own schemas, which must be ROS 2's."""
    messages = defaultdict(list)
    with AnyReader([bag]) as reader:
        for kind in {connection.msgtype for connection in reader.connections} & set(laps.STORE.types):
            assert reader.typestore.hash_rihs01(kind) == laps.STORE.hash_rihs01(kind)
        connections = [connection for connection in reader.connections if not topics or connection.topic in topics]
        for connection, _, data in reader.messages(connections):
            messages[connection.topic].append(reader.deserialize(data, connection.msgtype))
    return messages


def test_a_simulations_recording_holds_inputs_commands_status_and_markers(tmp_path):
    tautline("sim", ROOT / "courses/field/walker_crossing.yaml", "--planner", "teb", "--record", tmp_path / "run")
    messages = decoded(tmp_path / "run")
    assert set(messages) >= OUTPUTS | {"/odom", "/plan", "/local_costmap/costmap", "/obstacles"}
    assert len({len(messages[topic]) for topic in OUTPUTS}) == 1
    status, grid = messages["/controller_server/status"][20], messages["/local_costmap/costmap"][0]
    assert (status.state, status.planner) == ("driving", "teb") and status.costs[0].name
    assert status.command.linear.x == messages["/cmd_vel"][20].linear.x > 0
    assert "chosen" in {marker.ns for marker in messages["/controller_server/candidates"][20].markers}
    assert len(grid.data) == grid.info.width * grid.info.height > 0
    assert any(message.obstacles and message.obstacles[0].radius > 0 for message in messages["/obstacles"])


@pytest.mark.parametrize("name", ["again", "again.mcap"])
def test_a_replays_recording_holds_the_grid_and_both_commands(tmp_path, name):
    replay(laps.write(tmp_path / "laps", 2), "--record", tmp_path / name, "--trace", tmp_path)
    messages = decoded(tmp_path / name)
    inputs = set(laps.TYPES) | {"/recorded_cmd_vel", "/controller_server/obstacle_grid"}
    assert set(messages) == OUTPUTS | inputs
    assert [command.angular.z for command in messages["/cmd_vel"]] == [
        row["cmd_wz"] for row in rows(tmp_path / "laps.csv")
    ]
    assert 100 in messages["/controller_server/obstacle_grid"][-1].data


def test_a_recording_has_the_fields_that_the_foxglove_layout_plots_and_marks_the_protective_ones(tmp_path):
    replay(laps.write(tmp_path / "laps", 1), "--params", ROOT / "fuzz/seeds/monitor.yaml", "--record", tmp_path / "a")
    messages, panels = decoded(tmp_path / "a"), json.loads((ROOT / "config/tautline.foxglove.json").read_text())
    paths = [path["value"] for panel in panels["configById"].values() for path in panel.get("paths", [])]
    for topic, field in (path.split(".", 1) for path in paths):
        assert isinstance(attrgetter(field)(messages[topic][-1]), float | str), (topic, field)
    assert set(panels["configById"]["3D!map"]["topics"]) - set(messages) == {"/local_costmap/costmap", "/track_markers"}
    replay(tmp_path / "a", "--record", tmp_path / "b")
    markers = decoded(tmp_path / "b")["/controller_server/candidates"][-1].markers
    assert [marker.header.frame_id for marker in markers if marker.ns == "fields"] == ["base_link"] * 3


@pytest.mark.parametrize("planner", ["dwa", "teb"])
@pytest.mark.parametrize(
    ("course", "frequency"),
    [("demo", 20), ("field/walker_crossing", 15), ("field/final_turn_90", 20), ("field/weaving_car", 7)],
)
def test_replaying_a_simulation_gives_exactly_its_commands(tmp_path, course, frequency, planner):
    flags = ["--planner", planner, "-p", f"controller_frequency:={frequency}", "--record", tmp_path / "run"]
    tautline("sim", ROOT / f"courses/{course}.yaml", *flags)
    replay(tmp_path / "run", "--trace", tmp_path)
    simulated = [
        (one.linear.x, one.linear.y, one.angular.z) for one in decoded(tmp_path / "run", {"/cmd_vel"})["/cmd_vel"]
    ]
    assert [(row["cmd_vx"], row["cmd_vy"], row["cmd_wz"]) for row in rows(tmp_path / "run.csv")] == simulated


def test_a_recording_replays_with_other_parameters_and_is_never_overwritten(tmp_path):
    command = ["sim", ROOT / "courses/field/box_on_plan.yaml", "--planner", "teb", "--record", tmp_path / "run"]
    tautline(*command)
    before = contents(tmp_path)
    assert replay(tmp_path / "run", "--planner", "dwa")["vx_difference"]["max"] > 0
    assert "never overwritten" in tautline(*command, status=2).stderr and contents(tmp_path) == before
