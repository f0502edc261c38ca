import math

import pytest
from rig import Rig

import world


@pytest.fixture
def start():
    """Starts nodes. Whatever a test does to one, it must touch nothing and keep every command within the limits."""
    rigs = []

    def start(*arguments, **parameters):
        rigs.append(Rig(*arguments, **parameters))
        return rigs[-1]

    yield start
    for rig in rigs:
        print(rig.log())
        rig.close()
    for rig in rigs:
        assert rig.child.returncode == 0
        assert rig.world.least_clearance > 0
        for speed, turn_rate in rig.velocities():
            assert math.isfinite(speed) and abs(speed) <= world.TOP_SPEED + 1e-9
            assert math.isfinite(turn_rate) and abs(turn_rate) <= world.TOP_TURN_RATE + 1e-9


@pytest.fixture
def rig(start):
    """A node in open space that lacks only a plan."""
    rig = start()
    rig.until_ready()
    return rig
