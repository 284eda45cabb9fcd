"""The engine's face to its hosts. None of it is thread-safe but `prepare`: a live host holds one lock."""

from collections import deque
from collections.abc import Callable, Hashable, Iterator, Sequence

from bridge.engine.compiler import Compiler, Program
from bridge.engine.context import Context, Event
from bridge.engine.controls import Control
from bridge.engine.glides import Glides
from bridge.engine.keys import Handler
from bridge.engine.osc_outlet import OscSend
from bridge.engine.outlet import Send
from bridge.engine.rig import MidiSide, OscSide, Side, sides_for
from bridge.engine.scenes import Scenes
from bridge.engine.wiring import TOP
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
        self.sides: dict[str, Side] = {}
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

    def midi_sides(self) -> Iterator[MidiSide]:
        return (side for side in self.sides.values() if isinstance(side, MidiSide))

    def _midi(self, port: str) -> MidiSide:
        side = self.sides[port]
        assert isinstance(side, MidiSide)
        return side

    def _osc(self, port: str) -> OscSide:
        side = self.sides[port]
        assert isinstance(side, OscSide)
        return side

    # Loading

    def prepare(self, mapping: Mapping) -> Program:
        """The slow part of a reload."""
        sides = sides_for(self.context, mapping.ports, self.sides)
        return Compiler(self.context, self._glides, mapping, sides, self._enter, self.panic).compile()

    def install(self, program: Program, now: float) -> None:
        old, old_sides, scene = self.program, self.sides, self.scene
        self.context.traced_at = now
        self.context.forget_said()
        for _, lfo in old.lfos:
            lfo.enable(False, now)
        for name, side in old_sides.items():
            if type(program.sides.get(name)) is not type(side):
                self.unplug_input(name, now)
                self.unplug_output(name, now)
                side.inlet.close()  # its port stays open a moment longer
        old.wiring.installed, program.wiring.installed = False, True
        self.program, self.sides, self.context.watchers = program, program.sides, program.watchers
        for name, side in program.sides.items():
            before = old_sides.get(name)
            side.surface.install(program.mirrors.get(name, ()), now)
            if isinstance(side, MidiSide):
                self._install_midi(side, before if isinstance(before, MidiSide) else None, now)
            else:
                side.outlet.port, side.inlet.wiring = side.port, program.wiring
        if self.started:
            self._resume_scene(old, scene, now)

    def _install_midi(self, side: MidiSide, old: MidiSide | None, now: float) -> None:
        name, handlers, instrument = side.port.name, side.inlet.handlers, side.instrument
        reports = side.reports if name in self.program.needs.instruments else None
        if old and old.drums and side.drums:
            old.drums.pedal.flush(now)
            side.drums.pedal.position = old.drums.pedal.position
        side.outlet.port, side.outlet.observe = side.port, reports.observe if reports else None
        handlers.wiring, handlers.drums, handlers.reports = self.program.wiring, side.drums, reports
        if old and old.instrument and old.instrument is not instrument:
            old.instrument.reader.stop()
        if instrument is None:
            return
        kept = old if old and old.instrument is instrument else None
        if kept and kept.port.pace != side.port.pace:
            instrument.memory.unbind("", now)
        assumed = {setting[1:] for setting in kept.port.assume} if kept else set()
        instrument.assume([setting for setting in side.port.assume if setting[1:] not in assumed], now)
        instrument.use(self.program.blocks[name], now)
        instrument.memory.bind_soon(self.program.parameters.get(name, {}).values(), now)
        if side.drums:
            side.drums.read_notes()
        self._read_if_able(side, now)

    def _resume_scene(self, old: Program, scene: str | None, now: float) -> None:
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
        for side in self.midi_sides():  # first, as the scene's writes may need reading for the undo file
            self._read_if_able(side, now)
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

    def _apply_scene(self, number: int | None, old: Program, now: float) -> None:
        program = self.program
        program.wiring.scene = TOP if number is None else number
        scenes = (TOP, program.wiring.scene)
        for name, side in self.sides.items():
            side.inlet.reset()
            side.surface.catch_up(program.scene_mirrors.get(name, ()), now)
        self.context.store(self.context.scene, number, None, now)
        for scene, lfo in program.lfos:
            lfo.enable(scene in scenes, now)
        can_end = {control.rule.target for scene, control in program.lingering if scene in scenes}
        _end_lingering([control for _, control in old.lingering if control.rule.target not in can_end], now)

    # Ports

    def midi_handler(self, port: str) -> Handler:
        return self.context.traced(port, self._midi(port).inlet.handle)

    def osc_handler(self, port: str) -> OscHandler:
        handle, context = self._osc(port).inlet.handle, self.context

        def noting(address: str, arguments: Sequence[Argument], now: float, peer: Hashable | None) -> None:
            context.traced_at = now
            context.note("in", port, (address, arguments))
            handle(address, arguments, now, peer)

        return handle if context.trace is None else noting

    def plug_output(self, port: str, send: Send, now: float) -> None:
        side, self.context.traced_at = self._midi(port), now
        side.outlet.plug(send, now)
        side.surface.show_all(now)
        self._read_if_able(side, now)
        self._returned.add(port)
        if side.port.device and side.port.device.facts.stored and port not in self._inputs:
            self._replayer.at(now + _INPUT_WAIT)
        else:
            self._replay(now, port)

    def _replay(self, now: float, only: str | None = None) -> None:
        for side in self.midi_sides():
            if side.port.name in self._returned and only in (None, side.port.name):
                self._returned.remove(side.port.name)
                with side.outlet.in_turn():
                    (side.instrument or side.outlet).replay(now)

    def plug_input(self, port: str, now: float) -> None:
        self._inputs.add(port)
        self.context.traced_at = now
        self._read_if_able(self._midi(port), now)
        self._replay(now, port)

    def plug_osc(self, port: str, send: OscSend, now: float) -> None:
        self._osc(port).outlet.plug(send)
        self.joined(port, now)

    def joined(self, port: str, now: float) -> None:
        """A tablet has been heard for the first time, or after a long while."""
        self.sides[port].surface.show_all(now)

    def _read_if_able(self, side: MidiSide, now: float) -> None:
        name, instrument = side.port.name, side.instrument
        able = self.started and name in self._inputs and side.outlet.connected and not self.context.ending
        if instrument and able and name in self.program.needs.read and not instrument.reader.listening:
            instrument.start_reading(now)
            self._scenes.try_again(now)

    def unplug_input(self, port: str, now: float) -> None:
        side, self.context.traced_at = self.sides[port], now
        self._inputs.discard(port)
        side.inlet.let_go(now)
        _end_lingering([c for _, c in self.program.lingering if c.rule.source.port == port], now)
        for latch in list(side.latches.values()):
            latch.let_go(now)
        if isinstance(side, MidiSide) and side.instrument:
            side.instrument.unplugged(now)

    def unplug_output(self, port: str, now: float) -> None:
        side, self.context.traced_at = self.sides[port], now
        if isinstance(side, OscSide):
            side.outlet.unplug()
            return
        side.outlet.unplug(now)
        if side.instrument:
            side.instrument.unplugged(now)

    # Time, and the end

    def wake(self, now: float) -> bool:
        """Do one thing that is due; False if nothing is. `timers.next_due()` says when to call."""
        self.context.traced_at = now
        return self.timers.run_next(now)

    def panic(self, now: float) -> None:
        self._glides.clear()
        self._scenes.abandon()
        for side in self.midi_sides():
            if side.instrument:
                side.instrument.panic(now)
            if side.port.name in self.program.needs.played:
                side.outlet.panic(now)

    def wind_down(self, now: float) -> None:
        """Stop what would go on for ever: LFOs and polling."""
        self.context.ending = True
        for _, lfo in self.program.lfos:
            lfo.review(now)

    def stop(self, now: float) -> None:
        """Let everything go. Keep waking the engine while it is `sending`, so that last values arrive."""
        self.wind_down(now)
        self._glides.finish(now)  # while the kit is still known
        for name, side in self.sides.items():
            self.unplug_input(name, now)
            side.inlet.close()
        self._glides.finish(now)
        for side in self.midi_sides():
            side.outlet.release(now)

    @property
    def sending(self) -> bool:
        return any(side.outlet.pacer.waiting and side.outlet.connected for side in self.midi_sides())


def _end_lingering(controls: Sequence[Control], now: float) -> None:
    """Not a pedal that a foot is holding, nor a value that a scene has set."""
    for control in controls:
        writer = control.target.cell.writer
        if isinstance(writer, Control) and writer.lingers:
            writer.return_to_rest(now)
