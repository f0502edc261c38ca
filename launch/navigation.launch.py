"""Nav2's navigation stack with Tautline in controller_server's place. Use it for nav2_bringup's navigation_launch.py.

Nav2's servers differ from release to release, so this starts those that the parameter file has a section for.
"""

import re
import runpy
from pathlib import Path
from types import SimpleNamespace

from ament_index_python import get_packages_with_prefixes
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_ros.actions import Node

from launch import Action, LaunchContext, LaunchDescription

# A launch file is no part of a Python package, so it cannot import its neighbour.
NAV2_FILE = SimpleNamespace(**runpy.run_path(str(Path(__file__).with_name("nav2_file.py"))))
# Each server's package and executable, in the order in which they are brought up.
SERVERS = {
    "smoother_server": ("nav2_smoother", "smoother_server"),
    "planner_server": ("nav2_planner", "planner_server"),
    "route_server": ("nav2_route", "route_server"),
    "behavior_server": ("nav2_behaviors", "behavior_server"),
    "velocity_smoother": ("nav2_velocity_smoother", "velocity_smoother"),
    "collision_monitor": ("nav2_collision_monitor", "collision_monitor"),
    "bt_navigator": ("nav2_bt_navigator", "bt_navigator"),
    "waypoint_follower": ("nav2_waypoint_follower", "waypoint_follower"),
    "docking_server": ("opennav_docking", "opennav_docking"),
    "following_server": ("opennav_following", "opennav_following"),
}


def stack(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations
    namespace = given["namespace"].strip("/")
    text = Path(given["params_file"]).read_text(encoding="utf-8-sig")
    names = [name for name in SERVERS if re.search(rf"^[ \"']*([\w*/]*/)?{name}[\"']?:\s*(#.*)?$", text, re.MULTILINE)]
    # Nav2 starts this one wherever it exists, though its stock file has no section for it.
    if "following_server" not in names and "opennav_following" in get_packages_with_prefixes():
        names.append("following_server")

    # Commands pass through the smoother and then the monitor, where those run.
    smoothed = "cmd_vel_smoothed" if "collision_monitor" in names else "cmd_vel"
    commanded = "cmd_vel_nav" if "velocity_smoother" in names else smoothed
    wiring = {
        "behavior_server": [("cmd_vel", commanded)],
        "velocity_smoother": [("cmd_vel", commanded), ("cmd_vel_smoothed", smoothed)],
    }
    time = {"use_sim_time": given["use_sim_time"].lower() == "true"} if given["use_sim_time"] else {}

    def node(name: str, package: str, executable: str, **values: object) -> Node:
        return Node(
            package=package,
            executable=executable,
            name=name,
            namespace=f"/{namespace}" if namespace else None,
            parameters=[NAV2_FILE.filled_in(given, time), *filter(None, [values | time])],
            remappings=[("/tf", "tf"), ("/tf_static", "tf_static"), *wiring.get(name, [])],
            output="screen",
        )

    return [
        IncludeLaunchDescription(
            PythonLaunchDescriptionSource(str(Path(__file__).with_name("controller_server.launch.py"))),
            launch_arguments=[("params_file", given["params_file"]), ("cmd_vel_topic", commanded)],
        ),
        *(node(name, *SERVERS[name]) for name in names),
        node(
            "lifecycle_manager_navigation",
            "nav2_lifecycle_manager",
            "lifecycle_manager",
            autostart=given["autostart"].lower() == "true",
            node_names=["controller_server", *names],
        ),
    ]


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            DeclareLaunchArgument("params_file", description="Your Nav2 parameter file"),
            DeclareLaunchArgument("planner", default_value="", description="dwa or teb; empty leaves it to the file"),
            DeclareLaunchArgument("namespace", default_value="", description="The robot's namespace"),
            DeclareLaunchArgument(
                "use_sim_time", default_value="", description="true or false; empty leaves it to the file"
            ),
            DeclareLaunchArgument("autostart", default_value="true", description="Have the manager start the stack"),
            *NAV2_FILE.zone_arguments(),
            OpaqueFunction(function=stack),
        ]
    )
