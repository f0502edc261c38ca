"""Stands in for Nav2's controller_server: the node, for a lifecycle manager to start, and the local costmap."""

import os
import runpy
from pathlib import Path
from types import SimpleNamespace

from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch_ros.actions import Node

from launch import LaunchContext, LaunchDescription

# A launch file is no part of a Python package, so it cannot import its neighbour.
NAV2_FILE = SimpleNamespace(**runpy.run_path(str(Path(__file__).with_name("nav2_file.py"))))
TF = [("/tf", "tf"), ("/tf_static", "tf_static")]
# The behaviour tree calls these by the names that they have inside controller_server.
COSTMAP_SERVICES = ("clear_entirely_", "clear_around_", "clear_except_", "clear_around_pose_", "get_cost_")
# The node drives by the published costmap, so every update must be published.
EVERY_UPDATE = {"publish_frequency": 1000.0, "always_send_full_costmap": True}


def nodes(context: LaunchContext) -> list[Node]:
    if os.environ.get("ROS_DISTRO") == "humble":
        raise RuntimeError("Humble's standalone costmap cannot be renamed or start itself: use the Nav2 plugin there")
    given = context.launch_configurations
    namespace = given["namespace"].strip("/")
    time = {"use_sim_time": given["use_sim_time"].lower() == "true"} if given["use_sim_time"] else {}

    def parameters(**values: object) -> list[object]:
        """The user's file, with `values` in place of any that it has."""
        values |= time
        # Both nodes get the costmap's true rate: the controller would warn of the file's.
        return [NAV2_FILE.filled_in(given, EVERY_UPDATE | values), values]

    controller = Node(
        package="tautline",
        executable="tautline-node",
        namespace=f"/{namespace}" if namespace else None,
        parameters=parameters(autostart=False),
        ros_arguments=["-p", f"planner:={given['planner']}"] if given["planner"] else [],
        remappings=[*TF, ("cmd_vel", given["cmd_vel_topic"])],
        output="screen",
    )
    # The costmap's namespace is one deeper, so its relative "tf" would be the wrong one.
    root = f"/{namespace}" if namespace else ""
    costmap = Node(
        package="nav2_costmap_2d",
        executable="nav2_costmap_2d",
        namespace=f"{root}/local_costmap",
        parameters=parameters(autostart_node=True, **EVERY_UPDATE),
        ros_arguments=["-r", "costmap:__node:=local_costmap"],
        remappings=[
            *((topic, root + topic) for topic, _ in TF),
            ("map", f"{root}/map"),
            *((f"{service}costmap", f"{service}local_costmap") for service in COSTMAP_SERVICES),
        ],
        output="screen",
    )
    return [controller, costmap]


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            DeclareLaunchArgument("params_file", description="Your Nav2 parameter file"),
            DeclareLaunchArgument("planner", default_value="", description="dwa or teb; empty leaves it to the file"),
            DeclareLaunchArgument("namespace", default_value="", description="The robot's namespace"),
            DeclareLaunchArgument(
                "use_sim_time", default_value="", description="true or false; empty leaves it to the file"
            ),
            DeclareLaunchArgument("cmd_vel_topic", default_value="cmd_vel_nav", description="Where the commands go"),
            *NAV2_FILE.zone_arguments(),
            OpaqueFunction(function=nodes),
        ]
    )
