from collections import deque

import pytest

from bridge.engine.engine import Engine
from bridge.engine.rules.glides import TICK
from tests.desk import Desk, mapping_of


def beats(rule, late, *messages):
    """When each of 50 timers is due, for a host that wakes the engine so late."""
    engine, dues = Engine(mapping_of(rule)), []
    engine.start(0)
    for message in messages:
        engine.midi_handler("knobs")(message, 0)
    while len(dues) < 50:
        dues.append(engine.next_due())
        engine.wake(dues[-1] + late)
    return sorted({round(due / TICK, 6) for due in dues})


@pytest.mark.parametrize(
    ("rule", "messages"),
    [
        ("- {from: lfo sine 1hz, to: synth cc 1}", []),
        ("- {from: knobs cc 1, to: synth cc 1, glide: 9s}", [b"\xb0\x01\x00", b"\xb0\x01\x7f"]),
    ],
)
def test_a_repeating_timer_keeps_its_beat_however_late_it_is_woken(rule, messages):
    on_time = beats(rule, 0, *messages)
    assert on_time == list(range(int(on_time[0]), int(on_time[0]) + 50))
    assert beats(rule, 0.4 * TICK, *messages) == on_time
    assert beats(rule, 2.5 * TICK, *messages)[:10] == on_time[::3][:10]  # and does not hurry to catch up


def test_a_sampled_trace_ends_between_two_messages_and_can_begin_again():
    desk, trace = Desk("- {from: keys, to: synth}\n- {from: ipad /a, to: ipad /b, feedback: false}"), deque()
    for _ in range(2):
        desk.engine.use_trace(trace, 5)
        sent = desk.play("keys 90 3C 40", "ipad /a 1.0", "keys 80 3C 00", "ipad /a 0.0")
        assert len(sent) == 4 and [entry[1] for entry in trace] == ["in", "rule", "out"] * 2
        trace.clear()
