"""Runs `tautline` for the tests of replays."""

import csv
import json
import subprocess
from pathlib import Path
from typing import Any

import pytest

ROOT = Path(__file__).resolve().parents[2]
SAMPLES = ROOT.parent / "shared" / "bags"
ROBOT_PARAMETERS = SAMPLES / "robot" / "nav2_dwb_rec.params.yaml"
needs_samples = pytest.mark.skipif(not SAMPLES.is_dir(), reason="the sample bags in ../shared are absent")


def tautline(*arguments: object, status: int = 0) -> subprocess.CompletedProcess[str]:
    done = subprocess.run(["tautline", *map(str, arguments)], capture_output=True, text=True, timeout=300)
    assert done.returncode == status, done.stdout + done.stderr
    return done


def replay(bag: Path, *flags: object) -> dict[str, Any]:
    summary: dict[str, Any] = json.loads(tautline("replay", bag, "--json", *flags).stdout)
    return summary


def rows(trace: Path) -> list[dict[str, float]]:
    with trace.open() as file:
        table = list(csv.DictReader(file))
    return [{name: float(value or "nan") for name, value in row.items() if name != "reason"} for row in table]


def contents(folder: Path) -> dict[Path, bytes]:
    return {file.relative_to(folder): file.read_bytes() for file in folder.rglob("*") if file.is_file()}
