"""`tautline identify`, on the simulator's recordings of a base with known values and on a robot's."""

import json

import pytest
from replays import ROBOT_PARAMETERS, SAMPLES, needs_samples, tautline

COURSE = """
start: [0, 0, 0]
goal: [3, 2, 0]
plan: [[0, 0], [1.5, 0], [1.5, 2], [3, 2]]
shapes: []
delay: 0.12
lag: [0.15, 0.15]
"""
USERS = """
robot1:
  controller_server:
    ros__parameters:
      controller_plugins: [Rows]
      Rows: {plugin: "tautline::Controller", max_vel_x: 0.8, acc_lim_x: 1.5, robot_radius: 0.2}
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("identify")
    (folder / "bend.yaml").write_text(COURSE)
    (folder / "user.yaml").write_text(USERS)
    outputs = ["--trace", folder / "traces", "--record", folder / "bag"]
    tautline("sim", folder / "bend.yaml", "--params", folder / "user.yaml", *outputs)
    return folder


def identify(*arguments):
    return json.loads(tautline("identify", *arguments, "--json").stdout)


@pytest.mark.parametrize("recording", ["bag", "traces", "traces/bend.csv"])
def test_a_bag_and_a_trace_give_the_delay_and_lag_of_the_base(folder, recording):
    found = identify(folder / recording)
    assert found["parameters"] == pytest.approx({"command_delay": 0.12, "response_time": 0.15}, abs=0.02)


def test_the_file_drives_on_top_of_the_users_and_never_replaces_it(folder, tmp_path):
    user, out = ["--params", folder / "user.yaml"], tmp_path / "base.yaml"
    for _ in range(2):
        identify(folder / "bag", *user, "--out", out)
    assert "robot1/controller_server:\n  ros__parameters:\n    Rows:\n      command_delay: 0.1" in out.read_text()
    tautline("sim", folder / "bend.yaml", *user, "--params", out)
    notes = json.loads(tautline("check", user[1], out, "--json").stdout)["notes"]
    assert {note["topic"] for note in notes} <= {"taken", "assumed"}, notes
    for flag in ("--out", "--report"):
        assert "not overwritten" in tautline("identify", folder / "bag", flag, user[1], status=2).stderr
    assert user[1].read_text() == USERS


@needs_samples
def test_the_recorded_robot_brakes_less_hard_than_its_file_says():
    found = identify(SAMPLES / "robot" / "nav2_dwb_rec11", "--params", ROBOT_PARAMETERS)
    assert found["speed"]["braking"]["limit"]["value"] == pytest.approx(1.0, abs=0.05)
    assert -1.0 <= found["parameters"]["decel_lim_x"] < -0.85
    assert "max_traction" not in identify(SAMPLES / "robot" / "nav2_dwb_rec3")["parameters"], "a crash is no slide"
