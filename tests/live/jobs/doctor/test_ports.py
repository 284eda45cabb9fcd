"""What the sound check makes of ports, cables and the mapping."""

import socket

import pytest

from bridge.faults import BridgeError
from bridge.live.jobs.doctor import sound_check

TB3 = "x: {midi: TB-3, device: tb-3}"
KNOBS, CUTOFF = "k: {midi: nano}", "{from: k cc 1, to: x cutoff}"


def test_a_missing_port_is_a_problem_unless_nothing_uses_it(rig):
    rig.port("nano")
    result = rig.doctor(f"{KNOBS}, {TB3}, spare: {{midi: FCB}}", CUTOFF)
    assert result.PROBLEM.startswith("no MIDI output matches 'TB-3'; plug it in")
    assert "'FCB'" in result.warning and "FCB" not in result.PROBLEM
    assert result.stdout.endswith("1 problem to mend before you play, and 2 warnings.\n")


def test_several_matches_are_listed_and_none_is_asked(rig):
    first, second = rig.plug("tb-3"), rig.plug("tb-3")
    assert "'nth: 2'" in rig.doctor(TB3).PROBLEM
    assert not rig.doctor("x: {device: tb-3, nth: 2}").PROBLEM
    assert second.port.received and not first.port.received
    assert "{midi: TB-3, nth: 2, device: tb-3}" in rig.doctor().ok


def test_a_busy_port_and_a_virtual_one_on_windows(windows):
    windows.plug("tb-3").port.held = True
    problems = windows.doctor(f"{TB3}, daw: {{virtual: Bridge}}").PROBLEM.splitlines()
    assert (
        len(problems) == 2 and "in use by another program; close" in problems[0] and "loopMIDI" in problems[1]
    )
    assert "in use by another program" in windows.doctor().warning


def test_a_port_whose_sends_fail_is_not_just_silent(windows):
    windows.plug("tb-3").port.broken = True
    assert "could not be sent" in windows.doctor(TB3).PROBLEM


def test_one_direction_missing_matters_as_the_mapping_uses_it(rig):
    rig.port("nano", ["in"])
    rig.plug("tb-3", on=rig.port("TB-3", ["out"]))
    result = rig.doctor(f"{KNOBS}, {TB3}", "{from: k cc 1, to: x cutoff, feedback: true}")
    assert "connected one way only" in result.warning and "lights will not follow" in result.warning
    assert not result.PROBLEM
    assert "the mapping sends to it, but no MIDI output" in rig.doctor(KNOBS, "{from: k, to: k}").PROBLEM


def test_one_cable_is_fine_once_the_mapping_says_so(rig):
    rig.port("nano", ["in"])
    rig.plug("tb-3", on="UM-ONE").returns = lambda message: []
    assert (
        "'midi: {out: UM-ONE}'" in rig.doctor(f"{KNOBS}, x: {{midi: UM-ONE, device: tb-3}}", CUTOFF).PROBLEM
    )
    one_way = f"{KNOBS}, x: {{midi: {{out: UM-ONE}}, device: tb-3}}"
    assert "All is well" in rig.doctor(one_way, CUTOFF).stdout
    assert "assume:" in rig.doctor(one_way, "{from: k cc 1, to: x efx1.slot3}").PROBLEM


def test_one_that_is_heard_but_does_not_hear_is_cabled_one_way(rig):
    rig.plug("td-17", "sensing", on="UM-ONE").passes = lambda message: False
    ports = "x: {midi: UM-ONE, device: td-17}, daw: {virtual: Bridge}"
    result = rig.doctor(ports, "{from: x, to: daw}")
    assert "cable to its MIDI IN" in result.warning and "'midi: {in: UM-ONE}'" in result.warning
    assert "cable to its MIDI IN" in rig.doctor(ports, "{from: daw cc 1, to: x kit1.volume}").PROBLEM


def test_an_echo_is_not_an_answer(rig):
    port = rig.port("TB-3")
    port.on_message = port.play
    result = rig.doctor(TB3)
    assert "does not answer" in result.PROBLEM and "THRU is on" in result.warning


def test_a_cable_loop_to_another_port_is_named(rig):
    rig.port("Out A").on_message = rig.port("In B").play
    assert "comes back on 'In B'" in rig.doctor("a: {midi: Out A}").warning
    assert rig.doctor().warning.count("comes back on") == 1


def test_crossed_cables_are_named_with_the_line_that_follows_them(rig):
    rig.plug("tb-3", on="Port A").back = rig.port("Port B")
    crossed = "midi: {in: Port B, out: Port A}"
    assert f"swap the cables, or write '{crossed}'" in rig.doctor("x: {midi: Port A, device: tb-3}").PROBLEM
    assert f"{{{crossed}, device: tb-3}}" in rig.doctor().ok
    assert not rig.doctor(f"x: {{{crossed}, device: tb-3}}").PROBLEM


def test_a_very_late_answer_is_not_credited_to_the_next_port(rig):
    rig.plug("fp-3", "late=2s", on="Port A")
    rig.port("Port B")
    assert "FP-3" not in rig.doctor().stdout.partition("Port B")[2]


def test_a_port_with_no_device_is_told_who_is_there_and_asked_for_no_values(rig):
    gear = rig.plug("td-17", on="Hub", unit=0x11)
    assert "add 'device: td-17, id: 18'" in rig.doctor("x: {midi: Hub}").ok
    assert {message[1] for message in gear.port.received} == {0x7E}
    gear.returns = lambda message: ["F0 7E 11 06 02 7D 01 02 00 00 00 00 00 01 F7"]
    assert "an unknown device (code 7D 01 02) answers" in rig.doctor().ok


def test_no_ports_at_all_is_a_problem(rig):
    assert "plug a device in" in rig.doctor().PROBLEM


def test_a_faulty_mapping_is_listed_and_nothing_is_sent(rig):
    gear = rig.plug("tb-3")
    problems = rig.doctor(f"{KNOBS}, {TB3}", "{from: k cc 1, to: x cutof}, {from: q, to: x}").PROBLEM
    assert "set.yaml:2" in problems and "'cutoff'" in problems and len(problems.splitlines()) == 2
    assert not gear.port.received


def test_with_no_midi_system_the_osc_ports_are_still_checked(rig, monkeypatch):
    def refuse(backend, _client):
        raise BridgeError(f"{backend} is not running; start it")

    monkeypatch.setattr(sound_check, "MidiSystem", refuse)
    sender = "pad: {reply: '127.0.0.1:9000'}"
    result = rig.doctor(f"{TB3}, {sender}", "", "--backend", "jack")
    assert result.PROBLEM == "jack is not running; start it" and "only sends" in result.ok
    assert not rig.doctor(sender).PROBLEM


@pytest.mark.parametrize(("transport", "kind"), [("udp", socket.SOCK_DGRAM), ("tcp", socket.SOCK_STREAM)])
def test_an_osc_port_in_use(rig, transport, kind):
    with socket.socket(type=kind) as other:
        other.bind(("127.0.0.1", 0))
        if transport == "tcp":
            other.listen()
        number = other.getsockname()[1]
        ports = f"pad: {{osc: 'localhost:{number}', transport: {transport}}}"
        assert f"port {number}: it is in use; close" in rig.doctor(ports).PROBLEM
    for _ in range(2):  # it leaves the port free
        assert f"port {number} is free" in rig.doctor(ports).ok


def test_nothing_is_sent_over_the_network_and_no_name_is_looked_up(rig, monkeypatch):
    looked_up, look_up = [], socket.getaddrinfo

    def noting(host, *more):
        looked_up.append(host)
        return look_up("127.0.0.1", *more)

    monkeypatch.setattr(socket, "getaddrinfo", noting)
    with socket.socket(type=socket.SOCK_DGRAM) as tablet:
        tablet.bind(("127.0.0.1", 0))
        tablet.setblocking(False)
        ports = f"a: {{reply: '127.0.0.1:{tablet.getsockname()[1]}'}}, b: {{reply: 'pad.invalid:9000'}}"
        assert "host's name" in rig.doctor(f"{ports}, c: {{osc: 'me.invalid:8000'}}").warning
        with pytest.raises(BlockingIOError):
            tablet.recv(100)
    assert looked_up == [b"127.0.0.1"]
