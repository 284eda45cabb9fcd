"""System messages, which can be forwarded, and SysEx of the player's own as a target."""

import re
from dataclasses import replace

from bridge.faults import BridgeError
from bridge.files import words
from bridge.mapping.kinds.kind import VALUE_BYTE, Endpoint, Kind, Scope
from bridge.midi import messages as midi


def _read_sysex(here: Endpoint, text: str, _: Scope) -> Endpoint:
    if not text:
        return here
    parts = [words.hex_bytes(part) for part in re.split("(?i)vv", text)]
    whole = b"".join(parts)
    if parts[0][:1] != bytes([midi.SYSEX]) or parts[-1][-1:] != bytes([midi.END_OF_SYSEX]):
        slip = ", not 7F" if whole[-1:] == b"\x7f" else ""
        raise BridgeError(f"SysEx starts with F0 and ends with F7{slip}; write it as in F0 7D 01 vv F7")
    if not whole[1:-1].isascii():
        raise BridgeError("a byte between F0 and F7 is above 7F; correct it, and give one message a target")
    kind = SYSEX_TEMPLATE if parts[1:] else ONE_SYSEX
    return here._replace(kind=kind, data=bytes([VALUE_BYTE]).join(parts))


def _forwarded(word: str) -> Kind:
    return Kind(
        word,
        has_channel=False,
        not_a_control=f"'{word}' can only be forwarded; give a bare port as the target",
        not_a_target=f"'{word}' can only be forwarded; write 'from: PORT {word}, to: PORT'",
        is_condition=False,
        statuses=[status for status, name in midi.SYSTEM_WORDS.items() if name == word],
    )


CLOCK = replace(_forwarded("clock"), whole_message=lambda _: bytes([midi.CLOCK]))
TRANSPORT = _forwarded("transport")
# A synth that has heard active sensing goes silent when it stops.
SENSING = replace(_forwarded("sensing"), whole_message=lambda _: bytes([midi.SENSING]), on_request=True)
ANY_SYSEX = replace(_forwarded("sysex"), read=_read_sysex, is_action=True)
SYSEX_TEMPLATE = Kind("sysex", has_channel=False, is_source=False, is_condition=False, is_message=False)
ONE_SYSEX = replace(SYSEX_TEMPLATE, is_action=True, whole_message=lambda sysex: sysex.data)

WORDS = (CLOCK, TRANSPORT, ANY_SYSEX, SENSING)
BY_STATUS = {status: kind for kind in WORDS for status in kind.statuses}
