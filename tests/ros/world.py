"""A differential-drive base among discs, as standard messages. It shares no code with the product."""

import math
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs.msg import Point, Pose, PoseStamped, Quaternion, TransformStamped
from nav_msgs.msg import OccupancyGrid, Odometry, Path
from sensor_msgs.msg import LaserScan
from std_msgs.msg import Header
from tf2_msgs.msg import TFMessage

RADIUS = 0.2
TOP_SPEED, TOP_TURN_RATE = 0.8, 1.5
ACCELERATION, TURN_ACCELERATION = 1.0, 3.0
CELL, CELLS = 0.05, 100

Place = tuple[float, float]
# x, y and radius; or x, y and yaw.
Triple = tuple[float, float, float]


def header(time: float, frame: str) -> Header:
    sec, nanosec = divmod(round(time * 1e6) * 1000, 10**9)
    return Header(stamp=Time(sec=sec, nanosec=nanosec), frame_id=frame)


def seconds(stamp: Time) -> float:
    return stamp.sec + stamp.nanosec * 1e-9


def pose(x: float, y: float, yaw: float = 0.0) -> Pose:
    return Pose(
        position=Point(x=float(x), y=float(y)), orientation=Quaternion(z=math.sin(yaw / 2), w=math.cos(yaw / 2))
    )


def path(*corners: Place, frame: str = "odom") -> Path:
    """The way through `corners`, a pose every 10 cm. As in Nav2's plans, only the path names the frame."""
    poses = []
    for (x0, y0), (x1, y1) in zip(corners, corners[1:], strict=False):
        steps, yaw = math.ceil(math.hypot(x1 - x0, y1 - y0) / 0.1), math.atan2(y1 - y0, x1 - x0)
        poses += [pose(x0 + (x1 - x0) * i / steps, y0 + (y1 - y0) * i / steps, yaw) for i in range(steps + 1)]
    return Path(header=Header(frame_id=frame), poses=[PoseStamped(pose=each) for each in poses])


def transform(time: float, parent: str, child: str, where: Triple) -> TFMessage:
    link = TransformStamped(header=header(time, parent), child_frame_id=child)
    link.transform.translation.x, link.transform.translation.y = float(where[0]), float(where[1])
    link.transform.rotation = pose(*where).orientation
    return TFMessage(transforms=[link])


def towards(value: float, target: float, step: float) -> float:
    return min(max(target, value - step), value + step)


@dataclass
class World:
    discs: Sequence[Triple] = ()
    x: float = 0.0
    y: float = 0.0
    yaw: float = 0.0
    speed: float = 0.0
    turn_rate: float = 0.0
    # The base does not move when told to.
    stuck: bool = False
    least_clearance: float = math.inf
    track: list[Place] = field(default_factory=list)

    def advance(self, command: tuple[float, float], duration: float) -> None:
        speed, turn_rate = (0.0, 0.0) if self.stuck else command
        steps = round(duration / 0.01)
        for _ in range(steps):
            self.speed = towards(self.speed, speed, ACCELERATION * 0.01)
            self.turn_rate = towards(self.turn_rate, turn_rate, TURN_ACCELERATION * 0.01)
            heading = self.yaw + self.turn_rate * 0.005
            self.x += self.speed * math.cos(heading) * 0.01
            self.y += self.speed * math.sin(heading) * 0.01
            self.yaw += self.turn_rate * 0.01
            self.least_clearance = min(self.least_clearance, self.clearance())
        self.track.append((self.x, self.y))

    def clearance(self) -> float:
        return min((self.distance_to((x, y)) - radius - RADIUS for x, y, radius in self.discs), default=math.inf)

    def distance_to(self, place: Place) -> float:
        return math.dist((self.x, self.y), place)

    def at_rest(self) -> bool:
        return self.speed == 0 and self.turn_rate == 0

    def odometry(self, time: float) -> Odometry:
        message = Odometry(header=header(time, "odom"), child_frame_id="base_link")
        message.pose.pose = pose(self.x, self.y, self.yaw)
        message.twist.twist.linear.x, message.twist.twist.angular.z = self.speed, self.turn_rate
        return message

    def costmap(self, time: float, yaw: float = 0.0) -> OccupancyGrid:
        """The window round the base, with its axes turned by `yaw`. Every cell that a disc touches is lethal."""
        along = (np.arange(CELLS) + 0.5) * CELL
        turn = complex(math.cos(yaw), math.sin(yaw))
        middle = complex(round(self.x / CELL), round(self.y / CELL)) * CELL
        origin = middle - turn * (1 + 1j) * CELLS * CELL / 2
        centres = origin + turn * (along[None, :] + 1j * along[:, None])
        cells = np.zeros((CELLS, CELLS), np.int8)
        for x, y, radius in self.discs:
            cells[abs(centres - complex(x, y)) <= radius + CELL * math.sqrt(0.5)] = 100
        grid = OccupancyGrid(header=header(time, "odom"), data=array("b", cells.tobytes()))
        grid.info.resolution, grid.info.width, grid.info.height = CELL, CELLS, CELLS
        grid.info.origin = pose(origin.real, origin.imag, yaw)
        return grid

    def scan(self, time: float) -> LaserScan:
        step = math.tau / 720
        rays = np.exp(1j * (self.yaw - math.pi + step * np.arange(720)))
        ranges = np.full(720, np.inf)
        for x, y, radius in self.discs:
            centre = complex(x - self.x, y - self.y) / rays
            hits = (abs(centre.imag) < radius) & (centre.real > 0)
            ranges[hits] = np.minimum(ranges[hits], centre.real[hits] - np.sqrt(radius**2 - centre.imag[hits] ** 2))
        scan = LaserScan(header=header(time, "base_link"), range_min=0.05, range_max=10.0, ranges=ranges.tolist())
        scan.angle_min, scan.angle_max, scan.angle_increment = -math.pi, math.pi - step, step
        return scan
