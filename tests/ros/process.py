"""A `tautline-node` process that can reach no real robot, and an rclpy node beside it."""

import itertools
import os
import subprocess
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import rclpy
from rclpy.executors import SingleThreadedExecutor, TimeoutException
from rclpy.qos import DurabilityPolicy, QoSProfile

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
# No wait is longer, in real seconds. It is ample for a loaded machine.
PATIENCE = 90.0

_namespaces = (f"/test_{os.getpid()}_{number}" for number in itertools.count())


def isolate() -> None:
    """Keeps this process and its children to this machine and to a domain of their own."""
    os.environ.update(ROS_AUTOMATIC_DISCOVERY_RANGE="LOCALHOST", ROS_DOMAIN_ID=str(20 + os.getpid() % 60))
    if os.environ.get("ROS_DISTRO") == "humble":
        os.environ["ROS_LOCALHOST_ONLY"] = "1"
    for name in ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER"):
        os.environ.pop(name, None)


def cpu_seconds(pid: int) -> float:
    """Over all of a process's threads."""
    # Linux numbers the CPU clock of a process like this.
    return time.clock_gettime(~pid << 3 | 2)


class Process:
    """Both nodes share a new namespace, which also holds `tf`, `tf_static`, `clock` and `diagnostics`."""

    def __init__(
        self, parameters: Mapping[str, object], arguments: Sequence[str] = (), program: str = "tautline-node"
    ) -> None:
        isolate()
        if not rclpy.ok():
            rclpy.init(args=[])
        self.namespace = next(_namespaces)
        self.node = rclpy.create_node("test", namespace=self.namespace, start_parameter_services=False)
        self.executor = SingleThreadedExecutor()
        self.executor.add_node(self.node)
        self.folder = tempfile.TemporaryDirectory()
        command = [program, "--ros-args", "-r", f"__ns:={self.namespace}", *arguments]
        for topic in ("tf", "tf_static", "clock", "diagnostics"):
            command += ["-r", f"/{topic}:={topic}"]
        for name, value in parameters.items():
            command += ["-p", f"{name}:={str(value).lower() if isinstance(value, bool) else value}"]
        with Path(self.folder.name, "log").open("w") as log:
            self.child = subprocess.Popen(command, stderr=log, env=os.environ | {"ROS_LOG_DIR": self.folder.name})

    def close(self) -> None:
        self.child.terminate()
        try:
            self.child.wait(PATIENCE)
        finally:
            self.child.kill()
            self.executor.shutdown()
            self.node.destroy_node()
            self.folder.cleanup()

    def log(self) -> str:
        return Path(self.folder.name, "log").read_text()

    def collect(self, kind: type, topic: str, qos: QoSProfile | int = 100) -> list[Any]:
        """A list that fills with the messages of `topic`."""
        messages: list[Any] = []
        self.node.create_subscription(kind, topic, messages.append, qos)
        return messages

    def listen(self, duration: float, done: Callable[[], object] = lambda: False) -> None:
        """Takes in messages for `duration` real seconds, or until `done`."""
        end = time.monotonic() + duration
        while not done():
            self.executor.spin_once(timeout_sec=max(end - time.monotonic(), 0.0))
            if time.monotonic() >= end:
                break
        self.drain()

    def drain(self) -> None:
        """Takes in all that has come. `spin_once` serves the oldest subscription first, and would starve the newest."""
        with suppress(TimeoutException):
            while True:
                callback, _, _ = self.executor.wait_for_ready_callbacks(timeout_sec=0.0)
                callback()
                callback.result()

    def resident_megabytes(self) -> float:
        pages = Path(f"/proc/{self.child.pid}/statm").read_text().split()[1]
        return int(pages) * os.sysconf("SC_PAGE_SIZE") / 1e6

    def cpu_seconds(self) -> float:
        return cpu_seconds(self.child.pid)

    def wake_ups(self) -> Counter[str]:
        """How often the node's threads have gone to sleep, by their names."""
        counts: Counter[str] = Counter()
        for task in Path(f"/proc/{self.child.pid}/task").iterdir():
            fields = dict(line.split(":", 1) for line in (task / "status").read_text().splitlines())
            counts[fields["Name"].strip()] += int(fields["voluntary_ctxt_switches"])
        return counts
