"""Starts the node alone. It obeys the `plan` topic and the `follow_path` action."""

from pathlib import Path

from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch_ros.actions import Node

from launch import LaunchContext, LaunchDescription

CONFIG = Path(__file__).parent.parent / "config"


def controller(context: LaunchContext) -> list[Node]:
    given = context.launch_configurations
    # The file goes to the node as it is: launch would refuse some that the node reads.
    arguments = ["--params-file", given["params_file"]]
    for name in ("planner", "use_sim_time"):
        if given[name]:
            arguments += ["-p", f"{name}:={given[name]}"]
    return [
        Node(
            package="tautline",
            executable="tautline-node",
            namespace=given["namespace"],
            ros_arguments=arguments,
            # As in Nav2, a robot in a namespace has a transform tree of its own.
            remappings=[("/tf", "tf"), ("/tf_static", "tf_static")],
            output="screen",
        )
    ]


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "params_file",
                default_value=str(CONFIG / "tautline.yaml"),
                description="A parameter file: Tautline's, Nav2's or ROS 1's",
            ),
            DeclareLaunchArgument("planner", default_value="", description="dwa or teb; empty leaves it to the file"),
            DeclareLaunchArgument("namespace", default_value="", description="The robot's namespace"),
            DeclareLaunchArgument(
                "use_sim_time",
                default_value="",
                description="true takes the time from /clock; empty leaves it to the file",
            ),
            OpaqueFunction(function=controller),
        ]
    )
