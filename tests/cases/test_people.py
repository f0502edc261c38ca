"""Walkers whom only the costmap shows, from the courses in people/."""

import pytest
from driving import FOLDER, PLANNERS, assert_holds, load, mirrored


@pytest.mark.parametrize("planner", PLANNERS)
@pytest.mark.parametrize("name", sorted(path.stem for path in (FOLDER / "people").glob("*.yaml")))
def test_a_case_holds_also_mirrored(name, planner, tmp_path):
    case = load(name, "people")
    assert_holds(case, planner, tmp_path)
    assert_holds(mirrored(case), planner, tmp_path)


@pytest.mark.parametrize("planner", PLANNERS)
@pytest.mark.parametrize(("speed", "gap", "rate"), [(0.2, 1.0, 10.0), (0.4, 1.2, 5.0), (0.25, 2.5, 5.0)])
def test_a_walker_at_any_pace_is_followed_without_stop_and_go(speed, gap, rate, planner, tmp_path):
    case = load("follow_walker", "people")
    case["course"]["walkers"][0] |= {"speed": speed, "path": [[gap, 0], [13, 0]]}
    case["params"]["local_costmap"]["local_costmap"]["ros__parameters"]["update_frequency"] = rate
    case["expect"]["time_s"] = (10 - gap) / speed + 3
    assert_holds(case, planner, tmp_path)
