import gc
import sys
import weakref

import pytest

from bridge.live.garbage import Garbage
from tests.desk import Desk

RULES = """
- {from: ipad /fader, to: tb3 cutoff}
- {from: knobs cc 1, to: tb3 decay, feedback: true}
"""


@pytest.fixture
def garbage():
    garbage = Garbage()
    garbage.set_aside()
    return garbage


class Knot:
    def __init__(self, size):
        self.load = [self, *([] for _ in range(size))]


def test_replaced_rules_are_freed_with_no_search_for_cycles(garbage):
    desk = Desk(RULES)
    with garbage.reloading():
        old = desk.engine._compiled
        feedbacks = [weakref.ref(feedback) for each in old.feedbacks.values() for feedback in each]
        desk.reload(RULES)
        desk.play(1000)
        gc.freeze()
        old.take_apart()
        del old
        assert len(feedbacks) >= 2
        assert not any(feedback() for feedback in feedbacks)


def test_cycles_are_left_until_they_add_up(garbage):
    usual = gc.get_threshold(), list(gc.callbacks)
    with garbage.reloading():
        small = weakref.ref(Knot(1_000))
    assert small()
    with garbage.reloading():
        big = weakref.ref(Knot(sys.getallocatedblocks() // 2))
    assert not (small() or big())
    assert (gc.get_threshold(), gc.callbacks) == usual
