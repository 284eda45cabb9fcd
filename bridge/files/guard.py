"""Writing to a name that the player typed. A file is only ever replaced by one of its own kind."""

import contextlib
import itertools
import os
import re
import stat
import zlib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from bridge.faults import BridgeError, Place
from bridge.files import disk

RECORDING_HEADING = "# midi-bridge recording"
_START_BYTES = 65_536
# As people type one, or else as it is recorded, even if it is cut short.
_EVENT = re.compile(
    r"""[0-9.]+\s+\S+\s+("?/|(0x)?[0-9a-f]{2}\b|(un)?plug\b|.*=)|[0-9]+\.[0-9]{3}( |$)""", re.IGNORECASE
)


class Kind(NamedTuple):
    name: str
    example: str
    fits: Callable[[bytes], bool]  # is given the start of a file that is not empty
    kept: bool = False  # an earlier one stays beside the new one
    piped: bool = False  # it may go to a pipe or a device


def check(path: Path, kind: Kind) -> None:
    """Raise unless such a file can be saved there. Call it before any slow work."""
    if _is_taken(path, kind) and not path.is_file():
        if kind.piped and not path.is_dir():
            return
        raise BridgeError(f"this is not a plain file; give a name such as {kind.example}", Place(str(path)))
    folder = _real(path).parent
    if not (os.path.isdir(folder) and os.access(folder, os.W_OK)):
        raise BridgeError(
            "cannot write it; name a file in a folder that exists and is yours", Place(str(path))
        )


def save(path: Path, kind: Kind, data: bytes | Iterable[bytes]) -> Path | None:
    """Check, then write it whole or not at all. Gives the new name of an earlier file that was kept."""
    check(path, kind)
    if not (kind.kept and _is_taken(path, kind)):
        disk.write_whole(path, data)
        return None
    real, kept, before = _real(path), _spare_name(path), disk.stamp(path)
    try:
        try:
            os.link(real, kept)  # not a move, so that the name is never without a file
        except OSError:  # a USB stick has no links
            disk.write_whole(kept, disk.read_bytes(real))
        disk.write_whole(path, data)
    except BaseException:
        if disk.stamp(path) == before:
            with contextlib.suppress(OSError):
                kept.unlink()
        raise
    return kept


def make_way(path: Path, kind: Kind) -> Path | None:
    """For a file written bit by bit, perhaps to a pipe: move an earlier one aside, and give its new name."""
    if _is_taken(path, kind) and path.is_file():
        return _real(path).rename(_spare_name(path))
    return None


def headed_text(name: str, example: str, heading: str) -> Kind:
    """The kind of text that starts with these words."""
    return Kind(name, example, lambda start: _text(start).startswith(heading))


def _is_taken(path: Path, kind: Kind) -> bool:
    """False for no file or an empty one. Raises for a plain file of another kind."""
    place, start = Place(str(path)), b""
    try:
        if not stat.S_ISREG(path.stat().st_mode):
            return True
        with path.open("rb") as file:
            start = file.read(_START_BYTES)
    except FileNotFoundError:
        pass
    except (OSError, ValueError) as error:
        advice = disk.advice_for(error, "check the name and its permissions")
        raise BridgeError(f"cannot write it ({disk.reason(error)}); {advice}", place) from None
    advice = f"give another name, such as {kind.example}"
    if start and not kind.fits(start):
        what = "there is a file of that name" if kind is NEW_MAPPING else f"this file is not {kind.name}"
        raise BridgeError(f"{what}, so it is left as it is; {advice}", place)
    if not start and kind is not NEW_MAPPING and path.suffix.lower() in (".yaml", ".yml"):
        raise BridgeError(f"this looks like a mapping's name; {advice}", place)
    return bool(start)


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _spare_name(path: Path) -> Path:
    path = _real(path) if path.is_symlink() else path
    names = (path.with_name(f"{path.stem}.{n}{path.suffix}") for n in itertools.count(1))
    return next(name for name in names if not os.path.lexists(name))


def _text(start: bytes) -> str:
    return start.decode(disk.encoding_of(start), "replace")


def _first_words(text: str) -> str:
    """The first line that is neither blank nor a remark."""
    return next((line for line in map(str.strip, text.splitlines()) if line[:1] not in ("", "#")), "")


def _is_sysex(start: bytes) -> bool:
    as_text = re.match(r"(0x|\$)?f0h?[\s,]*(0x|\$)?[0-7][0-9a-f]", _first_words(_text(start)).lower())
    return bool(as_text or re.match(rb"[\xf8-\xff]*\xf0[\x00-\x7f]", start))


def _is_take(start: bytes) -> bool:
    return start.startswith(b"MThd") or (start[:4], start[8:12]) == (b"RIFF", b"RMID")


def _is_layout(start: bytes) -> bool:
    with contextlib.suppress(zlib.error):
        start = zlib.decompressobj().decompress(start, _START_BYTES)
    return bool(re.match(r"\s*(<\?xml[^>]*>\s*)?<lexml", _text(start)))


def _is_recording(start: bytes) -> bool:
    """What a power cut leaves of one counts too, or the bridge would not start again after it."""
    text = _text(start.rstrip(b"\0"))
    if first := _first_words(text):
        return bool(_EVENT.match(first)) or (text.startswith(RECORDING_HEADING) and first[0].isdigit())
    is_ours = RECORDING_HEADING.startswith(text) or text.startswith((f"{RECORDING_HEADING}\n", "# scene "))
    return is_ours and len(text) < _START_BYTES // 4  # after so many remarks, anything may follow


BACKUP = Kind("a backup", "patch.syx", _is_sysex, kept=True)
TAKE = Kind("a MIDI file", "take.mid", _is_take)
LAYOUT = Kind("a TouchOSC layout", "set.tosc", _is_layout)
RECORDING = Kind("a recording", "night.txt", _is_recording, kept=True, piped=True)
NEW_MAPPING = Kind("a mapping", "rig.yaml", lambda _: False)
