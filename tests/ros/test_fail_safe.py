"""Whatever goes wrong, the base stops and the node says why. The `start` fixture also checks contact and limits."""

import math
import signal
import time
from array import array

import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import Quaternion
from map_msgs.msg import OccupancyGridUpdate
from nav_msgs.msg import Path
from process import PATIENCE
from rig import PERIOD

import world
from world import path, transform

COSTMAP = "local_costmap/costmap"


def counter(rig, name):
    return int(next(pair.value for pair in rig.health.values if pair.key == name))


def assert_brakes_naming(rig, word):
    """The base comes to rest within its limits, and both the status and the diagnostics say why."""
    since, began = len(rig.commands) - 1, rig.time
    rig.until_state("waiting")
    assert rig.time - began <= 1.0
    rig.until(lambda: rig.world.at_rest() and word in rig.status.reason and word in rig.health.message)
    assert rig.health.level == DiagnosticStatus.ERROR
    speeds = [speed for speed, _ in rig.velocities(since)]
    assert max(a - b for a, b in zip(speeds, speeds[1:], strict=False)) <= 2 * world.ACCELERATION * PERIOD + 1e-6


@pytest.mark.parametrize(
    ("topic", "word"), [("odom", "odometry"), (COSTMAP, "costmap"), ("tf", "TF"), ("scan", "scan")]
)
def test_a_stale_input_brakes_the_base_until_it_returns(start, topic, word):
    rig = start(obstacle_source="scan" if topic == "scan" else "costmap")
    if topic == "scan":
        rig.sources["scan"] = rig.world.scan
    rig.cruise()
    source = rig.sources.pop(topic)
    assert_brakes_naming(rig, word)
    rig.sources[topic] = source
    rig.until_cruising()
    rig.until(lambda: rig.health.level == DiagnosticStatus.OK)


def spoil(field, value):
    def change(message):
        *parents, last = field.split(".")
        for name in parents:
            message = message.transforms[0] if name == "link" else getattr(message, name)
        setattr(message, last, value)

    return change


LIES = [
    ("odom", "odometry", spoil("twist.twist.linear.x", math.nan)),
    ("odom", "odometry", spoil("pose.pose.position.y", math.inf)),
    ("odom", "odometry", spoil("header.stamp.sec", 900)),
    (COSTMAP, "costmap", spoil("info.width", 7)),
    (COSTMAP, "costmap", spoil("info.resolution", 0.0)),
    (COSTMAP, "costmap", spoil("info.origin.position.x", math.nan)),
    ("tf", "TF", spoil("link.transform.rotation", Quaternion(w=0.0))),
    ("tf", "TF", spoil("link.transform.translation.x", math.nan)),
]


def test_an_input_that_lies_is_refused_with_a_throttled_message_and_the_base_brakes(start):
    rig = start()
    rig.cruise()
    for topic, word, change in LIES:
        honest = rig.sources[topic]

        def lying(now, honest=honest, change=change):
            message = honest(now)
            change(message)
            return message

        rig.sources[topic] = lying
        assert_brakes_naming(rig, word)
        rig.sources[topic] = honest
        rig.until_cruising()
    rig.until(lambda: counter(rig, "refused messages") > 100)
    assert 3 <= rig.log().count(" refused: ") <= 25


def test_a_loop_in_tf_and_an_update_outside_the_grid_are_refused_while_it_drives_on(start):
    rig = start()
    rig.cruise()
    rig.send("tf_static", transform(rig.time, "odom", "map", (1.0, 0.0, 0.0)))
    rig.sources[f"{COSTMAP}_updates"] = lambda _: OccupancyGridUpdate(x=99, y=99, width=2, height=2, data=[100] * 4)
    rig.until(lambda: "loop" in rig.log() and "outside" in rig.log())
    rig.run(1.0)
    assert rig.status.state == "driving"


def test_a_turned_grid_is_read_as_turned(start):
    rig = start([(1.5, 0.0, 0.3)])
    rig.sources[COSTMAP] = lambda now: rig.world.costmap(now, yaw=2.0)
    rig.until_ready()
    rig.send("plan", path((0, 0), (3, 0)))
    rig.until_state("reached")


def test_an_empty_plan_stops_the_base_and_one_in_an_unknown_frame_is_waited_on(start):
    rig = start()
    rig.cruise()
    rig.send("plan", Path())
    rig.until(lambda: rig.world.at_rest() and rig.status.state == "idle" and "empty" in rig.status.reason)
    rig.send("plan", path((0, 0), (50, 0)))
    rig.until_cruising()
    rig.send("plan", path((0, 0), (50, 0), frame="nowhere"))
    rig.until(lambda: rig.world.at_rest() and "nowhere" in rig.status.reason)


@pytest.mark.parametrize(("fill", "unknown_is_obstacle"), [(0, True), (-1, False)])
def test_the_base_stays_inside_a_costmap_that_does_not_follow_it(start, fill, unknown_is_obstacle):
    rig = start(unknown_is_obstacle=unknown_is_obstacle)
    grid = rig.world.costmap(0.0)
    grid.data = array("b", [fill] * len(grid.data))
    rig.sources[COSTMAP] = lambda _: grid
    rig.cruise()
    rig.until(rig.world.at_rest)
    rig.run(1.0)
    assert rig.world.x > 1.0 and max(x for x, _ in rig.world.track) < world.CELLS * world.CELL / 2 - world.RADIUS


def test_unknown_cells_stop_the_base_by_default(start):
    rig = start()
    grid = rig.world.costmap(0.0)
    grid.data = array("b", ([0] * 70 + [-1] * 30) * world.CELLS)
    rig.sources[COSTMAP] = lambda _: grid
    rig.until_ready()
    rig.send("plan", path((0, 0), (2, 0)))
    rig.until_state("blocked", "failed")
    assert max(x for x, _ in rig.world.track) < 1.0 - world.RADIUS


@pytest.mark.parametrize("jump", [-500.0, 500.0])
def test_it_drives_on_after_time_jumps(start, jump):
    rig = start([(5.0, 0.0, 0.3)])
    rig.until_ready()
    rig.send("plan", path((0, 0), (7, 0), frame="map"))
    rig.until_cruising()
    rig.time += jump
    rig.until_state("reached", "failed")
    assert rig.status.state == "reached"


def test_a_clock_that_stands_still_brakes_the_base(start):
    rig = start()
    rig.cruise()
    assert rig.set("clock_timeout", 0.5).successful
    rig.listen(PATIENCE, lambda: rig.command() == (0, 0) and "clock" in rig.status.reason)
    assert rig.command() == (0, 0) and "clock" in rig.status.reason
    rig.until(lambda: rig.status.state == "driving" and rig.command()[0] > 0.5)


def test_it_reaches_the_goal_after_localisation_jumps_a_metre(start):
    rig = start([(3.0, -1.0, 0.3)])
    rig.until_ready()
    rig.send("plan", path((0, 0), (5, 0), frame="map"))
    rig.until_cruising()
    rig.odom_in_map = (0.0, 1.0, 0.0)
    rig.until_state("reached")
    assert rig.world.distance_to((5, -1)) < 0.3


def test_an_obstacle_inside_the_footprint_is_never_driven_further_into(rig):
    rig.world.discs = [(0.25, 0.0, 0.1)]
    overlap = rig.world.clearance()
    rig.run(0.5)
    rig.send("plan", path((0, 0), (3, 0)))
    rig.until(lambda: "inside the footprint" in rig.status.reason)
    rig.run(3.0)
    assert rig.world.least_clearance >= overlap - 1e-3
    rig.world.least_clearance = math.inf


def test_a_base_that_is_pushed_beyond_its_limit_gets_commands_within_it(start):
    rig = start()
    rig.cruise()
    since = len(rig.commands)
    rig.world.speed, rig.world.turn_rate = 2 * world.TOP_SPEED, 2 * world.TOP_TURN_RATE
    rig.run(2.0)
    assert max(rig.velocities(since))[0] <= world.TOP_SPEED
    rig.until_cruising()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_ends_the_node_with_a_zero_command(start, number):
    rig = start()
    rig.cruise()
    rig.child.send_signal(number)
    assert rig.child.wait(PATIENCE) == 0
    rig.listen(PATIENCE, lambda: rig.command() == (0, 0))
    rig.listen(0.2)
    assert rig.command() == (0, 0)


def test_a_cycle_that_overruns_brakes_the_base_and_the_node_lives_on(start):
    rig = start()
    rig.cruise()
    assert rig.set("cycle_timeout", 1e-6).successful
    rig.until(lambda: rig.world.at_rest() and "overran" in rig.status.reason and counter(rig, "overruns"))
    assert rig.health.level == DiagnosticStatus.ERROR
    assert rig.set("cycle_timeout", 10.0).successful
    rig.until_cruising()


def test_in_real_time_the_newest_of_a_burst_counts_and_a_cancel_stops_the_base(start):
    """Messages wait for the next cycle here, as they do not under simulated time."""
    rig = start(use_sim_time=False, cycle_timeout=10.0, odom_timeout=0.0, costmap_timeout=0.0, tf_timeout=0.0)
    rig.until_ready()
    goal = rig.follow(path((0, 0), (100, 0), frame="map"))
    rig.until_cruising()
    del rig.sources["tf"]
    for metres in range(1, 51):
        rig.publishers["tf"].publish(transform(time.time(), "map", "odom", (metres / 25, 0.0, 0.0)))
    rig.until(lambda: abs(rig.status.distance_to_goal + rig.world.x - 98.0) < 0.2)
    rig.outcome(goal.cancel_goal_async())
    rig.until(rig.world.at_rest)


def test_a_flood_of_odometry_and_costmaps_costs_no_cycle(start):
    rig = start()
    rig.cruise()
    since = len(rig.commands)
    for _ in range(20):
        # In each period, as many as 1 kHz and 100 Hz would bring.
        odometry, grid = rig.world.odometry(rig.time), rig.world.costmap(rig.time)
        for number in range(50):
            rig.publishers["odom"].publish(odometry)
            if number % 10 == 0:
                rig.publishers[COSTMAP].publish(grid)
        rig.step()
    assert len(rig.commands) - since >= 19 and min(rig.velocities(since))[0] > 0.4
