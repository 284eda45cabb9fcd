"""Telling an instrument's answers from its other messages."""

import pytest

from tests.desk import PORTS, Desk, box_desk, roland, tb3

DECAY = "- {from: knobs cc 1, to: tb3 decay}\n"


@pytest.mark.parametrize(("size", "is_answer"), [(16, False), (17, True)])
def test_only_a_block_longer_than_a_packet_is_answered_in_parts(tmp_path, size, is_answer):
    last = f"{size - 1:02X}"
    rules = "{from: daw cc 1, to: box first}, {from: box, to: daw}"
    desk = box_desk(tmp_path, f"first: {{at: 00}}, last: {{at: {last}}}", rules)
    data = roland("42", f"40 00 {last}", "05")
    assert desk.play("box unplug", "box plug", f"box {data}").to("daw") == ([] if is_answer else [data])


def test_a_request_from_the_instrument_holds_no_values():
    request = tb3("00 20 00 10", "00 00 00 01").replace("7B 12", "7B 11")
    assert Desk(DECAY).play(f"tb3 {request}", "knobs cc 1 = 0").to("tb3") == [tb3("00 20 00 10", "00")]


def test_a_value_that_a_read_confirms_is_still_given_back_after_a_replug():
    desk = Desk(DECAY + "- {from: knobs cc 9, to: tb3 refresh}", emulate=True)
    assert desk.play("knobs cc 1 = 5", "knobs cc 9 = 127", 1000).requests
    assert desk.play("tb3 unplug", "tb3 plug").to("tb3") == [tb3("00 20 00 10", "05")]


def test_an_instrument_that_has_answered_once_is_not_called_silent():
    desk = Desk(DECAY + "- {from: knobs cc 2, to: tb3 efx1.slot3}", emulate=True)
    del desk.emulators["tb3"]
    assert desk.play("knobs cc 1 = 5", "tb3 program = 2", 5000).requests
    assert not desk.engine.notices


def test_the_panel_is_heard_again_after_a_panic_dropped_a_write():
    desk = Desk(DECAY + "- {from: knobs cc 2, to: panic}\n- {from: tb3 decay, to: daw cc 1}")
    desk.play("knobs B0 01 01 01 02 02 7F", 1000)
    assert desk.play("tb3 decay = 9").to("daw") == ["B0 01 09"]


def test_assume_fills_in_what_an_instrument_that_answers_has_not_told():
    rules = "rules: [{from: knobs cc 1, to: tb3 efx1.slot3}]"
    desk = Desk(rules, emulate=True)
    del desk.emulators["tb3"]
    desk.play("tb3 program = 2", 2000)
    desk.reload(PORTS.replace("tb-3}", "tb-3, assume: {efx1.type: delay}}") + rules)
    assert desk.play("knobs cc 1 = 127").to("tb3") == [tb3("00 20 20 06", "06 04")]


def test_a_silent_instrument_with_many_blocks_is_asked_24_times_and_no_more():
    desk = Desk(PORTS.replace('9000"}', '9000", expose: [tb3]}'))
    assert len(desk.opening.requests + desk.play(10_000).requests) == 24
