#!/usr/bin/env python3
"""Tries the limits of docs/limits.md under a cap on memory and time, and prints that page's two tables.

Usage: benches/limits.py target/release/tautline
"""

import json
import struct
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

CAPS = 'ulimit -v 1048576; ulimit -t 60; exec "$@"'
# A process starts with its parent's peak of memory, so a new and small one starts the program.
METER = """
import os, sys
_, status, usage = os.wait4(os.spawnvp(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)
print(os.waitstatus_to_exitcode(status), usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)
"""
ENDS = "start: [0, 0, 0]\ngoal: [8, 0, 0]\n"
NO_MAP = "shapes: []\nresolution: 10\n"
ROOM = ENDS + "plan: [[0, 0], [8, 0]]\nshapes: [{box: [3.7, -0.3, 4.3, 0.3]}]\n"


@dataclass
class Run:
    status: int
    cpu_s: float
    memory_mib: float
    output: str
    errors: str


class Bench:
    """Runs the program on files in a folder of its own."""

    def __init__(self, program: Path, folder: Path) -> None:
        self.program, self.folder, self.count = program, folder, 0

    def file(self, content: str | bytes, ending: str = "yaml") -> str:
        self.count += 1
        name = f"{self.count}.{ending}"
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def run(self, arguments: list[str]) -> Run:
        command = [sys.executable, "-S", "-c", METER, "sh", "-c", CAPS, "sh", str(self.program), *arguments]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, check=True)
        output, _, figures = done.stdout.rstrip().rpartition("\n")
        status, cpu_s, memory_mib = figures.split()
        return Run(int(status), float(cpu_s), float(memory_mib), output, done.stderr)

    def check(self, text: str) -> list[str]:
        return ["check", self.file(text)]

    def sim(self, course: str, *settings: str) -> list[str]:
        return ["sim", "--json", self.file(course), *(word for setting in settings for word in ("-p", setting))]

    def on_image(self, side: int, pixels: bool = True) -> list[str]:
        image = self.file(b"P5 %d %d 255\n" % (side, side) + b"\xff" * (side * side * pixels), "pgm")
        return self.sim(f"{ENDS}plan: [[0, 0], [8, 0]]\nimage: {image}\nresolution: 0.05\norigin: [-5, -5, 0]\n")

    def replay(self, side: int) -> list[str]:
        self.run([*self.sim(ROOM, f"width:={side}", f"height:={side}"), "--record", f"bag{side}"])
        return ["replay", "--json", f"bag{side}"]


def with_walkers(count: int) -> str:
    return (
        ROOM
        + "walkers:\n"
        + "".join(f"- {{path: [[{n * 8 / count}, 2], [8, 2.5]], speed: 0.1}}\n" for n in range(count))
    )


def with_plan(poses: int) -> str:
    """The same first ten seconds of a longer way."""
    return f"start: [0, 0, 0]\ngoal: [{poses / 20}, 0, 0]\nplan: [[0, 0], [{poses / 20}, 0]]\n{NO_MAP}timeout: 10\n"


def with_lines(count: int) -> str:
    return "max_vel_x: 1\nnumbers:\n" + "".join(f"- [{n}.5, 1]\n" for n in range(count))


def refusals(bench: Bench) -> dict[str, list[str]]:
    laughs = "a0: &a0 ha\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(20))
    record = b"\x89MCAP0\r\n" + struct.pack("<BQ", 1, 8) + bytes(8) + struct.pack("<BQ", 5, 1 << 40) + bytes(64)
    return {
        "YAML of 50 MB": bench.check("# padding\n" * 5_000_000),
        "YAML of 2,000,000 values": bench.check("[" + "0," * 2_000_000 + "]"),
        "YAML nested 4,000,000 deep": bench.check("[" * 4_000_000),
        "YAML nested 19,000 deep": bench.check("[" * 19_000),
        "aliases that come to 9^20 values": bench.check(laughs),
        "a grid of 20,000 by 20,000 cells": bench.sim(ROOM, "width:=1000", "height:=1000"),
        "a plan of 2,000,000 poses": bench.sim(with_plan(2_000_000)),
        "1,000,000 samples": bench.sim(ROOM, "vx_samples:=1000000"),
        "1,000,000 iterations": bench.sim(ROOM, "no_inner_iterations:=1000000"),
        "10,000 obstacles": bench.sim(with_walkers(10_000)),
        "an image of 100,000 by 100,000 pixels": bench.on_image(100_000, pixels=False),
        "a bag's record of 1 TiB": ["replay", bench.file(record, "mcap")],
    }


def growth(bench: Bench) -> dict[str, list[list[str]]]:
    return {
        "YAML, 20,000 → 200,000 lines": [bench.check(with_lines(count)) for count in (20_000, 200_000)],
        "grid, 6 → 19 m square": [bench.sim(ROOM, f"width:={side}", f"height:={side}") for side in (6, 19)],
        "plan, 2,000 → 20,000 poses": [bench.sim(with_plan(poses)) for poses in (2000, 20_000)],
        "DWA's samples, 400 → 4,000": [bench.sim(ROOM, "planner:=dwa", f"vtheta_samples:={n}") for n in (20, 200)],
        "TEB's poses, `dt_ref` 0.3 → 0.03": [
            bench.sim(ROOM, f"dt_ref:={step}", f"dt_hysteresis:={step / 3}") for step in (0.3, 0.03)
        ],
        "TEB's iterations, 20 → 200": [bench.sim(ROOM, f"no_outer_iterations:={count}") for count in (4, 40)],
        "moving obstacles, 20 → 200": [bench.sim(with_walkers(count)) for count in (20, 200)],
        "image, 1,000 → 3,162 pixels square": [bench.on_image(side) for side in (1000, 3162)],
        "a bag's costmaps, 6 → 19 m square": [bench.replay(side) for side in (6, 19)],
    }


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(sys.argv[1]).resolve(), Path(folder))
        print("| refused | CPU time, s | memory, MiB |\n|---|---|---|")
        for name, arguments in refusals(bench).items():
            run = bench.run(arguments)
            if run.status != 2:
                sys.exit(f"{name}: not refused: {run}")
            print(f"| {name} | {run.cpu_s:.2f} | {run.memory_mib:.0f} |")
            print(run.errors.strip(), file=sys.stderr)
        print("\n| ten times the work | CPU time, s | a cycle, µs | memory, MiB |\n|---|---|---|---|")
        for name, pair in growth(bench).items():
            runs = [bench.run(arguments) for arguments in pair]
            if any(run.status not in (0, 1) for run in runs):
                sys.exit(f"{name}: failed: {runs}")
            cycles = [json.loads(run.output)["cycle_us_mean"] for run in runs if pair[0][0] == "sim"]
            cells = [
                [f"{run.cpu_s:.2f}" for run in runs],
                [f"{cycle:.0f}" for cycle in cycles],
                [f"{run.memory_mib:.0f}" for run in runs],
            ]
            print(f"| {name} | {' | '.join(' → '.join(cell) for cell in cells)} |")


if __name__ == "__main__":
    main()
