"""Drives a case with `tautline sim` and measures its trace.

A case holds a parameter file (`params`), a course (`course`) and upper bounds on figures (`expect`, and `expect_dwa`
where DWA has others). With `may_give_up` the robot need only touch nothing.
"""

import copy
import json
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import yaml

Case = dict[str, Any]
FOLDER = Path(__file__).resolve().parent
PLANNERS = ["teb", "dwa"]
DEFAULTS: Case = {"controller_server": {"ros__parameters": {"controller_frequency": 20.0}}}


def load(name: str, kind: str = "paths") -> Case:
    case: Case = yaml.load((FOLDER / kind / f"{name}.yaml").read_text(), yaml.CSafeLoader)
    return case


def moved(case: Case, move: Callable[[list[float]], list[float]], size: float = 1.0) -> Case:
    """The case with `move` applied to each point and pose of its course, and its radii multiplied by `size`."""
    case = copy.deepcopy(case)
    course = case["course"]
    course["start"], course["goal"] = move(course["start"]), move(course["goal"])
    if "plan" in course:
        course["plan"] = [move(pose) for pose in course["plan"]]
    for shape in course["shapes"] + course.get("costs", []):
        if "box" in shape:
            corners = np.array([move(shape["box"][:2]), move(shape["box"][2:])])
            shape["box"] = [*corners.min(axis=0).tolist(), *corners.max(axis=0).tolist()]
        if "disc" in shape:
            shape["disc"] = [*move(shape["disc"][:2]), size * shape["disc"][2]]
        if "thickness" in shape:
            shape["thickness"] *= size
        for kind in {"wall", "polygon"} & set(shape):
            shape[kind] = [move(point) for point in shape[kind]]
    for walker in course.get("walkers", []):
        walker["path"] = [move(point) for point in walker["path"]]
    return case


def mirrored(case: Case) -> Case:
    return moved(case, lambda pose: [pose[0], *(-value for value in pose[1:])])


def simulate(course: Path, params: Path, planner: str, *flags: object) -> dict[str, Any]:
    command = ["tautline", "sim", course, "--params", params, "--planner", planner, "--json", *flags]
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=120, check=False)
    assert done.stdout, done.stderr
    summary: dict[str, Any] = json.loads(done.stdout)
    return summary


def drive(case: Case, planner: str, folder: Path) -> dict[str, Any]:
    """The figures of `sim --json`, and those of the trace."""
    for part in ("course", "params"):
        text = yaml.dump(case.get(part, DEFAULTS), Dumper=yaml.CSafeDumper, sort_keys=False)
        (folder / f"{part}.yaml").write_text(text)
    summary = simulate(folder / "course.yaml", folder / "params.yaml", planner, "--trace", folder)
    with (folder / "course.csv").open() as trace:
        names = trace.readline().strip().split(",")[:-1]  # the last column, the reason, is text
        rows = dict(zip(names, np.loadtxt(trace, delimiter=",", usecols=range(len(names))).T, strict=True))
    return summary | measure(case["course"], rows) | {"off_plan_m": summary["off_plan_max_m"]}


def measure(course: dict[str, Any], rows: dict[str, np.ndarray]) -> dict[str, float]:
    track, speed = rows["x"] + 1j * rows["y"], np.hypot(rows["vx"], rows["vy"])
    turning = np.sign(rows["cmd_wz"][abs(rows["cmd_wz"]) > 0.05])
    fast = (speed > 0.4 * speed.max())[(speed > 0.4 * speed.max()) | (speed < 0.1 * speed.max())]
    costly = np.zeros(len(track), bool)
    for x0, y0, x1, y1 in (area["box"] for area in course.get("costs", [])):
        costly |= (x0 < rows["x"]) & (rows["x"] < x1) & (y0 < rows["y"]) & (rows["y"] < y1)
    # The end of the plan lies within the goal's tolerance, and need not be driven.
    ends = [course["start"], course["goal"]]
    plan = resampled(np.array([complex(*pose[:2]) for pose in course.get("plan", ends)]))
    missed = abs(plan[: max(len(plan) - 25, 1) : 3, None] - resampled(track)).min(axis=1)
    return {
        # The furthest that a point of the plan is from the track, and the share of the plan over 10 cm from it.
        "missed_m": missed.max(),
        "uncovered": (missed > 0.1).mean(),
        # All turning, whatever its sign, and the furthest from the first heading.
        "turned_rad": (abs(rows["wz"][1:]) * np.diff(rows["t"])).sum(),
        "heading_change_rad": abs(np.unwrap(rows["yaw"]) - rows["yaw"][0]).max(),
        # Falls from above 40% of the top speed to below 10%. The arrival is one.
        "stops": int((fast[:-1] & ~fast[1:]).sum()),
        "turn_flips": int((np.diff(turning) != 0).sum()),
        "in_cost_m": abs(np.diff(track))[costly[1:]].sum(),
        "backwards_m": -(rows["vx"][1:].clip(max=0) * np.diff(rows["t"])).sum(),
    }


def resampled(points: np.ndarray) -> np.ndarray:
    """A point for each centimetre of a line, all as complex numbers."""
    along = np.r_[0, np.cumsum(abs(np.diff(points)))]
    return np.asarray(np.interp(np.r_[np.arange(0, along[-1], 0.01), along[-1]], along, points))


def assert_holds(case: Case, planner: str, folder: Path) -> None:
    figures = drive(case, planner, folder)
    if case.get("may_give_up") and figures["outcome"] != "collided":
        return
    assert figures["outcome"] == "reached", f"{figures['outcome']} at {figures['time_s']} s: {figures['reason']}"
    bounds = case["expect"] | case.get(f"expect_{planner}", {})
    misses = [f"{name} {figures[name]:.3g} > {most}" for name, most in bounds.items() if figures[name] > most]
    assert not misses, ", ".join(misses)
