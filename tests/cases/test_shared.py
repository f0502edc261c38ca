"""The cases of ../shared that have no copy here, as they are and mirrored. They are skipped where that is absent."""

import pytest
import yaml
from driving import FOLDER, PLANNERS, assert_holds, mirrored

SHARED = FOLDER.parents[2] / "shared" / "cases"
CASES = [path for kind in ("passing", "fleet", "guard", "rules") for path in sorted(SHARED.glob(f"{kind}/*.yaml"))]
ABSENT = pytest.param(None, marks=pytest.mark.skip(reason="../shared/cases is absent"))
# By name and whether it is mirrored. docs/results.md lists them.
KNOWN_MISSES = {
    ("two_robots_meet", False): "it sees the other move too late, and steps aside too slowly",
    ("two_robots_meet", True): "it sees the other move too late, and steps aside too slowly",
}


@pytest.mark.parametrize("planner", PLANNERS)
@pytest.mark.parametrize("is_mirrored", [False, True], ids=["as_is", "mirrored"])
@pytest.mark.parametrize("path", CASES or [ABSENT], ids=lambda path: path and f"{path.parent.name}/{path.stem}")
def test_a_shared_case_holds(path, is_mirrored, planner, tmp_path, request):
    if reason := KNOWN_MISSES.get((path.stem, is_mirrored)):
        request.applymarker(pytest.mark.xfail(reason=reason, strict=True))
    case = yaml.load(path.read_text(), yaml.CSafeLoader)
    assert_holds(mirrored(case) if is_mirrored else case, planner, tmp_path)
