"""Starting, playing and stopping, with the installed command."""

import os
import signal
import subprocess
import sys

import pytest

from bridge.cli.commands import run
from tests import ROOT
from tests.desk import tb3
from tests.live.osc.rig import bundle
from tests.live.stage import all_arrive, cutoff, falls_silent, heard, hears, osc, playing, sounding
from tests.programs import Program, midi_bridge
from tests.tablet import Tablet, free_udp_port
from tests.waiting import wait_for

KNOB = """
    ports: {knobs: {midi: knobs}, tb3: {midi: TB-3, device: tb-3}}
    rules: [{from: knobs cc 74, to: tb3 cutoff}]
"""
KEYS = """
    ports: {keys: {midi: keys}, synth: {midi: synth}}
    rules: [{from: keys, to: synth}]
"""
NO_MIDI_LIBRARY = (
    "import sys; sys.modules.update(rtmidi=None, supriya_midi=None, mido=None);"
    "from bridge.cli import main; main()"
)


def test_a_knob_and_liblos_fader_arrive_as_rolands_dt1s(stage, studio):
    knobs, synth, port = studio.source("knobs"), studio.sink("TB-3"), free_udp_port()
    mapping = f"""
        ports:
          knobs: {{midi: knobs}}
          ipad: {{osc: "127.0.0.1:{port}"}}
          tb3: {{midi: TB-3, device: tb-3}}
        rules:
          - {{from: knobs cc 74, to: tb3 cutoff}}
          - {{from: knobs cc 41, to: tb3 distortion.type, value: Blues OD}}
          - {{from: ipad /1/fader1, to: tb3 cutoff}}
    """
    stage.run(mapping, connections=2)
    knobs.send("B0 4A 7F", "B0 29 7F")
    synth.wait(2)
    subprocess.run(["oscsend", "127.0.0.1", str(port), "/1/fader1", "f", "0.2"], check=True)
    synth.wait(3)
    stage.stop()
    assert heard(synth) == [
        "F0 41 10 00 00 7B 12 00 10 00 00 0F 0F 52 F7",
        "F0 41 10 00 00 7B 12 00 20 10 01 03 4C F7",
        cutoff(51),
    ]


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM], ids=lambda how: how.name)
def test_stopping_lets_go_and_delivers_the_waiting_values(stage, studio, how):
    keys, synth = studio.source("keys"), studio.sink("TB-3")
    mapping = """
        ports: {keys: {midi: keys}, tb3: {midi: TB-3, device: tb-3, pace: 500ms}}
        rules:
          - {from: keys cc 74, to: tb3 cutoff}
          - {from: keys cc 71, to: tb3 distortion.type, value: Blues OD}
          - {from: keys, to: tb3, drop: [mapped]}
    """
    stage.run(mapping, connections=2)
    keys.send("B0 4A 00", "B0 4A 40", "B0 4A 7F", "B0 47 7F", "B0 40 7F", "90 3C 64")
    hears(synth, "91 3C 64")
    assert sounding(synth.messages) == {(1, 60), (1, "sustain")}
    stage.stop(how)
    falls_silent(synth)
    assert {cutoff(255), tb3("00 20 10 01", "03")} <= set(heard(synth))


def test_50_starts_and_stops_under_traffic_leave_no_note_on(stage, studio):
    keys, synth = studio.source("keys", per_cycle=8), studio.sink("synth")
    with playing(keys):
        for count in range(50):
            synth.received.clear()
            stage.run(KEYS)
            synth.wait(5)
            stage.stop(signal.SIGINT if count % 2 else signal.SIGTERM)
            falls_silent(synth)


def test_osc_alone_and_check_need_no_midi_library(tmp_path):
    tablet, port, path = Tablet(), free_udp_port(), tmp_path / "set.yaml"
    path.write_text(
        f"ports: {{a: {{osc: '127.0.0.1:{port}'}}, b: {{reply: '127.0.0.1:{tablet.port}'}}}}\n"
        "rules: [{from: a /in, to: b /out}]"
    )
    with Program(sys.executable, "-c", NO_MIDI_LIBRARY, "run", path) as bridge:
        bridge.wait_for_text("sending OSC")
        tablet.send(osc("/in", 1.0), port)
        assert tablet.receive()[1] == osc("/out", 1.0)
        assert bridge.stop() == 0
    tablet.close()
    path.write_text(KNOB)
    assert Program(sys.executable, "-c", NO_MIDI_LIBRARY, "check", path).wait() == 0
    refused = Program(sys.executable, "-c", NO_MIDI_LIBRARY, "run", path)
    assert refused.wait() == 1 and refused.text.endswith("; reinstall midi-bridge")


@pytest.mark.linux
def test_no_midi_system_is_one_sentence(tmp_path):
    (path := tmp_path / "set.yaml").write_text(KNOB)
    settings = os.environ | {"JACK_DEFAULT_SERVER": "never-started", "JACK_NO_START_SERVER": "1"}
    with midi_bridge("run", path, "--backend", "jack", env=settings) as bridge:
        assert bridge.wait() == 1
    assert bridge.err == ["the MIDI system 'jack' is not running; start a JACK server"]


def test_an_osc_port_in_use_is_one_sentence(tmp_path):
    holder, path = Tablet(), tmp_path / "set.yaml"
    path.write_text(f"ports: {{a: {{osc: '127.0.0.1:{holder.port}'}}}}\nrules: [{{from: a /x, to: panic}}]")
    with midi_bridge("run", path) as bridge:
        assert bridge.wait() == 1
    holder.close()
    [sentence] = bridge.err
    assert f"port {holder.port}: it is in use; close the program" in sentence


def test_an_osc_flood_is_shed_with_one_warning_while_notes_flow(stage, studio):
    keys, daw, synth = studio.source("keys", per_cycle=8), studio.sink("daw"), studio.sink("TB-3")
    tablet, port = studio.tablet(), free_udp_port()
    mapping = f"""
        ports:
          keys: {{midi: keys}}
          daw: {{midi: daw}}
          ipad: {{osc: "127.0.0.1:{port}"}}
          tb3: {{midi: TB-3, device: tb-3}}
        rules: [{{from: keys, to: daw}}, {{from: ipad /f, to: tb3 cutoff}}]
    """
    bridge = stage.run(mapping, connections=3)
    packets = [osc("/f", step / 200) for step in range(100)] * 10

    def flood(packets):
        for packet in packets:
            tablet.send(packet, port)
        return "only the newest" in bridge.text

    with playing(keys):
        wait_for(lambda: flood([bundle(*packets[:50])] * 20))  # over the limit even on a busy computer
        for _ in range(50):
            flood(packets)
    all_arrive(keys, daw)
    wait_for(lambda: tablet.send(osc("/f", 1.0), port) and heard(synth)[-1] == cutoff(255))
    stage.stop()
    assert bridge.text.count("only the newest") == 1


def fader_on(tablet):
    """Its next position, passing over the labels."""
    while not (packet := tablet.receive()[1]).startswith(b"/f\0"):
        pass
    return packet


def test_a_late_tablet_catches_up_and_each_follows_the_other(stage, studio):
    knobs, synth, port = studio.source("knobs"), studio.sink("TB-3"), free_udp_port()
    first = studio.tablet()
    second = Tablet("127.0.0.2", first.port)
    mapping = f"""
        ports:
          knobs: {{midi: knobs}}
          ipad: {{osc: "127.0.0.1:{port}", reply: {first.port}}}
          tb3: {{midi: TB-3, device: tb-3}}
        rules: [{{from: knobs cc 74, to: tb3 cutoff}}, {{from: ipad /f, to: tb3 cutoff}}]
    """
    stage.run(mapping, connections=2)
    knobs.send("B0 4A 7F")
    hears(synth, cutoff(255))
    first.send(osc("/hello", 1), port)
    assert fader_on(first) == osc("/f", 1.0)
    second.send(osc("/hello", 1), port)
    assert fader_on(second) == osc("/f", 1.0)
    second.send(osc("/f", 0.0), port)
    wait_for(lambda: fader_on(first) == osc("/f", 0.0))
    first.send(osc("/f", 1.0), port)
    assert fader_on(second) == osc("/f", 1.0)  # and not its own move
    second.close()


def test_the_service_gives_run_only_options_that_it_has():
    unit = (ROOT / "examples/midi-bridge.service").read_text()
    [line] = [line for line in unit.splitlines() if line.startswith("ExecStart=")]
    _, name, *arguments = line.split()
    assert name == "run" and run.command.make_context(name, arguments).params["resume"]
