"""The parameter files in config/examples, each on the course that it names."""

import json
import re
import subprocess

import pytest
import yaml
from driving import FOLDER, simulate

ROOT = FOLDER.parents[1]
EXPECTED = {
    "small_round": {"time_s": 55},
    "jackal": {"time_s": 9},
    "car": {"time_s": 22, "reversals": 1},
    "omnidirectional": {"time_s": 15, "off_plan_max_m": 0.1},
    "site_rules": {"time_s": 35},
    "row_follower": {"time_s": 48, "off_plan_max_m": 0.05},
}


@pytest.mark.parametrize("file", sorted((ROOT / "config" / "examples").glob("*.yaml")), ids=lambda file: file.stem)
def test_an_example_draws_no_warning_and_drives_its_course(file, monkeypatch):
    monkeypatch.chdir(ROOT)
    checked = subprocess.run(["tautline", "check", file, "--json"], capture_output=True, text=True, check=True)
    assert {note["topic"] for note in json.loads(checked.stdout)["notes"]} <= {"taken", "no_effect"}
    course = re.search(r"Try it: tautline sim (\S+)", file.read_text())[1]
    planner = yaml.safe_load(file.read_text())["/**/controller_server"]["ros__parameters"]["FollowPath"].get("planner")
    summary = simulate(course, file, planner or "teb")
    assert summary["outcome"] == "reached"
    assert all(summary[name] <= most for name, most in EXPECTED[file.stem].items()), summary


def test_the_sites_rules_trip_no_field():
    summary = simulate(ROOT / "courses" / "aisle.yaml", ROOT / "config" / "examples" / "site_rules.yaml", "teb")
    assert summary["field_trips"] == 0
