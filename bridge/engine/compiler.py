"""From a mapping to routes and targets. It changes nothing that is playing, so it runs beside the music."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from bridge.devices.device import KIT
from bridge.engine.context import Context
from bridge.engine.inputs.control import Route
from bridge.engine.inputs.lfo import Lfo
from bridge.engine.inputs.osc_input import OscForward
from bridge.engine.instruments.instrument import place_of
from bridge.engine.ports import MidiPortState, OscPortState, PortState
from bridge.engine.rules.buttons import Button, HoldButton, NoteButton, StepButton, ToggleButton, ValueButton
from bridge.engine.rules.conditions import Check, LastValue
from bridge.engine.rules.feedback import Feedback, MidiFeedback, OscFeedback, Touch
from bridge.engine.rules.forwards import Forward
from bridge.engine.rules.glides import Glides
from bridge.engine.rules.index import TOP, RuleIndex
from bridge.engine.rules.knobs import ControlRoute, EncoderRoute, KnobRoute, TakeoverRoute
from bridge.engine.scenes import Entry, PortEntry, SceneValue
from bridge.engine.targets import messages as targets
from bridge.engine.targets.messages import NoteTarget, Target
from bridge.engine.targets.parameter import ParameterTarget
from bridge.engine.timers import Action
from bridge.mapping.implied import NOTE_LENGTH
from bridge.mapping.model import Condition, Endpoint, Mapping, Options, Rule, Scene
from bridge.mapping.needs import Needs, needs_of
from bridge.mapping.scales import SceneScale
from bridge.midi.sysex import pack, unpack

_MODES = {"hold": HoldButton, "toggle": ToggleButton, "step": StepButton}
_SHOWABLE = ("cc", "cc14", "nrpn", "rpn", "note", "bend", "pressure", "key-pressure", "osc")


@dataclass
class CompiledMapping:
    """A mapping, ready to be installed."""

    mapping: Mapping
    ports: dict[str, PortState]
    needs: Needs
    scenes: tuple[str, ...]
    index: RuleIndex = field(default_factory=RuleIndex)
    watchers: dict[object, list[Action]] = field(default_factory=dict)
    entries: list[Entry] = field(default_factory=list)
    lfos: list[tuple[int, Lfo]] = field(default_factory=list)
    lingering: list[tuple[int, ControlRoute]] = field(default_factory=list)
    feedbacks: dict[str, list[Feedback]] = field(default_factory=dict)
    scene_feedbacks: dict[str, list[Feedback]] = field(
        default_factory=dict
    )  # those that a scene change may alter
    parameters: dict[str, dict[str, ParameterTarget]] = field(default_factory=dict)
    named: dict[tuple[str, str], None] = field(default_factory=dict)  # parameters, as the player wrote them
    blocks: dict[str, frozenset[tuple[str, int]]] = field(default_factory=dict)

    def take_apart(self) -> list[object]:
        """Once it has been replaced: its many parts, with their cycles cut, to be freed one by one."""
        pieces: list[object] = [*self.mapping.all_rules(), *self.watchers.values(), *self.index.take_apart()]
        for feedbacks in self.feedbacks.values():
            for feedback in feedbacks:
                feedback.retire()
            pieces += feedbacks
        return pieces


class Compiler:
    def __init__(
        self,
        context: Context,
        glides: Glides,
        mapping: Mapping,
        ports: dict[str, PortState],
        enter: Callable[[int, float], None],
        panic: Callable[[float], None],
    ) -> None:
        self._context, self._glides, self._ports = context, glides, ports
        self._program = CompiledMapping(mapping, ports, needs_of(mapping), tuple(mapping.scenes))
        self._index = self._program.index
        self._scene = targets.SceneTarget(context, SceneScale(tuple(mapping.scenes)), enter)
        self._panic = targets.ActionTarget(context, "panic", panic)
        self._feedbacks: dict[Endpoint, Feedback] = {}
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

    def compile(self) -> CompiledMapping:
        program = self._program
        for rule in program.mapping.rules:
            self._add(TOP, rule)
        for number, scene in enumerate(program.mapping.scenes.values()):
            for rule in scene.rules:
                self._add(number, rule)
            program.entries.append(self._entry(scene))
        for state in self._ports.values():
            if isinstance(state, MidiPortState) and state.instrument:
                self._follow_pad_notes(state)
                program.blocks[state.port.name] = self._blocks(state)
        return program

    def _midi(self, port: str) -> MidiPortState:
        state = self._ports[port]
        assert isinstance(state, MidiPortState)
        return state

    def _watch(self, target: Target, watcher: Action) -> None:
        self._program.watchers.setdefault(target.subject(), []).append(watcher)

    # Rules

    def _add(self, scene: int, rule: Rule) -> None:
        checks = [self._check(scene, condition) for condition in rule.options.when]
        source = rule.source
        route = self._forward(rule, checks) if rule.forwards else self._route(scene, rule, checks)
        if source.kind == "lfo":
            self._add_lfo(scene, route)
            return
        self._index.add(scene, source, route)
        if source.kind == "parameter" and source not in self._followed:
            self._followed.add(source)
            subject = self._parameter(source.port, source.name)
            self._watch(subject, partial(self._midi(source.port).input.handlers.parameter_changed, subject))
        shows = source.kind in _SHOWABLE or source.match_key == ("program", "")
        if isinstance(route, ControlRoute) and rule.options.feedback and shows:
            self._add_feedback(scene, route)

    def _forward(self, rule: Rule, checks: list[Check]) -> Route:
        state = self._ports[rule.target.port]
        return (
            OscForward(rule, checks, state.output)
            if isinstance(state, OscPortState)
            else Forward(rule, checks, state.output)
        )

    def _route(self, scene: int, rule: Rule, checks: list[Check]) -> ControlRoute:
        options, target = rule.options, self._target(rule.target, rule.options)
        kind: type[ControlRoute]
        if options.encoder:
            kind = EncoderRoute
        elif isinstance(target, NoteTarget) and options.mode in ("", "hold"):
            kind = NoteButton
        elif options.value is not None:
            kind = ValueButton
        elif options.mode or options.press:
            kind = _MODES[options.mode or "hold"]
        else:
            kind = KnobRoute if options.takeover == "jump" else TakeoverRoute
        route = kind(rule, checks, target, self._glides)
        if route.lingers:
            self._program.lingering.append((scene, route))
        if isinstance(route, Button):
            route.waits_for_double = rule.source in self._doubled
        return route

    def _add_lfo(self, scene: int, route: Route) -> None:
        lfo = Lfo(self._context, route)
        self._program.lfos.append((scene, lfo))
        for check in route.checks:
            self._watch(check.subject, lfo.review)
        if route.rule.source.clocks:
            self._index.listen(Endpoint(route.rule.options.clock, "clock"), lfo)

    def _check(self, scene: int, condition: Condition) -> Check:
        endpoint = condition.endpoint
        if endpoint.kind in ("scene", "parameter", "dt1"):
            return Check(self._target(endpoint, Options()), condition)
        latches = self._ports[endpoint.port].latches
        latch = latches.setdefault(endpoint, LastValue(self._context, endpoint))
        self._index.listen(endpoint, latch)
        self._index.add(scene, endpoint, None)
        return Check(latch, condition)

    def _add_feedback(self, scene: int, route: ControlRoute) -> None:
        rule, program = route.rule, self._program
        source, state = rule.source._replace(argument=1), self._ports[rule.source.port]
        feedback = self._feedbacks.get(source)
        if feedback is None:
            if isinstance(state, OscPortState):
                feedback = OscFeedback(
                    state.feedback_queue, self._index, source, state.output, rule.implied_by == "bridge"
                )
            else:
                feedback = MidiFeedback(state.feedback_queue, self._index, source, state.output)
            self._feedbacks[source] = feedback
            program.feedbacks.setdefault(source.port, []).append(feedback)
        if scene != TOP and not any(n != TOP for each in feedback.routes for n, _ in each):
            program.scene_feedbacks.setdefault(source.port, []).append(feedback)
        feedback.add(scene, route)
        if rule.source not in self._touches:
            self._touches.add(rule.source)
            self._index.listen(rule.source, Touch(feedback, rule.source))
        for subject in [route.target, *(check.subject for check in route.checks)]:
            self._watch(subject, feedback.changed)
        target = rule.target
        if target.kind in _SHOWABLE and target.kind != "note" and target not in self._followed:
            self._followed.add(target)  # a DAW's own changes come back on the same controller
            heard = target if target.kind == "osc" else target._replace(channel=self._channel(target) + 1)
            self._index.listen(heard, LastValue(self._context, heard, route.target.cell))

    # Targets

    def _channel(self, endpoint: Endpoint) -> int:
        return (endpoint.channel or self._midi(endpoint.port).port.channel) - 1

    def _parameter(self, port: str, name: str) -> ParameterTarget:
        state = self._midi(port)
        assert state.instrument
        if name not in state.parameters:
            state.parameters[name] = ParameterTarget(state.instrument, name)
        self._program.parameters.setdefault(port, {})[name] = state.parameters[name]
        return state.parameters[name]

    def _target(self, endpoint: Endpoint, options: Options) -> Target:
        kind, name = endpoint.kind, str(endpoint)
        if kind in ("scene", "panic"):
            return self._scene if kind == "scene" else self._panic
        if kind == "parameter":
            return self._parameter(endpoint.port, endpoint.name)
        state = self._ports[endpoint.port]
        if isinstance(state, OscPortState):
            return targets.OscTarget(
                state.output, endpoint, self._arguments[endpoint.port, endpoint.name], options.value
            )
        output, instrument, drums, channel = (
            state.output,
            state.instrument,
            state.drums,
            self._channel(endpoint),
        )
        if kind == "refresh" and instrument:
            return targets.ActionTarget(self._context, name, instrument.refresh)
        if kind == "dt1" and instrument:
            address, size, bits = unpack(endpoint.data), endpoint.nibbles or 1, 4 if endpoint.nibbles else 7
            return targets.SysexTarget(
                output, endpoint, lambda raw, now: instrument.bare_dt1(address, pack(raw, size, bits), now)
            )
        if kind == "sysex":
            return targets.SysexTarget(output, endpoint)
        if endpoint.match_key == ("note", ""):
            return targets.PitchTarget(output, name, channel, options.length or NOTE_LENGTH, options.velocity)
        latches = bool(options.encoder) or options.mode in ("toggle", "step")
        if kind == "note":
            return NoteTarget(output, name, channel, lambda: endpoint.number or 0, latches)
        if kind == "pad" and drums:
            return NoteTarget(output, name, channel, lambda: drums.notes_under(endpoint.name)[0], latches)
        if kind == "choke" and drums:
            return targets.ChokeTarget(output, name, channel, partial(drums.notes_under, endpoint.name))
        if kind == "pedal" and drums:
            endpoint = endpoint._replace(kind="cc", number=drums.pedal_controller)
        # A fixed value on a plain controller may be a command, such as a DAW's record button.
        lasting = options.value is None or kind != "cc" or state.instrument is not None
        return targets.ChannelTarget(output, endpoint, channel, lasting)

    # Scenes and instruments

    def _entry(self, scene: Scene) -> Entry:
        loads, ports = dict(scene.loads), {}
        for name in dict.fromkeys([*(setting.target.port for setting in scene.settings), *loads]):
            settings = [setting for setting in scene.settings if setting.target.port == name]
            fixed = [Options(value=s.value if s.target.kind == "osc" else None) for s in settings]
            steps = [
                SceneValue(s, self._target(s.target, options))
                for s, options in zip(settings, fixed, strict=True)
            ]
            state = self._ports[name]
            output, instrument = (
                (state.output, state.instrument) if isinstance(state, MidiPortState) else (None, None)
            )
            ports[name] = PortEntry.of(output, instrument, steps, loads.get(name, ()))
        return Entry(ports, scene.fade)

    def _follow_pad_notes(self, state: MidiPortState) -> None:
        drums, name, device = state.drums, state.port.name, state.port.device
        if not (drums and device and name in self._program.needs.pads):
            return
        pads = device.facts.pads.items()
        drums.note_sources = {
            pad: self._parameter(name, facts.parameter) for pad, facts in pads if facts.parameter
        }

        def reread(_now: float) -> None:
            if drums.read_notes():
                state.input.reset()

        for source in drums.note_sources.values():
            self._watch(source, reread)

    def _blocks(self, state: MidiPortState) -> frozenset[tuple[str, int]]:
        """What has to be read for the parameters in use to be known."""
        device, places = state.port.device, set()
        assert device
        for name in self._program.parameters.get(state.port.name, ()):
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
