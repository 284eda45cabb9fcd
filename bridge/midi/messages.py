"""Status bytes, note names, and messages in the words of the endpoint notation."""

import re
from collections.abc import Hashable, Sequence

from bridge.faults import BridgeError, quoted
from bridge.files import words

Message = Sequence[int]

NOTE_OFF, NOTE_ON, KEY_PRESSURE, CC, PROGRAM, PRESSURE, BEND = range(0x80, 0xF0, 0x10)
SYSEX, END_OF_SYSEX = 0xF0, 0xF7
SONG_POSITION, CLOCK, START, CONTINUE, STOP, SENSING = 0xF2, 0xF8, 0xFA, 0xFB, 0xFC, 0xFE

BANK_SELECTS = (0, 32)
PEDALS = (64, 66, 67)  # sustain, sostenuto, soft
DATA_MSB, DATA_LSB, INCREMENT, DECREMENT = 6, 38, 96, 97
NRPN_LSB, NRPN_MSB, RPN_LSB, RPN_MSB = 98, 99, 100, 101
DATA_ENTRY = (DATA_MSB, DATA_LSB, INCREMENT, DECREMENT)
NRPN_SELECTS, RPN_SELECTS = (NRPN_MSB, NRPN_LSB), (RPN_MSB, RPN_LSB)
PARAMETER_NUMBER_CCS = (*DATA_ENTRY, *NRPN_SELECTS, *RPN_SELECTS)
FINE = 32  # a 14-bit controller's low half is this far above its high half
ALL_SOUND_OFF, RESET_CONTROLLERS, ALL_NOTES_OFF = 120, 121, 123
VELOCITY_PREFIX = 88  # the low half of the next note's velocity
BEND_CENTRE = 8192
PEDAL_SLACK, BEND_SLACK = 12, 256  # a worn pedal or wheel rests up to this far from zero or the centre
# The player's own controls, which a program change leaves alone: bank, wheel, breath, foot, volume, pan,
# expression, the pedals, and the commands.
CHANNEL_CCS = frozenset(
    [*(n + half for n in (0, 1, 2, 4, 7, 10, 11) for half in (0, FINE)), *range(64, 70), *range(120, 128)]
)

# The endpoint word for each system message that has one.
SYSTEM_WORDS = {
    SYSEX: "sysex",
    CLOCK: "clock",
    SENSING: "sensing",
    **dict.fromkeys((SONG_POSITION, 0xF3, START, CONTINUE, STOP), "transport"),
}
_NOTES = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")
_TRANSPORT = {SONG_POSITION: "position", 0xF3: "song", START: "start", CONTINUE: "continue", STOP: "stop"}


def note_name(note: int) -> str:
    return f"{_NOTES[note % 12]}{note // 12 - 1}"


def note_number(text: str) -> int:
    """A note by number or name. Middle C is C4 = 60, as on Roland gear."""
    match = re.fullmatch(r"([a-g])([#♯b♭]?)(-?[0-9]{1,2})", text.strip().lower())
    if not match:
        if text.strip()[:1].isalpha():
            raise BridgeError(f"{quoted(text)} is not a note; write 0-127, or a name such as C4 or F#2")
        return words.whole(text, 0, 127, "a note")
    step = {"": 0, "#": 1, "♯": 1}.get(match[2], -1)
    note = _NOTES.index(match[1].upper()) + step + 12 * (int(match[3]) + 1)
    if not 0 <= note <= 127:
        raise BridgeError(
            f"{text} is out of range; notes run from C-1 (0) to G9 (127), and middle C is C4 (60)"
        )
    return note


def picks_patch(status: int, number: int | None) -> bool:
    """A program change, or a bank select."""
    return status & 0xF0 == PROGRAM or (status & 0xF0 == CC and number in BANK_SELECTS)


def is_centred(bend: int) -> bool:
    return abs(bend - BEND_CENTRE) <= BEND_SLACK


def value_key(message: Message) -> Hashable:
    """The same for all messages that set one controller, wheel or program."""
    return (message[0], message[1]) if message[0] & 0xF0 == CC else message[0]


def describe(message: Message) -> str:
    """One whole message, as `ch 1 cc 74 = 64`."""
    status = message[0]
    if status == SYSEX:
        more = f" ... ({len(message)} bytes)" if message[24:] else ""
        return f"sysex {words.hex_text(message[:24])}{more}"
    if status > SYSEX:
        which = f" ({_TRANSPORT[status]})" if status in _TRANSPORT else ""
        return SYSTEM_WORDS.get(status, "system") + which
    kind, first = status & 0xF0, message[1]
    if kind in (NOTE_ON, NOTE_OFF):
        what = f"note {first} = {message[2] if kind == NOTE_ON else 0}"
    elif kind in (CC, KEY_PRESSURE):
        what = f"{'cc' if kind == CC else 'pressure'} {first} = {message[2]}"
    elif kind == BEND:
        what = f"bend = {(message[2] << 7 | first) - BEND_CENTRE}"
    else:
        what = f"program = {first + 1}" if kind == PROGRAM else f"pressure = {first}"
    return f"ch {(status & 15) + 1} {what}"
