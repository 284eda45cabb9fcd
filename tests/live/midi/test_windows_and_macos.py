"""The port layer and the hot_plug, on the stand-in."""

import threading

import pytest
import yaml
from click.testing import CliRunner

from bridge.cli import cli
from bridge.faults import BridgeError
from bridge.live.midi import core_midi
from bridge.live.midi.hot_plug import HotPlug, Want
from bridge.live.midi.system import MidiSystem
from bridge.midi.stream import StreamParser
from tests.live.midi.stand_in import StandIn

both = pytest.mark.parametrize("desk", ["winmm", "coremidi"], indirect=True)
macos = pytest.mark.parametrize("desk", ["coremidi"], indirect=True)
DRUMS_IN, DRUMS_OUT = Want("drums", "in", "TD-17"), Want("drums", "out", "TD-17")


class Desk:
    """A hot_plug, and a listener that notes what it is told."""

    def __init__(self, rig, system):
        self.rig, self.system, self.lock = rig, system, threading.Lock()
        self.told, self.heard, self.errors, self.sends = [], [], [], {}
        self.hot_plug = HotPlug(system, self.lock, self)
        system.on_error = lambda label, error: self.errors.append((label, str(error), self.lock.locked()))

    def handler(self, port):
        return lambda message, _: self.heard.append((port, bytes(message).hex(" ").upper()))

    def plugged(self, want, _full_name, send):
        self._tell("plugged", want)
        if send:
            self.sends[want.port] = send

    def unplugged(self, want):
        self._tell("unplugged", want)

    def problem(self, want, text):
        self._tell(text, want)

    def _tell(self, what, want):
        assert not self.lock.locked()
        self.told.append(f"{want.port} {want.direction}: {what}")

    def want(self, *wants):
        self.hot_plug.want(wants)
        return self.scan()

    def scan(self):
        """Twice, as nothing may be told twice."""
        self.hot_plug.scan()
        self.hot_plug.scan()
        told, self.told = self.told, []
        return told


@pytest.fixture
def desk(request, monkeypatch):
    rig = StandIn(getattr(request, "param", "winmm")).install(monkeypatch)
    with MidiSystem() as system:
        desk = Desk(rig, system)
        yield desk
        desk.hot_plug.close()
    desk.sends.clear()
    assert rig.clients == []


@both
def test_names_are_utf_8(desk):
    desk.rig.plug("Flügel ピアノ")
    assert [port.name for port in desk.system.inputs()] == ["Flügel ピアノ"]


def test_a_backend_of_another_platform_is_refused(desk):
    with pytest.raises(BridgeError, match="no MIDI system called 'alsa'; choose winmm"):
        MidiSystem("alsa")


def test_report_06_a_shifting_windows_index_is_no_replug(desk):
    other = desk.rig.plug("Microsoft GS Wavetable Synth", ["out"])
    drums = desk.rig.plug("TD-17")
    assert desk.want(DRUMS_IN, DRUMS_OUT) == ["drums out: plugged", "drums in: plugged"]
    other.unplug()
    assert desk.scan() == []
    desk.sends["drums"](b"\xc9\x01")
    assert (drums.received, other.received) == ([b"\xc9\x01"], [])


@both
def test_report_07_twins_that_the_system_cannot_tell_apart_keep_their_roles(desk):
    left, right = desk.rig.plug("Pad"), desk.rig.plug("Pad")
    desk.want(Want("left", "in", "Pad", nth=1), Want("right", "in", "Pad", nth=2))
    left.unplug()
    assert "left in: unplugged" in desk.scan()
    right.play("90 01 01")
    left = desk.rig.plug("Pad", first=True)
    desk.scan()
    left.play("90 02 02")
    right.play("90 03 03")
    assert desk.heard == [("right", "90 01 01"), ("left", "90 02 02"), ("right", "90 03 03")]


@both
def test_report_07_a_similar_port_does_not_take_over(desk):
    synth, _ = desk.rig.plug("TB-3"), desk.rig.plug("TB-3 CTRL")
    desk.want(Want("tb3", "out", "TB-3"))
    synth.unplug()
    lost, problem = desk.scan()
    assert lost == "tb3 out: unplugged" and "another device" in problem
    synth = desk.rig.plug("TB-3")
    assert desk.scan() == ["tb3 out: plugged"]
    assert synth.is_open("out")


@both
def test_report_07_the_survivor_does_not_become_the_first(desk):
    left, right = desk.rig.plug("Pad A"), desk.rig.plug("Pad B")
    desk.want(Want("left", "in", "Pad", nth=1), Want("right", "in", "Pad", nth=2))
    left.unplug()
    desk.scan()
    right.play("90 01 01")
    left = desk.rig.plug("Pad C")  # now second in the list
    assert desk.scan() == ["left in: plugged"]
    left.play("90 02 02")
    assert desk.heard == [("right", "90 01 01"), ("left", "90 02 02")]


@both
def test_report_08_report_16_unplug_is_told_once_and_sysex_arrives_after_a_replug(desk):
    [missing] = desk.want(DRUMS_IN)
    assert "no MIDI input matches 'TD-17'" in missing
    for _ in range(2):
        drums = desk.rig.plug("TD-17")
        assert desk.scan() == ["drums in: plugged"]
        drums.play("F0 7E 10 06 02 F7", "F8", "FE")
        drums.unplug()
        assert desk.scan() == ["drums in: unplugged", missing]
    assert [message for _, message in desk.heard] == ["F0 7E 10 06 02 F7", "F8", "FE"] * 2


def test_report_08_a_failing_send_reveals_a_replug_between_scans(desk):
    old = desk.rig.plug("TD-17")
    desk.want(DRUMS_IN, DRUMS_OUT)
    old.unplug()
    new = desk.rig.plug("TD-17")
    with desk.lock:
        desk.sends["drums"](b"\xc9\x01")
    assert desk.scan() == [
        "drums in: unplugged",
        "drums out: unplugged",
        "drums out: plugged",
        "drums in: plugged",
    ]
    [(label, text, locked)] = desk.errors
    assert (label, locked) == ("drums", False) and "could not be sent" in text
    assert new.is_open("in") and new.is_open("out")


def test_report_09_report_10_a_busy_port_is_told_once_and_retried_without_a_leak(desk):
    drums = desk.rig.plug("TD-17")
    drums.held = True
    [busy] = desk.want(DRUMS_OUT)
    assert "probably in use by another program" in busy
    clients = len(desk.rig.clients)
    assert [desk.scan() for _ in range(500)] == [[]] * 500
    assert len(desk.rig.clients) == clients
    drums.held = False
    assert desk.scan() == ["drums out: plugged"]


def test_report_10_a_virtual_port_on_windows_names_a_loopback_driver(desk):
    [problem] = desk.want(Want("daw", "out", "Bridge", virtual=True))
    assert "loopMIDI" in problem


def test_report_17_long_sysex_comes_in_pieces_that_the_parser_joins(desk):
    dump = bytes([0xF0, *[0x11] * 1523, 0xF7])
    drums = desk.rig.plug("TD-17")
    desk.want(DRUMS_IN)
    drums.play(dump)
    pieces, parser = [bytes.fromhex(piece) for _, piece in desk.heard], StreamParser()
    assert [len(piece) for piece in pieces] == [1024, 501]
    assert [bytes(message) for piece in pieces for message in parser.feed(piece)] == [dump]


@macos
def test_our_own_virtual_ports_never_match_but_a_namesake_does(desk):
    theirs = desk.rig.plug("Bridge")
    desk.want(
        Want("daw", "in", "Bridge", True), Want("daw", "out", "Bridge", True), Want("x", "out", "Bridge")
    )
    assert [port.name for port in desk.system.inputs()] == ["Bridge"]
    desk.sends["x"](b"\xfa")
    desk.sends["daw"](b"\xfc")
    desk.rig.virtual("Bridge", "in").play("F8")
    assert (theirs.received, desk.rig.virtual("Bridge", "out").received) == ([b"\xfa"], [b"\xfc"])
    assert desk.heard == [("daw", "F8")]


def test_two_mapping_ports_share_one_system_port(desk):
    drums, again = desk.rig.plug("TD-17"), Want("pads", "in", "td-17")
    assert desk.want(DRUMS_IN, again) == ["drums in: plugged", "pads in: plugged"]
    drums.play("99 26 64")
    client = drums.clients[0]
    assert desk.want(again) == ["drums in: unplugged"]
    drums.play("99 26 50")
    assert desk.heard == [("drums", "99 26 64"), ("pads", "99 26 64"), ("pads", "99 26 50")]
    assert drums.clients == [client]
    desk.want()
    assert drums.clients == []


def test_an_output_can_still_send_while_its_unplugging_is_told(desk):
    drums = desk.rig.plug("TD-17")
    desk.want(DRUMS_OUT)
    desk.unplugged = lambda _: desk.sends["drums"](b"\x89\x26\x00")
    desk.want()
    desk.sends["drums"](b"\x99\x26\x64")  # too late, but no crash
    assert drums.received == [b"\x89\x26\x00"]


def test_a_handlers_exception_is_reported_and_the_next_message_is_handled(desk):
    drums = desk.rig.plug("TD-17")
    held = []

    def handle(message, _time):
        held.append(desk.lock.locked())
        raise ValueError(message[0])

    desk.system.open_input(desk.system.inputs()[0], "drums", handle, desk.lock)
    drums.play("FA", "FC")
    desk.system.refresh()
    assert held == [True, True]
    assert desk.errors == [("drums", "250", False), ("drums", "252", False)]


def test_a_port_that_leaves_during_a_listing_hides_no_other(desk):
    first, _ = desk.rig.plug("Keys"), desk.rig.plug("TD-17")
    desk.rig.once["counted"] = first.unplug
    assert [port.name for port in desk.system.inputs()] == ["TD-17"]


def test_a_port_that_leaves_during_an_open_does_not_open_its_neighbour(desk):
    first, drums, synth = (desk.rig.plug(name) for name in ("Keys", "TD-17", "TB-3"))
    desk.rig.once["opening"] = first.unplug
    assert desk.want(DRUMS_OUT)[-1] == "drums out: plugged"
    assert drums.is_open("out") and not synth.is_open("out")


def test_the_ports_command_prints_lines_to_paste(desk):
    for name in "2- TD-17", "TB-3", "TB-303", "Pad", "Pad", "Scene: [bold]#1":
        desk.rig.plug(name)
    desk.rig.plug("nanoKONTROL2", ["in"])
    table, _, lines = CliRunner().invoke(cli, ["ports"]).stdout.partition("\n\n")
    rows = [line.split() for line in table.splitlines()]
    assert ["TB-3", "in,", "out", "TB-3"] in rows and ["nanoKONTROL2", "in", "nanoKONTROL2"] in rows
    assert "[bold]" in table
    assert yaml.safe_load(lines)["ports"] == {
        "td17": {"midi": "TD-17", "device": "td-17"},
        "tb3": {"midi": "TB-3", "device": "tb-3"},
        "tb303": {"midi": "TB-303"},
        "pad": {"midi": "Pad", "nth": 1},
        "pad-2": {"midi": "Pad", "nth": 2},
        "port": {"midi": "Scene"},
        "nanokontrol2": {"controller": "nanokontrol2"},
    }


def test_the_ports_command_says_what_to_do_when_there_are_none(desk):
    result = CliRunner().invoke(cli, ["ports"])
    assert (result.exit_code, result.stdout) == (0, "")
    assert "plug a device in" in result.stderr


class Frameworks:
    """CoreMIDI and CoreFoundation, as far as a port's name goes. A string is its place in `texts`."""

    def __init__(self, rig):
        self.rig, self.texts, self.released = rig, [None], []
        for kind, direction in ("Source", "in"), ("Destination", "out"):
            ports = [n for n, device in enumerate(rig.devices) if direction in device.directions]
            setattr(self, f"MIDIGetNumberOf{kind}s", ports.__len__)
            setattr(self, f"MIDIGet{kind}", lambda index, ports=ports: ports[index.value])

    def CFStringCreateWithCString(self, _allocator, data, encoding):
        self.texts.append(data.decode({0x08000100: "utf-8"}[encoding]))
        return len(self.texts) - 1

    def CFEqual(self, one, other):
        return self.texts[one.value] == self.texts[other.value]

    def CFRelease(self, text):
        self.released.append(text.value)

    def MIDIObjectGetStringProperty(self, port, _key, name):
        self.texts.append(self.rig.devices[port.value].name)
        name._obj.value = len(self.texts) - 1
        return 0

    def MIDIObjectSetStringProperty(self, port, _key, name):
        self.rig.devices[port.value].name = self.texts[name.value]
        return 0


@macos
@pytest.mark.parametrize("name", ["Flügel", "ピアノ"])
def test_a_virtual_ports_name_keeps_its_accents_on_macos(desk, monkeypatch, name):
    made = []

    def frameworks():
        made.append(Frameworks(desk.rig))
        return made[-1], made[-1], "name"

    monkeypatch.setattr(core_midi, "frameworks", frameworks)
    desk.rig.plug("Flugel")
    desk.want(Want("daw", "in", name, True), Want("daw", "out", name, True))
    assert [device.name for device in desk.rig.devices] == ["Flugel", name, name]
    assert [port.name for port in desk.system.inputs() + desk.system.outputs()] == ["Flugel"] * 2
    assert all(sorted(each.released) == list(range(1, len(each.texts))) for each in made)


@macos
def test_a_name_that_cannot_be_set_loses_its_accents_and_is_not_garbled(desk):
    desk.want(Want("daw", "out", "Flügel", True))
    assert [device.name for device in desk.rig.devices] == ["Flugel"]
