"""Writes bags of a robot that drives laps round a pillar, with a library that shares no code with Tautline.

Like most real bags they have scans and no costmap, a half turn between map and odom, and stamps of a simulator's.
"""

import math
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from rosbags.rosbag2 import CompressionFormat, CompressionMode, StoragePlugin, Writer
from rosbags.typesys import Stores, get_typestore

STORE = get_typestore(Stores.ROS2_JAZZY)
TYPES = {
    "/odom": "nav_msgs/msg/Odometry",
    "/tf": "tf2_msgs/msg/TFMessage",
    "/tf_static": "tf2_msgs/msg/TFMessage",
    "/scan": "sensor_msgs/msg/LaserScan",
    "/plan": "nav_msgs/msg/Path",
    "/cmd_vel": "geometry_msgs/msg/Twist",
}
RATE, LAP = 30, 16
TURN_RATE, RADIUS = math.tau / LAP, 1.2
PILLAR, ROOM = 0.4, 2.5
SIMULATED_START, WALL_START = 100 * 10**9, 1_700_000_000 * 10**9


def make(kind: str, *fields: Any) -> Any:
    package, name = kind.split("/")
    return STORE.types[f"{package}/msg/{name}"](*fields)


def header(frame: str) -> Any:
    return make("std_msgs/Header", make("builtin_interfaces/Time", 0, 0), frame)


def placed(kind: str, x: float, y: float, yaw: float) -> Any:
    position = make("geometry_msgs/Point" if kind == "Pose" else "geometry_msgs/Vector3", x, y, 0.0)
    heading = make("geometry_msgs/Quaternion", 0.0, 0.0, math.sin(yaw / 2), math.cos(yaw / 2))
    return make(f"geometry_msgs/{kind}", position, heading)


def on_lap(angle: float) -> tuple[float, float, float]:
    return RADIUS * math.cos(angle), RADIUS * math.sin(angle), angle + math.pi / 2


def transform(parent: str, child: str, pose: tuple[float, float, float]) -> Any:
    link = make("geometry_msgs/TransformStamped", header(parent), child, placed("Transform", *pose))
    return make("tf2_msgs/TFMessage", [link])


def scan() -> Any:
    """The room is round, so the scan is the same all along the lap."""
    along = RADIUS * np.sin(np.linspace(0, math.tau, 360, endpoint=False))
    with np.errstate(invalid="ignore"):
        pillar = along - np.sqrt(along**2 - RADIUS**2 + PILLAR**2)
    ranges = np.where(pillar > 0, pillar, along + np.sqrt(along**2 - RADIUS**2 + ROOM**2)).astype(np.float32)
    fields = (0.0, math.tau, math.tau / 360, 0.0, 0.0, 0.1, 8.0, ranges, np.zeros(0, np.float32))
    return make("sensor_msgs/LaserScan", header("laser"), *fields)


def messages_of(step: int) -> Iterator[tuple[str, Any]]:
    angle, vector = TURN_RATE * step / RATE, "geometry_msgs/Vector3"
    twist = make("geometry_msgs/Twist", make(vector, RADIUS * TURN_RATE, 0.0, 0.0), make(vector, 0.0, 0.0, TURN_RATE))
    pose = make("geometry_msgs/PoseWithCovariance", placed("Pose", *on_lap(angle)), np.zeros(36))
    velocity = make("geometry_msgs/TwistWithCovariance", twist, np.zeros(36))
    yield "/odom", make("nav_msgs/Odometry", header("odom"), "base_link", pose, velocity)
    yield "/tf", transform("odom", "base_link", on_lap(angle))
    if step % 3 == 0:
        yield "/tf", transform("map", "odom", (0.0, 0.0, math.pi))
        yield "/scan", scan()
        yield "/cmd_vel", twist
    if step % RATE == 0:
        ahead = (placed("Pose", *on_lap(math.pi + angle + turn / 25)) for turn in range(110))
        poses = [make("geometry_msgs/PoseStamped", header(""), pose) for pose in ahead]
        yield "/plan", make("nav_msgs/Path", header("map"), poses)


def serialized(topic: str, message: Any) -> bytearray:
    return bytearray(STORE.serialize_cdr(message, TYPES[topic]))


def write(path: Path, seconds: int, storage: str = "MCAP", compression: str = "NONE") -> Path:
    steps = range(min(LAP * RATE, seconds * RATE + 1))
    lap = [[(topic, serialized(topic, message)) for topic, message in messages_of(step)] for step in steps]
    writer = Writer(path, version=9, storage_plugin=StoragePlugin[storage])
    writer.set_compression(CompressionMode[compression], CompressionFormat.ZSTD)
    with writer:
        topics = {topic: writer.add_connection(topic, kind, typestore=STORE) for topic, kind in TYPES.items()}
        mount = serialized("/tf_static", transform("base_link", "laser", (0.0, 0.0, 0.0)))
        writer.write(topics["/tf_static"], WALL_START, bytes(mount))
        for step in range(seconds * RATE + 1):
            elapsed = step * 10**9 // RATE
            for topic, data in lap[step % len(lap)]:
                if topic != "/cmd_vel":
                    struct.pack_into("<iI", data, 8 if topic == "/tf" else 4, *divmod(SIMULATED_START + elapsed, 10**9))
                writer.write(topics[topic], WALL_START + elapsed, bytes(data))
    return path
