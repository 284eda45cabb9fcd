from collections import deque

import pytest

from bridge.replay.narrator import Narrator
from tests.desk import Desk


def monitor(rules, *events, emulate=False, habits=""):
    trace = deque()
    desk = Desk(rules, emulate, trace, habits=habits)
    narrator = Narrator(desk.engine)
    list(narrator.monitor(trace))
    trace.clear()
    desk.play(*events)
    return [line.split(None, 1)[1] for line in narrator.monitor(trace)]


def test_a_line_has_the_message_the_rule_and_the_result():
    assert monitor("- {from: knobs cc 1, to: tb3 cutoff}", "knobs cc 1 = 127") == [
        "knobs ch 1 cc 1 = 127  [set.yaml:13]  ->  tb3 cutoff = 255"
    ]


@pytest.mark.parametrize(
    ("target", "reason"),
    [
        ("tb3 efx1.slot3", "efx1.type, which is not known"),
        ("drums kit.volume", "the selected kit, which is not known"),
        ("tb3 cutoff, when: knobs cc 2", "its 'when' is not met"),
        ("tb3 cutoff, input: [126, 127]", "cutoff already has that value"),
    ],
)
def test_it_says_why_nothing_went_out(target, reason):
    assert reason in monitor(f"- {{from: knobs cc 1, to: {target}}}", "knobs cc 1 = 1", "knobs cc 1 = 2")[-1]


def test_clock_sensing_and_polling_are_left_out():
    rules = "- {from: drums, to: daw}\n- {from: knobs cc 1, to: drums kit.volume}"
    assert monitor(rules, "drums F8", 2000, habits="sensing") == []


def test_it_says_when_bytes_are_no_message():
    assert "stray or broken bytes are dropped" in monitor("- {from: keys, to: daw}", "keys F7")[-1]
