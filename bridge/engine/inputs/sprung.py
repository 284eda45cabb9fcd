"""Telling a wheel or a pedal from a fader or a knob that sends the same messages."""

from math import inf

from bridge.engine.context import Context
from bridge.engine.inputs.control import Control
from bridge.mapping.kinds.channel import BEND
from bridge.mapping.model import Rule
from bridge.midi.messages import BEND_CENTRE, BEND_SLACK, PEDAL_SLACK

_PAUSE = 0.15  # it has stopped, and is not passing through
_PARKED = 5.0  # few players hold a wheel quite still for so long
_SUREST = 3


class Sprung(Control):
    """A wheel always comes to rest at its centre, and a pedal at zero. A fader stays wherever it is left."""

    def __init__(self, context: Context, port: str, bends: bool) -> None:
        rest, top = (BEND_CENTRE, 16383) if bends else (0, 127)
        super().__init__(context, port, rest, top, springs=True)
        self.slack, self._bends = BEND_SLACK if bends else PEDAL_SLACK, bends
        self._signs = 0  # the times that it has rested at home, less those that it was left elsewhere
        self._last: int | None = None
        self._moved_at = -inf

    def fire(self, value: int, now: float) -> None:
        if self._last is None:
            self._signs += self._bends and abs(value - self.rest) <= 4 * self.slack
        else:
            self._signs = max(-_SUREST, min(self._signs + self._present_sign(now), _SUREST))
        self._last, self._moved_at = value, now
        super().fire(value, now)

    def _present_sign(self, now: float) -> int:
        if self._last is None or self.is_at_rest(self._last):
            return self._last is not None and now - self._moved_at >= _PAUSE
        is_floored = not self._bends and self._last >= self.top - self.slack
        return -(now - self._moved_at >= _PARKED and not is_floored)

    def springs_back(self, rule: Rule, now: float) -> bool:
        if rule.options.springs is not None:
            return rule.options.springs
        # Motor faders send bend, each on a channel of its own, so their rules name one.
        is_fader = (
            rule.source.kind is BEND and not rule.forwards and (rule.source.channel or rule.options.feedback)
        )
        return self._signs + self._present_sign(now) >= bool(is_fader)
