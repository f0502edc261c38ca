"""What the node meets in a whole Nav2. Each test plays the part of one of Nav2's nodes, so none needs Nav2 itself."""

import statistics
import time
from dataclasses import replace

import pytest
from action_msgs.msg import GoalStatus
from geometry_msgs.msg import Point32, Polygon, PolygonStamped, TwistStamped
from lifecycle_msgs.msg import Transition
from nav2_msgs.action import FollowPath
from nav_msgs.msg import Path
from process import PATIENCE
from rcl_interfaces.msg import ParameterEvent
from rcl_interfaces.srv import GetParameters
from rclpy.parameter import Parameter
from tautline.msg import ObstacleArray
from visualization_msgs.msg import MarkerArray

from world import path, transform

SQUARE = [(0.6, 0.6), (0.6, -0.6), (-0.6, -0.6), (-0.6, 0.6)]


def costmap_file(folder, body):
    file = folder / "nav2.yaml"
    file.write_text(f"local_costmap: {{local_costmap: {{ros__parameters: {{{body}}}}}}}")
    return ["--params-file", str(file)]


def polygon(corners):
    return Polygon(points=[Point32(x=x, y=y) for x, y in corners])


def get(rig, name):
    return rig.call(GetParameters, "get_parameters", names=[name]).values[0]


def test_goals_and_cancels_are_answered_without_waiting_for_a_cycle(start):
    """A request that waited for the main loop, which sleeps for 50 ms after a message, would take 40 ms."""
    rig = start(use_sim_time=False, controller_frequency=1.0, cycle_timeout=10.0)
    rig.until_ready()

    def timed(request):
        rig.step()
        rig.publishers["odom"].publish(rig.world.odometry(time.time()))
        began, future = time.monotonic(), request()
        rig.listen(PATIENCE, future.done)
        return future.result(), time.monotonic() - began

    goals, cancels = [], []
    for _ in range(15):
        goal, delay = timed(lambda: rig.action.send_goal_async(FollowPath.Goal(path=path((0, 0), (1, 0)))))
        goals.append(delay)
        cancels.append(timed(goal.cancel_goal_async)[1])
    assert rig.result(goal)[0] == GoalStatus.STATUS_CANCELED
    assert statistics.quantiles(goals)[0] < 0.02 and statistics.quantiles(cancels)[0] < 0.02
    # What holds on the busiest machine: a thread of its own answers, and sleeps until it is asked.
    before = rig.wake_ups()["action"]
    rig.run(1.0)
    assert rig.wake_ups()["action"] - before < 15


def test_the_diagnostics_show_what_has_been_learnt_of_the_base(rig):
    """The rig's odometry races its clock, which must not pass for a base that surprises."""
    rig.cruise()
    rig.run(5.0)
    reports = len(rig.diagnostics)
    rig.until(lambda: len(rig.diagnostics) > reports)
    learnt = {entry.key: entry.value for entry in rig.health.values}
    assert 0 <= float(learnt["base delay"].split()[0]) < 0.5
    assert (learnt["base surprises"], learnt["odometry twist"]) == ("0", "agrees with the pose")


def test_a_renamed_node_keeps_its_action_and_is_the_only_one_of_that_name(start):
    rig = start(arguments=["-r", "__node:=driver", "-r", "driver:~/status:=controller_server/status"])
    rig.until_ready()
    assert rig.result(rig.follow(path((0, 0), (0.5, 0)))) == (GoalStatus.STATUS_SUCCEEDED, 0)
    names = [name for name, namespace in rig.node.get_node_names_and_namespaces() if namespace == rig.namespace]
    assert sorted(names) == ["_driver_action", "driver", "test"]


@pytest.mark.parametrize(("more", "topic"), [(", expected_update_rate: 0.3", "local_costmap/front"), ("", "front")])
def test_a_laser_that_dies_behind_a_live_costmap_stops_the_base(start, tmp_path, more, topic):
    layer = f"plugins: [voxels], voxels: {{observation_sources: laser, laser: {{topic: front{more}}}}}"
    rig = start(arguments=costmap_file(tmp_path, layer), input_patience=2.0)
    rig.sources[topic] = rig.world.scan
    rig.until_ready()
    goal = rig.follow(path((0, 0), (100, 0)))
    rig.until_cruising()
    del rig.sources[topic]
    died = rig.time
    rig.until_state("waiting")
    assert rig.time - died < (0.6 if more else 1.0) and "voxels.laser" in rig.status.reason
    assert rig.result(goal) == (GoalStatus.STATUS_ABORTED, 107)
    rig.sources[topic] = rig.world.scan
    rig.follow(path((0, 0), (100, 0)))
    rig.until_cruising()


@pytest.mark.parametrize("stamped", [False, True])
def test_a_new_footprint_keeps_the_robot_off_what_the_old_one_would_pass(start, tmp_path, stamped):
    file = costmap_file(tmp_path, f"subscribe_to_stamped_footprint: {stamped}")
    rig = start([(2.5, 0.55, 0.1)], arguments=file)
    rig.until_ready()
    rig.send("local_costmap/footprint", PolygonStamped(polygon=polygon(SQUARE)) if stamped else polygon(SQUARE))
    rig.until(lambda: get(rig, "FollowPath.footprint").string_value.startswith("[[0.6, 0.6]"))
    rig.send("plan", path((0, 0), (4, 0)))
    rig.until_state("reached")
    assert rig.world.least_clearance > 0.4


def test_the_base_waits_after_a_footprint_that_is_refused_and_follows_the_costmaps_parameters(start):
    rig = start()
    rig.cruise()
    rig.send("local_costmap/footprint", polygon([SQUARE[corner] for corner in (0, 1, 3, 2)]))
    rig.until(lambda: rig.world.at_rest() and "cross" in rig.status.reason)
    rig.send("local_costmap/footprint", polygon(SQUARE))
    rig.until_cruising()
    for node, padding in [("local_costmap", 0.05), ("global_costmap", 0.2)]:
        changed = [Parameter("footprint_padding", value=padding).to_parameter_msg()]
        event = ParameterEvent(node=f"{rig.namespace}/{node}/{node}", changed_parameters=changed)
        rig.sources["/parameter_events"] = lambda _, event=event: event
        rig.run(0.5)
        rig.until(lambda: get(rig, "FollowPath.footprint_padding").double_value == 0.05)


def test_a_topic_of_another_type_is_warned_of_and_obstacles_can_take_another_name(start):
    rig = start(obstacles_topic="people", arguments=["-r", "via_points:=stamped", "-r", "cmd_vel:=drive"])
    rig.collect(TwistStamped, "drive")
    rig.publisher("stamped", TwistStamped)
    rig.publisher("obstacles", Path)
    rig.until(rig.publisher("people", ObstacleArray).get_subscription_count)
    rig.until(lambda: "enable_stamped_cmd_vel to true" in rig.log() and "/stamped is read as nav_msgs" in rig.log())
    assert "/obstacles" not in rig.log()


def test_a_walker_in_the_costmaps_laser_is_tracked_and_shown(start, tmp_path):
    layer = "obstacle_layer: {observation_sources: laser, laser: {topic: front}}"
    rig = start(arguments=costmap_file(tmp_path, layer))
    tracks, markers = rig.collect(ObstacleArray, "tracks"), rig.collect(MarkerArray, "track_markers")
    rig.sources["front"] = rig.world.scan
    rig.cruise()
    rig.until(lambda: tracks and markers)
    x, began = rig.world.x + 4.0, rig.time
    scans = [rig.world.scan(began)]

    def scan(now):
        """Only the laser sees the walker. A scan comes a step late, or it might overtake the clock and the odometry."""
        scans.append(replace(rig.world, discs=[(x, 1.5 + now - began, 0.2)]).scan(now))
        return scans[-2]

    rig.sources["front"] = scan
    rig.run(1.5)
    assert [round(walker.velocity.y, 1) for walker in tracks[-1].obstacles] == [1.0]
    rig.until(lambda: any(marker.ns == "tracked" for array in markers for marker in array.markers))


def test_each_topic_of_scan_topics_is_waited_for(start):
    rig = start(obstacle_source="scan", scan_topics="[front, rear]")
    rig.send("tf_static", transform(0.0, "base_link", "rear", (0.0, 0.0, 0.0)))
    rig.sources["front"] = rig.world.scan
    rig.until(lambda: "on rear" in rig.status.reason)

    def rear(now):
        scan = rig.world.scan(now)
        scan.header.frame_id = "rear"
        return scan

    rig.sources["rear"] = rear
    rig.cruise()


def test_under_a_manager_a_blocked_goal_outwaits_the_planner_before_the_stock_tolerance_begins(start):
    wall = [(1.0, 0.2 * step, 0.2) for step in range(-20, 21)]
    rig = start(wall, autostart=False, failure_tolerance=0.3)
    assert rig.change_state(Transition.TRANSITION_CONFIGURE) and rig.change_state(Transition.TRANSITION_ACTIVATE)
    rig.until_ready()
    goal = rig.follow(path((0, 0), (3, 0)))
    rig.until_state("blocked")
    blocked = rig.time
    assert rig.result(goal) == (GoalStatus.STATUS_ABORTED, 104)
    assert rig.time - blocked > 2.5


@pytest.mark.parametrize(("given", "kind"), [({}, "TwistStamped"), ({"enable_stamped_cmd_vel": False}, "Twist")])
def test_commands_are_stamped_by_default_where_nav2s_are(start, monkeypatch, given, kind):
    monkeypatch.setenv("ROS_DISTRO", "lyrical")
    rig = start(arguments=["-r", "cmd_vel:=drive"], **given)
    publishers = rig.until(lambda: rig.node.get_publishers_info_by_topic(f"{rig.namespace}/drive"))
    assert [publisher.topic_type for publisher in publishers] == [f"geometry_msgs/msg/{kind}"]
