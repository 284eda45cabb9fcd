"""Values that take several controllers: 14-bit pairs, NRPN and RPN."""

from collections.abc import Callable, Sequence

from bridge.engine.inputs.control import Control
from bridge.midi import messages as midi
from bridge.midi.messages import DATA_LSB, DATA_MSB, DECREMENT, INCREMENT

_LSB_WAIT = 0.003  # a controller takes a millisecond on a cable
_TOP = 16383
_SELECTS = {
    midi.NRPN_MSB: ("nrpn", 0),
    midi.NRPN_LSB: ("nrpn", 1),
    midi.RPN_MSB: ("rpn", 0),
    midi.RPN_LSB: ("rpn", 1),
}


class Pair:
    """Two halves, given to the rules once: sent on both, a downward sweep would dip at each step."""

    def __init__(self, control: Control) -> None:
        self.control = control
        self.lsb_first = False
        self._msb: int | None = None
        self._lsb: int | None = None  # one that came ahead of its MSB
        self._waits = self._has_lsb = False
        self._timer = control.context.timer(self.flush)

    def hear_msb(self, value: int, now: float) -> None:
        self.flush(now)
        self._msb = value
        if self._lsb is not None:
            self.control.fire(value << 7 | self._lsb, now)
            self._lsb = self._lsb if self.lsb_first else None
        else:
            self._waits = True
            self._timer.at(now + _LSB_WAIT)

    def hear_lsb(self, value: int, now: float) -> None:
        self._has_lsb = True
        if self.lsb_first or self._msb is None:
            self._lsb = value if self.lsb_first else None
        else:
            self._waits = False
            self._timer.cancel()
            self.control.fire(self._msb << 7 | value, now)

    def flush(self, now: float) -> None:
        if self._waits and self._msb is not None:
            self._waits = False
            reaches_top = self._msb == 127 and not self._has_lsb
            self.control.fire(_TOP if reaches_top else self._msb << 7, now)

    def restart(self, lsb: int | None) -> None:
        self._msb, self._lsb = None, lsb

    @property
    def has_msb(self) -> bool:
        return self._msb is not None


class Numbered:
    """One channel's NRPN and RPN. `find` gives a number's 14-bit and 7-bit ends, if a rule uses it."""

    def __init__(self, find: Callable[[str, int], tuple[Pair, Control] | None]) -> None:
        self._find = find
        self._kind = ""
        self._halves: list[int | None] = [None, None]
        self._withheld: dict[int, int] = {}
        self._passed = False  # a selection was passed on, and has not been undone by a null
        self._last: Pair | None = None

    def deselect(self) -> None:
        self._halves = [None, None]

    def hear(self, controller: int, value: int, now: float) -> Sequence[tuple[int, int]]:
        """Gives the controllers that no such rule uses. A selection waits until its data shows that."""
        if controller in _SELECTS:
            return self._select(controller, value, now)
        high, low = self._halves
        ends = self._find(self._kind, high << 7 | low) if high is not None and low is not None else None
        if ends is None:
            return [*self._release(), (controller, value)]
        pair, narrow = ends
        self._last = pair
        if controller == DATA_MSB:
            pair.hear_msb(value, now)
            narrow.fire(value, now)
        elif controller == DATA_LSB and not pair.has_msb:
            pair.restart(value)
        elif controller == DATA_LSB:
            pair.hear_lsb(value, now)
        else:
            pair.flush(now)
            step = {INCREMENT: 1, DECREMENT: -1}[controller]
            for control in pair.control, narrow:
                if control.value is not None:
                    control.fire(min(max(control.value + step, 0), control.top), now)
        return ()

    def _select(self, controller: int, value: int, now: float) -> Sequence[tuple[int, int]]:
        kind, half = _SELECTS[controller]
        if self._last:
            self._last.flush(now)
            self._last.restart(None)
        if kind != self._kind:
            self._kind, self._halves, self._withheld = kind, [None, None], {}
        self._halves[half] = self._withheld[controller] = value
        return self._release() if self._halves == [127, 127] and self._passed else ()

    def _release(self) -> list[tuple[int, int]]:
        withheld, self._withheld = list(self._withheld.items()), {}
        self._passed = self._halves != [127, 127]
        return withheld
