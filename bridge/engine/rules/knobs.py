"""Rules that turn a knob's position, or an encoder's ticks, into a target's value."""

from collections.abc import Callable, Sequence

from bridge.devices.scale import Scale, round_half_up
from bridge.engine.context import Cell
from bridge.engine.inputs.control import Control, Route
from bridge.engine.inputs.keys import Handler
from bridge.engine.rules.conditions import Check
from bridge.engine.rules.glides import Glides
from bridge.engine.rules.scaling import Scaling, scaling_for
from bridge.engine.targets.messages import NoteTarget, Target
from bridge.faults import BridgeError
from bridge.mapping.model import Rule
from bridge.mapping.scales import FRACTION, ONE, message_scale
from bridge.midi.messages import PEDALS, Message

_NEAR = 0.03  # of the range: close enough to pick a value up
_WHEELS = ("bend", "pressure", "key-pressure", "choke")
_PEDALS = [("cc", number) for number in PEDALS]


class ControlRoute(Route):
    def __init__(self, rule: Rule, checks: Sequence[Check], target: Target, glides: Glides) -> None:
        super().__init__(target.context, rule, checks)
        self.target, self.options = target, rule.options
        self.scaling: Scaling
        self.fitted: Scale | None = None  # the target's scale that `travel` is for
        self._source = message_scale(rule.source)
        self._glides = glides
        self.lingers = (
            target.rest is not None
        )  # it can leave a note, pedal or wheel held, with no release due

    def fit_source(self, scale: Scale) -> None:
        """A parameter that is a source has whatever scale its present meaning has."""
        if scale is not self._source:
            self._source, self.fitted = scale, None

    def fit(self, quietly: bool = False) -> bool:
        """Whether the target can take a value now. The monitor hears why not."""
        target = self.target
        why = "" if target.bind() else target.why
        if not why and target.scale is not self.fitted:
            try:
                self._fit(target.scale)
                self.fitted = target.scale
            except BridgeError as error:
                why = f"{target.label}: {error.message}"
        if why and not quietly:
            self.context.why(why, self.rule.place)
        return not why

    def _fit(self, scale: Scale) -> None:
        self.scaling = scaling_for(self._source, scale, self.options.shape)

    @property
    def value(self) -> int | None:
        """The target's, or the one that it is gliding to."""
        return self._glides.goal(self.target) if self.options.glide else self.target.cell.value

    def send(self, raw: int, now: float) -> None:
        if self.options.glide:
            self._glides.start(self.target, raw, self.options.glide, now, self)
        else:
            self.target.write(raw, now, self)

    def return_to_rest(self, now: float) -> None:
        target = self.target
        if target.rest is not None and target.bind() and target.cell.value not in (None, target.rest):
            target.write(target.rest, now, None)

    def text(self, text: str, now: float) -> bool:
        """An OSC string. False if it is not one of the target's labels."""
        target = self.target
        if not target.bind():
            self.context.why(target.why, self.rule.place)
            return True
        try:
            raw = target.parse(text)
        except BridgeError:
            return False
        if target.scale.values and raw not in target.scale.labels:
            return False
        self.send(raw, now)
        return True

    def shown(self) -> int | None:
        """The source's value that stands for the target's, for feedback."""
        raw = self.value if self.fit(quietly=True) else None
        return None if raw is None else self.scaling.back(raw)

    def in_step(self, value: int) -> bool:
        """Whether a control at this value shows the target truly."""
        return self.fit(quietly=True) and self.scaling[value] == self.value


class Grip:
    """A press that holds a value. The last to let go restores it, in the kit and effect that it was in."""

    def __init__(self, route: ControlRoute, raw: int) -> None:
        self._route, self._raw, self._cell = route, raw, route.target.cell
        self._restore = route.target.restorer(raw, route)
        self._cell.grips += 1

    def end(self, now: float) -> None:
        route, cell = self._route, self._cell
        cell.grips -= 1
        if cell.grips and not isinstance(route.target, NoteTarget):  # whose voice keeps its own count
            return
        if route.options.glide and route.target.bind() and route.target.cell is cell:
            route.send(self._raw, now)
        else:
            self._restore(now)


class KnobRoute(ControlRoute):
    """The target goes wherever the control is."""

    def __init__(self, rule: Rule, checks: Sequence[Check], target: Target, glides: Glides) -> None:
        super().__init__(rule, checks, target, glides)
        self.destination = rule.target
        self._repeats = target.repeats and rule.source.kind != "lfo"
        self._direct = False  # short of the top, it has no release to see to, nor a glide
        self._springs = rule.source.kind in _WHEELS or rule.source.match_key in _PEDALS
        self._trails = (
            self._springs or target.rest is not None
        )  # it must get back to rest, whatever the scene
        self.lingers = target.rest is not None and not (self._springs or target.in_pedal)
        self._switches = False
        self._grips: list[Grip] = []
        self._sprung: tuple[Cell, Callable[[float], None]] | None = None

    def _fit(self, scale: Scale) -> None:
        super()._fit(scale)
        self._switches = scale.is_switch and self.rule.source.kind not in ("parameter", "lfo")
        self._direct = not (self._trails or self.options.glide)

    def shortcut(self, control: Control) -> Handler:
        """What `fire` and `move` come to for a control that only this rule hears. Its value comes last."""
        target, top = self.target, control.top

        def turn(message: Message, now: float) -> None:
            value = message[-1]
            if value >= top or control.riders or target.scale is not self.fitted or not self._direct:
                return control.fire(value, now)
            control.previous, control.value = control.value, value
            try:
                raw = value if self.scaling.is_same else self.scaling[value]
                if raw is not None and (self._repeats or raw != target.cell.value):
                    target.write(raw, now, self)
            except Exception as error:
                self.context.fault(error, self.rule.place)

        return turn

    def move(self, control: Control, value: int, now: float) -> None:
        target = self.target
        if self._sprung and self._has_moved_on(control, value, now):
            return
        if target.scale is not self.fitted and not self.fit():
            return
        raw = self.scaling[value]
        if raw is None or not (self._repeats or raw != (target.cell.value if self._direct else self.value)):
            self._idle(raw)
        elif self._direct:
            target.write(raw, now, self)
        else:
            self.send(raw, now)
        if self._trails:
            self._trail(control, value, raw)
        elif value == control.top or control.riders:  # straight from rest to the top is a button
            is_button = self._switches or target.repeats
            control.carry(self, is_button and value == control.top and control.previous in (None, 0, value))

    def _trail(self, control: Control, value: int, raw: int | None) -> None:
        target, rest = self.target, self.target.rest
        # An inverted pedal is up at the top of its travel.
        holds = value != control.rest if rest is None else raw != rest and value != self.scaling.back(rest)
        control.carry(self, holds)
        if not holds:
            self._sprung = None
        elif rest is None and not self._sprung and (home := self.scaling[control.rest]) is not None:
            self._sprung = target.cell, target.restorer(home, self)

    def _has_moved_on(self, control: Control, value: int, now: float) -> bool:
        """A wheel that is held over a change of kit or effect belongs to the old one until it is back."""
        assert self._sprung
        cell, restore = self._sprung
        if self.target.bind() and self.target.cell is cell:
            return False
        if value == control.rest:
            self._sprung = None
            control.carry(self, False)
            restore(now)
        return True

    def needs_press(self) -> bool:
        return self.fit(quietly=True) and self._switches

    def _idle(self, raw: int | None) -> None:
        if self.context.trace is not None:
            what = "has no such value" if raw is None else "already has that value"
            self.context.why(f"{self.target.label} {what}", self.rule.place)

    def move_held(self, control: Control, value: int, now: float) -> None:
        if self._trails and (self._springs or self.target.in_pedal):
            self.move(control, value, now)
            return
        if self._trails:
            self.let_go(control, now)
        elif value == control.rest:
            self.move(control, value, now)
        control.carry(self, False)

    def let_go(self, control: Control, now: float) -> None:
        """A knob that was turned straight to the top stays there."""
        if self.target.rest is not None:
            self.return_to_rest(now)
        elif self._trails or self._switches:
            self.move(control, control.rest, now)

    def tap(self, control: Control, value: int, now: float) -> None:
        if not self.fit():
            return
        named = self.rule.source.kind == "program" and self.rule.source.number is not None
        raw = self.scaling.target.ends[1] if named and self.target.scale.is_switch else self.scaling[value]
        if raw is None:
            self._idle(raw)
        else:
            self.send(raw, now)

    def strike(self, key: Control, velocity: int, now: float) -> Route | None:
        if not self.fit():
            return None
        if not (self.target.scale.is_switch or self.target.in_pedal):
            self.tap(key, velocity, now)
            return None
        self._grips.append(Grip(self, self.scaling.target.ends[0]))
        self.send(self.scaling.target.ends[1], now)
        return self

    def release(self, key: Control, message: Message | None, now: float) -> None:
        self._grips.pop(0).end(now)


class TakeoverRoute(KnobRoute):
    """The control takes over without a jump, from whatever the target really holds."""

    _knob: int | None = None  # the control's value when it last wrote
    _fine = 0.0  # the target's position then, unrounded, or small moves would come to nothing

    def move(self, control: Control, value: int, now: float) -> None:
        if not self.fit():
            return
        scaling, held, before = self.scaling, self.value, control.previous
        ours = self.target.cell.writer is self and before == self._knob
        if (
            held is None
            or (ours and self._fine == scaling.position(before or 0))
            or self._meets(before, value, held)
        ):
            self._knob, self._fine = value, scaling.position(value)
            super().move(control, value, now)
        elif self.options.takeover == "scale" and before is not None:
            self._scale(
                scaling.position(before), value, self._fine if ours else scaling.target.position(held), now
            )
        else:
            shown = self.target.scale.show(held)
            self.context.why(
                f"the control has not yet picked up {self.target.label} at {shown}", self.rule.place
            )

    def _meets(self, before: int | None, value: int, held: int) -> bool:
        span = self.scaling.target

        def gap(knob: int) -> int:
            return span.place(self.scaling[knob] or 0) - span.place(span.clamped(held))

        if before is not None and gap(before) * gap(value) <= 0:
            return True
        approaching = before is not None and abs(gap(value)) < abs(gap(before))
        return abs(gap(value)) <= _NEAR * (span.high - span.low) and not approaching

    def _scale(self, before: float, value: int, held: float, now: float) -> None:
        """The target covers its remaining distance as the control covers its own, so they meet at the end."""
        knob = self.scaling.position(value)
        if knob != before:
            held += (knob - before) * ((1 - held) / (1 - before) if knob > before else held / before)
        raw = self.scaling.target.at(min(max(held, 0), 1))
        if knob != before and raw != self.value:
            self.send(raw, now)
        self._knob, self._fine, self.target.cell.writer = value, held, self


class EncoderRoute(ControlRoute):
    def move(self, control: Control, value: int, now: float) -> None:
        byte = round_half_up(value / ONE) if self._source is FRACTION else value
        ticks = {
            "twos-complement": byte if byte < 64 else byte - 128,
            "offset": byte - 64,
            "sign-bit": byte if byte < 64 else 64 - byte,
        }[self.options.encoder]
        if ticks and self.fit():
            raw = self.scaling.target.stepped(self.value, ticks * self.options.step, self.options.wrap)
            if raw != self.value:
                self.send(raw, now)

    def in_step(self, value: int) -> bool:
        return False
