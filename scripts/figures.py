#!/usr/bin/env python3
"""Makes the README's animation and the manual's pictures from runs of the `tautline` on PATH."""

import csv
import math
import subprocess
import tempfile
from collections.abc import Iterable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import yaml

ROOT = Path(__file__).resolve().parents[1]
IMAGES = ROOT / "docs" / "images"
VIEW = (-1.0, -3.0, 16.0, 6.0)  # The left, the top, the width and the height, m.
ROWS_PER_KEYFRAME = 10
PAUSE = 1.5  # Before the animation starts again, s.
WALL, PLAN, ROBOT, GOAL, WALKER = "#2d3748", "#94a3b8", "#2563eb", "#16a34a", "#db2777"

Points = Sequence[Sequence[float]]


def line(points: Points, colour: str, width: float, more: str = "", inside: str = "") -> str:
    corners = " ".join(f"{point[0]:.2f},{point[1]:.2f}" for point in points)
    return (
        f'<polyline points="{corners}" fill="none" stroke="{colour}" stroke-width="{width}" {more}>{inside}</polyline>'
    )


def shape(item: dict[str, Any]) -> str:
    if "wall" in item:
        return line(item["wall"], WALL, item["thickness"])
    if "disc" in item:
        x, y, radius = item["disc"]
        return f'<circle cx="{x}" cy="{y}" r="{radius}" fill="{WALL}"/>'
    left, low, right, high = item["box"]
    return f'<path d="M{left} {low}H{right}V{high}H{left}Z" fill="{WALL}"/>'


def place(walker: dict[str, Any], time: float) -> Sequence[float]:
    """Where a course's walker is at `time`."""
    ahead = max(time - walker.get("wait", 0), 0) * walker.get("speed", 1)
    for first, second in pairwise(walker["path"]):
        length = math.dist(first, second)
        if ahead < length:
            return [a + (b - a) * ahead / length for a, b in zip(first, second, strict=True)]
        ahead -= length
    return list(walker["path"][-1])


def animation(course: dict[str, Any], rows: list[dict[str, float]]) -> str:
    """An SVG image that plays the run in real time, over and over."""
    keyframes = rows[::ROWS_PER_KEYFRAME]
    keyframes += keyframes[-1:] * round(PAUSE / keyframes[1]["t"])
    timing = f'dur="{(len(keyframes) - 1) * keyframes[1]["t"]:.2f}s" repeatCount="indefinite"'

    def transform(kind: str, values: Iterable[Sequence[float]]) -> str:
        steps = ";".join(" ".join(f"{round(number, 2):g}" for number in value) for value in values)
        return f'<animateTransform attributeName="transform" type="{kind}" additive="sum" values="{steps}" {timing}/>'

    track = [(row["x"], row["y"]) for row in keyframes]
    driven, headings = [0.0], [keyframes[0]["yaw"]]
    for before, row in pairwise(keyframes):
        driven.append(driven[-1] + math.hypot(row["x"] - before["x"], row["y"] - before["y"]))
        headings.append(headings[-1] + math.remainder(row["yaw"] - before["yaw"], math.tau))
    hidden = ";".join(f"{driven[-1] - length:.2f}" for length in driven)
    reveal = f'<animate attributeName="stroke-dashoffset" values="{hidden}" {timing}/>'
    radius, (goal_x, goal_y, _) = course["params"]["robot_radius"], course["goal"]
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{" ".join(map(str, VIEW))}" width="880">',
        "<title>A robot crosses a lobby among people, whom it sees only with its laser</title>",
        f'<rect x="{VIEW[0]}" y="{VIEW[1]}" width="{VIEW[2]}" height="{VIEW[3]}" fill="#f7f8fa"/>',
        '<g transform="scale(1 -1)">',
        *map(shape, course["shapes"]),
        line(course["plan"], PLAN, 0.03, 'stroke-dasharray=".12 .12"'),
        f'<circle cx="{goal_x}" cy="{goal_y}" r="{radius}" fill="none" stroke="{GOAL}" stroke-width=".04"/>',
        line(track, ROBOT, 0.05, f'opacity=".5" stroke-dasharray="{driven[-1]:.2f} {2 * driven[-1]:.2f}"', reveal),
    ]
    for walker in course["walkers"]:
        walk = transform("translate", (place(walker, row["t"]) for row in keyframes))
        parts.append(f'<circle r="{walker.get("radius", 0.25)}" fill="{WALKER}" opacity=".8">{walk}</circle>')
    motion = transform("translate", track) + transform("rotate", ([math.degrees(yaw)] for yaw in headings))
    body = f'<circle r="{radius}" fill="{ROBOT}"/>' + line([(0, 0), (radius, 0)], "white", 0.05)
    return "\n".join([*parts, f"<g>{body}{motion}</g></g></svg>\n"])


def sim(*arguments: object, status: int = 0) -> None:
    done = subprocess.run(["tautline", "sim", *map(str, arguments)], cwd=ROOT / "docs" / "tutorial", check=False)
    if done.returncode != status:
        raise SystemExit(f"tautline sim {arguments[0]} ended with status {done.returncode}, not {status}")


def main() -> None:
    lobby = ROOT / "courses" / "lobby.yaml"
    with tempfile.TemporaryDirectory() as folder:
        sim(lobby, "--trace", folder)
        with (Path(folder) / "lobby.csv").open() as file:
            rows = [{k: float(v) for k, v in row.items() if k != "reason"} for row in csv.DictReader(file)]
    (IMAGES / "lobby.svg").write_text(animation(yaml.safe_load(lobby.read_text()), rows))

    aisle, rules = ROOT / "courses" / "aisle.yaml", ROOT / "config" / "examples" / "site_rules.yaml"
    sim(aisle, "--picture", IMAGES / "aisle.png")
    sim(aisle, "--params", rules, "--picture", IMAGES / "aisle_rules.png")
    for planner in ("teb", "dwa"):
        sim("demo", "--planner", planner, "--picture", IMAGES / f"{planner}.png")

    office = ("office.yaml", "--params", "nav2_params.yaml", "--start", "0,0,0")
    sim(*office, "--goal", "9,5,0", "--picture", IMAGES / "tutorial_goal.png", status=2)
    sim(*office, "--goal", "11,6,0", "--picture", IMAGES / "tutorial_run.png")


if __name__ == "__main__":
    main()
