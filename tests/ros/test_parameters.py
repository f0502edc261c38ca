"""The node's parameters: at start, and through the services while it drives."""

import os
import subprocess

import pytest
from process import PATIENCE, isolate
from rcl_interfaces.msg import ParameterType
from rcl_interfaces.srv import (
    DescribeParameters,
    GetParameters,
    GetParameterTypes,
    ListParameters,
    SetParametersAtomically,
)
from rclpy.parameter import Parameter

SPEED = "FollowPath.max_vel_x"


def get(rig, name):
    return rig.call(GetParameters, "get_parameters", names=[name]).values[0]


def test_every_listed_parameter_has_a_value_and_a_description(rig):
    names = rig.call(ListParameters, "list_parameters").result.names
    assert {SPEED, "FollowPath.planner", "controller_frequency", "use_sim_time"} <= set(names)
    values = rig.call(GetParameters, "get_parameters", names=names).values
    types = rig.call(GetParameterTypes, "get_parameter_types", names=names).types
    descriptors = dict(
        zip(names, rig.call(DescribeParameters, "describe_parameters", names=names).descriptors, strict=True)
    )
    assert [value.type for value in values] == list(types) == [each.type for each in descriptors.values()]
    assert all(each.type and each.description for each in descriptors.values())
    assert descriptors[SPEED].floating_point_range[0].from_value == 0 and descriptors["use_sim_time"].read_only
    assert get(rig, "no_such_name").type == ParameterType.PARAMETER_NOT_SET
    assert rig.call(ListParameters, "list_parameters", prefixes=["FollowPath"]).result.prefixes[0] == "FollowPath"
    assert all("." not in name for name in rig.call(ListParameters, "list_parameters", depth=1).result.names)


def test_the_speed_and_the_planner_change_while_it_drives(start):
    rig = start(planner="teb")
    rig.cruise()
    since = len(rig.commands)
    assert rig.set("FollowPath.planner", "dwa").successful
    rig.until(lambda: rig.status.planner == "dwa")
    assert rig.set(SPEED, 0.3).successful
    rig.run(2.0)
    assert 0.25 < rig.command()[0] <= 0.3 and min(rig.velocities(since))[0] > 0.1
    assert get(rig, SPEED).double_value == 0.3


def test_a_whole_number_is_taken_for_a_real_one(rig):
    assert rig.set("FollowPath.acc_lim_x", 2).successful
    assert get(rig, "FollowPath.acc_lim_x").double_value == 2.0


def test_a_bad_value_is_refused_with_its_reason_and_the_old_one_stays(rig):
    for name, value, cause in [
        (SPEED, -1.0, "from 0"),
        (SPEED, float("nan"), "max_vel_x"),
        (SPEED, "fast", "fast"),
        (SPEED, None, "needs"),
        ("FollowPath.planner", "mppi", "teb"),
        ("FollowPath.max_vel_z", 1.0, "max_vel_z"),
        ("use_sim_time", False, "only at start"),
    ]:
        before = get(rig, name)
        result = rig.set(name, value)
        assert not result.successful and cause in result.reason
        assert get(rig, name) == before


def test_an_atomic_change_is_all_or_nothing(rig):
    changes = [Parameter(SPEED, value=0.1), Parameter("FollowPath.acc_lim_x", value=-1.0)]
    parameters = [each.to_parameter_msg() for each in changes]
    assert not rig.call(SetParametersAtomically, "set_parameters_atomically", parameters=parameters).result.successful
    assert get(rig, SPEED).double_value == 0.8


def test_a_ros_1_file_in_utf_16_loads_and_its_slips_are_logged(start, tmp_path):
    file = tmp_path / "teb.yaml"
    file.write_text("TebLocalPlannerROS:\r\n  dt_ref: 0.25\r\n  weight_obstacel: 9\r\n", encoding="utf-16")
    rig = start(arguments=["--params-file", str(file)])
    names = rig.call(ListParameters, "list_parameters").result.names
    assert [get(rig, name).double_value for name in names if name.endswith(".dt_ref")] == [0.25]
    assert "weight_obstacle" in rig.log()


@pytest.mark.parametrize(
    ("text", "arguments", "words"),
    [
        (None, [], ["robot.yaml"]),
        ("controller_server: [", [], ["robot.yaml", "line"]),
        ("controller_server: {ros__parameters: {FollowPath: {acc_lim_x: -1}}}", [], ["robot.yaml", "acc_lim_x", "-1"]),
        ("controller_server: {ros__parameters: {controller_frequency: often}}", [], ["robot.yaml", "often"]),
        ("controller_server: {ros__parameters: {odom_topic: 'a b'}}", [], ["a b"]),
        (
            "controller_server: {ros__parameters: {controller_frequency: 20}}",
            ["-p", "planner:=mppi"],
            ["planner", "mppi"],
        ),
        ("controller_server: {ros__parameters: {controller_frequency: 20}}", ["-r", "no rule"], ["no rule"]),
    ],
)
def test_bad_input_gets_a_message_and_exit_status_2(tmp_path, text, arguments, words):
    isolate()
    if text:
        (tmp_path / "robot.yaml").write_text(text)
    command = ["tautline-node", "--ros-args", "--params-file", tmp_path / "robot.yaml", *arguments]
    environment = os.environ | {"ROS_LOG_DIR": str(tmp_path)}
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, env=environment)
    assert done.returncode == 2 and "panicked" not in done.stderr
    assert all(word in done.stderr for word in words), done.stderr
