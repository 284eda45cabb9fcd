"""Takes: standard MIDI files, played into a simulation and written from what it sends."""

import bisect
import io
import itertools
import re
from collections.abc import Iterable, Iterator
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple

import mido
from mido.midifiles import meta

from bridge import limits
from bridge.faults import BridgeError, Place
from bridge.files import disk
from bridge.midi.messages import SYSEX
from bridge.replay.events import Event

_USUAL_TEMPO = 500_000  # microseconds a beat, until a file says otherwise
_LONGEST_DELTA = 0x0FFFFFFF
_CHUNK_HEADER = 8
# mido reads a number of any length, in a time that grows with its square.
_ENDLESS_NUMBER = re.compile(rb"(?<![\x80-\xff])[\x80-\xff]{4096}")
_MIDO_METAS = {*range(8), 0x09, 0x20, 0x21, 0x2F, 0x51, 0x54, 0x58, 0x59, 0x7F}
_DAMAGE = (EOFError, OSError, ValueError, LookupError, TypeError, mido.KeySignatureError)

# mido loses the time of a meta event that it does not know, which would pull all that follows forward.
for _byte in set(range(256)) - _MIDO_METAS:
    meta.add_meta_spec(type(f"MetaSpec_{_byte}", (meta.MetaSpec_sequencer_specific,), {"type_byte": _byte}))

Ticked = tuple[int, Any]  # a mido message, and its tick from the start


class _Stretch(NamedTuple):
    """From one tempo change to the next."""

    tick: int
    time: float
    tick_length: float


class Take:
    """With no arguments, an empty one whose tick is a millisecond."""

    def __init__(self, tracks: Iterable[list[Ticked]] = (), ticks_per_beat: int = 500, kind: int = 0) -> None:
        self._ticks_per_beat, self._kind = ticks_per_beat, kind
        self._messages: list[Ticked] = []
        self._marks: list[Ticked] = []  # tempo, metre, key, markers and the like
        self._end = 0
        for number, track in enumerate(tracks):
            for tick, message in track:
                self._end = max(self._end, tick)
                if not message.is_meta:
                    self._messages.append((tick, message))
                elif message.type != "end_of_track" and not (number and message.type == "track_name"):
                    self._marks.append((tick, message))
        self._messages.sort(key=itemgetter(0))
        self._marks.sort(key=itemgetter(0))
        self._stretches = [_Stretch(0, 0, _USUAL_TEMPO / 1e6 / ticks_per_beat)]
        for tick, mark in self._marks:
            if mark.type == "set_tempo":
                self._stretches.append(_Stretch(tick, self._time(tick), mark.tempo / 1e6 / ticks_per_beat))

    @property
    def length(self) -> float:
        return self._time(self._end)

    def events(self, port: str) -> list[Event]:
        return [Event(self._time(tick), port, bytes(message.bytes())) for tick, message in self._messages]

    def file_of(self, messages: Iterable[tuple[float, bytes]]) -> bytes:
        """A file with this take's tempo map and length, and these messages in place of its own."""
        played = [(self._tick(time), mido.Message.from_bytes(message)) for time, message in messages]
        parts = [self._marks, played] if self._kind else [sorted(self._marks + played, key=itemgetter(0))]
        file = mido.MidiFile(type=self._kind, ticks_per_beat=self._ticks_per_beat)
        file.tracks.extend(mido.MidiTrack(self._track(part)) for part in parts)
        file.save(file=(written := io.BytesIO()))
        return written.getvalue()

    def _track(self, part: list[Ticked]) -> Iterator[Any]:
        before = 0
        for tick, message in part:
            yield message.copy(skip_checks=True, time=tick - before)
            before = tick
        yield mido.MetaMessage("end_of_track", time=max(self._end - before, 0))

    def _time(self, tick: int) -> float:
        since = self._stretches[bisect.bisect_right(self._stretches, tick, key=itemgetter(0)) - 1]
        return since.time + (tick - since.tick) * since.tick_length

    def _tick(self, time: float) -> int:
        since = self._stretches[bisect.bisect_right(self._stretches, time, key=itemgetter(1)) - 1]
        return since.tick + round((time - since.time) / since.tick_length)


def fits_a_file(message: bytes) -> bool:
    """The format has no place for clock, transport and the other short system messages."""
    return message[0] <= SYSEX


def read_take(path: Path) -> Take:
    data = disk.read_bytes(path, limits.TAKE_BYTES)
    try:
        return _take_of(data)
    except BridgeError as error:
        raise BridgeError(error.message, Place(str(path))) from None


def _take_of(data: bytes) -> Take:
    if not data.startswith(b"MThd"):
        raise BridgeError("this is not a MIDI file; export the take as a standard MIDI file (.mid)")
    if _ENDLESS_NUMBER.search(data):
        raise _damaged("a number in it never ends")
    try:
        file = mido.MidiFile(file=io.BytesIO(b"".join(_known_chunks(data))))
    except _DAMAGE as error:
        how = "it is cut short" if isinstance(error, EOFError) else "an event in it makes no sense"
        raise _damaged(how) from None
    if file.type == 2:
        raise BridgeError("its tracks are separate songs (type 2); export the take as type 0 or 1")
    if file.ticks_per_beat < 0:
        raise BridgeError("it counts time in SMPTE frames; export the take with time in bars and beats")
    if file.type not in (0, 1) or not file.ticks_per_beat or not file.tracks:
        raise _damaged("its header makes no sense")
    for message in itertools.chain(*file.tracks):
        if message.time > _LONGEST_DELTA or (message.type == "set_tempo" and not message.tempo):
            raise _damaged("a time or a tempo in it is impossible")
    tracks = [list(zip(itertools.accumulate(m.time for m in t), t, strict=True)) for t in file.tracks]
    take = Take(tracks, file.ticks_per_beat, file.type)
    if take.length > limits.EVENT_SECONDS:
        raise BridgeError("it lasts for over a week; export only the part that is played")
    return take


def _known_chunks(data: bytes) -> Iterator[bytes]:
    """The format lets a program add chunks of its own, at which mido stops."""
    start = 0
    while start < len(data):
        end = start + _CHUNK_HEADER + int.from_bytes(data[start + 4 : start + _CHUNK_HEADER])
        if data.startswith((b"MThd", b"MTrk"), start):
            yield data[start:end]
        start = end


def _damaged(how: str) -> BridgeError:
    return BridgeError(f"the MIDI file is damaged: {how}; export the take again")
