"""Gear for `demo`: an emulated TB-3, and a player who turns knobs and drums."""

import itertools
import math
import random
import socket
from collections import deque
from pathlib import Path
from threading import Lock

from bridge.devices.emulator import Emulator
from bridge.engine.engine import Engine
from bridge.live.clock import now
from bridge.live.midi.ports import Gear
from bridge.mapping.loader import load_mapping
from bridge.mapping.model import Mapping
from bridge.mapping.ports import MidiPort
from bridge.midi.messages import CC, NOTE_OFF, NOTE_ON, SYSEX, Message

_MAPPING = Path(__file__).with_name("demo.yaml")
_USUAL_PORT = 8000
_STEP = 0.025
_STEPS_A_SIXTEENTH, _SIXTEENTHS_A_SCENE = 5, 64
_KNOBS = {74: 3.7, 71: 9.0, 16: 6.1, 17: 11.0}  # and the seconds that each takes to go and come back
_BEAT = {36: "x..x..x...x.x...", 38: "....x.......x..x", 42: "x.x.x.x.x.x.x.x."}
_DRUMS = 9  # the channel, from 0


def demo_mapping(port: int | None) -> Mapping:
    return load_mapping(
        _MAPPING, _MAPPING.read_text("utf-8").replace(f":{_USUAL_PORT}", f":{port or free_osc_port()}")
    )


def free_osc_port() -> int:
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        try:
            probe.bind(("127.0.0.1", _USUAL_PORT))
        except OSError:
            probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


class DemoGear(Gear):
    """The made-up player and synth. They run on the engine's timers, and so under its lock."""

    def __init__(self, engine: Engine, lock: Lock) -> None:
        port = engine.mapping.ports["tb3"]
        assert isinstance(port, MidiPort) and port.device
        self.synth = Emulator(port.device)
        self.synth.slack = math.inf  # it is called in the sender's thread, so lateness there would look early
        self.writes = self.notes = 0
        self._engine, self._lock = engine, lock
        self._steps = itertools.count()
        self._random = random.Random(303)
        self._replies: deque[bytes] = deque()
        self._sounding: list[int] = []
        self._player, self._replier = engine.timer(self._play), engine.timer(self._reply)

    def sync(self) -> None:
        with self._lock:
            self._engine.plug_output("tb3", self._to_synth, now())
            self._engine.plug_output("daw", self._to_daw, now())
            for port in "tb3", "knobs", "drums":
                self._engine.plug_input(port, now())
            self._player.at(now() + 0.2)

    def _to_synth(self, message: Message) -> None:
        replies = self.synth.receive(bytes(message), now())
        self.writes += message[0] == SYSEX and not replies
        self._replies += replies
        if replies:
            self._replier.by(now())

    def _to_daw(self, message: Message) -> None:
        self.notes += message[0] & 0xF0 == NOTE_ON

    def _reply(self, at: float) -> None:
        while self._replies:
            self._engine.midi_handler("tb3")(self._replies.popleft(), at)

    def _play(self, at: float) -> None:
        self._player.at(self._player.next_beat(_STEP, at))
        step, knobs = next(self._steps), self._engine.midi_handler("knobs")
        for controller, period in _KNOBS.items():
            knobs([CC, controller, round(63.5 - 63.5 * math.cos(2 * math.pi * step * _STEP / period))], at)
        sixteenth, between = divmod(step, _STEPS_A_SIXTEENTH)
        if between:
            return
        if sixteenth and not sixteenth % _SIXTEENTHS_A_SCENE:
            knobs([CC, 59, 127], at)
            knobs([CC, 59, 0], at)
        self._drum(sixteenth, at)

    def _drum(self, sixteenth: int, at: float) -> None:
        drums = self._engine.midi_handler("drums")
        for note in self._sounding:
            drums([NOTE_OFF | _DRUMS, note, 64], at)
        drums([CC | _DRUMS, 4, round(45 + 45 * math.cos(sixteenth / 8))], at)
        self._sounding = [note for note, pattern in _BEAT.items() if pattern[sixteenth % 16] == "x"]
        for note in self._sounding:
            drums([NOTE_ON | _DRUMS, note, self._random.randint(60, 127)], at)
