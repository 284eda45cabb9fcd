"""Windows' slow SysEx, on a stand-in for winmm.dll that is built from Microsoft's documentation."""

import ctypes
import threading
from types import SimpleNamespace

import pytest

from bridge import limits
from bridge.live import clock
from bridge.live.midi import winmm
from bridge.live.midi.system import MidiSystem
from tests.commands import refusal
from tests.desk import Desk
from tests.live.midi.relay import numbered
from tests.live.midi.stand_in import StandIn
from tests.waiting import wait_for

DT1, NOTE = bytes.fromhex("F0 41 10 00 00 7B 12 00 10 00 00 0F 0F 52 F7"), b"\x99\x26\x64"
BAD_DEVICE, ALLOCATED, NO_DRIVER, STILL_PLAYING = 2, 4, 6, 65


class Windows:
    """A driver keeps each SysEx until `cable` is set."""

    def __init__(self, rig):
        self.rig, self.open, self.cable, self.prepared = rig, {}, threading.Event(), 0

    def midiOutGetDevCapsW(self, index, found, size):
        assert size == 84
        if index.value >= len(self.rig.devices):
            return BAD_DEVICE
        name = self.rig.devices[index.value].name.encode("utf-16-le")
        ctypes.memmove(ctypes.addressof(found._obj) + 8, name, len(name))
        return 0

    def midiOutOpen(self, handle, index, *_):
        if (device := self.rig.devices[index]).held:
            return ALLOCATED
        handle._obj.value = id(device)
        self.open[id(device)] = device
        return 0

    def _deliver(self, handle, message):
        if (device := self.open[handle.value]) not in self.rig.devices:
            return NO_DRIVER
        device.received.append(message)
        return 0

    def midiOutShortMsg(self, handle, packed):
        return self._deliver(handle, packed.to_bytes(3, "little"))

    def midiOutPrepareHeader(self, _handle, _header, size):
        assert size == 112
        self.prepared += 1
        return 0

    def midiOutLongMsg(self, handle, header, _size):
        return self._deliver(handle, ctypes.string_at(header._obj.data, header._obj.length))

    def midiOutUnprepareHeader(self, *_):
        self.prepared -= self.cable.is_set()
        return 0 if self.cable.is_set() else STILL_PLAYING

    def midiOutClose(self, handle):
        del self.open[handle.value]
        return 0


@pytest.fixture
def desk(monkeypatch):
    rig = StandIn("winmm").install(monkeypatch)
    desk = SimpleNamespace(windows=Windows(rig), synth=rig.plug("TB-3"), daw=rig.plug("loopMIDI ü"))
    desk.errors, desk.behind = [], []
    monkeypatch.setattr(winmm, "library", lambda: desk.windows)
    monkeypatch.setattr(winmm, "_PATIENCE", 30)
    with MidiSystem() as desk.system:
        desk.system.on_error = lambda label, error: desk.errors.append(f"{label}: {error}")
        desk.system.on_behind = lambda *told: desk.behind.append(told)
        desk.to_synth, desk.to_daw = (desk.system.open_output(p, p.name) for p in desk.system.outputs())
        assert len(desk.windows.open) == 2
        yield desk
        desk.windows.cable.set()
    assert (desk.windows.open, desk.windows.prepared) == ({}, 0)


def test_one_ports_sysex_holds_up_neither_its_sender_nor_another_ports_note(desk):
    for message in DT1, NOTE, DT1:
        desk.to_synth.send(list(message))
    wait_for(lambda: desk.synth.received)
    desk.to_daw.send(list(NOTE))
    assert (desk.synth.received, desk.daw.received) == ([DT1], [NOTE])
    desk.windows.cable.set()
    desk.to_synth.close()  # which waits for the last of them
    assert desk.synth.received == [DT1, NOTE, DT1]
    assert [(label, seconds > 0) for label, seconds in desk.behind] == [("TB-3", True)]


def test_a_driver_that_is_stuck_costs_bounded_memory_and_what_is_dropped_is_counted(desk):
    for message in DT1, *numbered(limits.WAITING_MESSAGES + 4):
        desk.to_synth.send(message)
    desk.system.refresh()
    assert desk.system.dropped == {"TB-3": 5} and desk.to_synth.take_gap() and not desk.to_synth.take_gap()
    assert ["faster than the port takes them" in error for error in desk.errors] == [True]


@pytest.mark.parametrize("message", [NOTE, DT1], ids=["note", "SysEx"])
def test_a_send_that_fails_is_told_and_shows_that_the_port_has_gone(desk, message):
    desk.windows.cable.set()
    desk.synth.unplug()
    desk.to_synth.send(message)
    wait_for(lambda: desk.system.refresh() or desk.errors)
    assert "could not be sent" in desk.errors[0] and not desk.to_synth.connected and desk.to_daw.connected


def test_writes_wait_and_are_merged_while_a_slow_driver_catches_up():
    desk = Desk("- {from: knobs cc 74, to: tb3 cutoff}")
    for waiting in [], ["knobs cc 74 = 1", "knobs cc 74 = 2"]:
        desk.play(*waiting, gap=0)
        start = desk.simulation.now
        desk.engine.put_off_sysex("tb3", start + 0.04)
        sent = desk.play("knobs cc 74 = 3", "knobs cc 74 = 127", 100, gap=10)
        assert (sent.to("tb3"), sent.times) == ([DT1.hex(" ").upper()], [pytest.approx(start * 1000 + 40)])


def test_an_input_whose_closing_failed_is_never_freed(monkeypatch):
    rig = StandIn("winmm").install(monkeypatch)
    drums = rig.plug("TD-17")
    with MidiSystem() as system:
        system.open_input(system.inputs()[0], "drums", print, threading.Lock())
        [client] = drums.clients
        drums.fails_to_close = True
        drums.unplug()
    assert rig.clients == [client] and not client.deleted


@pytest.mark.parametrize(
    ("command", "advice"), [("emulate tb-3", "--in and --out"), ("latency", "give --port")]
)
def test_a_command_that_wants_virtual_ports_says_what_to_do_on_windows(monkeypatch, command, advice):
    StandIn("winmm").install(monkeypatch)
    said = refusal(*command.split())
    assert advice in said and "loopMIDI" in said and "virtual:" not in said


def test_windows_is_asked_for_fine_timers(monkeypatch):
    asked = []
    monkeypatch.setattr(clock, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(
        ctypes, "WinDLL", lambda _: SimpleNamespace(timeBeginPeriod=asked.append), raising=False
    )
    clock.use_fine_timers.__wrapped__()
    assert asked == [1]
