"""A running mapping's MIDI ports: the engine is told as each comes and goes."""

from collections import deque
from threading import Lock

from bridge.engine.engine import Engine
from bridge.engine.views import Handler, Send
from bridge.faults import BridgeError, Say, printable
from bridge.live.clock import now
from bridge.live.midi.hot_plug import HotPlug, Want
from bridge.live.midi.port_names import NOUNS
from bridge.live.midi.system import MidiSystem
from bridge.mapping.model import Mapping
from bridge.mapping.needs import Needs, needs_of
from bridge.mapping.ports import MidiPort
from bridge.replay.events import PLUG, UNPLUG

_UNUSED_KEPT = 300  # messages between two ticks: what one MIDI cable can carry


class Gear:
    """Where a bridge's MIDI comes from and goes to. These defaults suit gear with no real ports."""

    def ready_for(self, mapping: Mapping) -> None: ...
    def sync(self) -> None: ...
    def scan(self) -> None: ...
    def close(self) -> None: ...
    def trouble(self, port: str) -> str:
        return ""

    def dropped(self, port: str) -> int:
        return 0

    def hear_unused(self, wanted: bool) -> None:
        """Open or close the inputs that no rule listens to. The engine never hears them."""

    def take_unused(self) -> list[tuple[str, bytes]]:
        """The port and the bytes of what has come in on those since the last call."""
        return []


def _wants(mapping: Mapping, needs: Needs) -> dict[Want, bool]:
    """The ports to open, and whether each is required."""
    return {
        Want(name, way, port.in_name if way == "in" else port.out_name, port.virtual, port.nth): required
        for name, port in mapping.ports.items()
        if isinstance(port, MidiPort)
        for way, required in needs.directions(port).items()
    }


def _unused_inputs(mapping: Mapping, needs: Needs) -> list[Want]:
    ports = [port for port in mapping.ports.values() if isinstance(port, MidiPort) and port.in_name]
    unused = [port for port in ports if "in" not in needs.directions(port)]
    return [Want(port.name, "in", port.in_name, port.virtual, port.nth, unused=True) for port in unused]


class MidiPorts(Gear):
    def __init__(self, engine: Engine, lock: Lock, say: Say, backend: str | None) -> None:
        self._engine, self._lock, self._say, self._backend = engine, lock, say, backend
        self._system: MidiSystem | None = None
        self._hot_plug: HotPlug | None = None
        self._wants: dict[Want, bool] = {}
        self._plugged: set[Want] = set()
        self._problems: dict[Want, str] = {}
        self._hears_unused = False
        self._unused: dict[Want, str] = {}  # each with its trouble
        self._unused_heard = deque[tuple[str, bytes]](maxlen=_UNUSED_KEPT)

    def ready_for(self, mapping: Mapping) -> None:
        """Raises if it needs a MIDI system and there is none."""
        if self._system is None and _wants(mapping, needs_of(mapping)):
            self._start_system()

    def _start_system(self) -> None:
        self._system = MidiSystem(self._backend)
        self._system.on_error, self._system.on_behind = self._failed, self._fell_behind
        self._hot_plug = HotPlug(self._system, self._lock, self)

    def sync(self) -> None:
        """Open and close ports to suit the mapping that is installed."""
        wants = _wants(self._engine.mapping, self._engine.needs)
        unused = _unused_inputs(self._engine.mapping, self._engine.needs) if self._hears_unused else []
        changed = wants.keys() != self._wants.keys() or set(unused) != self._unused.keys()
        self._wants, self._unused = wants, {want: self._unused.get(want, "") for want in unused}
        self._problems = {want: text for want, text in self._problems.items() if want in wants}
        if unused and not self._system:
            try:
                self._start_system()
                changed = True
            except BridgeError as error:  # no rule needs it, so the rest plays on
                self._unused = dict.fromkeys(unused, str(error))
        if self._hot_plug:
            self._hot_plug.played_on = self._engine.needs.heard - self._engine.needs.forwarded_to
            if changed:
                self._hot_plug.want([*wants, *unused])
        if not self._engine.started:  # a replay takes every port as connected, unless it is told
            with self._lock:
                for port in sorted({want.port for want in wants} - {want.port for want in self._plugged}):
                    self._engine.note_cable(port, UNPLUG, now())

    def scan(self) -> None:
        if self._hot_plug:
            self._hot_plug.scan()

    def hear_unused(self, wanted: bool) -> None:
        if wanted != self._hears_unused:
            self._hears_unused = wanted
            self.sync()

    def take_unused(self) -> list[tuple[str, bytes]]:
        return [self._unused_heard.popleft() for _ in range(len(self._unused_heard))]

    def trouble(self, port: str) -> str:
        """What is wrong with the port; empty while it has all that it needs."""
        own = [(want, required) for want, required in list(self._wants.items()) if want.port == port]
        if not own:
            return next((why for want, why in list(self._unused.items()) if want.port == port), "")
        missing = [want for want, required in own if required and want not in self._plugged]
        return self._problems.get(missing[0], "unplugged") if missing else ""

    def dropped(self, port: str) -> int:
        return self._system.dropped[port] if self._system else 0

    def close(self) -> None:
        self._wants = {}
        if self._hot_plug and self._system:
            self._hot_plug.close()
            self._system.close()

    def _failed(self, port: str, error: Exception) -> None:
        with self._lock:
            self._engine.report(error, port)

    def _fell_behind(self, port: str, seconds: float) -> None:
        with self._lock:
            self._engine.put_off_sysex(port, now() + seconds)

    # What `HotPlug` calls

    def handler(self, port: str) -> Handler:
        if any(want.port == port and want.direction == "in" for want in self._wants):
            return self._engine.midi_handler(port)
        return lambda message, _: self._unused_heard.append((port, bytes(message)))

    def plugged(self, want: Want, full_name: str, send: Send | None) -> None:
        if want.unused:
            self._unused[want] = ""
            return
        with self._lock:
            self._note_cable(want, PLUG)
            self._plug(want, send)
        self._plugged.add(want)
        self._problems.pop(want, None)
        self._say(printable(f"{want.port}: {NOUNS[want.direction]} connected to {full_name}"))

    def unplugged(self, want: Want) -> None:
        if want.unused:
            return
        self._plugged.discard(want)
        with self._lock:
            if isinstance(self._engine.mapping.ports.get(want.port), MidiPort):
                self._unplug(want)
                if want in self._wants:
                    self._note_cable(want, UNPLUG)
        if want in self._wants:
            noun = NOUNS[want.direction]
            self._say(f"{want.port}: {noun} unplugged; it is picked up again when it returns")

    def problem(self, want: Want, text: str) -> None:
        if want.unused:
            self._unused[want] = text
            return
        said = text in (self._problems[other] for other in self._problems if other.port == want.port)
        self._problems[want] = text
        if self._wants.get(want) and not said:
            self._say(f"{want.port}: {text}")

    def missed_some(self, want: Want, send: Send | None) -> None:
        """As after a replug, what was held is let go, and an instrument is sent its last values again."""
        if want.unused:
            return
        with self._lock:
            self._unplug(want)
            self._plug(want, send)

    def _plug(self, want: Want, send: Send | None) -> None:
        if send:
            self._engine.plug_output(want.port, send, now())
        else:
            self._engine.plug_input(want.port, now())

    def _unplug(self, want: Want) -> None:
        unplug = self._engine.unplug_input if want.direction == "in" else self._engine.unplug_output
        unplug(want.port, now())

    def _note_cable(self, want: Want, change: str) -> None:
        """Tell the recording, in which a port comes with its first direction and goes with its last."""
        if self._engine.started and not any(other.port == want.port for other in self._plugged):
            self._engine.note_cable(want.port, change, now())
