"""The running node with a world to drive in.

Time is simulated unless a test says otherwise, and moves on only when the node has answered. So a test is as quick as
the machine allows, and sees the same on a loaded one.
"""

import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Twist, TwistStamped
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState
from nav2_msgs.action import FollowPath
from nav_msgs.msg import Path
from process import LATCHED, PATIENCE, Process
from rcl_interfaces.srv import SetParameters
from rclpy.action import ActionClient
from rclpy.parameter import Parameter
from rclpy.qos import QoSProfile
from rosgraph_msgs.msg import Clock
from tautline.msg import Status

import world
from world import Triple, World, header, seconds, transform

T = TypeVar("T")
PERIOD = 0.05
ROBOT = {
    "max_vel_x": world.TOP_SPEED,
    "max_vel_theta": world.TOP_TURN_RATE,
    "acc_lim_x": world.ACCELERATION,
    "acc_lim_theta": world.TURN_ACCELERATION,
    "robot_radius": world.RADIUS,
    "command_delay": 0.1,
}
SIMULATED = {"use_sim_time": True, "clock_timeout": PATIENCE, "cycle_timeout": 10.0}
RUNNING = ("waiting", "driving", "braking", "blocked")


class Rig(Process):
    def __init__(
        self,
        discs: Sequence[Triple] = (),
        arguments: Sequence[str] = (),
        program: str = "tautline-node",
        **given: object,
    ) -> None:
        self.simulated = bool(given.get("use_sim_time", True))
        parameters: Mapping[str, object] = ROBOT | (SIMULATED if self.simulated else {}) | given
        super().__init__(parameters, arguments, program)
        self.world = World(discs)
        self.time = 1000.0 if self.simulated else time.time()
        self.steps = 0
        # Where the odometry's origin is in the map.
        self.odom_in_map: Triple = (0.0, 0.0, 0.0)
        # What is published at each step, by topic. A test may replace or remove any.
        self.sources: dict[str, Callable[[float], Any]] = {
            "odom": self.world.odometry,
            "tf": lambda now: transform(now, "map", "odom", self.odom_in_map),
            "local_costmap/costmap": self.world.costmap,
        }
        self.publishers: dict[str, Any] = {}
        self.commands = self.collect(TwistStamped if given.get("enable_stamped_cmd_vel") else Twist, "cmd_vel")
        self.statuses = self.collect(Status, "controller_server/status")
        self.diagnostics = self.collect(DiagnosticArray, "diagnostics")
        self.action = ActionClient(self.node, FollowPath, "follow_path")
        self.clients: dict[str, Any] = {}

    def close(self) -> None:
        self.action.destroy()
        super().close()

    @property
    def status(self) -> Status:
        return self.statuses[-1] if self.statuses else Status()

    @property
    def health(self) -> Any:
        return self.diagnostics[-1].status[0]

    def velocities(self, since: int = 0) -> list[tuple[float, float]]:
        """The speed and turn rate of each command."""
        twists = (getattr(command, "twist", command) for command in self.commands[since:])
        return [(twist.linear.x, twist.angular.z) for twist in twists]

    def command(self) -> tuple[float, float]:
        return self.velocities(-1)[0] if self.commands else (0.0, 0.0)

    def publisher(self, topic: str, kind: type, qos: QoSProfile | int = 10) -> Any:
        if topic not in self.publishers:
            self.publishers[topic] = self.node.create_publisher(kind, topic, qos)
        return self.publishers[topic]

    def send(self, topic: str, message: Any) -> None:
        """Publishes one message, latched so that it cannot be missed."""
        self.publisher(topic, type(message), LATCHED).publish(message)

    def step(self) -> None:
        self.world.advance(self.command(), PERIOD)
        self.steps += 1
        self.time = self.time + PERIOD if self.simulated else time.time()
        for topic, source in self.sources.items():
            if topic != "local_costmap/costmap" or self.steps % 2 == 0:
                message = source(self.time)
                self.publisher(topic, type(message)).publish(message)
        if not self.simulated:
            return self.listen(self.time + PERIOD - time.time())
        self.publisher("clock", Clock).publish(Clock(clock=header(self.time, "").stamp))
        if self.status.state not in RUNNING:
            return self.listen(PERIOD / 2)
        self.listen(1.0, lambda: self.status.state not in RUNNING or self.has_answered())
        return None

    def has_answered(self) -> bool:
        told = (self.status.command.linear.x, self.status.command.angular.z)
        return abs(seconds(self.status.header.stamp) - self.time) < PERIOD / 2 and self.command() == told

    def run(self, duration: float) -> None:
        for _ in range(round(duration / PERIOD)):
            self.step()

    def until(self, condition: Callable[[], T | None]) -> T:
        """Runs the world until `condition` gives something true, and gives that."""
        end = time.monotonic() + PATIENCE
        while not (outcome := condition()):
            assert self.child.poll() is None, f"the node ended with status {self.child.returncode}"
            assert time.monotonic() < end, f"waited in vain; the node says: {self.status.state}: {self.status.reason}"
            self.step()
        return outcome

    def until_state(self, *states: str) -> None:
        self.until(lambda: self.status.state in states)

    def until_ready(self) -> None:
        """Waits until the node has all inputs but a plan, and is heard."""
        self.until(lambda: self.status.reason == "waiting for a plan" and self.diagnostics)
        self.until(lambda: self.node.count_publishers("cmd_vel") and self.action.server_is_ready())

    def until_heard(self, *collected: list[Any]) -> None:
        """Sends plans that end where the base stands, until each `collected` list has had a message, and empties them.

        The node may discover a subscriber seconds after the others, and by then a simulated trip is over.
        """

        def is_heard() -> bool:
            self.send("plan", world.path((self.world.x - 0.1, self.world.y), (self.world.x, self.world.y)))
            self.run(0.25)
            return all(collected) and self.status.state == "reached"

        self.until(is_heard)
        for messages in collected:
            messages.clear()

    def until_cruising(self) -> None:
        self.until(lambda: self.world.speed > 0.6 * world.TOP_SPEED and self.status.state == "driving")

    def cruise(self) -> None:
        """Sets the base going along a plan that does not soon end."""
        self.until_ready()
        self.send("plan", world.path((0, 0), (100, 0), frame="map"))
        self.until_cruising()

    def outcome(self, future: Any) -> Any:
        self.until(future.done)
        return future.result()

    def call(self, kind: Any, service: str, **fields: object) -> Any:
        if service not in self.clients:
            self.clients[service] = self.node.create_client(kind, f"controller_server/{service}")
        self.until(self.clients[service].service_is_ready)
        return self.outcome(self.clients[service].call_async(kind.Request(**fields)))

    def set(self, name: str, value: object) -> Any:
        parameter = Parameter(name, value=value).to_parameter_msg()
        return self.call(SetParameters, "set_parameters", parameters=[parameter]).results[0]

    def change_state(self, transition: int) -> bool:
        return self.call(ChangeState, "change_state", transition=Transition(id=transition)).success

    def follow(self, path: Path, feedback: Callable[[Any], None] | None = None, **ids: str) -> Any:
        """Sends a goal, and gives its handle."""
        self.until(self.action.server_is_ready)
        return self.outcome(self.action.send_goal_async(FollowPath.Goal(path=path, **ids), feedback))

    def result(self, goal: Any) -> tuple[int, int]:
        """The status and the error code that a goal ends with."""
        response = self.outcome(goal.get_result_async())
        return response.status, response.result.error_code
