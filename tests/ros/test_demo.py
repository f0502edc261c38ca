"""The demo, as a new user runs it."""

import subprocess
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_demo_reaches_the_goal_with_each_planner_and_leaves_pictures_and_reports(tmp_path):
    done = subprocess.run([ROOT / "scripts/demo", tmp_path], capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    for planner in ("teb", "dwa"):
        assert f"demo with {planner}: reached" in done.stdout
        assert (tmp_path / f"{planner}.png").read_bytes().startswith(b"\x89PNG")
        assert (tmp_path / f"{planner}.html").stat().st_size > 50_000
