"""Others of each kind of the cases in paths/, and the parameters that choose the way of following."""

import math
import subprocess

import numpy as np
import pytest
import yaml
from driving import PLANNERS, assert_holds, drive, load

BOX = {"box": [2.8, -0.2, 3.2, 0.3]}
STRAIGHT = {"plan": [[0, 0], [7, 0]], "goal": [7, 0, 0]}
# The steps of a grid planner, at 18° to its cells.
STAIRS = [[0.05 * i, 0.05 * (i // 3)] for i in range(121)]
ROUND_A_LAWN = {
    "plan": [[0, 0], [4, 0], [4, 4]],
    "goal": [4, 4, 1.57],
    "shapes": [],
    "costs": [{"box": [0.5, 0.15, 3.85, 3.5], "cost": 70}],
}


def varied(name, expect, course=None, costmap=None, **params):
    case = load(name)
    case["params"]["controller_server"]["ros__parameters"]["FollowPath"] |= params
    case["params"]["local_costmap"]["local_costmap"]["ros__parameters"] |= costmap or {}
    return {"params": case["params"], "course": case["course"] | (course or {}), "expect": expect}


def rectangle(front, back, half_width):
    return {"footprint": str([[front, half_width], [front, -half_width], [-back, -half_width], [-back, half_width]])}


VARIATIONS = {
    "rows_with_noise_and_a_renewed_plan": varied(
        "coverage_rows",
        {"time_s": 55, "uncovered": 0.05},
        {"pose_noise": [0.01, 0.01], "delay": 0.15, "resend_rate": 1, "resend_from_robot": True},
    ),
    "rows_closer_than_the_robot_is_wide": varied(
        "coverage_rows",
        {"time_s": 30, "missed_m": 0.1},
        {"plan": [[0, 0], [3, 0], [3, 0.2], [0, 0.2], [0, 0.4], [3, 0.4]], "goal": [3, 0.4, 0]},
    ),
    "rows_with_a_post_on_one": varied(
        "coverage_rows", {"time_s": 60, "uncovered": 0.15}, {"shapes": [{"disc": [1.5, 2.05, 0.05]}]}
    ),
    "sharp_corners": varied(
        "exact_corner",
        {"time_s": 24, "off_plan_m": 0.05},
        {"plan": [[0, 0], [4, 0], [1, 2], [5, 3]], "goal": [5, 3, 0.2]},
    ),
    "the_steps_of_a_grid": varied(
        "square_corners", {"time_s": 10, "turned_rad": 1.0, "off_plan_m": 0.1}, {"plan": STAIRS, "goal": [6, 2, 0.32]}
    ),
    "a_wide_bound": varied("exact_corner", {"time_s": 16.5, "off_plan_m": 0.3}, max_shortcut=0.3),
    "a_bound_at_speed": varied(
        "max_shortcut_holds", {"time_s": 15, "off_plan_m": 0.1}, desired_linear_vel=2.0, max_linear_accel=1.5
    ),
    "a_bound_that_a_planner_keeps": varied(
        "max_shortcut_holds", {"time_s": 21, "off_plan_m": 0.8}, path_tracking=False, max_shortcut=0.8
    ),
    "a_lane_on_a_sluggish_base": varied("lane", {"time_s": 42, "off_plan_m": 0.1}, max_angular_accel=0.15),
    "a_lane_with_noise": varied(
        "lane", {"time_s": 38, "off_plan_m": 0.08, "turn_flips": 10}, {"pose_noise": [0.01, 0.01], "delay": 0.1}
    ),
    "a_lane_with_a_box_on_it": varied("lane", {"time_s": 19, "uncovered": 0.55}, STRAIGHT | {"shapes": [BOX]}),
    "a_lane_from_beside_it": varied("lane", {"time_s": 19, "uncovered": 0.2}, STRAIGHT | {"start": [0, 0.5, 2.5]}),
    "a_lane_by_a_car": varied("lane", {"time_s": 38, "off_plan_m": 0.1}, min_turning_radius=1.5),
    "a_whole_plan_forwards_where_reversing_is_forbidden": varied(
        "reverse_whole_plan", {"time_s": 20, "backwards_m": 0}, vx_min=0.0
    ),
    "headings_that_were_never_set": varied(
        "reverse_whole_plan",
        {"time_s": 15, "backwards_m": 0.3},
        {"plan": [[-x, y, 0] for x, y in STAIRS[:81]] + [[-4, 1.35, 2.8]], "goal": [-4, 1.35, 2.8], "resend_rate": 0},
    ),
    "into_a_dock_with_noise": varied(
        "reverse_into_dock",
        {"time_s": 8, "turned_rad": 1.0},
        {"start": [0, 0.04, 0.1], "pose_noise": [0.01, 0.01], "resend_rate": 2, "resend_from_robot": True},
    ),
    "a_spin_in_a_renewed_plan": varied(
        "spin_then_reverse",
        {"time_s": 18, "reversals": 1},
        {"resend_rate": 1, "resend_from_robot": True},
        path_tracking=False,
    ),
    "a_cusp_renewed_often": varied("reverse_leg_replanned", {"time_s": 19, "reversals": 1}, {"resend_rate": 4}),
    "no_front_round_a_corner": varied(
        "symmetric_robot",
        {"time_s": 17, "turned_rad": 2.5},
        {"plan": [[0, 0], [-3, 0], [-3, 3]], "goal": [-3, 3, -math.pi / 2]},
    ),
    "nearer_to_the_wall": varied(
        "leave_wall_forwards", {"time_s": 40}, {"shapes": [{"box": [-4, 0.3, 4, 0.6]}]}, rectangle(0.35, 0.35, 0.23)
    ),
    "a_longer_robot_at_the_wall": varied("leave_wall_forwards", {"time_s": 40}, None, rectangle(0.5, 0.5, 0.25)),
    "a_tail_three_centimetres_from_a_wall_that_does_not_end": varied(
        "leave_wall_forwards",
        {"time_s": 30},
        {"plan": [[0, 0], [0.6, -0.6], [5, -0.6]], "goal": [5, -0.6, 0], "shapes": [{"box": [-30, 0.35, 30, 0.6]}]},
        rectangle(0.5, 0.4, 0.312),
    ),
    "a_goal_in_a_corner": varied(
        "goal_before_wall",
        {"time_s": 20},
        {"goal": [3, 0, 3.0], "shapes": [{"box": [3.5, -3, 3.7, 3]}, {"box": [1, 0.5, 3.7, 0.7]}]},
    ),
    "a_goal_before_a_wall_by_tracking": varied("goal_before_wall", {"time_s": 18}, path_tracking=True),
    "a_goal_beside_a_wall": varied(
        "goal_before_wall", {"time_s": 20}, {"goal": [3, 0, -3.1], "shapes": [{"box": [1, 0.4, 5, 0.6]}]}
    ),
    "a_longer_robot_that_cannot_reverse": varied(
        "fast_forwards_only", {"time_s": 16}, None, rectangle(0.35, 0.35, 0.2)
    ),
    "a_slower_robot_that_cannot_reverse": varied("fast_forwards_only", {"time_s": 18}, max_vel_x=1.0, vx_samples=20),
    "headings_held_past_a_box": varied(
        "omni_holds_heading",
        {"time_s": 22, "heading_change_rad": 0.1},
        {"shapes": [{"box": [-0.2, 1.8, 0.3, 2.2]}]},
        rectangle(0.3, 0.3, 0.2),
    ),
    "headings_that_turn_along_the_way": varied(
        "omni_holds_heading",
        {"time_s": 11, "off_plan_m": 0.05, "turned_rad": 3.2},
        {"plan": [[0, i / 10, 0.075 * i] for i in range(41)], "goal": [0, 4, 3.0]},
    ),
    "no_crabbing_though_sideways_is_faster": varied("omni_straight", {"heading_change_rad": 0.2}, vy_max=0.8),
    "a_long_vehicle_that_turns_on_the_spot": varied(
        "long_vehicle_pallet", {"time_s": 26, "reversals": 0}, motion_model="DiffDrive"
    ),
    "a_long_vehicle_and_two_pallets": varied(
        "long_vehicle_pallet",
        {"time_s": 28, "reversals": 0},
        {"shapes": [{"box": [9, -0.2, 10.2, 1.0]}, {"box": [19, -1.0, 20.2, 0.2]}]},
    ),
    "a_dead_band_on_a_car_in_a_bend": varied(
        "car_ends_in_a_bend", {"time_s": 13, "off_plan_m": 0.35}, {"dead_band": [0.25, 0]}, deadband_xy=0.25
    ),
    "a_dead_band_in_speed_alone": varied(
        "exact_corner", {"time_s": 20, "off_plan_m": 0.08}, {"dead_band": [0.12, 0]}, deadband_xy=0.12
    ),
    "a_dead_band_under_a_planner": varied("smoother_dead_band", {"time_s": 16}, path_tracking=False),
    "docking_straight_on": varied(
        "dock_to_1_cm", {"time_s": 20}, {"plan": [[0, 0], [3, 0]], "start": [0, 0.2, 0.2], "goal": [3, 0, 0]}
    ),
    "docking_by_tracking": varied("dock_to_1_cm", {"time_s": 28}, path_tracking=True),
    "noise_at_speed": varied("straight_with_noise", {"time_s": 17, "turn_flips": 10}, vx_max=1.0),
    "a_lawn_that_the_plan_goes_round": varied("cheaper_side", {"time_s": 20, "in_cost_m": 0.05}, ROUND_A_LAWN),
    "a_lawn_at_speed": varied("cheaper_side", {"time_s": 12, "in_cost_m": 0.05}, ROUND_A_LAWN, vx_max=1.2),
    "a_slightly_cheaper_side": varied(
        "cheaper_side", {"time_s": 22, "in_cost_m": 0.05}, {"costs": [{"box": [2.0, 0.3, 5.0, 2.5], "cost": 30}]}
    ),
}


@pytest.mark.parametrize("planner", PLANNERS)
@pytest.mark.parametrize("name", VARIATIONS)
def test_a_variation_holds(name, planner, tmp_path):
    assert_holds(VARIATIONS[name], planner, tmp_path)


@pytest.mark.parametrize("planner", PLANNERS)
def test_a_cost_weight_of_zero_ignores_the_lawn(planner, tmp_path):
    assert drive(varied("cheaper_side", {}, cost_weight=0.0), planner, tmp_path)["in_cost_m"] > 1


@pytest.mark.parametrize("planner", PLANNERS)
def test_a_robot_keeps_to_its_side_of_an_aisle_and_still_takes_the_door(planner, tmp_path):
    walls = [{"box": [-1, 1.2, 8, 1.3]}, {"box": [-1, -1.3, 8, -1.2]}]
    door = [{"box": [5, 0.4, 5.2, 1.2]}, {"box": [5, -1.2, 5.2, -0.4]}]
    times = []
    for side, sign in [("right", -1), ("left", 1)]:
        case = varied("costly_door", {}, {"shapes": walls + door, "costs": []}, keep_side=side)
        figures = drive(case, planner, tmp_path)
        assert figures["outcome"] == "reached"
        times.append(figures["time_s"])
        rows = np.genfromtxt(tmp_path / "course.csv", delimiter=",", names=True, usecols=range(4))
        assert 0.3 < sign * np.interp(3, rows["x"], rows["y"]) < 0.7
    assert max(times) <= 17


@pytest.mark.parametrize("planner", PLANNERS)
def test_a_stop_field_for_every_speed_is_kept_clear_as_the_outline_is(planner, tmp_path):
    field = {"type": "circle", "radius": 0.5, "action_type": "stop"}
    case = varied("cheaper_side", {}, {"costs": []})
    case["params"]["collision_monitor"] = {"ros__parameters": {"polygons": ["Stop"], "Stop": field}}
    figures = drive(case, planner, tmp_path)
    assert (figures["outcome"], figures["field_trips"]) == ("reached", 0)


@pytest.mark.parametrize("tracks", [True, False])
def test_a_robot_that_is_not_to_go_round_waits_on_the_plan(tracks, tmp_path):
    case = varied("lane", {}, STRAIGHT | {"shapes": [BOX]}, go_round_obstacles=False, path_tracking=tracks)
    figures = drive(case, "teb", tmp_path)
    assert figures["outcome"] == "failed" and "blocked" in figures["reason"]
    assert figures["off_plan_m"] < 0.1 and 1.8 < figures["distance_m"] < 2.55


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("lane", "tracks the plan within 0.11 m; goes round"),
        ("coverage_rows_exact", "tracks the plan within 0.03 m"),
        ("omni_holds_heading", "holds its headings"),
        ("costly_door", "optimises"),
    ],
)
def test_check_says_the_way_of_following(name, words, tmp_path):
    file = tmp_path / "params.yaml"
    file.write_text(yaml.safe_dump(load(name)["params"]))
    assert words in subprocess.run(["tautline", "check", file], capture_output=True, text=True, check=True).stdout
