"""The running node, under `use_sim_time`, against a bag that is played with `/clock`."""

import struct
import time

import laps
import pytest
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry, Path
from process import LATCHED, PATIENCE, Process
from replays import ROBOT_PARAMETERS, SAMPLES, needs_samples
from rosbags.rosbag2 import Reader
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import LaserScan
from tautline.msg import Status
from tf2_msgs.msg import TFMessage

from world import header, seconds

PLAYED = {"/odom": Odometry, "/plan": Path, "/scan": LaserScan, "/tf": TFMessage, "/tf_static": TFMessage}
SETTINGS = {"use_sim_time": True, "obstacle_source": "scan", "clock_timeout": PATIENCE, "cycle_timeout": 10.0}


@pytest.fixture
def play():
    """Plays the start of a bag to a new node, no faster than the node answers, and gives its commands and status."""
    nodes = []

    def play(bag, duration, arguments=()):
        nodes.append(node := Process(SETTINGS, arguments))
        commands, statuses = node.collect(Twist, "cmd_vel"), node.collect(Status, "controller_server/status")
        publishers = {
            topic: node.node.create_publisher(kind, topic[1:], LATCHED if topic == "/tf_static" else 100)
            for topic, kind in (PLAYED | {"/clock": Clock}).items()
        }
        end = time.monotonic() + PATIENCE
        while not all(publisher.get_subscription_count() for publisher in publishers.values()):
            assert time.monotonic() < end, "the node did not subscribe"
            node.listen(0.1)
        with Reader(bag) as reader:
            for connection, _, data in reader.messages(stop=reader.start_time + duration * 10**9):
                if connection.topic == "/odom":
                    now = sum(
                        part * unit for part, unit in zip(struct.unpack_from("<iI", data, 4), (1, 1e-9), strict=True)
                    )
                    publishers["/clock"].publish(Clock(clock=header(now, "").stamp))
                    keep_pace(node, statuses, now)
                if connection.topic in PLAYED:
                    publishers[connection.topic].publish(bytes(data))
        return commands, statuses

    yield play
    for node in nodes:
        print(node.log())
        node.close()


def keep_pace(node, statuses, now):
    node.listen(0.01)
    if statuses and statuses[-1].state == "driving":
        node.listen(1.0, lambda: seconds(statuses[-1].header.stamp) > now - 0.1)


def test_the_node_drives_by_the_scans_of_a_played_bag(play, tmp_path):
    commands, statuses = play(laps.write(tmp_path / "laps", 8), 8)
    driving = [status for status in statuses if status.state == "driving"]
    assert len(driving) > 40 and all(100 <= seconds(status.header.stamp) <= 108 for status in driving)
    assert driving[-1].clearance == pytest.approx(laps.RADIUS - laps.PILLAR - 0.22, abs=0.1)
    assert commands[-1].linear.x > 0.2 and commands[-1].angular.z > 0


@needs_samples
def test_the_node_sets_off_as_a_recorded_nav2_robot_did(play):
    commands, _ = play(SAMPLES / "robot" / "nav2_dwb_rec11", 12, ["--params-file", str(ROBOT_PARAMETERS)])
    assert sum(command.linear.x > 0.1 and command.angular.z < -0.1 for command in commands) >= 10
