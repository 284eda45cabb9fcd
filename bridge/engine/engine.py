"""The engine's face to its hosts. None of it is thread-safe but `prepare`: a live host holds one lock."""

from collections import deque
from collections.abc import Callable, Hashable, Iterator, Sequence

from bridge.engine.compiler import CompiledMapping, Compiler
from bridge.engine.context import Context, Event
from bridge.engine.inputs.keys import Handler
from bridge.engine.outputs.midi_output import Send
from bridge.engine.outputs.osc_output import OscSend
from bridge.engine.ports import MidiPortState, OscPortState, PortState, port_states
from bridge.engine.rules.glides import Glides
from bridge.engine.rules.index import TOP
from bridge.engine.rules.knobs import ControlRoute
from bridge.engine.scenes import Scenes
from bridge.mapping.endpoints import Names
from bridge.mapping.model import Mapping
from bridge.osc.packets import Argument

OscHandler = Callable[[str, Sequence[Argument], float, Hashable | None], None]

_INPUT_WAIT = 0.2  # a drum module's input is opened just after its output, and its undo file needs both


class Engine:
    """Make it, plug in the ports that are there, then `start`."""

    def __init__(self, mapping: Mapping, trace: "deque[Event] | None" = None) -> None:
        self.context = Context(trace)
        self.timers, self.notices = self.context.timers, self.context.notices
        self.ports: dict[str, PortState] = {}
        self._glides = Glides(self.context)
        self._scenes = Scenes(self.context, self._glides)
        self._inputs: set[str] = set()
        self._returned: set[str] = set()  # outputs that are still to be given their latest values
        self._replayer = self.context.timer(self._replay)
        self.started = self._switching = False
        self.started_at = 0.0
        self.program = self.prepare(mapping)
        self.install(self.program, 0)

    @property
    def mapping(self) -> Mapping:
        return self.program.mapping

    @property
    def scene(self) -> str | None:
        number = self.context.scene.value
        names = self.program.scenes  # read with no lock, so a reload may be half done
        return names[number] if number is not None and number < len(names) else None

    def midi_ports(self) -> Iterator[MidiPortState]:
        return (state for state in self.ports.values() if isinstance(state, MidiPortState))

    def _midi(self, port: str) -> MidiPortState:
        state = self.ports[port]
        assert isinstance(state, MidiPortState)
        return state

    def _osc(self, port: str) -> OscPortState:
        state = self.ports[port]
        assert isinstance(state, OscPortState)
        return state

    # Loading

    def prepare(self, mapping: Mapping) -> CompiledMapping:
        """The slow part of a reload."""
        ports = port_states(self.context, mapping.ports, self.ports)
        return Compiler(self.context, self._glides, mapping, ports, self._enter, self.panic).compile()

    def install(self, program: CompiledMapping, now: float) -> None:
        old, old_ports, scene = self.program, self.ports, self.scene
        self.context.traced_at = now
        self.context.forget_said()
        for _, lfo in old.lfos:
            lfo.enable(False, now)
        for name, state in old_ports.items():
            if type(program.ports.get(name)) is not type(state):
                self.unplug_input(name, now)
                self.unplug_output(name, now)
                state.input.close()  # its port stays open a moment longer
        old.index.installed, program.index.installed = False, True
        self.program, self.ports, self.context.watchers = program, program.ports, program.watchers
        for name, state in program.ports.items():
            before = old_ports.get(name)
            state.feedback_queue.install(program.feedbacks.get(name, ()), now)
            if isinstance(state, MidiPortState):
                self._install_midi(state, before if isinstance(before, MidiPortState) else None, now)
            else:
                state.output.port, state.input.index = state.port, program.index
        if self.started:
            self._resume_scene(old, scene, now)

    def _install_midi(self, state: MidiPortState, old: MidiPortState | None, now: float) -> None:
        name, handlers, instrument = state.port.name, state.input.handlers, state.instrument
        reports = state.reports if name in self.program.needs.instruments else None
        if old and old.drums and state.drums:
            old.drums.pedal.flush(now)
            state.drums.pedal.position = old.drums.pedal.position
        state.output.port, state.output.observe = state.port, reports.observe if reports else None
        handlers.index, handlers.drums, handlers.reports = self.program.index, state.drums, reports
        if old and old.instrument and old.instrument is not instrument:
            old.instrument.reader.stop()
        if instrument is None:
            return
        kept = old if old and old.instrument is instrument else None
        if kept and kept.port.pace != state.port.pace:
            instrument.memory.unbind("", now)
        assumed = {setting[1:] for setting in kept.port.assume} if kept else set()
        instrument.assume([setting for setting in state.port.assume if setting[1:] not in assumed], now)
        instrument.use(self.program.blocks[name], now)
        instrument.memory.bind_soon(self.program.parameters.get(name, {}).values(), now)
        if state.drums:
            state.drums.read_notes()
        self._read_if_able(state, now)

    def _resume_scene(self, old: CompiledMapping, scene: str | None, now: float) -> None:
        names = self.program.scenes
        self._apply_scene(names.index(scene) if scene in names else 0 if names else None, old, now)
        if scene in names:
            before = old.entries[old.scenes.index(scene)]
            self._scenes.resume(self.program.entries[names.index(scene)], before, now)
        elif names:
            if scene:
                self.context.say(f"the scene '{scene}' is no longer in the mapping, so '{names[0]}' is on")
            self._scenes.enter(self.program.entries[0], now)

    def start(self, now: float, scene: str | None = None) -> None:
        """Enter the first scene, or the one named, and begin to read the instruments."""
        self.started = True
        self.started_at = self.context.traced_at = now
        self._replay(now)
        for state in self.midi_ports():  # first, as the scene's writes may need reading for the undo file
            self._read_if_able(state, now)
        if scene is not None or self.mapping.scenes:
            self.enter(scene or next(iter(self.mapping.scenes)), now)
        else:
            self._apply_scene(None, self.program, now)

    # Scenes

    def enter(self, scene: str, now: float) -> None:
        self.context.traced_at = now
        self._enter(self.program.scenes.index(Names({}, self.mapping.scenes).scene(scene)), now)

    def _enter(self, number: int, now: float) -> None:
        if self._switching:
            self.context.why("a scene that is being entered cannot select another")
            return
        self._switching = True
        try:
            self._apply_scene(number, self.program, now)
            self.context.note("scene", "", self.scene)
            self._scenes.enter(self.program.entries[number], now)
        finally:
            self._switching = False

    def _apply_scene(self, number: int | None, old: CompiledMapping, now: float) -> None:
        program = self.program
        program.index.scene = TOP if number is None else number
        scenes = (TOP, program.index.scene)
        for name, state in self.ports.items():
            state.input.reset()
            state.feedback_queue.catch_up(program.scene_feedbacks.get(name, ()), now)
        self.context.store(self.context.scene, number, None, now)
        for scene, lfo in program.lfos:
            lfo.enable(scene in scenes, now)
        can_end = {route.rule.target for scene, route in program.lingering if scene in scenes}
        _end_lingering([route for _, route in old.lingering if route.rule.target not in can_end], now)

    # Ports

    def midi_handler(self, port: str) -> Handler:
        return self.context.traced(port, self._midi(port).input.handle)

    def osc_handler(self, port: str) -> OscHandler:
        handle, context = self._osc(port).input.handle, self.context

        def noting(address: str, arguments: Sequence[Argument], now: float, peer: Hashable | None) -> None:
            context.traced_at = now
            context.note("in", port, (address, arguments))
            handle(address, arguments, now, peer)

        return handle if context.trace is None else noting

    def plug_output(self, port: str, send: Send, now: float) -> None:
        state, self.context.traced_at = self._midi(port), now
        state.output.plug(send, now)
        state.feedback_queue.show_all(now)
        self._read_if_able(state, now)
        self._returned.add(port)
        if state.port.device and state.port.device.facts.stored and port not in self._inputs:
            self._replayer.at(now + _INPUT_WAIT)
        else:
            self._replay(now, port)

    def _replay(self, now: float, only: str | None = None) -> None:
        for state in self.midi_ports():
            if state.port.name in self._returned and only in (None, state.port.name):
                self._returned.remove(state.port.name)
                with state.output.in_turn():
                    (state.instrument or state.output).replay(now)

    def plug_input(self, port: str, now: float) -> None:
        self._inputs.add(port)
        self.context.traced_at = now
        self._read_if_able(self._midi(port), now)
        self._replay(now, port)

    def plug_osc(self, port: str, send: OscSend, now: float) -> None:
        self._osc(port).output.plug(send)
        self.joined(port, now)

    def joined(self, port: str, now: float) -> None:
        """A tablet has been heard for the first time, or after a long while."""
        self.ports[port].feedback_queue.show_all(now)

    def _read_if_able(self, state: MidiPortState, now: float) -> None:
        name, instrument = state.port.name, state.instrument
        able = self.started and name in self._inputs and state.output.connected and not self.context.ending
        if instrument and able and name in self.program.needs.read and not instrument.reader.listening:
            instrument.start_reading(now)
            self._scenes.try_again(now)

    def unplug_input(self, port: str, now: float) -> None:
        state, self.context.traced_at = self.ports[port], now
        self._inputs.discard(port)
        state.input.let_go(now)
        _end_lingering([c for _, c in self.program.lingering if c.rule.source.port == port], now)
        for latch in list(state.latches.values()):
            latch.let_go(now)
        if isinstance(state, MidiPortState) and state.instrument:
            state.instrument.unplugged(now)

    def unplug_output(self, port: str, now: float) -> None:
        state, self.context.traced_at = self.ports[port], now
        if isinstance(state, OscPortState):
            state.output.unplug()
            return
        state.output.unplug(now)
        if state.instrument:
            state.instrument.unplugged(now)

    # Time, and the end

    def wake(self, now: float) -> bool:
        """Do one thing that is due; False if nothing is. `timers.next_due()` says when to call."""
        self.context.traced_at = now
        return self.timers.run_next(now)

    def panic(self, now: float) -> None:
        self._glides.clear()
        self._scenes.abandon()
        for state in self.midi_ports():
            if state.instrument:
                state.instrument.panic(now)
            if state.port.name in self.program.needs.played:
                state.output.panic(now)

    def wind_down(self, now: float) -> None:
        """Stop what would go on for ever: LFOs and polling."""
        self.context.ending = True
        for _, lfo in self.program.lfos:
            lfo.review(now)

    def stop(self, now: float) -> None:
        """Let everything go. Keep waking the engine while it is `sending`, so that last values arrive."""
        self.wind_down(now)
        self._glides.finish(now)  # while the kit is still known
        for name, state in self.ports.items():
            self.unplug_input(name, now)
            state.input.close()
        self._glides.finish(now)
        for state in self.midi_ports():
            state.output.release(now)

    @property
    def sending(self) -> bool:
        return any(state.output.pacer.waiting and state.output.connected for state in self.midi_ports())


def _end_lingering(routes: Sequence[ControlRoute], now: float) -> None:
    """Not a pedal that a foot is holding, nor a value that a scene has set."""
    for route in routes:
        writer = route.target.cell.writer
        if isinstance(writer, ControlRoute) and writer.lingers:
            writer.return_to_rest(now)
