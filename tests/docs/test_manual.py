"""The manual's commands run, and its links lead somewhere."""

import os
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def blocks(page, language):
    return [text for kind, text in BLOCK.findall((ROOT / page).read_text()) if kind == language]


def run(lines, folder, home):
    """Runs the lines in one shell. Each must succeed, or be refused as bad input if its comment says that it fails."""
    script = "\n".join(f"{line}\n[ $? = {2 if line.endswith('# fails') else 0} ] || exit 1" for line in lines)
    environment = os.environ | {"HOME": str(home)}
    done = subprocess.run(["bash", "-vc", script], cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
    return done.stdout


def wording(line):
    return re.sub(r"[-+]?[\d.]+", "#", " ".join(line.split()))


def test_the_tutorial_runs_and_prints_what_it_shows(tmp_path):
    printed = run("".join(blocks("docs/tutorial.md", "sh")).splitlines(), ROOT, tmp_path)
    shown = "".join(blocks("docs/tutorial.md", "text")).splitlines()
    assert shown and set(map(wording, shown)) <= set(map(wording, printed.splitlines()))
    made = {path.name for path in (tmp_path / "tautline-tutorial").iterdir() if path.stat().st_size}
    assert made >= {"run.png", "run.html", "robot.yaml", "drive", "drive.html", "identified.yaml"}
    assert made >= {"site.html", "trips.xml", "before.json", "tuned.yaml"}
    assert "tautline::Controller" in (tmp_path / "tautline-tutorial" / "robot.yaml").read_text()


@pytest.mark.parametrize(
    "plugin",
    [
        "nav2_mppi_controller::MPPIController",
        "nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController",
        "teb_local_planner::TebLocalPlannerROS",
    ],
)
def test_the_tutorials_sed_swaps_any_controller_and_no_other_plugin(tmp_path, plugin):
    theirs = (ROOT / "docs/tutorial/nav2_params.yaml").read_text()
    (tmp_path / "nav2_params.yaml").write_text(theirs.replace("dwb_core::DWBLocalPlanner", plugin))
    run([line for line in "".join(blocks("docs/tutorial.md", "sh")).splitlines() if "sed " in line], tmp_path, tmp_path)
    assert (tmp_path / "robot.yaml").read_text() == theirs.replace("dwb_core::DWBLocalPlanner", "tautline::Controller")


def test_the_sites_example_files_drive(tmp_path):
    examples = blocks("docs/site.md", "yaml") + blocks("docs/site.md", "csv")
    for name, text in zip(["stations.yaml", "speed.yaml", "stations.csv"], examples, strict=True):
        (tmp_path / name).write_text(text)
    sim = f"tautline sim {ROOT}/docs/tutorial/office.yaml --trips 1 --speed-mask speed.yaml --stations"
    assert "warning" not in run([f"{sim} stations.yaml 2>&1", f"{sim} stations.csv 2>&1"], tmp_path, tmp_path)


def test_the_readmes_first_run_leaves_a_report(tmp_path):
    run([line for line in blocks("README.md", "sh")[0].splitlines() if line.startswith("tautline")], tmp_path, tmp_path)
    assert (tmp_path / "report.html").read_text().startswith("<!doctype html>")


def test_the_simulators_example_files_drive(tmp_path):
    for name, text in zip(["base.yaml", "course.yaml"], blocks("docs/simulator.md", "yaml"), strict=True):
        (tmp_path / name).write_text(text)
    assert "warning" not in run(["tautline sim course.yaml --base base.yaml 2>&1"], tmp_path, tmp_path)


def test_completions_and_the_manual_page_know_the_flags(tmp_path):
    complete = "COMP_WORDS=(tautline sim --untr); COMP_CWORD=2; _tautline tautline --untr sim; echo $COMPREPLY"
    assert run(["source <(tautline completions bash)", complete], tmp_path, tmp_path) == "--untracked\n"
    assert r"\-\-untracked" in run(["tautline manual", "tautline manual --out man"], tmp_path, tmp_path)
    assert r"\-\-untracked" in (tmp_path / "man" / "tautline-sim.1").read_text()


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", BLOCK.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_link_is_dead(page):
    dead = []
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", BLOCK.sub("", page.read_text())):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            dead.append(link)
    assert not dead
