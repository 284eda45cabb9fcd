"""What each kind of MIDI message from one port sets going."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import TypeVar

from bridge.engine.context import Context
from bridge.engine.inputs.assembly import Numbered, Pair
from bridge.engine.inputs.control import Control, Route
from bridge.engine.inputs.drums import Drums
from bridge.engine.inputs.keys import Choke, Handler, Key, KeyPressure
from bridge.engine.inputs.system_messages import SystemMessages
from bridge.engine.instruments.reports import Reports
from bridge.engine.rules.forwards import Candidate, Forward
from bridge.engine.rules.index import RuleIndex
from bridge.engine.rules.knobs import ControlRoute, KnobRoute
from bridge.engine.targets.messages import Target
from bridge.mapping.endpoints import levels
from bridge.mapping.model import MatchKey
from bridge.midi import messages as midi
from bridge.midi.messages import BEND, CC, KEY_PRESSURE, NOTE_OFF, NOTE_ON, PRESSURE, PROGRAM, Message

_J = TypeVar("_J", bound=Control)
_ANYTHING: MatchKey = ("port", "")


class Handlers:
    def __init__(self, context: Context, port: str) -> None:
        self.index = RuleIndex()
        self.drums: Drums | None = None
        self.reports: Reports | None = None
        self._context, self._port = context, port
        self._system = SystemMessages(context, port)
        self._controls: dict[Hashable, Control] = {}
        self._pairs: dict[Hashable, Pair] = {}
        self._numbered: dict[int, Numbered] = {}
        self._ends: dict[Hashable, tuple[Pair, Control] | None] = {}  # of the NRPNs met since the last reset

    def reset(self) -> None:
        self._ends.clear()

    def let_go(self, now: float, channel: int | None = None) -> None:
        """Pedals before keys, or the notes would ring on. With a channel, only its keys."""
        for control in sorted(self._controls.values(), key=lambda each: isinstance(each, Key)):
            if channel is None or (isinstance(control, Key) and control.channel == channel):
                control.let_go(now)

    def system(self, message: bytes, now: float) -> None:
        self._system.hear(message, now, self.index, self.reports)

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

    def _control(self, key: Hashable, channel: int, make: Callable[[], _J]) -> _J:
        if key not in self._controls:
            self._controls[key] = make()
            self._controls[key].channel = channel + 1
        return self._controls[key]  # type: ignore[return-value]

    def _connect(
        self,
        control: Control,
        subject: Candidate,
        make_pass: Callable[[Forward], Route | None],
        wanted: Callable[[Route], bool] = lambda route: True,
    ) -> None:
        index, routes = self.index, []
        for route in filter(wanted, index.routes(self._port, subject.keys, subject.channel)):
            if not isinstance(route, Forward):
                routes.append(route)
            elif self._for(route, subject).passes(route.rule) and (made := make_pass(route)):
                routes.append(made)
        control.connect(routes, index.listeners(self._port, subject.keys, subject.channel))

    def _for(self, forward: Forward, subject: Candidate) -> Candidate:
        keys = [*subject.keys, *subject.part_of]
        return subject._replace(mapped=self.index.is_mapped(self._port, keys, subject.channel, forward.rule))

    def _keyed(self, kind: str, drum_kind: str, channel: int, note: int) -> Candidate:
        pad = self.drums.pad_at(channel, note) if self.drums else ""
        names = ["", *levels(pad)] if pad else []
        keys = [_ANYTHING, (kind, ""), (kind, note), *((drum_kind, name) for name in names)]
        return Candidate(keys, channel + 1, pad=pad)

    # Notes

    def _bare_key(self, channel: int, note: int) -> Key:
        return self._control(("note", channel, note), channel, partial(Key, self._context))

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
                grabs = self.index.routes(self._port, [("choke", levels(subject.pad)[-1])], channel + 1)
                made.chokes = [r for r in grabs if r.rule.implied_by and r.rule.place == forward.rule.place]
            return made

        self._connect(key, subject, note_pass)
        key.gate = drums.gate(subject.pad) if drums and subject.pad else None
        return key

    def _pedal_position(self) -> int:
        return self.drums.pedal.position if self.drums else 0

    def _key_pressure(self, channel: int, note: int) -> Handler:
        key = self._bare_key(channel, note)
        control = self._control(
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

        self._connect(control, subject, pressure_pass, own)
        if not (subject.pad and self.drums):
            return lambda message, now: control.fire(message[2], now)
        cymbal = levels(subject.pad)[-1]
        choke = self._control(("choke", channel, cymbal), channel, partial(Choke, self._context))
        choke.keys = [self._bare_key(channel, each) for each in self.drums.notes_under(cymbal)]
        names = {name for pad in self.drums.notes if cymbal in levels(pad) for name in levels(pad)}
        grab = Candidate([("choke", name) for name in ["", *names]], channel + 1)
        self._connect(choke, grab, lambda forward: None)

        def press(message: Message, now: float) -> None:
            control.fire(message[2], now)
            choke.press(message[2], now)

        return press

    # Controllers

    def _controller(self, channel: int, number: int) -> Handler:
        index, port, drums = self.index, self._port, self.drums
        steps: list[Callable[[int, float], None]] = []
        control = None
        if number in midi.PARAMETER_NUMBER_CCS and index.has_numbered(port):
            steps.append(self._parameter_number(channel, number))
        elif drums and number == drums.pedal_controller and drums.hears(channel + 1):
            steps.append(partial(drums.pedal.move, self._plain_controller(channel, number, [("pedal", "")])))
        else:
            control = self._plain_controller(channel, number)
            steps.append(control.fire)
        if number < 64 and (pair := self._pair(("cc14", number % 32), channel)):
            steps.append(pair.hear_msb if number < 32 else pair.hear_lsb)
        if number in (midi.ALL_NOTES_OFF, midi.ALL_SOUND_OFF):
            steps.append(lambda _, now: self.let_go(now, channel + 1))
        if number == midi.RESET_CONTROLLERS:
            steps.append(lambda *_: self._numbered_on(channel).deselect())
        if len(steps) == 1 and not self.reports:
            if control and type(only := control.only_route) is KnobRoute:
                return only.shortcut(control)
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
        self, channel: int, number: int, more: Sequence[MatchKey] = (), unclaimed: bool | None = None
    ) -> Control:
        """With `unclaimed`, only the rules that do or do not give way to an NRPN rule."""
        make = partial(Control, self._context, springs=number in midi.PEDALS)
        control = self._control(("cc", channel, number, unclaimed), channel, make)
        halves: list[MatchKey] = [("cc14", number % 32)] if number < 64 else []
        subject = Candidate([_ANYTHING, ("cc", ""), ("cc", number), *more], channel + 1, part_of=halves)

        def wanted(route: Route) -> bool:
            gives_way = not route.rule.forwards or any(p.kind == "mapped" for p in route.rule.options.drop)
            return unclaimed in (None, gives_way)

        self._connect(control, subject, lambda forward: forward.message_pass(CC | channel, number), wanted)
        return control

    def _pair(self, match_key: MatchKey, channel: int) -> Pair | None:
        """None if nothing uses it."""
        routes = self.index.routes(self._port, [match_key], channel + 1)
        listeners = self.index.listeners(self._port, [match_key], channel + 1)
        if not (routes or listeners):
            return None
        control = self._control((match_key, channel), channel, partial(Control, self._context, top=16383))
        control.connect(
            [r for r in routes if not r.rule.source.narrow], [x for x in listeners if not x.narrow]
        )
        pair = self._pairs.setdefault((match_key, channel), Pair(control))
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

    def _numbered_ends(self, channel: int, kind: str, number: int) -> tuple[Pair, Control] | None:
        key, match_key = (channel, kind, number), (kind, number)
        if key not in self._ends:
            if not (pair := self._pair(match_key, channel)):
                return None
            narrow = self._control((match_key, channel, 7), channel, partial(Control, self._context))
            routes = self.index.routes(self._port, [match_key], channel + 1)
            listeners = self.index.listeners(self._port, [match_key], channel + 1)
            narrow.connect([r for r in routes if r.rule.source.narrow], [x for x in listeners if x.narrow])
            self._ends[key] = pair, narrow
        return self._ends[key]

    # The rest

    def _program(self, channel: int, number: int) -> Handler:
        control = self._control(("program", channel, number), channel, partial(Control, self._context))
        subject = Candidate([_ANYTHING, ("program", ""), ("program", number)], channel + 1)
        self._connect(control, subject, lambda forward: forward.message_pass(PROGRAM | channel, None))

        def change(message: Message, now: float) -> None:
            if self.reports:  # first, so that a scene which it selects starts from the new patch
                self.reports.hear(message, now)
            control.tap(number, now)

        return change

    def _wheel(self, status: int) -> Handler:
        bends = status & 0xF0 == BEND
        rest, top = (midi.BEND_CENTRE, 16383) if bends else (0, 127)
        control = self._control(status, status & 15, partial(Control, self._context, rest, top, springs=True))
        subject = Candidate([_ANYTHING, ("bend" if bends else "pressure", "")], (status & 15) + 1)
        self._connect(control, subject, lambda forward: forward.message_pass(status, None))
        if status & 0xF0 == PRESSURE:
            return lambda message, now: control.fire(message[1], now)
        return lambda message, now: control.fire(message[2] << 7 | message[1], now)

    def parameter_changed(self, source: Target, now: float) -> None:
        """A parameter as a source. A rule that would write a value now being followed is in a loop."""
        value = source.cell.value if source.bind() else None
        control = self._control(source.name, 0, partial(Control, self._context))
        if value is None or value == control.value:
            control.value = value
            return
        scale, named = source.scale, self.index.routes(self._port, [("parameter", source.name)])
        routes = [r for r in named if isinstance(r, ControlRoute) and not r.target.cell.busy]
        for route in routes:
            route.fit_source(scale)
        if scale.values:
            control.rest = scale.values[0] if scale.centre is None else scale.centre
            control.top = max(scale.values[0], scale.values[-1]) + 1  # a parameter is never a held button
        control.connect(routes, ())
        control.fire(value, now)
