"""The port layer on real JACK ports."""

import os
import signal
import sys

import pytest

from tests import ROOT
from tests.live.midi.relay import BURST, FAULT, numbered
from tests.programs import Program
from tests.waiting import wait_for

IDENTITY = bytes.fromhex("F0 7E 10 06 02 41 F7")


def relay(studio, *wants):
    program = studio.start(sys.executable, "-m", "tests.live.midi.relay", "jack", *wants, cwd=ROOT)
    program.wait_for_text("plugged", len(wants))
    return program


def ordeal(studio, name):
    return studio.start(sys.executable, "-m", "tests.live.midi.ordeals", "jack", name, cwd=ROOT)


def ports(*arguments, **options):
    return Program(sys.executable, "-m", "bridge", "ports", *arguments, cwd=ROOT, **options)


def test_every_kind_of_message_passes_and_a_fault_stops_nothing(studio):
    knobs, synth = studio.source("Flügel"), studio.sink("TB-3")
    bridge = relay(studio, "in:flügel", "out:tb-3")
    messages = [b"\x90\x3c\x40", b"\xf8", b"\xfe", IDENTITY, bytes([0xF0, *[0x55] * 5000, 0xF7]), b"\xc0\x05"]
    knobs.send(FAULT, *messages)
    assert synth.wait(len(messages)) == messages
    assert bridge.stop() == 0
    assert bridge.err == ["flügel: a faulty rule"]


@pytest.mark.exact
def test_a_burst_from_a_callback_neither_hangs_nor_loses(studio):
    knobs, synth = studio.source("knobs"), studio.sink("synth")
    relay(studio, "in:knobs", "out:synth")
    knobs.send(BURST, "FC")
    assert synth.wait(6001) == [*numbered(6000), b"\xfc"]


def test_the_last_messages_leave_before_a_close_and_one_too_long_is_reported(studio):
    synth = studio.sink("synth")
    program = ordeal(studio, "send_and_leave")
    assert program.wait() == 0
    assert synth.wait(128) == [bytes((0x80, note, 0)) for note in range(128)]
    assert "no message longer than" in program.text


def test_a_port_carries_from_the_moment_that_it_is_open(studio):
    synth = studio.sink("synth")
    assert ordeal(studio, "greet").wait() == 0
    assert synth.wait(20) == [bytes((0xC0, number)) for number in range(20)]


def test_bridges_with_like_named_ports_are_numbered_and_never_list_their_own(studio):
    for _ in range(2):
        relay(studio, "virtual-out:Bridge", "virtual-in:Bridge")
    names = {
        f"{client}:{port}" for client in ("midi-bridge", "midi-bridge-01") for port in ("Bridge", "in:Bridge")
    }
    assert wait_for(lambda: set(studio.port_names()) == names, what=studio.port_names)
    third = studio.start(
        sys.executable, "-m", "tests.live.midi.relay", "jack", "virtual-out:Bridge", "in:Bridge", cwd=ROOT
    )
    third.wait_for_text("2 MIDI inputs match 'Bridge'")


def test_virtual_ports_serve_another_bridge_but_never_match_their_own(studio):
    knobs, synth = studio.source("knobs"), studio.sink("synth")
    relay(studio, "in:knobs", "virtual-out:Bridge")
    relay(studio, "virtual-out:Bridge", "in:Bridge", "out:synth")
    knobs.send("90 3C 40", "80 3C 00")
    assert synth.wait(2) == [b"\x90\x3c\x40", b"\x80\x3c\x00"]


def test_a_virtual_input_hears_whoever_connects(studio):
    daw, synth = studio.source("daw"), studio.sink("synth")
    relay(studio, "virtual-in:Bridge", "out:synth")
    daw.connect("midi-bridge:Bridge")
    daw.send("FA")
    assert synth.wait(1) == [b"\xfa"]


def keep_playing(source):
    """A message a cycle, for longer than any test."""
    source.send(*numbered(60_000))


def stop_playing(source):
    source.per_cycle = 0
    sent = None
    while sent != (sent := len(source.sent)):
        frame = source.client.last_frame_time
        wait_for(lambda frame=frame: source.client.last_frame_time - frame > 512)
    return [event.message for event in source.sent]


def test_report_08_report_16_replugs_under_traffic_lose_nothing_on_other_routes(studio):
    knobs, synth, drums = studio.source("knobs"), studio.sink("synth"), studio.source("TD-17")
    bridge = relay(studio, "in:knobs", "in:TD-17", "out:synth")
    keep_playing(knobs)
    for n in range(1, 21):
        drums.close()
        drums = studio.source("TD-17")
        bridge.wait_for_text("plugged in TD-17", n + 1)
        drums.send(IDENTITY)
        wait_for(lambda n=n: synth.messages.count(IDENTITY) == n)
    played = stop_playing(knobs)
    assert [message for message in synth.wait(len(played) + 20) if message != IDENTITY] == played
    assert bridge.text.count("lost") == 20
    assert (bridge.stop(), bridge.err) == (0, [])


def test_report_08_a_replug_between_two_scans_is_noticed(studio):
    knobs, synth = studio.source("knobs"), studio.sink("synth")
    bridge = relay(studio, "in:knobs", "out:synth")
    # A port that comes back keeps its name and loses its connections, which is all that a scan can see.
    for gear in knobs, synth:
        for port in (*gear.client.midi_inports, *gear.client.midi_outports):
            port.disconnect()
    bridge.wait_for_text("plugged", 4)
    knobs.send("99 26 50")
    assert synth.wait(1) == [b"\x99\x26\x50"]


def test_report_09_rescans_and_failed_opens_leak_nothing(studio):
    program = ordeal(studio, "rescan")
    assert program.wait() == 0
    assert program.out[2:] == ["failures 1000 grew False"]


def test_report_11_closing_under_traffic_always_finishes(studio):
    keep_playing(studio.source("knobs"))
    program = ordeal(studio, "reopen")
    assert (program.wait(90), program.text) == (0, "closed 50")
    assert studio.port_names() == ["knobs:out"]


def test_report_11_reloads_that_change_ports_lose_nothing_on_the_others(studio):
    knobs, synth = studio.source("knobs"), studio.sink("synth")
    program = ordeal(studio, "reload")
    program.wait_for_text("plugged", 2)
    keep_playing(knobs)
    program.type("go")
    wait_for(lambda: "reloaded" in program.out or program.process.poll() is not None)
    assert program.process.poll() is None
    played = stop_playing(knobs)
    assert synth.wait(len(played)) == played
    assert len(studio.port_names()) == 6
    program.type("leave")
    assert (program.wait(), program.err) == (0, [])


@pytest.mark.parametrize("how", ["SIGTERM", "SIGKILL"], ids=["stopped", "killed"])
def test_a_server_that_goes_and_returns_is_survived(studio, how):
    knobs, _ = studio.source("knobs"), studio.sink("synth")
    bridge = relay(studio, "in:knobs", "out:synth", "virtual-out:Bridge")
    knobs.send("F8")
    knobs.drain()
    studio.stop_server(signal.Signals[how])
    bridge.wait_for_text("the JACK server has stopped", 3)
    studio.start_server()
    knobs, synth = studio.source("knobs"), studio.sink("synth")
    bridge.wait_for_text("plugged", 6)
    knobs.send("90 3C 40")
    assert synth.wait(1) == [b"\x90\x3c\x40"]
    assert (bridge.stop(), bridge.err) == (0, [])


def test_sending_to_a_dead_server_does_not_hang(studio):
    program = ordeal(studio, "flood")
    program.wait_for_text("ready")
    studio.stop_server()
    program.type("go")
    assert (program.wait(), program.out) == (0, ["ready", "sent"])


def test_the_ports_command_pairs_directions_and_hides_a_bridges_connections(studio):
    studio.instrument("TD-17")
    relay(studio, "in:TD-17", "virtual-out:Thru")
    program = ports("--backend", "jack")
    assert program.wait() == 0
    assert program.out[-3:] == [
        "ports:",
        "  td17: {midi: TD-17, device: td-17}",
        "  midibridge: {midi: Thru}",
    ]


@pytest.mark.linux
def test_no_server_is_one_sentence_and_none_is_started():
    settings = {**os.environ, "JACK_DEFAULT_SERVER": f"absent-{os.getpid()}"}
    settings.pop("JACK_NO_START_SERVER", None)
    program = ports("--backend", "jack", env=settings)
    assert (program.wait(), program.out) == (1, [])
    assert program.err == ["the MIDI system 'jack' is not running; start a JACK server"]
