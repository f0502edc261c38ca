"""Trouble that users of local controllers have reported, restated as the small courses in paths/."""

import pytest
from driving import FOLDER, PLANNERS, assert_holds, load, mirrored


@pytest.mark.parametrize("planner", PLANNERS)
@pytest.mark.parametrize("name", sorted(path.stem for path in (FOLDER / "paths").glob("*.yaml")))
def test_a_case_holds_also_mirrored(name, planner, tmp_path):
    case = load(name)
    assert_holds(case, planner, tmp_path)
    assert_holds(mirrored(case), planner, tmp_path)
