"""The `follow_path` action, as Nav2 expects it."""

import math

import pytest
from action_msgs.msg import GoalStatus, GoalStatusArray
from nav2_msgs.action import FollowPath
from nav_msgs.msg import Path
from process import LATCHED
from rclpy.action import ActionClient

from world import path

SUCCEEDED, CANCELED, ABORTED = GoalStatus.STATUS_SUCCEEDED, GoalStatus.STATUS_CANCELED, GoalStatus.STATUS_ABORTED
Code = FollowPath.Result
FAR = path((0, 0), (50, 0))
WALL = [(1.5, y / 4, 0.2) for y in range(-14, 15)]
SEVERAL = """
controller_server:
  ros__parameters:
    controller_plugins: [Quick, Careful]
    goal_checker_plugins: [loose, tight]
    Quick: {plugin: "teb_local_planner::TebLocalPlannerROS"}
    Careful: {plugin: "dwb_core::DWBLocalPlanner"}
    loose: {plugin: "nav2_controller::SimpleGoalChecker", xy_goal_tolerance: 0.6}
    tight: {plugin: "nav2_controller::StoppedGoalChecker", xy_goal_tolerance: 0.08, trans_stopped_velocity: 0.01}
"""


def test_a_goal_succeeds_with_feedback_on_the_way(rig):
    feedback = []
    goal = rig.follow(path((0, 0), (2, 0), frame="map"), lambda message: feedback.append(message.feedback))
    assert rig.result(goal) == (SUCCEEDED, Code.NONE)
    rig.until(rig.world.at_rest)
    assert rig.world.distance_to((2, 0)) < 0.3 and rig.command() == (0, 0)
    assert feedback[0].distance_to_goal > 1.5 and feedback[-1].distance_to_goal < 0.3
    assert 0.5 < max(each.speed for each in feedback) <= 0.81


def test_a_new_goal_aborts_the_old_and_the_commands_go_on(rig):
    first = rig.follow(FAR)
    rig.until_cruising()
    since = len(rig.commands)
    second = rig.follow(path((0, 0), (60, 0)))
    assert rig.result(first) == (ABORTED, Code.NONE)
    rig.run(1.0)
    assert min(rig.velocities(since))[0] > 0.4
    assert second.status == GoalStatus.STATUS_EXECUTING


def test_a_cancel_ends_in_canceled_and_a_last_zero_command(rig):
    goal = rig.follow(FAR)
    rig.until_cruising()
    assert len(rig.outcome(goal.cancel_goal_async()).goals_canceling) == 1
    assert rig.result(goal) == (CANCELED, Code.NONE)
    rig.until(lambda: rig.command() == (0, 0))
    sent = len(rig.commands)
    rig.run(1.0)
    assert len(rig.commands) == sent
    listed = rig.collect(GoalStatusArray, "follow_path/_action/status", LATCHED)
    assert [each.status for each in rig.until(lambda: listed)[-1].status_list] == [CANCELED]
    again = rig.outcome(goal.cancel_goal_async())
    assert (again.return_code, list(again.goals_canceling)) == (again.ERROR_GOAL_TERMINATED, [])
    rig.follow(FAR)
    rig.until_cruising()


def test_a_bad_goal_is_accepted_and_aborted_with_its_code_and_a_zero_command(rig):
    broken = path((0, 0), (1, 0))
    broken.poses[3].pose.position.x = math.nan
    for plan, ids, code in [
        (Path(), {}, Code.INVALID_PATH),
        (broken, {}, Code.INVALID_PATH),
        (FAR, {"controller_id": "Other"}, Code.INVALID_CONTROLLER),
        (FAR, {"goal_checker_id": "other"}, Code.UNKNOWN),
        (FAR, {"progress_checker_id": "other"}, Code.UNKNOWN),
        (path((0, 0), (1, 0), frame="nowhere"), {}, Code.TF_ERROR),
        (path((30, 30), (31, 30)), {}, Code.INVALID_PATH),
    ]:
        since = len(rig.commands)
        goal = rig.follow(plan, **ids)
        assert goal.accepted and rig.result(goal) == (ABORTED, code)
        assert rig.outcome(goal.get_result_async()).result.error_msg
        assert set(rig.until(lambda since=since: rig.velocities(since))) == {(0, 0)}


@pytest.mark.parametrize(("tolerance", "code"), [(0.0, Code.NO_VALID_CONTROL), (0.3, Code.PATIENCE_EXCEEDED)])
def test_a_blocked_goal_is_aborted_as_failure_tolerance_says(start, tolerance, code):
    rig = start(WALL, failure_tolerance=tolerance)
    rig.until_ready()
    assert rig.result(rig.follow(FAR)) == (ABORTED, code)
    rig.until(lambda: rig.status.state == "failed" and "blocked" in rig.status.reason)


def test_a_base_that_does_not_move_fails_to_make_progress(start):
    rig = start(movement_time_allowance=2.0)
    rig.world.stuck = True
    rig.until_ready()
    assert rig.result(rig.follow(FAR)) == (ABORTED, Code.FAILED_TO_MAKE_PROGRESS)
    rig.until(lambda: rig.command() == (0, 0))


def test_a_goal_times_out_when_its_costmap_stays_away(start):
    rig = start(input_patience=2.0)
    rig.until_ready()
    goal = rig.follow(FAR)
    del rig.sources["local_costmap/costmap"]
    assert rig.result(goal) == (ABORTED, Code.CONTROLLER_TIMED_OUT)


def test_the_ids_choose_the_controller_and_the_goal_checker(start, tmp_path):
    (tmp_path / "several.yaml").write_text(SEVERAL)
    rig = start(arguments=["--params-file", str(tmp_path / "several.yaml")])
    rig.until_ready()
    for x, controller, planner, checker, near in [
        (2, "Careful", "dwa", "loose", 0.6),
        (4, "Quick", "teb", "tight", 0.08),
    ]:
        goal = rig.follow(path((x - 2, 0), (x, 0)), controller_id=controller, goal_checker_id=checker)
        assert rig.result(goal) == (SUCCEEDED, Code.NONE)
        assert rig.status.planner == planner and rig.world.distance_to((x, 0)) <= near
    assert rig.world.speed <= 0.01


def test_the_plan_topic_does_not_disturb_a_goal(rig):
    goal = rig.follow(path((0, 0), (3, 0)))
    rig.send("plan", path((0, 0), (0, 3)))
    assert rig.result(goal) == (SUCCEEDED, Code.NONE)
    assert rig.world.distance_to((3, 0)) < 0.3


def test_results_expire(start):
    rig = start(action_server_result_timeout=0.1)
    rig.until_ready()
    goal = rig.follow(Path())
    rig.until(lambda: rig.result(goal)[0] == GoalStatus.STATUS_UNKNOWN)


def test_the_action_can_be_remapped(start):
    rig = start(arguments=["-r", "follow_path:=go"])
    rig.action.destroy()
    rig.action = ActionClient(rig.node, FollowPath, "go")
    assert rig.result(rig.follow(Path())) == (ABORTED, Code.INVALID_PATH)
