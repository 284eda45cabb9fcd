"""From a mapping to routes and targets. It changes nothing that is playing, so it runs beside the music."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from bridge.engine import targets
from bridge.engine.buttons import Button, Hold, Play, SetValue, Step, Toggle
from bridge.engine.conditions import Check, Latch
from bridge.engine.context import Context
from bridge.engine.controls import Control, Encoder, Follow, Takeover
from bridge.engine.feedback import MidiMirror, Mirror, OscMirror, Touch
from bridge.engine.forwarding import Forward
from bridge.engine.glides import Glides
from bridge.engine.instrument import place_of
from bridge.engine.junction import Route
from bridge.engine.lfo import Lfo
from bridge.engine.osc_inlet import OscForward
from bridge.engine.parameter_target import ParameterTarget
from bridge.engine.rig import MidiSide, OscSide, Side
from bridge.engine.scenes import Entry, PortEntry
from bridge.engine.scenes import Step as SceneStep
from bridge.engine.targets import NoteTarget, Target
from bridge.engine.timers import Action
from bridge.engine.wiring import TOP, Wiring
from bridge.mapping.implied import NOTE_LENGTH
from bridge.mapping.model import Condition, Endpoint, Mapping, Options, Rule, Scene
from bridge.mapping.needs import Needs, needs_of
from bridge.mapping.scales import SceneScale
from bridge.roland.device import KIT
from bridge.roland.sysex import pack, unpack

_MODES = {"hold": Hold, "toggle": Toggle, "step": Step}
_SHOWABLE = ("cc", "cc14", "nrpn", "rpn", "note", "bend", "pressure", "key-pressure", "osc")


@dataclass
class Program:
    """A mapping, ready to be installed."""

    mapping: Mapping
    sides: dict[str, Side]
    needs: Needs
    scenes: tuple[str, ...]
    wiring: Wiring = field(default_factory=Wiring)
    watchers: dict[object, list[Action]] = field(default_factory=dict)
    entries: list[Entry] = field(default_factory=list)
    lfos: list[tuple[int, Lfo]] = field(default_factory=list)
    lingering: list[tuple[int, Control]] = field(default_factory=list)
    mirrors: dict[str, list[Mirror]] = field(default_factory=dict)
    scene_mirrors: dict[str, list[Mirror]] = field(
        default_factory=dict
    )  # those that a scene change may alter
    parameters: dict[str, dict[str, ParameterTarget]] = field(default_factory=dict)
    named: dict[tuple[str, str], None] = field(default_factory=dict)  # parameters, as the player wrote them
    blocks: dict[str, frozenset[tuple[str, int]]] = field(default_factory=dict)

    def take_apart(self) -> list[object]:
        """Once it has been replaced: its many parts, with their cycles cut, to be freed one by one."""
        pieces: list[object] = [*self.mapping.all_rules(), *self.watchers.values(), *self.wiring.take_apart()]
        for mirrors in self.mirrors.values():
            for mirror in mirrors:
                mirror.retire()
            pieces += mirrors
        return pieces


class Compiler:
    def __init__(
        self,
        context: Context,
        glides: Glides,
        mapping: Mapping,
        sides: dict[str, Side],
        enter: Callable[[int, float], None],
        panic: Callable[[float], None],
    ) -> None:
        self._context, self._glides, self._sides = context, glides, sides
        self._program = Program(mapping, sides, needs_of(mapping), tuple(mapping.scenes))
        self._wiring = self._program.wiring
        self._scene = targets.SceneTarget(context, SceneScale(tuple(mapping.scenes)), enter)
        self._panic = targets.ActionTarget(context, "panic", panic)
        self._mirrors: dict[Endpoint, Mirror] = {}
        self._touches: set[Endpoint] = set()
        self._followed: set[Endpoint] = set()
        rules = mapping.all_rules()
        written = [setting.target for scene in mapping.scenes.values() for setting in scene.settings]
        named = [*(end for r in rules if not r.implied_by for end in (r.source, r.target)), *written]
        self._doubled = {rule.source for rule in rules if rule.options.press == "double"}
        self._program.named = {(end.port, end.name): None for end in named if end.kind == "parameter"}
        self._arguments: dict[tuple[str, str], int] = {}
        for target in [*(rule.target for rule in rules), *written]:
            if target.kind == "osc":
                key = target.port, target.name
                self._arguments[key] = max(self._arguments.get(key, 1), target.argument)

    def compile(self) -> Program:
        program = self._program
        for rule in program.mapping.rules:
            self._add(TOP, rule)
        for number, scene in enumerate(program.mapping.scenes.values()):
            for rule in scene.rules:
                self._add(number, rule)
            program.entries.append(self._entry(scene))
        for side in self._sides.values():
            if isinstance(side, MidiSide) and side.instrument:
                self._follow_pad_notes(side)
                program.blocks[side.port.name] = self._blocks(side)
        return program

    def _midi(self, port: str) -> MidiSide:
        side = self._sides[port]
        assert isinstance(side, MidiSide)
        return side

    def _watch(self, target: Target, watcher: Action) -> None:
        self._program.watchers.setdefault(target.subject(), []).append(watcher)

    # Rules

    def _add(self, scene: int, rule: Rule) -> None:
        checks = [self._check(scene, condition) for condition in rule.options.when]
        source = rule.source
        route = self._forward(rule, checks) if rule.forwards else self._control(scene, rule, checks)
        if source.kind == "lfo":
            self._add_lfo(scene, route)
            return
        self._wiring.add(scene, source, route)
        if source.kind == "parameter" and source not in self._followed:
            self._followed.add(source)
            subject = self._parameter(source.port, source.name)
            self._watch(subject, partial(self._midi(source.port).inlet.handlers.parameter_changed, subject))
        shows = source.kind in _SHOWABLE or source.trait == ("program", "")
        if isinstance(route, Control) and rule.options.feedback and shows:
            self._add_feedback(scene, route)

    def _forward(self, rule: Rule, checks: list[Check]) -> Route:
        side = self._sides[rule.target.port]
        return (
            OscForward(rule, checks, side.outlet)
            if isinstance(side, OscSide)
            else Forward(rule, checks, side.outlet)
        )

    def _control(self, scene: int, rule: Rule, checks: list[Check]) -> Control:
        options, target = rule.options, self._target(rule.target, rule.options)
        kind: type[Control]
        if options.encoder:
            kind = Encoder
        elif isinstance(target, NoteTarget) and options.mode in ("", "hold"):
            kind = Play
        elif options.value is not None:
            kind = SetValue
        elif options.mode or options.press:
            kind = _MODES[options.mode or "hold"]
        else:
            kind = Follow if options.takeover == "jump" else Takeover
        control = kind(rule, checks, target, self._glides)
        if control.lingers:
            self._program.lingering.append((scene, control))
        if isinstance(control, Button):
            control.waits_for_double = rule.source in self._doubled
        return control

    def _add_lfo(self, scene: int, route: Route) -> None:
        lfo = Lfo(self._context, route)
        self._program.lfos.append((scene, lfo))
        for check in route.checks:
            self._watch(check.subject, lfo.review)
        if route.rule.source.clocks:
            self._wiring.listen(Endpoint(route.rule.options.clock, "clock"), lfo)

    def _check(self, scene: int, condition: Condition) -> Check:
        endpoint = condition.endpoint
        if endpoint.kind in ("scene", "parameter", "dt1"):
            return Check(self._target(endpoint, Options()), condition)
        latches = self._sides[endpoint.port].latches
        latch = latches.setdefault(endpoint, Latch(self._context, endpoint))
        self._wiring.listen(endpoint, latch)
        self._wiring.add(scene, endpoint, None)
        return Check(latch, condition)

    def _add_feedback(self, scene: int, control: Control) -> None:
        rule, program = control.rule, self._program
        source, side = rule.source._replace(argument=1), self._sides[rule.source.port]
        mirror = self._mirrors.get(source)
        if mirror is None:
            if isinstance(side, OscSide):
                mirror = OscMirror(
                    side.surface, self._wiring, source, side.outlet, rule.implied_by == "bridge"
                )
            else:
                mirror = MidiMirror(side.surface, self._wiring, source, side.outlet)
            self._mirrors[source] = mirror
            program.mirrors.setdefault(source.port, []).append(mirror)
        if scene != TOP and not any(n != TOP for each in mirror.controls for n, _ in each):
            program.scene_mirrors.setdefault(source.port, []).append(mirror)
        mirror.add(scene, control)
        if rule.source not in self._touches:
            self._touches.add(rule.source)
            self._wiring.listen(rule.source, Touch(mirror, rule.source))
        for subject in [control.target, *(check.subject for check in control.checks)]:
            self._watch(subject, mirror.changed)
        target = rule.target
        if target.kind in _SHOWABLE and target.kind != "note" and target not in self._followed:
            self._followed.add(target)  # a DAW's own changes come back on the same controller
            heard = target if target.kind == "osc" else target._replace(channel=self._channel(target) + 1)
            self._wiring.listen(heard, Latch(self._context, heard, control.target.cell))

    # Targets

    def _channel(self, endpoint: Endpoint) -> int:
        return (endpoint.channel or self._midi(endpoint.port).port.channel) - 1

    def _parameter(self, port: str, name: str) -> ParameterTarget:
        side = self._midi(port)
        assert side.instrument
        if name not in side.parameters:
            side.parameters[name] = ParameterTarget(side.instrument, name)
        self._program.parameters.setdefault(port, {})[name] = side.parameters[name]
        return side.parameters[name]

    def _target(self, endpoint: Endpoint, options: Options) -> Target:
        kind, name = endpoint.kind, str(endpoint)
        if kind in ("scene", "panic"):
            return self._scene if kind == "scene" else self._panic
        if kind == "parameter":
            return self._parameter(endpoint.port, endpoint.name)
        side = self._sides[endpoint.port]
        if isinstance(side, OscSide):
            return targets.OscTarget(
                side.outlet, endpoint, self._arguments[endpoint.port, endpoint.name], options.value
            )
        outlet, instrument, drums, channel = side.outlet, side.instrument, side.drums, self._channel(endpoint)
        if kind == "refresh" and instrument:
            return targets.ActionTarget(self._context, name, instrument.refresh)
        if kind == "dt1" and instrument:
            address, size, bits = unpack(endpoint.data), endpoint.nibbles or 1, 4 if endpoint.nibbles else 7
            return targets.SysexTarget(
                outlet, endpoint, lambda raw, now: instrument.bare_dt1(address, pack(raw, size, bits), now)
            )
        if kind == "sysex":
            return targets.SysexTarget(outlet, endpoint)
        if endpoint.trait == ("note", ""):
            return targets.PitchTarget(outlet, name, channel, options.length or NOTE_LENGTH, options.velocity)
        latches = bool(options.encoder) or options.mode in ("toggle", "step")
        if kind == "note":
            return NoteTarget(outlet, name, channel, lambda: endpoint.number or 0, latches)
        if kind == "pad" and drums:
            return NoteTarget(outlet, name, channel, lambda: drums.notes_under(endpoint.name)[0], latches)
        if kind == "choke" and drums:
            return targets.ChokeTarget(outlet, name, channel, partial(drums.notes_under, endpoint.name))
        if kind == "pedal" and drums:
            endpoint = endpoint._replace(kind="cc", number=drums.pedal_controller)
        # A fixed value on a plain controller may be a command, such as a DAW's record button.
        lasting = options.value is None or kind != "cc" or side.instrument is not None
        return targets.ChannelTarget(outlet, endpoint, channel, lasting)

    # Scenes and instruments

    def _entry(self, scene: Scene) -> Entry:
        loads, ports = dict(scene.loads), {}
        for name in dict.fromkeys([*(setting.target.port for setting in scene.settings), *loads]):
            settings = [setting for setting in scene.settings if setting.target.port == name]
            fixed = [Options(value=s.value if s.target.kind == "osc" else None) for s in settings]
            steps = [
                SceneStep(s, self._target(s.target, options))
                for s, options in zip(settings, fixed, strict=True)
            ]
            side = self._sides[name]
            outlet, instrument = (
                (side.outlet, side.instrument) if isinstance(side, MidiSide) else (None, None)
            )
            ports[name] = PortEntry.of(outlet, instrument, steps, loads.get(name, ()))
        return Entry(ports, scene.fade)

    def _follow_pad_notes(self, side: MidiSide) -> None:
        drums, name, device = side.drums, side.port.name, side.port.device
        if not (drums and device and name in self._program.needs.pads):
            return
        pads = device.facts.pads.items()
        drums.note_sources = {
            pad: self._parameter(name, facts.parameter) for pad, facts in pads if facts.parameter
        }

        def reread(_now: float) -> None:
            if drums.read_notes():
                side.inlet.reset()

        for source in drums.note_sources.values():
            self._watch(source, reread)

    def _blocks(self, side: MidiSide) -> frozenset[tuple[str, int]]:
        """What has to be read for the parameters in use to be known."""
        device, places = side.port.device, set()
        assert device
        for name in self._program.parameters.get(side.port.name, ()):
            parameter, selected = device.get(name), name.startswith(f"{KIT}.")
            assert parameter
            related = [parameter, *device.selectors(parameter.block)]
            if selected:
                related.append(device.find(KIT))
            if not parameter.block.readable and (twin := device.get(device.twins.get(name, ""))):
                related.append(twin)
            places |= {
                place_of(each.block, device if selected else None) for each in related if each.block.size
            }
        return frozenset(places)
