"""Rules that turn a knob's position, or an encoder's ticks, into a target's value."""

from collections.abc import Callable, Sequence

from bridge.devices.scale import Scale, round_half_up
from bridge.engine.context import Cell
from bridge.engine.rules.conditions import Check
from bridge.engine.rules.control_route import ControlRoute, Grip
from bridge.engine.rules.glides import Glides
from bridge.engine.rules.route import ControlState, Route
from bridge.engine.targets.target import Target
from bridge.engine.views import Handler
from bridge.mapping.model import Rule
from bridge.mapping.scales import FRACTION, ONE
from bridge.midi.messages import Message

_NEAR = 0.03  # of the range: close enough to pick a value up


class KnobRoute(ControlRoute):
    """The plain rule: the target follows the control's position."""

    def __init__(self, rule: Rule, checks: Sequence[Check], target: Target, glides: Glides) -> None:
        super().__init__(rule, checks, target, glides)
        self.destination = rule.target
        self._repeats = target.repeats and not rule.source.kind.automatic
        self._direct = False  # a move is just a write: nothing glides, and nothing is held
        self._springs = rule.source.springs
        self._returns = self._springs or target.rest is not None  # it must get back to rest, in any scene
        self.leaves_on = target.rest is not None and not (self._springs or target.is_pedal)
        self._switches = False
        self._grips: list[Grip] = []
        # While a wheel holds a value: that value, and how to put it back.
        self._sprung: tuple[Cell, Callable[[float], None]] | None = None

    def _fit(self, scale: Scale) -> None:
        super()._fit(scale)
        kind = self.rule.source.kind
        self._switches = scale.is_switch and not (kind.in_memory or kind.automatic)
        self._direct = not (self._returns or self.options.glide)

    def shortcut(self, control: ControlState, fire: Callable[[int, float], None]) -> Handler:
        """A quicker way than `fire`, for a control that only this rule hears. It falls back on `fire`."""
        target, top = self.target, control.top

        def turn(message: Message, now: float) -> None:
            value = message[-1]
            if value >= top or control.presses or target.scale is not self.fitted or not self._direct:
                return fire(value, now)
            control.previous, control.value = control.value, value
            try:
                raw = value if self.scaling.is_same else self.scaling[value]
                if raw is not None and (self._repeats or raw != target.cell.value):
                    target.write(raw, now, self)
            except Exception as error:
                self.context.fault(error, self.rule.place)

        return turn

    def move(self, control: ControlState, value: int, now: float) -> None:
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
        if self._returns:
            self._keep_returning(control, value, raw)
        elif value == control.top or control.presses:  # straight from rest to the top is a button
            is_button = self._switches or target.repeats
            control.owe(self, is_button and value == control.top and control.previous in (None, 0, value))

    def _keep_returning(self, control: ControlState, value: int, raw: int | None) -> None:
        target, rest = self.target, self.target.rest
        # An inverted pedal is up at the top of its travel.
        holds = value != control.rest if rest is None else raw != rest and value != self.scaling.back(rest)
        control.owe(self, holds)
        if not holds:
            self._sprung = None
        elif rest is None and not self._sprung and (home := self.scaling[control.rest]) is not None:
            self._sprung = target.cell, target.restorer(home, self)

    def _has_moved_on(self, control: ControlState, value: int, now: float) -> bool:
        """Whether the kit or effect has changed under a held wheel. Back at rest, it resets the old one."""
        assert self._sprung
        cell, restore = self._sprung
        if self.target.bind() and self.target.cell is cell:
            return False
        if value == control.rest:
            self._sprung = None
            control.owe(self, False)
            restore(now)
        return True

    def needs_press(self) -> bool:
        return self.fit(quietly=True) and self._switches

    def _idle(self, raw: int | None) -> None:
        if self.context.trace is not None:
            what = "has no such value" if raw is None else "already has that value"
            self.context.why(f"{self.target.label} {what}", self.rule.place)

    def move_held(self, control: ControlState, value: int, now: float) -> None:
        if self._returns and (self._springs or self.target.is_pedal):
            self.move(control, value, now)
            return
        if self._returns:
            self.let_go(control, now)
        elif value == control.rest:
            self.move(control, value, now)
        control.owe(self, False)

    def let_go(self, control: ControlState, now: float) -> None:
        """Only what springs back is put back: a knob that was turned straight to the top stays there."""
        if self.target.rest is not None:
            self.return_to_rest(now)
        elif self._returns or self._switches:
            self.move(control, control.rest, now)

    def tap(self, control: ControlState, value: int, now: float) -> None:
        if not self.fit():
            return
        named = self.rule.source.kind.fixed  # as in `from: foot program 5`
        raw = self.scaling.target.ends[1] if named and self.target.scale.is_switch else self.scaling[value]
        if raw is None:
            self._idle(raw)
        else:
            self.send(raw, now)

    def strike(self, key: ControlState, velocity: int, now: float) -> Route | None:
        if not self.fit():
            return None
        if not (self.target.scale.is_switch or self.target.is_pedal):
            self.tap(key, velocity, now)
            return None
        self._grips.append(Grip(self, self.scaling.target.ends[0]))
        self.send(self.scaling.target.ends[1], now)
        return self

    def release(self, key: ControlState, message: Message | None, now: float) -> None:
        self._grips.pop(0).end(now)


class TakeoverRoute(KnobRoute):
    """The control takes over without a jump, from whatever the target really holds."""

    _knob: int | None = None  # the control's value when it last wrote
    _fine = 0.0  # the target's position then, unrounded, or small moves would come to nothing

    def move(self, control: ControlState, value: int, now: float) -> None:
        if not self.fit():
            return
        scaling, held, before = self.scaling, self.value, control.previous
        ours = self.target.cell.writer is self and before == self._knob
        has_it = ours and self._fine == scaling.position(before or 0)
        if held is None or has_it or self._meets(before, value, held):
            self._knob, self._fine = value, scaling.position(value)
            super().move(control, value, now)
        elif self.options.takeover == "scale" and before is not None:
            position = self._fine if ours else scaling.target.position(held)
            self._scale(scaling.position(before), value, position, now)
        else:
            shown = self.target.scale.show(held)
            why = f"the control has not yet picked up {self.target.label} at {shown}"
            self.context.why(why, self.rule.place)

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
    def move(self, control: ControlState, value: int, now: float) -> None:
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
