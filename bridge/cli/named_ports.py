"""For `monitor`, `learn` and `start`: a name for each connected port, as `ports` or a mapping gives it."""

import contextlib
import itertools
from collections.abc import Container, Iterable
from typing import NamedTuple

import click

from bridge.assist.yaml_text import scalar
from bridge.devices.library import load_controller, load_device
from bridge.faults import BridgeError, Place
from bridge.live.jobs.listening import Listening
from bridge.live.midi.port_names import Direction, SystemPort, choose
from bridge.live.midi.port_rows import Row, label_for, recognised, rows_of
from bridge.live.midi.system import MidiSystem
from bridge.mapping.loader import load_mapping
from bridge.mapping.ports import MidiPort, OscPort, Port
from bridge.midi.sysex import DEFAULT_ID

_TABLET_LISTENS = 9000  # by convention

osc_option = click.option("--osc", metavar="[HOST:]PORT", help="Listen for OSC there too, as in --osc 8000.")


class PluggedIn(NamedTuple):
    """Something that is plugged in."""

    name: str
    row: Row
    device: str  # as far as its port's name tells

    @property
    def ports(self) -> dict[Direction, SystemPort]:
        return self.row.ports


class NamedPorts:
    """The ports by name. Each keeps its name for as long as the command runs, even while unplugged."""

    def __init__(self, ports: Iterable["Port"], osc: str | None) -> None:
        self.ports = {port.name: port for port in ports}
        self._keys: dict[str, list[str]] = {}  # what to write after the name, for each that the mapping lacks
        self._mapped = list(self.ports.values())
        self._names: dict[tuple[str, int], str] = {}
        if osc:
            self._add_tablet(osc)

    def line(self, name: str) -> str:
        return f"{name}: {{{self.keys(name)}}}"

    def keys(self, name: str) -> str:
        return ", ".join(self._keys[name])

    def identified(self, name: str, device: str, unit: int) -> str:
        """Rename a port after the instrument that has answered on it, and give the new name."""
        port, keys = self.ports.pop(name), self._keys.pop(name)
        name = self._free(label_for("", device))
        self.ports[name] = port
        self._keys[name] = [keys[0], f"device: {device}", *[f"id: {unit + 1}"] * (unit != DEFAULT_ID)]
        return name

    @property
    def needs_midi(self) -> bool:
        return not any(isinstance(port, OscPort) and port.listen for port in self.ports.values())

    def listen(self, listener: "Listening") -> None:
        listener.naming = self.inputs
        if not listener.open(self.ports.values()) and not listener.system:
            raise BridgeError("there is nothing to listen to; see the lines above")
        listener.scan()

    def inputs(self, system: "MidiSystem") -> dict[SystemPort, "MidiPort"]:
        listed = system.inputs()
        named: dict[SystemPort, MidiPort] = {}
        for port in self._mapped:
            if isinstance(port, MidiPort) and port.in_name and not port.virtual:
                with contextlib.suppress(BridgeError):
                    named.setdefault(choose(port.in_name, listed, "in", port.nth), port)
        for gear in self.gear(system, but=named):
            if "in" in gear.ports and isinstance(port := self.ports[gear.name], MidiPort):
                named[gear.ports["in"]] = port
        return named

    def gear(self, system: "MidiSystem", but: Container[SystemPort] = ()) -> list[PluggedIn]:
        listed: dict[Direction, list[SystemPort]] = {"in": system.inputs(), "out": system.outputs()}
        rows = rows_of(listed)
        found = []
        for n, row in enumerate(rows):
            if row.ports.get("in") in but:
                continue
            key = row.name, sum(other.name == row.name for other in rows[:n])
            device, controller, keys = recognised(row, listed)
            if key not in self._names:
                name = self._names[key] = self._free(label_for(row.name, device)[:32])
                self.ports[name] = MidiPort(
                    name,
                    Place(""),
                    device=load_device(device) if device else None,
                    controller=load_controller(controller) if controller else None,
                )
            name = self._names[key]
            self._keys[name] = keys
            found.append(PluggedIn(name, row, device))
        return found

    def _free(self, name: str) -> str:
        taken = {each.lower().replace("_", "-") for each in self.ports}
        names = itertools.chain([name], (f"{name}-{n}" for n in itertools.count(2)))
        return next(each for each in names if each not in taken)

    def _add_tablet(self, osc: str) -> None:
        name = self._free("tablet")
        reply = _TABLET_LISTENS + osc.endswith(str(_TABLET_LISTENS))
        self._keys[name] = [f"osc: {scalar(osc)}", f"reply: {reply}"]
        try:
            port = load_mapping("--osc", f"ports: {{{self.line(name)}}}").ports[name]
        except BridgeError as error:
            raise click.BadParameter(error.message, param_hint="--osc") from None
        assert isinstance(port, OscPort)
        if not any(isinstance(other, OscPort) and other.listen == port.listen for other in self._mapped):
            self.ports[name] = port
