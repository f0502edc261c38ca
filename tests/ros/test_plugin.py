"""One goal through Nav2's controller_server with the plugin, where a Nav2 is sourced.

The node drives the same goal from the same file everywhere, since it stands in for that server.
"""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from action_msgs.msg import GoalStatus
from lifecycle_msgs.msg import Transition
from rig import ROBOT

from world import path, transform

ROOT = Path(__file__).parents[2]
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


def server_with_plugin(folder, monkeypatch):
    server = installed("lib/nav2_controller/controller_server")
    if not server:
        pytest.skip("no Nav2 is sourced, so the plugin's C++ was neither compiled nor run")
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
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(prefix), prepend=":")
    monkeypatch.setenv("LD_LIBRARY_PATH", str(prefix / "lib"), prepend=":")
    return server


@pytest.mark.parametrize("shell", ["plugin", "node"])
def test_a_goal_round_a_post_outlasts_a_pause_in_odometry(start, tmp_path, monkeypatch, shell):
    program = server_with_plugin(tmp_path, monkeypatch) if shell == "plugin" else "tautline-node"
    # The costmap lives in a namespace below the server's, so what they share has an absolute name.
    shared, file = f"/shared_{os.getpid()}_{shell}", tmp_path / "nav2.yaml"
    limits = ", ".join(f"{name}: {value}" for name, value in ROBOT.items() if name != "robot_radius")
    file.write_text(FILE.format(limits=limits, radius=ROBOT["robot_radius"], scan=f"{shared}/scan"))
    arguments = ["--params-file", str(file), "-r", f"/tf:={shared}/tf"]
    rig = start([(2.0, 0.1, 0.2)], arguments, program, use_sim_time=False, autostart=False, cycle_timeout=10.0)
    odometry, place = rig.sources["odom"], rig.world
    rig.sources[f"{shared}/scan"] = place.scan
    rig.sources[f"{shared}/tf"] = lambda now: transform(now, "odom", "base_link", (place.x, place.y, place.yaw))
    if shell == "plugin":
        del rig.sources["local_costmap/costmap"]
    assert rig.change_state(Transition.TRANSITION_CONFIGURE) and rig.change_state(Transition.TRANSITION_ACTIVATE)

    goal = rig.follow(path((0, 0), (3.5, 0)))
    rig.until_cruising()
    del rig.sources["odom"]
    rig.until(lambda: place.at_rest() and "odom_timeout" in rig.status.reason)
    rig.run(1.0)
    rig.sources["odom"] = odometry
    assert rig.outcome(goal.get_result_async()).status == GoalStatus.STATUS_SUCCEEDED
    assert place.distance_to((3.5, 0)) < 0.4
