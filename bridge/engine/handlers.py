"""What each kind of MIDI message from one port sets going."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import TypeVar

from bridge.engine.assembly import Numbered, Pair
from bridge.engine.context import Context
from bridge.engine.controls import Control, Follow
from bridge.engine.drums import Drums
from bridge.engine.forwarding import Forward, Subject
from bridge.engine.junction import Junction, Route
from bridge.engine.keys import Choke, Handler, Key, KeyPressure
from bridge.engine.reports import Reports
from bridge.engine.system_messages import SystemMessages
from bridge.engine.targets import Target
from bridge.engine.wiring import Wiring
from bridge.mapping.endpoints import levels
from bridge.mapping.model import Trait
from bridge.midi import messages as midi
from bridge.midi.messages import BEND, CC, KEY_PRESSURE, NOTE_OFF, NOTE_ON, PRESSURE, PROGRAM, Message

_J = TypeVar("_J", bound=Junction)
_ANYTHING: Trait = ("port", "")


class Handlers:
    def __init__(self, context: Context, port: str) -> None:
        self.wiring = Wiring()
        self.drums: Drums | None = None
        self.reports: Reports | None = None
        self._context, self._port = context, port
        self._system = SystemMessages(context, port)
        self._junctions: dict[Hashable, Junction] = {}
        self._pairs: dict[Hashable, Pair] = {}
        self._numbered: dict[int, Numbered] = {}
        self._ends: dict[Hashable, tuple[Pair, Junction] | None] = {}  # of the NRPNs met since the last reset

    def reset(self) -> None:
        self._ends.clear()

    def let_go(self, now: float, channel: int | None = None) -> None:
        """Pedals before keys, or the notes would ring on. With a channel, only its keys."""
        for junction in sorted(self._junctions.values(), key=lambda each: isinstance(each, Key)):
            if channel is None or (isinstance(junction, Key) and junction.channel == channel):
                junction.let_go(now)

    def system(self, message: bytes, now: float) -> None:
        self._system.hear(message, now, self.wiring, self.reports)

    def made_for(self, status: int, key: int) -> dict[int, Handler]:
        """By status: a note's on and off are made together."""
        kind, channel = status & 0xF0, status & 15
        if kind in (NOTE_ON, NOTE_OFF):
            on, off = self._key(channel, key).handlers()
            return {NOTE_ON | channel: on, NOTE_OFF | channel: off}
        if kind == KEY_PRESSURE:
            return {status: self._key_pressure(channel, key)}
        if kind == CC:
            return {status: self._controller(channel, key)}
        return {status: self._program(channel, key) if kind == PROGRAM else self._wheel(status)}

    def _junction(self, key: Hashable, channel: int, make: Callable[[], _J]) -> _J:
        if key not in self._junctions:
            self._junctions[key] = make()
            self._junctions[key].channel = channel + 1
        return self._junctions[key]  # type: ignore[return-value]

    def _wire(
        self,
        junction: Junction,
        subject: Subject,
        make_pass: Callable[[Forward], Route | None],
        wanted: Callable[[Route], bool] = lambda route: True,
    ) -> None:
        wiring, routes = self.wiring, []
        for route in filter(wanted, wiring.routes(self._port, subject.traits, subject.channel)):
            if not isinstance(route, Forward):
                routes.append(route)
            elif self._for(route, subject).passes(route.rule) and (made := make_pass(route)):
                routes.append(made)
        junction.wire(routes, wiring.listeners(self._port, subject.traits, subject.channel))

    def _for(self, forward: Forward, subject: Subject) -> Subject:
        traits = [*subject.traits, *subject.part_of]
        return subject._replace(
            mapped=self.wiring.is_mapped(self._port, traits, subject.channel, forward.rule)
        )

    def _keyed(self, kind: str, drum_kind: str, channel: int, note: int) -> Subject:
        pad = self.drums.pad_at(channel, note) if self.drums else ""
        names = ["", *levels(pad)] if pad else []
        traits = [_ANYTHING, (kind, ""), (kind, note), *((drum_kind, name) for name in names)]
        return Subject(traits, channel + 1, pad=pad)

    # Notes

    def _bare_key(self, channel: int, note: int) -> Key:
        return self._junction(("note", channel, note), channel, partial(Key, self._context))

    def _key(self, channel: int, note: int) -> Key:
        key = self._bare_key(channel, note)
        subject, drums = self._keyed("note", "pad", channel, note), self.drums
        pressure = self._keyed("key-pressure", "choke", channel, note)

        def note_pass(forward: Forward) -> Route | None:
            source = forward.rule.source
            covers = source.kind != "note" or source.number is not None or bool(subject.pad)
            follows = self._for(forward, pressure) if covers else None
            made = forward.note_pass(channel, note, subject.pad, follows, self._pedal_position)
            if made and subject.pad:
                grabs = self.wiring.routes(self._port, [("choke", levels(subject.pad)[-1])], channel + 1)
                made.chokes = [r for r in grabs if r.rule.implied_by and r.rule.place == forward.rule.place]
            return made

        self._wire(key, subject, note_pass)
        key.gate = drums.gate(subject.pad) if drums and subject.pad else None
        return key

    def _pedal_position(self) -> int:
        return self.drums.pedal.position if self.drums else 0

    def _key_pressure(self, channel: int, note: int) -> Handler:
        key = self._bare_key(channel, note)
        junction = self._junction(
            ("pressure", channel, note), channel, partial(KeyPressure, self._context, key)
        )
        subject, played = (
            self._keyed("key-pressure", "choke", channel, note),
            self._keyed("note", "pad", channel, note),
        )

        def pressure_pass(forward: Forward) -> Route | None:
            with_notes = forward.rule.source.kind == "port" and self._for(forward, played).passes(
                forward.rule
            )
            return forward.pressure_pass(channel, note, self._for(forward, subject), with_notes)

        def own(route: Route) -> bool:
            return isinstance(route, Forward) or route.rule.source.kind != "choke"

        self._wire(junction, subject, pressure_pass, own)
        if not (subject.pad and self.drums):
            return lambda message, now: junction.fire(message[2], now)
        cymbal = levels(subject.pad)[-1]
        choke = self._junction(("choke", channel, cymbal), channel, partial(Choke, self._context))
        choke.keys = [self._bare_key(channel, each) for each in self.drums.notes_under(cymbal)]
        names = {name for pad in self.drums.notes if cymbal in levels(pad) for name in levels(pad)}
        grab = Subject([("choke", name) for name in ["", *names]], channel + 1)
        self._wire(choke, grab, lambda forward: None)

        def press(message: Message, now: float) -> None:
            junction.fire(message[2], now)
            choke.press(message[2], now)

        return press

    # Controllers

    def _controller(self, channel: int, number: int) -> Handler:
        wiring, port, drums = self.wiring, self._port, self.drums
        steps: list[Callable[[int, float], None]] = []
        junction = None
        if number in midi.PARAMETER_NUMBER_CCS and wiring.has_numbered(port):
            steps.append(self._parameter_number(channel, number))
        elif drums and number == drums.pedal_controller and drums.hears(channel + 1):
            steps.append(partial(drums.pedal.move, self._plain_controller(channel, number, [("pedal", "")])))
        else:
            junction = self._plain_controller(channel, number)
            steps.append(junction.fire)
        if number < 64 and (pair := self._pair(("cc14", number % 32), channel)):
            steps.append(pair.hear_msb if number < 32 else pair.hear_lsb)
        if number in (midi.ALL_NOTES_OFF, midi.ALL_SOUND_OFF):
            steps.append(lambda _, now: self.let_go(now, channel + 1))
        if number == midi.RESET_CONTROLLERS:
            steps.append(lambda *_: self._numbered_on(channel).deselect())
        if len(steps) == 1 and not self.reports:
            if junction and type(only := junction.only_route) is Follow:
                return only.shortcut(junction)
            step = steps[0]
            return lambda message, now: step(message[2], now)
        reports = self.reports

        def handle(message: Message, now: float) -> None:
            for step in steps:
                step(message[2], now)
            if reports:
                reports.hear(message, now)

        return handle

    def _plain_controller(
        self, channel: int, number: int, more: Sequence[Trait] = (), unclaimed: bool | None = None
    ) -> Junction:
        """With `unclaimed`, only the rules that do or do not give way to an NRPN rule."""
        make = partial(Junction, self._context, springs=number in midi.PEDALS)
        junction = self._junction(("cc", channel, number, unclaimed), channel, make)
        halves: list[Trait] = [("cc14", number % 32)] if number < 64 else []
        subject = Subject([_ANYTHING, ("cc", ""), ("cc", number), *more], channel + 1, part_of=halves)

        def wanted(route: Route) -> bool:
            gives_way = not route.rule.forwards or any(p.kind == "mapped" for p in route.rule.options.drop)
            return unclaimed in (None, gives_way)

        self._wire(junction, subject, lambda forward: forward.message_pass(CC | channel, number), wanted)
        return junction

    def _pair(self, trait: Trait, channel: int) -> Pair | None:
        """None if nothing uses it."""
        routes = self.wiring.routes(self._port, [trait], channel + 1)
        listeners = self.wiring.listeners(self._port, [trait], channel + 1)
        if not (routes or listeners):
            return None
        junction = self._junction((trait, channel), channel, partial(Junction, self._context, top=16383))
        junction.wire([r for r in routes if not r.rule.source.narrow], [x for x in listeners if not x.narrow])
        pair = self._pairs.setdefault((trait, channel), Pair(junction))
        pair.lsb_first = any(route.rule.source.lsb_first for route in routes)
        return pair

    def _numbered_on(self, channel: int) -> Numbered:
        return self._numbered.setdefault(channel, Numbered(partial(self._numbered_ends, channel)))

    def _parameter_number(self, channel: int, number: int) -> Callable[[int, float], None]:
        numbered = self._numbered_on(channel)
        always = self._plain_controller(channel, number, unclaimed=False)
        others = {n: self._plain_controller(channel, n, unclaimed=True) for n in midi.PARAMETER_NUMBER_CCS}

        def hear(value: int, now: float) -> None:
            always.fire(value, now)
            for controller, byte in numbered.hear(number, value, now):
                others[controller].fire(byte, now)

        return hear

    def _numbered_ends(self, channel: int, kind: str, number: int) -> tuple[Pair, Junction] | None:
        key, trait = (channel, kind, number), (kind, number)
        if key not in self._ends:
            if not (pair := self._pair(trait, channel)):
                return None
            narrow = self._junction((trait, channel, 7), channel, partial(Junction, self._context))
            routes = self.wiring.routes(self._port, [trait], channel + 1)
            listeners = self.wiring.listeners(self._port, [trait], channel + 1)
            narrow.wire([r for r in routes if r.rule.source.narrow], [x for x in listeners if x.narrow])
            self._ends[key] = pair, narrow
        return self._ends[key]

    # The rest

    def _program(self, channel: int, number: int) -> Handler:
        junction = self._junction(("program", channel, number), channel, partial(Junction, self._context))
        subject = Subject([_ANYTHING, ("program", ""), ("program", number)], channel + 1)
        self._wire(junction, subject, lambda forward: forward.message_pass(PROGRAM | channel, None))

        def change(message: Message, now: float) -> None:
            if self.reports:  # first, so that a scene which it selects starts from the new patch
                self.reports.hear(message, now)
            junction.tap(number, now)

        return change

    def _wheel(self, status: int) -> Handler:
        bends = status & 0xF0 == BEND
        rest, top = (midi.BEND_CENTRE, 16383) if bends else (0, 127)
        junction = self._junction(
            status, status & 15, partial(Junction, self._context, rest, top, springs=True)
        )
        subject = Subject([_ANYTHING, ("bend" if bends else "pressure", "")], (status & 15) + 1)
        self._wire(junction, subject, lambda forward: forward.message_pass(status, None))
        if status & 0xF0 == PRESSURE:
            return lambda message, now: junction.fire(message[1], now)
        return lambda message, now: junction.fire(message[2] << 7 | message[1], now)

    def parameter_changed(self, source: Target, now: float) -> None:
        """A parameter as a source. A rule that would write a value now being followed is in a loop."""
        value = source.cell.value if source.bind() else None
        junction = self._junction(source.name, 0, partial(Junction, self._context))
        if value is None or value == junction.value:
            junction.value = value
            return
        scale, routes = source.scale, self.wiring.routes(self._port, [("parameter", source.name)])
        controls = [r for r in routes if isinstance(r, Control) and not r.target.cell.busy]
        for control in controls:
            control.fit_source(scale)
        if scale.values:
            junction.rest = scale.values[0] if scale.centre is None else scale.centre
            junction.top = max(scale.values[0], scale.values[-1]) + 1  # a parameter is never a held button
        junction.wire(controls, ())
        junction.fire(value, now)
