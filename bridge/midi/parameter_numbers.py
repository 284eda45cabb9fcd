"""NRPN and RPN: two controllers select a number, and data entry then gives its value."""

from bridge.midi.messages import CC, DATA_LSB, DATA_MSB, NRPN_SELECTS, RPN_LSB, RPN_MSB, RPN_SELECTS, Message

NULL = 16383  # the number that selects nothing


def parameter_number(
    channel: int, selects: tuple[int, int], number: int, value: int, wide: bool
) -> list[Message]:
    """A write on channel 0-15, ending with the null that deselects it."""
    data = [(DATA_MSB, value >> 7), (DATA_LSB, value & 127)] if wide else [(DATA_MSB, value)]
    pairs = [*zip(selects, divmod(number, 128), strict=True), *data, (RPN_MSB, 127), (RPN_LSB, 127)]
    return [bytes((CC | channel, *pair)) for pair in pairs]


class Selection:
    """The number that is selected on one channel."""

    def __init__(self) -> None:
        self.registered = False  # it is an RPN
        self.halves: dict[int, int] = {}  # by controller
        self._coarse = 0

    def select(self, controller: int, value: int) -> bool:
        """False for a controller that selects nothing."""
        if controller not in NRPN_SELECTS + RPN_SELECTS:
            return False
        if self.registered != (controller in RPN_SELECTS):
            self.registered, self.halves = not self.registered, {}
        self.halves[controller] = value
        return True

    @property
    def number(self) -> int | None:
        """None until both halves have come."""
        high, low = map(self.halves.get, RPN_SELECTS if self.registered else NRPN_SELECTS)
        return None if high is None or low is None else high << 7 | low

    def value(self, controller: int, byte: int) -> int:
        """The 14-bit value after a data entry. A new high half clears the low one."""
        if controller == DATA_MSB:
            self._coarse = byte
        return self._coarse << 7 | (byte if controller == DATA_LSB else 0)
