"""Shows whether the node's memory stays flat over many goals and many cycles. Exit status 1 says that it does not.

    scripts/ros-env python3 tests/ros/soak.py [--goals 10000] [--cycles 1000000]

It takes 20 minutes or more, and is no part of the tests.
"""

import argparse
import math
import sys
from collections import Counter
from collections.abc import Iterator

from nav2_msgs.action import FollowPath
from nav_msgs.msg import Path
from rig import Rig

import world

# Growth after the first fifth of a run, in which buffers fill, that still counts as flat.
FLAT_MEGABYTES = 2.0
RING = [(3 * math.sin(angle), 3 - 3 * math.cos(angle)) for angle in (step * math.tau / 24 for step in range(24))]
DISCS = [(x * 1.1, (y - 3) * 1.1 + 3, 0.2) for x, y in RING[2::4]]


def way_on(rig: Rig) -> Path:
    """A third of the ring, from where the base is."""
    nearest = min(range(len(RING)), key=lambda index: rig.world.distance_to(RING[index]))
    return world.path(*(RING * 2)[nearest : nearest + 9], frame="map")


def forget(rig: Rig) -> None:
    for messages in (rig.commands, rig.statuses, rig.diagnostics, rig.world.track):
        del messages[:-1]


def send_goals(rig: Rig, count: int) -> Iterator[int]:
    """Most goals are replaced by the next, as under Nav2. Some are cancelled, and some are bad."""
    endings: Counter[int] = Counter()
    for number in range(1, count + 1):
        if number % 5 == 0:
            rig.step()
        sent = rig.action.send_goal_async(FollowPath.Goal(path=Path() if number % 100 == 0 else way_on(rig)))
        rig.listen(10.0, sent.done)
        sent.result().get_result_async().add_done_callback(lambda done: endings.update([done.result().status]))
        if number % 100 == 50:
            sent.result().cancel_goal_async()
        yield number
    rig.outcome(sent.result().cancel_goal_async())
    rig.until(lambda: endings.total() == count)
    print(f"results by status: {dict(endings)}")


def run_cycles(rig: Rig, count: int) -> Iterator[int]:
    cycles = 0
    while cycles < count:
        rig.send("plan", way_on(rig))
        rig.run(1.0)
        cycles = int(next(pair.value for pair in rig.health.values if pair.key == "cycles"))
        yield cycles


def is_flat(rig: Rig, what: str, count: int, progress: Iterator[int]) -> bool:
    samples: list[float] = []
    for done in progress:
        forget(rig)
        if done * 10 >= count * (len(samples) + 1):
            samples.append(rig.resident_megabytes())
            print(f"{done:>9} {what}: {samples[-1]:.1f} MB", flush=True)
    return max(samples[1:]) - samples[1] <= FLAT_MEGABYTES


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--goals", type=int, default=10_000)
    parser.add_argument("--cycles", type=int, default=1_000_000)
    options = parser.parse_args()
    flat = True
    for what, count, work, rate in [
        ("goals", options.goals, send_goals, 20),
        ("cycles", options.cycles, run_cycles, 1000),
    ]:
        if not count:
            continue
        rig = Rig(DISCS, use_sim_time=False, controller_frequency=rate, cycle_timeout=0.1)
        try:
            rig.until_ready()
            if what == "cycles":
                # Python cannot take in a thousand statuses a second.
                rig.node.destroy_subscription(next(each for each in rig.node.subscriptions if "status" in each.topic))
            flat &= is_flat(rig, what, count, work(rig, count))
            print(f"least clearance: {rig.world.least_clearance:.2f} m")
        finally:
            rig.close()
    print("flat" if flat else "NOT flat")
    return 0 if flat else 1


if __name__ == "__main__":
    sys.exit(main())
