"""The node's topics."""

import math
from array import array

import pytest
from geometry_msgs.msg import Point32, Polygon, Vector3
from map_msgs.msg import OccupancyGridUpdate
from nav2_msgs.msg import SpeedLimit
from nav_msgs.msg import Path
from process import LATCHED
from rcl_interfaces.msg import Log
from rclpy.qos import qos_profile_sensor_data
from tautline.msg import Obstacle, ObstacleArray
from visualization_msgs.msg import Marker, MarkerArray

import world
from world import header, path, seconds

PLANNERS = ["teb", "dwa"]
# The first three stand on the straight line from the start to (6, 0).
CLUTTER = [(1.5, 0.0, 0.3), (3.2, 0.15, 0.35), (4.8, -0.1, 0.25), (2.3, 1.6, 0.3), (2.4, -1.3, 0.4), (4.2, 1.7, 0.3)]


@pytest.mark.parametrize("planner", PLANNERS)
def test_standard_messages_get_a_base_through_clutter_in_real_time(start, planner):
    rig = start(CLUTTER, use_sim_time=False, **{"FollowPath.planner": planner})
    # The map is a quarter turn from the odometry, so the plan's (10, 1) is the world's (6, 0).
    rig.odom_in_map = (10.0, -5.0, math.pi / 2)
    rig.until_ready()
    rig.send("plan", path((10, -5), (10, 1), frame="map"))
    rig.until_state("reached", "failed")
    rig.until(rig.world.at_rest)
    assert (rig.status.state, rig.status.planner) == ("reached", planner)
    assert rig.world.distance_to((6, 0)) < 0.3
    sent = len(rig.commands)
    rig.run(1.0)
    assert rig.command() == (0, 0) and len(rig.commands) == sent


def test_it_says_what_it_waits_for_and_does_not_move(start):
    rig = start()
    withheld = {topic: rig.sources.pop(topic) for topic in ("odom", "local_costmap/costmap", "tf")}
    rig.until(lambda: all(word in rig.status.reason for word in ("plan", "odometry", "costmap")))
    assert not rig.commands
    rig.send("plan", path((0, 0), (3, 0), frame="map"))
    for (topic, source), word in zip(withheld.items(), ("odometry", "costmap", "TF"), strict=True):
        rig.until(lambda word=word: rig.status.state == "waiting" and word in rig.status.reason)
        rig.run(0.5)
        assert set(rig.velocities()) <= {(0, 0)}
        rig.sources[topic] = source
    rig.until_state("reached")


@pytest.mark.parametrize("qos", [LATCHED, 1, qos_profile_sensor_data], ids=["latched", "volatile", "best_effort"])
def test_it_hears_any_publisher(start, qos):
    rig = start()
    for topic, source in rig.sources.items():
        rig.publisher(topic, type(source(0.0)), qos)
    plans = rig.publisher("plan", Path, qos)
    rig.until_ready()
    rig.until(lambda: plans.publish(path((0, 0), (1, 0), frame="map")) or rig.status.state == "driving")
    rig.until_state("reached")


def test_a_plan_and_a_transform_that_were_latched_before_the_node_ran_are_heard(start):
    rig = start()
    del rig.sources["tf"]
    rig.send("tf_static", world.transform(0.0, "map", "odom", (-1.0, 0.0, 0.0)))
    rig.send("plan", path((-1, 0), (0, 0), frame="map"))
    rig.until_state("reached")
    assert rig.world.distance_to((1, 0)) < 0.3


def test_a_costmap_that_comes_once_is_kept_fresh_and_changed_by_its_updates(start):
    rig = start(arguments=["-r", "local_costmap/costmap:=grid"])
    del rig.sources["local_costmap/costmap"]
    rig.send("grid", rig.world.costmap(rig.time))
    rig.world.discs = [(1.2, 0.0, 0.2)]
    cells = array("b", rig.world.costmap(0.0).data[40 * world.CELLS : 60 * world.CELLS])
    rig.sources["grid_updates"] = lambda _: OccupancyGridUpdate(x=0, y=40, width=world.CELLS, height=20, data=cells)
    rig.until_ready()
    rig.run(1.0)
    rig.send("plan", path((0, 0), (2.0, 0)))
    rig.until_state("reached")


def test_obstacles_can_come_from_a_scan(start):
    rig = start(CLUTTER[:1], obstacle_source="scan")
    del rig.sources["local_costmap/costmap"]
    rig.sources["scan"] = rig.world.scan
    rig.until_ready()
    rig.send("plan", path((0, 0), (3, 0)))
    rig.until_state("reached")


@pytest.mark.parametrize("planner", PLANNERS)
def test_it_shows_its_candidates_and_their_costs_and_erases_them_at_the_end(start, planner):
    rig = start(CLUTTER[:1], planner=planner)
    arrays, local_plans = rig.collect(MarkerArray, "controller_server/candidates"), rig.collect(Path, "local_plan")
    rig.until_ready()
    rig.until_heard(arrays, local_plans)
    rig.send("plan", path((0, 0), (3, 0)))
    rig.until_state("driving")
    rig.until(lambda: rig.status.state == "reached" and len(arrays[-1].markers) == 1 and not local_plans[-1].poses)

    assert all(each.markers[0].action == Marker.DELETEALL for each in arrays)
    lines = [each.markers[1:] for each in arrays]
    assert max(sum(line.ns == "chosen" for line in shown) for shown in lines) == 1
    # With TEB, a way on each side of the disc.
    sides = [{max(line.points, key=lambda point: abs(point.y)).y > 0 for line in shown} for shown in lines[:20]]
    assert {True, False} in sides
    if planner == "dwa":
        assert len({line.color.r for shown in lines for line in shown if line.ns == "valid"}) > 10
    assert any(len(plan.poses) > 2 and plan.header.frame_id == "odom" for plan in local_plans)
    driving = [status for status in rig.statuses if status.state == "driving"]
    assert any(status.costs for status in driving)
    assert all(status.reason and status.cycle_time > 0 and 0 < status.clearance <= 1 for status in driving)


def test_a_speed_limit_holds_until_it_is_lifted(start):
    rig = start()
    rig.cruise()
    for limit, speed in [(SpeedLimit(speed_limit=0.3), 0.3), (SpeedLimit(percentage=True, speed_limit=25.0), 0.2)]:
        rig.send("speed_limit", limit)
        rig.until(lambda speed=speed: rig.command()[0] <= speed + 1e-9)
        since = len(rig.commands)
        rig.run(1.0)
        assert 0.8 * speed < max(rig.velocities(since))[0] <= speed + 1e-9
    rig.send("speed_limit", SpeedLimit(speed_limit=0.0))
    rig.until_cruising()


def test_commands_can_be_stamped(start):
    rig = start(enable_stamped_cmd_vel=True)
    rig.cruise()
    stamped = rig.commands[-1].header
    assert stamped.frame_id == "base_link" and seconds(stamped.stamp) == pytest.approx(rig.time, abs=0.2)


@pytest.mark.parametrize("planner", PLANNERS)
def test_a_walker_on_the_obstacles_topic_is_avoided_where_it_will_be(start, planner):
    rig = start(planner=planner)
    rig.until_ready()
    began, gaps = rig.time, []

    def walker(now):
        # It would meet a base that drove straight on.
        y = 0.8 * (now - began) - 2.4
        gaps.append(rig.world.distance_to((2.0, y)) - 0.25 - world.RADIUS)
        disc = Obstacle(polygon=Polygon(points=[Point32(x=2.0, y=y)]), radius=0.25, velocity=Vector3(y=0.8))
        return ObstacleArray(header=header(now, "map"), obstacles=[disc])

    rig.until(rig.publisher("obstacles", ObstacleArray).get_subscription_count)
    began = rig.time
    rig.sources["obstacles"] = walker
    rig.send("plan", path((0, 0), (4, 0)))
    rig.until_state("reached")
    assert 0 < min(gaps) < 1.5


def test_via_points_draw_the_band_to_them(start):
    rig = start(weight_viapoint=50.0)
    rig.until_ready()
    via = path((2.0, 0.3), (2.01, 0.3))
    rig.send("via_points", via)
    rig.until(rig.publishers["via_points"].get_subscription_count)
    rig.send("plan", path((0, 0), (4, 0)))
    rig.until_state("reached")
    assert min(math.dist(place, (2.0, 0.3)) for place in rig.world.track) < 0.15


def test_the_log_reaches_rosout(rig):
    entries = rig.collect(Log, "/rosout")
    rig.until(lambda: rig.send("plan", Path()) or any("the plan is empty" in entry.msg for entry in entries) or None)
    assert {entry.name for entry in entries} == {f"{rig.namespace[1:]}.controller_server"}
