"""The cases of ../shared that have no copy here, as they are and mirrored. They are skipped where that is absent."""

import pytest
import yaml
from driving import FOLDER, PLANNERS, assert_holds, mirrored

SHARED = FOLDER.parents[2] / "shared" / "cases"
CASES = [path for kind in ("passing", "fleet", "guard", "rules") for path in sorted(SHARED.glob(f"{kind}/*.yaml"))]
ABSENT = pytest.param(None, marks=pytest.mark.skip(reason="../shared/cases is absent"))
KNOWN_MISSES = {"two_robots_meet": "the costmap shows the other robot moving too late; see docs/people.md"}


@pytest.mark.parametrize("planner", PLANNERS)
@pytest.mark.parametrize("is_mirrored", [False, True], ids=["as_is", "mirrored"])
@pytest.mark.parametrize("path", CASES or [ABSENT], ids=lambda path: path and f"{path.parent.name}/{path.stem}")
def test_a_shared_case_holds(path, is_mirrored, planner, tmp_path, request):
    if path.stem in KNOWN_MISSES:
        request.applymarker(pytest.mark.xfail(reason=KNOWN_MISSES[path.stem], strict=True))
    case = yaml.load(path.read_text(), yaml.CSafeLoader)
    assert_holds(mirrored(case) if is_mirrored else case, planner, tmp_path)
