from contextlib import ExitStack
from types import SimpleNamespace

import pytest

from tests.live.osc.rig import Rig


@pytest.fixture
def rig():
    with ExitStack() as stack:
        yield Rig(stack)


@pytest.fixture
def clock(monkeypatch):
    """The port's time stands still until the test moves it."""
    clock = SimpleNamespace(time=1000.0)
    monkeypatch.setattr("bridge.live.osc.intake.now", lambda: clock.time)
    return clock
