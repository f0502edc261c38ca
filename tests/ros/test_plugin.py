"""Goals through Nav2's controller_server with the plugin, where a Nav2 is sourced.

The node drives the first goal from the same file everywhere, since it stands in for that server.
"""

import math
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest
import rclpy
from action_msgs.msg import GoalStatus
from lifecycle_msgs.msg import Transition
from nav2_msgs.msg import SpeedLimit
from rig import PERIOD, ROBOT

from world import path, transform

ROOT = Path(__file__).parents[2]
# The costmap lives in a namespace below the server's, so what they share has an absolute name.
SCAN, TF = f"/shared_{os.getpid()}/scan", f"/shared_{os.getpid()}/tf"
FILE = """
/**/controller_server:
  ros__parameters:
    failure_tolerance: 0.3
    enable_stamped_cmd_vel: false
    controller_plugins: [FollowPath]
    FollowPath: {{plugin: "tautline::Controller", {limits}}}
/**/local_costmap:
  ros__parameters:
    global_frame: odom
    rolling_window: true
    robot_radius: {radius}
    plugins: [obstacle_layer]
    obstacle_layer:
      plugin: "nav2_costmap_2d::ObstacleLayer"
      observation_sources: laser
      laser: {{topic: {scan}, max_obstacle_height: 2.0}}
"""


def installed(file):
    places = (Path(prefix, file) for prefix in os.environ["AMENT_PREFIX_PATH"].split(":"))
    return next((str(place) for place in places if place.exists()), None)


@pytest.fixture(scope="module")
def server_with_plugin(tmp_path_factory):
    server = installed("lib/nav2_controller/controller_server")
    if not server:
        pytest.skip("no Nav2 is sourced, so the plugin's C++ was neither compiled nor run")
    folder = tmp_path_factory.mktemp("plugin")
    build, prefix = folder / "build", folder / "install"
    options = {
        "TAUTLINE_PLUGIN_ONLY": "ON",
        "TAUTLINE_CARGO_TARGET_DIR": Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"), "plugin"),
        "CMAKE_INSTALL_PREFIX": prefix,
        "Python3_EXECUTABLE": sys.executable,
        "BUILD_TESTING": "OFF",
    }
    definitions = [f"-D{name}={value}" for name, value in options.items()]
    subprocess.run(["cmake", "-S", ROOT, "-B", build, *definitions], check=True)
    subprocess.run(["cmake", "--build", build, "--parallel", "2", "--target", "install"], check=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("AMENT_PREFIX_PATH", str(prefix), prepend=":")
        patch.setenv("LD_LIBRARY_PATH", str(prefix / "lib"), prepend=":")
        yield server


@pytest.fixture
def serve(start, tmp_path, request):
    """Starts a server, which is not yet configured."""

    def serve(discs=(), shell="plugin", **parameters):
        program = request.getfixturevalue("server_with_plugin") if shell == "plugin" else "tautline-node"
        file = tmp_path / "nav2.yaml"
        limits = ", ".join(f"{name}: {value}" for name, value in ROBOT.items() if name != "robot_radius")
        file.write_text(FILE.format(limits=limits, radius=ROBOT["robot_radius"], scan=SCAN))
        arguments = ["--params-file", str(file), "-r", f"/tf:={TF}"]
        rig = start(discs, arguments, program, use_sim_time=False, autostart=False, cycle_timeout=10.0, **parameters)
        place = rig.world
        rig.sources[SCAN] = place.scan
        rig.sources[TF] = lambda now: transform(now, "odom", "base_link", (place.x, place.y, place.yaw))
        if shell == "plugin":
            del rig.sources["local_costmap/costmap"]
        return rig

    return serve


def activate(rig):
    assert rig.change_state(Transition.TRANSITION_CONFIGURE) and rig.change_state(Transition.TRANSITION_ACTIVATE)
    return rig


def cruise(rig):
    goal = rig.follow(path((0, 0), (100, 0)))
    rig.until_cruising()
    return goal


def settles_at(rig, speed):
    rig.until(lambda: [command for command, _ in rig.velocities(-10)] == pytest.approx([speed] * 10, abs=0.02))


@pytest.mark.parametrize("shell", ["plugin", "node"])
def test_a_goal_round_a_post_outlasts_a_pause_in_odometry(serve, shell):
    rig = activate(serve([(2.0, 0.1, 0.2)], shell))
    odometry, place = rig.sources["odom"], rig.world
    goal = rig.follow(path((0, 0), (3.5, 0)))
    rig.until_cruising()
    del rig.sources["odom"]
    rig.until(lambda: place.at_rest() and "odom_timeout" in rig.status.reason)
    rig.run(1.0)
    rig.sources["odom"] = odometry
    assert rig.outcome(goal.get_result_async()).status == GoalStatus.STATUS_SUCCEEDED
    assert place.distance_to((3.5, 0)) < 0.4


@pytest.mark.parametrize(("failure_tolerance", "code"), [(0.3, 104), (0.0, 106)])
def test_a_closed_way_fails_after_blocked_patience(serve, failure_tolerance, code):
    fence = [(0.7 * math.cos(i * math.tau / 24), 0.7 * math.sin(i * math.tau / 24), 0.1) for i in range(24)]
    rig = activate(serve(fence, failure_tolerance=failure_tolerance))
    rig.run(1.0)
    began = time.monotonic()
    assert rig.result(rig.follow(path((0, 0), (3.5, 0)))) == (GoalStatus.STATUS_ABORTED, code)
    # The server counts its tolerance from the last command, a period before the plugin first throws.
    assert time.monotonic() - began > 2.5 + max(failure_tolerance - PERIOD, 0.0)


def test_a_dead_laser_stops_the_robot_and_then_times_out(serve):
    rig = activate(serve(input_patience=2.0))
    goal = cruise(rig)
    del rig.sources[SCAN]
    rig.until(lambda: rig.world.at_rest() and "scan_timeout" in rig.status.reason)
    assert rig.result(goal) == (GoalStatus.STATUS_ABORTED, 107)


def test_a_plan_off_the_costmap_is_invalid(serve):
    rig = activate(serve())
    assert rig.result(rig.follow(path((50, 0), (53, 0)))) == (GoalStatus.STATUS_ABORTED, 103)


def test_limits_change_while_the_robot_drives(serve):
    rig = activate(serve())
    cruise(rig)
    refusal = rig.set("FollowPath.max_vel_x", -1.0)
    assert not refusal.successful and "max_vel_x" in refusal.reason
    assert rig.set("FollowPath.planner", "dwa").successful and rig.set("FollowPath.max_vel_x", 0.5).successful
    settles_at(rig, 0.5)
    rig.send("speed_limit", SpeedLimit(percentage=True, speed_limit=50.0))
    settles_at(rig, 0.25)


def test_the_smoother_is_asked_for_its_limits(serve):
    rig = activate(serve())
    smoother = rclpy.create_node("velocity_smoother", namespace=rig.namespace)
    limits = {"max_velocity": 0.35, "min_velocity": -0.2, "max_accel": 1.0, "max_decel": -1.0, "deadband_velocity": 0.0}
    for name, limit in limits.items():
        smoother.declare_parameter(name, [limit, 0.0, 5 * limit])
    rig.executor.add_node(smoother)
    rig.until(lambda: "max_velocity allows 0.35" in rig.log())
    smoother.destroy_node()


def test_a_value_that_was_set_outlasts_cleanup(serve):
    rig = activate(serve())
    assert rig.set("FollowPath.max_vel_x", 0.3).successful
    assert rig.change_state(Transition.TRANSITION_DEACTIVATE) and rig.change_state(Transition.TRANSITION_CLEANUP)
    activate(rig).follow(path((0, 0), (100, 0)))
    settles_at(rig, 0.3)


def test_a_bad_value_fails_configure(serve):
    rig = serve(**{"FollowPath.planner": "neither"})
    assert not rig.change_state(Transition.TRANSITION_CONFIGURE)
    assert "FollowPath.planner" in rig.log()
