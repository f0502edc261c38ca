"""Drives a simulated base with a laser through a map, by a whole Nav2 that is already running.

    python3 tests/ros/trips.py MAP.yaml [--trips 20]

It stands in for the robot, the map server and the localiser, in real time, and prints a line of JSON for each trip and
one for all. Start Nav2's navigation launch file beside it, on this machine and in a domain with no real robot. It needs
the real `nav2_msgs` and a map with a binary PGM image, and is no part of the tests.
"""

import argparse
import json
import math
import re
import time
from array import array
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import rclpy
import yaml
from action_msgs.msg import GoalStatus
from geometry_msgs.msg import PoseStamped, Twist
from lifecycle_msgs.msg import State
from lifecycle_msgs.srv import GetState
from nav2_msgs.action import NavigateThroughPoses, NavigateToPose
from nav_msgs.msg import OccupancyGrid, Odometry
from process import LATCHED
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor
from sensor_msgs.msg import LaserScan
from tf2_msgs.msg import TFMessage

from world import Triple, header, pose, towards, transform

# The robot of Nav2's stock file. Its base follows a command within these limits, and stops when none has come lately.
RADIUS, ACCELERATION, TURN_ACCELERATION, COMMAND_TIMEOUT = 0.22, 2.5, 3.2, 0.5
STEP, STEPS_A_SCAN, BEAMS, RANGE = 0.04, 3, 360, 6.0
# The way is blocked by a fence that stands round the robot for a while.
FENCE_RADIUS, FENCE_TIME = 0.75, 8.0
GOAL_CLEARANCE, SHORTEST_TRIP, LONGEST_TRIP, TIME_LIMIT = 0.4, 2.5, 5.0, 90.0
KINDS = ("to pose", "through poses", "cancel", "new goal", "blocked", "to pose", "to pose", "through poses", "to pose")


class Map:
    def __init__(self, file: Path) -> None:
        keys = yaml.safe_load(file.read_text())
        image = (file.parent / keys["image"]).read_bytes()
        width, height = map(int, re.sub(rb"#.*", b"", image[:200]).split()[1:3])
        darkness = 1 - np.frombuffer(image[-width * height :], np.uint8).reshape(height, width)[::-1] / 255
        self.cells = np.select([darkness > keys["occupied_thresh"], darkness < keys["free_thresh"]], [100, 0], -1)
        self.side, self.origin = float(keys["resolution"]), complex(*keys["origin"][:2])
        self.walls, self.free = self.centres(100), self.centres(0)

    def centres(self, value: int) -> np.ndarray:
        rows, columns = np.nonzero(self.cells == value)
        return self.origin + (columns + 0.5 + 1j * (rows + 0.5)) * self.side

    def clearance(self, place: complex) -> float:
        """To the nearest edge of an occupied cell."""
        offsets = self.walls - place
        return float(
            np.hypot(*(np.maximum(abs(part) - self.side / 2, 0) for part in (offsets.real, offsets.imag))).min()
        )

    def ranges(self, place: complex, rays: np.ndarray) -> np.ndarray:
        along = np.arange(0.1, RANGE, self.side / 2)
        points = (place - self.origin + rays[:, None] * along) / self.side
        indices = points.imag.astype(int) * self.cells.shape[1] + points.real.astype(int)
        hits = self.cells.take(indices, mode="clip") == 100
        return np.where(hits.any(axis=1), along[hits.argmax(axis=1)], np.inf)

    def message(self) -> OccupancyGrid:
        grid = OccupancyGrid(header=header(time.time(), "map"), data=array("b", self.cells.astype(np.int8).tobytes()))
        grid.info.resolution, (grid.info.height, grid.info.width) = self.side, self.cells.shape
        grid.info.origin = pose(self.origin.real, self.origin.imag)
        return grid

    def places(self, count: int) -> list[Triple]:
        """The same poses in every run, each a trip away from the last two: Nav2 ends a round trip before it begins."""
        random, places = np.random.default_rng(0), list[Triple]()
        for place in random.choice(self.free, 1000 * count):
            is_a_trip = all(SHORTEST_TRIP <= abs(place - complex(x, y)) <= LONGEST_TRIP for x, y, _ in places[-2:])
            if len(places) < count and is_a_trip and self.clearance(place) > GOAL_CLEARANCE:
                places.append((place.real, place.imag, random.uniform(-math.pi, math.pi)))
        return places


class Robot:
    def __init__(self, ground: Map, start: Triple) -> None:
        self.map, self.place, self.yaw = ground, complex(*start[:2]), start[2]
        self.speed = self.turn_rate = self.commanded = 0.0
        self.command, self.time, self.steps = Twist(), time.time(), 0
        self.fence: complex | None = None
        self.least_clearance = math.inf
        self.node = rclpy.create_node("robot", start_parameter_services=False)
        self.executor = SingleThreadedExecutor()
        self.executor.add_node(self.node)
        self.node.create_subscription(Twist, "cmd_vel", self.obey, 1)
        kinds = {"odom": Odometry, "/tf": TFMessage, "scan": LaserScan}
        self.out = {topic: self.node.create_publisher(kind, topic, 10) for topic, kind in kinds.items()}
        self.node.create_publisher(OccupancyGrid, "map", LATCHED).publish(ground.message())
        links = [transform(0, *frames, (0, 0, 0)) for frames in (("map", "odom"), ("base_footprint", "base_link"))]
        self.node.create_publisher(TFMessage, "/tf_static", LATCHED).publish(
            TFMessage(transforms=[link.transforms[0] for link in links])
        )

    def obey(self, command: Twist) -> None:
        self.command, self.commanded = command, time.time()

    def step(self) -> None:
        while (left := self.time + STEP - time.time()) > 0:
            self.executor.spin_once(timeout_sec=left)
        now = time.time()
        duration, self.time, self.steps = now - self.time, now, self.steps + 1
        command = self.command if now - self.commanded < COMMAND_TIMEOUT else Twist()
        self.speed = towards(self.speed, command.linear.x, ACCELERATION * duration)
        self.turn_rate = towards(self.turn_rate, command.angular.z, TURN_ACCELERATION * duration)
        self.place += self.speed * duration * np.exp(1j * (self.yaw + self.turn_rate * duration / 2))
        self.yaw += self.turn_rate * duration
        to_fence = math.inf if self.fence is None else FENCE_RADIUS - abs(self.place - self.fence)
        self.least_clearance = min(self.least_clearance, min(self.map.clearance(self.place), to_fence) - RADIUS)
        where = (self.place.real, self.place.imag, self.yaw)
        odometry = Odometry(header=header(now, "odom"), child_frame_id="base_footprint")
        odometry.pose.pose = pose(*where)
        odometry.twist.twist.linear.x, odometry.twist.twist.angular.z = self.speed, self.turn_rate
        self.out["/tf"].publish(transform(now, "odom", "base_footprint", where))
        self.out["odom"].publish(odometry)
        if self.steps % STEPS_A_SCAN == 0:
            self.out["scan"].publish(self.scan())

    def scan(self) -> LaserScan:
        step = math.tau / BEAMS
        rays = np.exp(1j * (self.yaw - math.pi + step * np.arange(BEAMS)))
        ranges = self.map.ranges(self.place, rays)
        if self.fence is not None:
            centre = (self.fence - self.place) / rays
            ranges = np.minimum(ranges, centre.real + np.sqrt(np.maximum(FENCE_RADIUS**2 - centre.imag**2, 0)))
        scan = LaserScan(header=header(self.time, "base_link"), range_min=0.1, range_max=RANGE)
        scan.angle_min, scan.angle_max, scan.angle_increment = -math.pi, math.pi - step, step
        scan.ranges = array("f", ranges.astype(np.float32).tobytes())
        return scan

    def run(self, duration: float, done: Callable[[], object] = lambda: False) -> bool:
        end = self.time + duration
        while self.time < end and not done():
            self.step()
        return bool(done())

    def outcome(self, future: Any, duration: float = TIME_LIMIT) -> Any:
        self.run(duration, future.done)
        return future.result()


class Navigator:
    def __init__(self, robot: Robot) -> None:
        self.robot, self.recoveries = robot, 0
        self.to_pose = ActionClient(robot.node, NavigateToPose, "navigate_to_pose")
        self.through_poses = ActionClient(robot.node, NavigateThroughPoses, "navigate_through_poses")
        state = robot.node.create_client(GetState, "bt_navigator/get_state")
        for _ in range(round(TIME_LIMIT)):
            robot.run(1.0)
            answer = state.service_is_ready() and robot.outcome(state.call_async(GetState.Request()), 1.0)
            if answer and answer.current_state.id == State.PRIMARY_STATE_ACTIVE:
                robot.run(3.0)
                return
        raise SystemExit("bt_navigator did not become active")

    def send(self, *places: Triple) -> Any:
        poses = [PoseStamped(header=header(self.robot.time, "map"), pose=pose(*place)) for place in places]
        client, goal = self.to_pose, NavigateToPose.Goal(pose=poses[0])
        if len(poses) > 1:
            client, goal = self.through_poses, NavigateThroughPoses.Goal(poses=poses)
        return self.robot.outcome(client.send_goal_async(goal, self.take_feedback))

    def take_feedback(self, message: Any) -> None:
        self.recoveries = max(self.recoveries, message.feedback.number_of_recoveries)

    def trip(self, kind: str, first: Triple, goal: Triple) -> dict[str, Any]:
        """`first` is passed on the way, or is the goal that is cancelled or replaced."""
        robot, began = self.robot, self.robot.time
        robot.least_clearance, self.recoveries, has_stopped = math.inf, 0, True
        if kind in ("cancel", "new goal"):
            handle = self.send(first)
            robot.run(10.0, lambda: robot.speed > 0.3)
            if kind == "cancel":
                handle.cancel_goal_async()
                robot.run(1.5)
                has_stopped = not robot.run(1.0, lambda: robot.speed or robot.turn_rate)
        handle = self.send(first, goal) if kind == "through poses" else self.send(goal)
        result = handle.get_result_async()
        if kind == "blocked":
            robot.run(10.0, lambda: robot.speed > 0.3)
            robot.fence = robot.place
            robot.run(FENCE_TIME)
            robot.fence = None
        answer = robot.outcome(result)
        seconds = robot.time - began
        if answer is None:
            handle.cancel_goal_async()
        robot.run(1.0)
        succeeded = answer is not None and answer.status == GoalStatus.STATUS_SUCCEEDED
        return {
            "kind": kind,
            "arrived": bool(succeeded and has_stopped and abs(robot.place - complex(*goal[:2])) < 0.3),
            "time_s": round(seconds, 1),
            "clearance_m": round(float(robot.least_clearance), 3),
            "recoveries": self.recoveries,
            "error_code": answer and answer.result.error_code,
        }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("map", type=Path)
    parser.add_argument("--trips", type=int, default=20)
    arguments = parser.parse_args()
    ground = Map(arguments.map)
    places = iter(ground.places(2 * arguments.trips + 1))
    rclpy.init(args=[])
    navigator, trips = Navigator(Robot(ground, next(places))), []
    for number in range(arguments.trips):
        kind, first = KINDS[number % len(KINDS)], next(places)
        trips.append(navigator.trip(kind, first, first if kind in ("to pose", "blocked") else next(places)))
        print(json.dumps(trips[-1]), flush=True)
    summary = {
        "trips": len(trips),
        "arrived": sum(trip["arrived"] for trip in trips),
        "contacts": sum(trip["clearance_m"] <= 0 for trip in trips),
        "recoveries_unblocked": sum(trip["recoveries"] for trip in trips if trip["kind"] != "blocked"),
        "least_clearance_m": min(trip["clearance_m"] for trip in trips),
        "mean_time_s": round(float(np.mean([trip["time_s"] for trip in trips if trip["arrived"]])), 1),
    }
    print(json.dumps(summary))


if __name__ == "__main__":
    main()
