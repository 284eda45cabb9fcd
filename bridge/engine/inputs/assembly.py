"""Values that take several controllers: 14-bit pairs, NRPN and RPN."""

from collections.abc import Callable, Sequence

from bridge.engine.inputs.control import Control
from bridge.mapping.kinds.channel import NRPN, RPN
from bridge.mapping.kinds.kind import MatchKey
from bridge.midi import messages as midi
from bridge.midi.messages import DATA_LSB, DATA_MSB, DECREMENT, INCREMENT
from bridge.midi.parameter_numbers import NULL, Selection

_LSB_WAIT = 0.003  # a controller takes a millisecond on a cable
_TOP = 16383


class Pair:
    """A 14-bit value. Rules hear it once both halves are in, or a downward sweep would dip at each step."""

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
    """One channel's NRPN and RPN. `find` gives the 14-bit and 7-bit controls of a number that a rule uses."""

    def __init__(self, find: Callable[[MatchKey], tuple[Pair, Control] | None]) -> None:
        self._find = find
        self._selection = Selection()
        self._withheld: dict[int, int] = {}
        self._passed = False  # a selection was passed on, and has not been undone by a null
        self._last: Pair | None = None

    def deselect(self) -> None:
        self._selection.halves.clear()

    def hear(self, controller: int, value: int, now: float) -> Sequence[tuple[int, int]]:
        """Gives the controllers to pass on: those of a number that no rule uses, once its data comes."""
        if controller not in midi.DATA_ENTRY:
            return self._select(controller, value, now)
        number = self._selection.number
        ends = None if number is None else self._find((RPN if self._selection.registered else NRPN, number))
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
        if self._last:
            self._last.flush(now)
            self._last.restart(None)
        was_registered = self._selection.registered
        self._selection.select(controller, value)
        if self._selection.registered != was_registered:
            self._withheld = {}
        self._withheld[controller] = value
        return self._release() if self._selection.number == NULL and self._passed else ()

    def _release(self) -> list[tuple[int, int]]:
        withheld, self._withheld = list(self._withheld.items()), {}
        self._passed = self._selection.number != NULL
        return withheld
