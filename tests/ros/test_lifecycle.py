"""The lifecycle services and the bond, as Nav2's manager uses them."""

from action_msgs.msg import GoalStatus
from bond.msg import Status as Heartbeat
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState, GetAvailableTransitions, GetState

from world import path

CONFIGURE, CLEANUP = Transition.TRANSITION_CONFIGURE, Transition.TRANSITION_CLEANUP
ACTIVATE, DEACTIVATE = Transition.TRANSITION_ACTIVATE, Transition.TRANSITION_DEACTIVATE
FAR = path((0, 0), (50, 0))


def state(rig):
    current = rig.call(GetState, "get_state").current_state
    return current.id, current.label


def test_the_states_follow_the_transitions_and_others_are_refused(start):
    rig = start(autostart=False)
    assert state(rig) == (1, "unconfigured")
    assert not rig.change_state(ACTIVATE) and not rig.change_state(99)
    for transition, reached in [(CONFIGURE, 2), (ACTIVATE, 3), (DEACTIVATE, 2), (CLEANUP, 1)] * 2:
        assert rig.change_state(transition) and state(rig)[0] == reached
        assert not rig.change_state(transition)
    offered = rig.call(GetAvailableTransitions, "get_available_transitions").available_transitions
    assert [each.transition.label for each in offered] == ["configure", "shutdown"]
    assert rig.call(ChangeState, "change_state", transition=Transition(label="shutdown")).success
    assert state(rig) == (4, "finalized")


def test_under_a_manager_only_the_action_of_an_active_node_starts_the_robot(start):
    rig = start(autostart=False)
    assert not rig.follow(FAR).accepted
    assert rig.status.state in ("", "inactive")
    assert rig.change_state(CONFIGURE) and not rig.follow(FAR).accepted
    assert rig.change_state(ACTIVATE)
    rig.send("plan", FAR)
    rig.until(rig.publishers["plan"].get_subscription_count)
    rig.run(1.5)
    assert not rig.commands
    assert rig.follow(FAR).accepted
    rig.until_cruising()


def test_a_manager_can_take_over_a_node_that_started_itself(start):
    rig = start()
    rig.cruise()
    assert state(rig) == (3, "active")
    assert rig.change_state(CONFIGURE) and rig.change_state(ACTIVATE)
    rig.send("plan", FAR)
    rig.run(1.5)
    assert rig.command() == (0, 0) and rig.status.state == "idle"


def test_deactivation_aborts_the_goal_with_a_last_zero_command(rig):
    goal = rig.follow(FAR)
    rig.until_cruising()
    assert rig.change_state(DEACTIVATE)
    assert rig.result(goal)[0] == GoalStatus.STATUS_ABORTED
    rig.until(lambda: rig.command() == (0, 0) and rig.status.state == "inactive")
    assert rig.change_state(ACTIVATE)
    sent = len(rig.commands)
    rig.run(1.0)
    assert len(rig.commands) == sent


def test_each_activation_forms_a_new_bond_which_deactivation_leaves(start):
    rig = start(autostart=False)
    beats = rig.collect(Heartbeat, "bond")
    assert rig.change_state(CONFIGURE)
    rig.run(0.5)
    assert not beats
    instances = set()
    for _ in range(2):
        assert rig.change_state(ACTIVATE)
        rig.until(lambda: len(beats) >= 5)
        assert rig.change_state(DEACTIVATE)
        rig.until(lambda: not beats[-1].active)
        rig.run(0.6)
        assert [beat.active for beat in beats] == [True] * (len(beats) - 1) + [False]
        assert {(beat.id, beat.heartbeat_timeout, round(beat.heartbeat_period, 3)) for beat in beats} == {
            ("controller_server", 4.0, 0.1)
        }
        instances |= {beat.instance_id for beat in beats}
        beats.clear()
    assert len(instances) == 2
