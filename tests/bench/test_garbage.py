import gc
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
    yield garbage
    gc.unfreeze()


class Knot:
    def __init__(self, size):
        self.load = [self, *([] for _ in range(size))]


def test_replaced_rules_are_freed_with_no_search_for_cycles(garbage):
    desk = Desk(RULES)
    with garbage.reloading():
        old = desk.engine.program
        mirrors = [weakref.ref(mirror) for each in old.mirrors.values() for mirror in each]
        desk.reload(RULES)
        desk.play(1000)
        old.take_apart()
        del old
        assert len(mirrors) >= 2
        assert not any(mirror() for mirror in mirrors)


def test_cycles_are_left_until_they_add_up(garbage):
    with garbage.reloading():
        small = weakref.ref(Knot(10))
    assert small()
    with garbage.reloading():
        big = weakref.ref(Knot(garbage._blocks // 2))
    assert not (small() or big())
    assert gc.isenabled()
