"""The node driving a simulated base through a course. It ends when the run does."""

from pathlib import Path

from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, Shutdown
from launch.conditions import IfCondition
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

from launch import LaunchDescription

HERE = Path(__file__).parent
CONFIG = HERE.parent / "config"


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            DeclareLaunchArgument("course", default_value="demo", description="A course file, or a built-in course"),
            DeclareLaunchArgument("rviz", default_value="false", description="Show the run in RViz"),
            # The run stays in a namespace of its own, so that its commands reach no real base.
            IncludeLaunchDescription(
                PythonLaunchDescriptionSource(str(HERE / "controller.launch.py")),
                launch_arguments=[("namespace", "tautline_demo")],
            ),
            Node(
                package="tautline",
                executable="tautline-node",
                namespace="tautline_demo",
                arguments=["--base", LaunchConfiguration("course")],
                ros_arguments=["--params-file", LaunchConfiguration("params_file")],
                remappings=[("/tf", "tf"), ("/tf_static", "tf_static")],
                output="screen",
                on_exit=Shutdown(),
            ),
            Node(
                package="rviz2",
                executable="rviz2",
                namespace="tautline_demo",
                arguments=["-d", str(CONFIG / "tautline.rviz")],
                remappings=[("/tf", "tf"), ("/tf_static", "tf_static")],
                condition=IfCondition(LaunchConfiguration("rviz")),
            ),
        ]
    )
