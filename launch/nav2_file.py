"""The user's Nav2 parameter file, filled in as Nav2's own launch files do."""

import inspect
from collections.abc import Mapping

from launch.actions import DeclareLaunchArgument
from launch_ros.parameter_descriptions import ParameterFile
from nav2_common.launch import RewrittenYaml

# From Kilted on the stock file has these words in place of true or false. Each is set by a launch argument.
PLACEHOLDERS = {"KEEPOUT_ZONE_ENABLED": "use_keepout_zones", "SPEED_ZONE_ENABLED": "use_speed_zones"}


def zone_arguments() -> list[DeclareLaunchArgument]:
    return [
        DeclareLaunchArgument(name, default_value="true", description=f"What {word} in the parameter file stands for")
        for word, name in PLACEHOLDERS.items()
    ]


def filled_in(given: Mapping[str, str], values: Mapping[str, object]) -> ParameterFile:
    """The file that the launch arguments name, under their namespace, with `values` in place of any that it has."""
    words = {word: str(given[name].lower() in ("true", "1")) for word, name in PLACEHOLDERS.items()}
    more = {"value_rewrites": words} if "value_rewrites" in inspect.signature(RewrittenYaml).parameters else {}
    rewrites = {name: str(value) for name, value in values.items()}
    file = RewrittenYaml(given["params_file"], rewrites, given["namespace"].strip("/"), convert_types=True, **more)
    return ParameterFile(file, allow_substs=True)
