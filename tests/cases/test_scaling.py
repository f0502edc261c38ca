"""A world and its robot, four times as large or as small, take the same time. So they do at any control rate."""

import random

import pytest
from driving import PLANNERS, drive, moved

BASES = {
    "round": {"robot_radius": 0.22},
    "rectangle": {"footprint": [[0.25, 0.2], [0.25, -0.2], [-0.25, -0.2], [-0.25, 0.2]]},
    "car": {"footprint": [[0.4, 0.18], [0.4, -0.18], [-0.1, -0.18], [-0.1, 0.18]], "min_turning_radius": 0.5},
}
# What describes the robot and its costmap. Nothing that tunes a planner is set.
LENGTHS = {
    "max_vel_x": 1.0,
    "max_vel_x_backwards": 0.3,
    "acc_lim_x": 1.0,
    "xy_goal_tolerance": 0.25,
    "required_movement_radius": 0.5,
    "width": 6.0,
    "height": 6.0,
    "resolution": 0.05,
}


def times(value, size):
    return [times(part, size) for part in value] if isinstance(value, list) else value * size


def world(seed, base, size):
    """A plan with a bend, and a post on each of its two legs."""
    draw = random.Random(seed).uniform
    bend = draw(-2.5, 2.5)
    posts = [[draw(2, 2.5), draw(-0.2, 0.2), draw(0.1, 0.3)], [6.5, bend / 2 + draw(-0.2, 0.2), draw(0.1, 0.3)]]
    course = {
        "start": [0, 0, 0],
        "goal": [11, bend, 0],
        "plan": [[0, 0], [4.5, 0], [8.5, bend], [11, bend]],
        "must_stop": True,
        "shapes": [{"disc": post} for post in posts],
        "params": {name: times(value, size) for name, value in (LENGTHS | BASES[base]).items()},
    }
    params = {"controller_server": {"ros__parameters": {"FollowPath": {"max_vel_theta": 1.5, "acc_lim_theta": 3.0}}}}
    return moved({"course": course, "params": params}, lambda pose: times(pose[:2], size) + pose[2:], size)


@pytest.mark.parametrize("planner", PLANNERS)
@pytest.mark.parametrize(("seed", "base"), list(enumerate(BASES)))
def test_the_time_is_the_same_within_5_per_cent(seed, base, planner, tmp_path):
    runs = [drive(world(seed, base, size), planner, tmp_path) for size in (1, 0.25, 4)]
    assert [run["outcome"] for run in runs] == ["reached"] * 3
    assert [run["time_s"] for run in runs] == pytest.approx([runs[0]["time_s"]] * 3, rel=0.05)


@pytest.mark.parametrize("planner", PLANNERS)
@pytest.mark.parametrize(("seed", "base"), list(enumerate(BASES)))
def test_the_time_is_the_same_within_5_per_cent_at_50_hz_and_10_at_5_hz(seed, base, planner, tmp_path):
    took = {}
    for rate in (20, 50, 5):
        case = world(seed, base, 1)
        case["course"]["params"]["controller_frequency"] = rate
        run = drive(case, planner, tmp_path)
        assert run["outcome"] == "reached"
        took[rate] = run["time_s"]
    assert took[50] == pytest.approx(took[20], rel=0.05)
    assert took[5] == pytest.approx(took[20], rel=0.1)
