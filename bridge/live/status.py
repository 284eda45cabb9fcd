"""A running bridge at a glance. It is read without the lock, so it may be a moment old."""

from typing import NamedTuple

from bridge.devices.scale import Scale
from bridge.engine.targets.parameter import ParameterTarget
from bridge.live.runner import Runner
from bridge.mapping.model import OscPort


class PortStatus(NamedTuple):
    name: str
    what: str  # the system's port or the network's
    trouble: str  # empty while it is connected
    messages: int


def ports(runner: Runner) -> list[PortStatus]:
    found = []
    for name, side in runner.engine.ports.items():
        port = side.port
        if isinstance(port, OscPort):
            what = f"OSC port {(port.listen or port.reply or ('', 0))[1]}"
            trouble = runner.osc.problems.get(name, "").removeprefix(f"{name}: ")
        else:
            what, trouble = port.out_name or port.in_name, runner.gear.trouble(name)
        found.append(PortStatus(name, what, trouble, side.input.count))
    return found


class Reading(NamedTuple):
    port: str
    name: str
    label: str  # a slot's present meaning, or else the name
    text: str
    position: float | None  # from 0 to 1; None while the value is unknown


class Values:
    """The parameters that the mapping names, and the exposed ones that have been moved."""

    def __init__(self, runner: Runner) -> None:
        self._engine = runner.engine
        self._seen: dict[tuple[str, str], object] = {}

    def changed(self) -> list[Reading]:
        """Those that differ from the last call's; at first, all."""
        readings, seen, program = [], dict[tuple[str, str], object](), self._engine.program
        for port, targets in program.parameters.items():
            for name, target in targets.items():
                if not (was_moved(target) or (port, name) in program.named or (port, name) in self._seen):
                    continue
                state = seen[port, name] = target.scale, target.cell.value
                if self._seen.get((port, name)) != state:
                    readings.append(reading(port, target))
        self._seen = seen
        return readings


def was_moved(target: ParameterTarget) -> bool:
    """By a control of its own, and not by a scene or the instrument."""
    return getattr(target.cell.writer, "target", None) is target


def position(scale: Scale, raw: int) -> float:
    return scale.index(raw) / max(len(scale.values) - 1, 1) if scale.values else 0.0


def reading(port: str, target: ParameterTarget) -> Reading:
    scale, raw = target.scale, target.cell.value
    if raw is None:
        return Reading(port, target.name, target.label, "", None)
    return Reading(port, target.name, target.label, scale.show(raw), position(scale, raw))
