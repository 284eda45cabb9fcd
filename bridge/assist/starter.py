"""A first mapping for the gear that is plugged in, with comments that say what each part does."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import yaml

from bridge.assist.yaml_text import rule_text
from bridge.devices.controller import Controller, NamedControl, run_of
from bridge.devices.library import DATA

_KNOBS = 8
_FILTER = 2  # the knobs that stand in for faders, on a controller with none
_HEADING = """\
# Written by 'midi-bridge start' for what was plugged in. To have it written afresh, rename or delete it.
# Change it under Edit on the page, or here: it is read again whenever it is saved.
"""


class Gear(NamedTuple):
    keys: str  # of its port, as a mapping has them
    device: str = ""
    controller: Controller | None = None  # with neither, it is taken for a keyboard


class _Starter(NamedTuple):
    """An entry of `starters.yaml`."""

    name: str
    played: bool = False
    faders: Sequence[str] = ()
    effect: str = ""
    idle: str = ""
    wake: str = ""
    steps: str = ""


def starter_mapping(gear: Sequence[Gear], daw: str, osc_port: int) -> str:
    """`daw` has the keys of the port for a DAW. `osc_port` is free, and is used if nothing plays a synth."""
    entries = yaml.safe_load((DATA / "starters.yaml").read_text("utf-8"))
    others = {each.device: {"name": "synth"} for each in gear if each.device not in ("", *entries)}
    ports = _Ports()
    controllers = [(ports.add("knobs", each.keys, _set_up(c)), c) for each in gear if (c := each.controller)]
    instruments = [
        _Starter(**entry | {"name": ports.add(entry["name"], each.keys)})
        for device, entry in (entries | others).items()
        if (each := next((each for each in gear if each.device == device), None))
    ]
    synth = next((each.name for each in instruments if each.played), "")
    parts, for_daw = list[list[str]](), [each.name for each in instruments if not each.played]
    for (name, controller), instrument in itertools.zip_longest(controllers, instruments[: len(controllers)]):
        parts += _controls(name, controller, instrument) if instrument else []
        for_daw += [] if instrument else [name]
    for each in gear if synth and not any(c.has_keys for _, c in controllers) else ():
        if not (each.device or each.controller):
            name = ports.add("keys", each.keys)
            parts.append([f"# If this is a keyboard, it plays {synth}.", _rule(f"{name} note", synth)])
    if synth and not controllers:
        remark = f"the page can play all of {synth}; to let TouchOSC in too, write 'osc: 8000'"
        ports.add("tablet", f'osc: "127.0.0.1:{osc_port}", reply: 9000, expose: [{synth}]', remark)
    if for_daw:
        name = ports.add("daw", daw, "in the DAW, choose this as the MIDI input")
        parts.append(["# All that is played goes to the DAW.", *(_rule(each, name) for each in for_daw)])
    rules = "\n".join("".join(f"  {line}\n" for line in part) for part in parts if part[1:])
    return f"{_HEADING}ports:\n{ports.text}\nrules:\n{rules}"


class _Ports:
    def __init__(self) -> None:
        self.text, self._names = "", set[str]()

    def add(self, name: str, keys: str, remark: str = "") -> str:
        names = itertools.chain([name], (f"{name}{n}" for n in itertools.count(2)))
        self._names.add(name := next(each for each in names if each not in self._names))
        self.text += f"  # {remark[:1].upper()}{remark[1:]}.\n" * bool(remark) + f"  {name}: {{{keys}}}\n"
        return name


def _set_up(controller: Controller) -> str:
    return controller.set_up and f"it needs {controller.set_up}"


def _rule(source: str, target: str, **options: str) -> str:
    return f"- {rule_text(source, target, options)}"


def _first_row(controller: Controller, sort: str) -> list[NamedControl]:
    return next((row for row in controller.rows().values() if row[0].sort == sort), [])


def _controls(port: str, controller: Controller, to: _Starter) -> Iterator[list[str]]:
    """Each part is a comment and its rules."""
    faders, knobs = _first_row(controller, "fader"), _first_row(controller, "knob")
    if not faders:
        faders, knobs = knobs[:_FILTER], knobs[_FILTER:]
    rules = [_rule(f"{port} {a.name}", f"{to.name} {b}") for a, b in zip(faders, to.faders, strict=False)]
    yield ["# The sound.", *rules]
    if to.effect and (knobs := knobs[:_KNOBS]):
        source, effect = f"{port} {run_of(knobs)}", f"{to.name} {to.effect}"
        unlit = {"feedback": "false"} if knobs[0].light else {}  # or their rings would show these two rules
        wakes = {"range": f"[{to.wake}, {to.wake}]", "when": f"{effect}.type = {to.idle}"}
        yield [
            f"# The knobs play whichever effect is in {to.effect.upper()}. So that they are always heard,",
            f"# a turn first chooses the {to.wake} if there is no effect, and switches the effect on.",
            _rule(source, f"{effect}.type", **wakes, **unlit),
            _rule(source, f"{effect}.slot1", range="[on, on]", **unlit),
            _rule(source, f"{effect}.slot2..{len(knobs) + 1}"),
        ]
    buttons = [each.name for each in controller.controls if each.is_pressed]
    pair = [name for name in buttons if name.endswith(("left", "right"))][:2] or buttons[:2]
    if to.steps and pair[1:]:
        back, on = (f"{port} {name}" for name in pair)
        yield [
            f"# Two buttons step through {to.name} {to.steps}.",
            _rule(back, f"{to.name} {to.steps}", mode="step", step="-1", wrap="true"),
            _rule(on, f"{to.name} {to.steps}", mode="step", wrap="true"),
        ]
    if controller.has_keys and to.played:
        yield ["# Its keys play the notes.", _rule(f"{port} ch {controller.channel} note", to.name)]
