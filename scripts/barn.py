#!/usr/bin/env python3
"""Turns the worlds of the BARN data set (Perille, Truong, Xiao and Stone, 2020; MIT licence) into courses.

It reads a clone of https://github.com/Daffan/the-barn-challenge, and writes the 200 worlds that docs/results.md gives
figures for, and the robot's parameter file. Each cylinder becomes a block of 3 x 3 cells, and the data set's reference
path becomes the plan. It needs NumPy.
"""

import argparse
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

WORLDS = 300
CELL, ORIGIN, COLUMNS, ROWS = 0.05, (-5.25, -0.5), 120, 300
START, GOAL = [-2.25, 3.0, 1.5708], [-2.25, 13.0, 1.5708]
# A path is in steps of one cylinder, from this point of the world.
PATH_STEP, PATH_ORIGIN = 0.15, (-4.575, 5.075)
ROBOT = """\
# The robot of the BARN figures: a Clearpath Jackal's body and top speed.
controller_server:
  ros__parameters:
    controller_frequency: 20.0
    goal_checker_plugins: [goal_checker]
    goal_checker:
      plugin: nav2_controller::SimpleGoalChecker
      xy_goal_tolerance: 0.25
      yaw_goal_tolerance: 0.25
    controller_plugins: [FollowPath]
    FollowPath:
      plugin: tautline::Controller
      max_vel_x: 2.0
      max_vel_x_backwards: 0.5
      max_vel_theta: 2.0
      acc_lim_x: 2.5
      acc_lim_theta: 3.2
local_costmap:
  local_costmap:
    ros__parameters:
      update_frequency: 10.0
      width: 6
      height: 6
      resolution: 0.05
      footprint: "[[-0.21, -0.165], [-0.21, 0.165], [0.21, 0.165], [0.21, -0.165]]"
"""


def image(world: Path) -> bytes:
    """The map of a Gazebo world, as a PGM file."""
    shades = np.full((ROWS, COLUMNS), 254, np.uint8)
    for model in ElementTree.parse(world).iterfind("world/model"):
        if "cylinder" in model.get("name", ""):
            x, y = map(float, model.findtext("pose", "").split()[:2])
            column, row = int((x - ORIGIN[0]) / CELL), int((y - ORIGIN[1]) / CELL)
            shades[row - 1 : row + 2, column - 1 : column + 2] = 0
    return f"P5 {COLUMNS} {ROWS} 255\n".encode() + shades[::-1].tobytes()


def course(name: str, path: Path) -> str:
    plan = [START[:2], *(np.load(path) * PATH_STEP + PATH_ORIGIN).round(3).tolist(), GOAL[:2]]
    keys = {"image": f"{name}.pgm", "resolution": CELL, "origin": [*ORIGIN, 0.0]}
    keys |= {"start": START, "goal": GOAL, "timeout": 100.0, "plan": plan}
    return "".join(f"{key}: {value}\n" for key, value in keys.items())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("clone", type=Path, help="the folder of the-barn-challenge")
    parser.add_argument("out", type=Path, help="a new folder, for worlds/barn_NNN.yaml and jackal.yaml")
    parser.add_argument("--all", action="store_true", help="write all 300 worlds, not two of every three")
    args = parser.parse_args()
    if args.out.exists():
        sys.exit(f"{args.out}: it exists already, and is not overwritten")
    source, files = args.clone / "jackal_helper/worlds/BARN", {"jackal.yaml": ROBOT.encode()}
    for number in (number for number in range(WORLDS) if args.all or number % 3):
        name = f"barn_{number:03}"
        try:
            files[f"worlds/{name}.pgm"] = image(source / f"world_{number}.world")
            files[f"worlds/{name}.yaml"] = course(name, source / f"path_files/path_{number}.npy").encode()
        except (OSError, ValueError, ElementTree.ParseError) as error:
            sys.exit(f"{source}: world {number}: {error}")
    (args.out / "worlds").mkdir(parents=True)
    for name, content in files.items():
        (args.out / name).write_bytes(content)


if __name__ == "__main__":
    main()
