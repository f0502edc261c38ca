"""Measures the whole node: CPU time, memory, the rate that it holds and the delay from odometry to command.

    scripts/ros-env python3 tests/ros/measure.py [WORD]

With a word, only the cases that have it in their name are run. Those with a laser also measure floor.py.
It takes about three minutes, wants a quiet machine, and is no part of the tests.
"""

import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from geometry_msgs.msg import Twist
from nav_msgs.msg import OccupancyGrid, Odometry
from process import cpu_seconds
from rig import Rig
from sensor_msgs.msg import LaserScan
from tf2_msgs.msg import TFMessage

import world

DURATION = 15.0
# A slalom: a disc every two metres, on alternate sides of the plan and overlapping it.
DISCS = [(2.0 + 2 * number, 0.3 * (-1) ** number, 0.25) for number in range(20)]


class Feeder:
    """Publishes in real time at given rates, and notes when each command arrives."""

    def __init__(self, rig: Rig) -> None:
        self.rig = rig
        self.arrivals: list[float] = []
        self.odometry: list[float] = []
        rig.node.create_subscription(Twist, "cmd_vel", lambda _: self.arrivals.append(time.time()), 100)

    def run(self, duration: float, odometry: float, costmap: float, tf: bool, laser: bool) -> None:
        """Odometry and the costmap, or scans in its place, go out at these rates. TF's links have 50 Hz and 10 Hz."""
        rig = self.rig
        began = time.time()
        rates = {"physics": 100.0, "odom": odometry}
        rates |= {"scan": costmap} if laser else {"costmap": costmap, "draw": 10.0}
        rates |= {"base": 50.0, "map": 10.0} if tf else {}
        due = dict.fromkeys(rates, began)
        grid = rig.world.costmap(began)
        while (now := time.time()) < began + duration:
            what = min(due, key=lambda name: due[name])
            if now < due[what]:
                rig.listen(due[what] - now)
                continue
            due[what] = max(due[what] + 1 / rates[what], now - 0.02)
            if what == "physics":
                rig.listen(0.0)
                rig.world.advance(rig.command(), 0.01)
            elif what == "draw":
                grid = rig.world.costmap(now)
            elif what == "odom":
                self.odometry.append(time.time())
                rig.publisher("odom", Odometry).publish(rig.world.odometry(now))
            elif what == "scan":
                rig.publisher("scan", LaserScan).publish(rig.world.scan(now))
            elif what == "costmap":
                grid.header = world.header(now, "odom")
                rig.publisher("local_costmap/costmap", OccupancyGrid).publish(grid)
            else:
                base = ("odom", "base_link", (rig.world.x, rig.world.y, rig.world.yaw))
                link = base if what == "base" else ("map", "odom", rig.odom_in_map)
                rig.publisher("tf", TFMessage).publish(world.transform(now, *link))


def measure(
    name: str,
    planner: str = "",
    rate: float = 20.0,
    odometry: float = 50.0,
    costmap: float = 10.0,
    tf: bool = True,
    laser: bool = False,
) -> None:
    """Without a planner the node gets no plan, and with no odometry it gets nothing at all."""
    if not all(word in name for word in sys.argv[1:]):
        return
    source = "scan" if laser else "costmap"
    rig = Rig(DISCS, use_sim_time=False, planner=planner or "teb", controller_frequency=rate, obstacle_source=source)
    floor = subprocess.Popen([sys.executable, Path(__file__).with_name("floor.py"), rig.namespace]) if laser else None
    try:
        feeder = Feeder(rig)
        if laser:
            del rig.sources["local_costmap/costmap"]
            rig.sources["scan"] = rig.world.scan
        if not tf:
            del rig.sources["tf"]
        rig.until_ready()
        rig.until(lambda: not floor or rig.node.count_subscribers("scan") == 2)
        if planner:
            rig.send("plan", world.path((0, 0), (40, 0), frame="map" if tf else "odom"))

        def run(duration: float) -> None:
            return feeder.run(duration, odometry, costmap, tf, laser) if odometry else rig.listen(duration)

        run(2.0)
        feeder.arrivals.clear()
        rig.statuses.clear()
        cpu, wake_ups = rig.cpu_seconds(), sum(rig.wake_ups().values())
        floor_cpu = cpu_seconds(floor.pid) if floor else 0.0
        run(DURATION)
        line = f"{name:<34} {(rig.cpu_seconds() - cpu) / DURATION:6.2%} of a core, {rig.resident_megabytes():.0f} MB"
        line += f", {(sum(rig.wake_ups().values()) - wake_ups) / DURATION:.0f} wake-ups a second"
        if floor:
            line += f"; the floor is {(cpu_seconds(floor.pid) - floor_cpu) / DURATION:.2%}"
        print(line + (timing(rig, np.array(feeder.arrivals), np.array(feeder.odometry)) if planner else ""), flush=True)
    finally:
        if floor:
            floor.terminate()
            floor.wait()
        rig.close()


def spread(durations: np.ndarray) -> str:
    return f"median {np.median(durations) * 1e3:.2f} ms, p99 {np.percentile(durations, 99) * 1e3:.2f} ms"


def timing(rig: Rig, arrivals: np.ndarray, odometry: np.ndarray) -> str:
    # A cycle takes the newest odometry at its start, which the status is stamped with.
    starts = np.array([world.seconds(status.header.stamp) for status in rig.statuses])
    starts = starts[(starts > arrivals[0]) & (starts < arrivals[-1])]
    answers = arrivals[np.searchsorted(arrivals, starts)]
    overruns = sum("overran" in status.reason for status in rig.statuses)
    return (
        f"\n  {len(arrivals) / DURATION:.1f} commands a second, {overruns} overruns; gaps: {spread(np.diff(arrivals))}"
        f"\n  from a cycle's start to its command's arrival: {spread(answers - starts)}"
        f"\n  from the newest odometry to that arrival: {spread(answers - odometry[odometry.searchsorted(starts) - 1])}"
        f"\n  drove {rig.world.x:.1f} m with a least clearance of {rig.world.least_clearance:.2f} m"
    )


def main() -> None:
    measure("idle, no inputs", odometry=0)
    measure("idle, inputs coming")
    for planner in ("teb", "dwa"):
        measure(f"{planner}, 20 Hz", planner)
        measure(f"{planner}, 20 Hz, laser at 20 Hz", planner, costmap=20.0, laser=True)
        measure(f"{planner}, odometry 20 Hz, no TF", planner, odometry=20.0, tf=False)
        measure(f"{planner}, 200 Hz", planner, rate=200.0)
    measure("teb, odometry 1 kHz, costmap 100 Hz", "teb", odometry=1000.0, costmap=100.0)


if __name__ == "__main__":
    main()
