"""Takes: standard MIDI files, played into a simulation and written from what it sends."""

import bisect
import struct
import tempfile
from collections import deque
from collections.abc import Iterator
from functools import partial
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple, Self

from mido.midifiles.meta import KeySignatureError, build_meta_message, encode_variable_int

from bridge import limits
from bridge.faults import BridgeError, Place
from bridge.files import disk
from bridge.midi.messages import SYSEX
from bridge.replay import midi_files
from bridge.replay.events import Event
from bridge.replay.midi_files import END_OF_TRACK, LONGEST_DELTA, META, MidiFile

_USUAL_TEMPO = 500_000  # microseconds a beat, until a file says otherwise
_TEXT, _TRACK_NAME, _TEMPO = 0x01, 0x03, 0x51
_META_LENGTHS = {0x00: 2, 0x20: 1, 0x21: 1, _TEMPO: 3, 0x54: 5, 0x58: 4, 0x59: 2}
_DROP_FRAME = {29: 30_000 / 1_001}
_MOST_FILLERS = 100_000
_IN_MEMORY = 1_000_000  # bytes of a track being written


class _Stretch(NamedTuple):
    """From one tempo change to the next."""

    tick: int
    time: float
    tick_length: float


_EMPTY = MidiFile(0, 500, [])


class Take:
    """With no file, an empty one whose tick is a millisecond."""

    def __init__(self, file: MidiFile = _EMPTY) -> None:
        self.division, self.has_tempo_track = file.division, file.kind == 1
        self.marks: list[tuple[int, int, bytes]] = []  # tempo, metre, key, markers and the like
        self.end, self.dropped = 0, sum(track.dropped for track in file.tracks)
        self._messages: list[tuple[int, bytes]] = []
        for number, track in enumerate(file.tracks):
            start = self.end if file.kind == 2 else 0
            if number and file.kind == 2:  # its tracks are separate songs, so they play in turn
                self.marks.append((start, _TEMPO, _USUAL_TEMPO.to_bytes(3)))
            self._messages += [(start + tick, message) for tick, message in track.messages]
            for tick, kind, data in track.metas:
                data = data[: _META_LENGTHS.get(kind)]  # the format may add to a meta event
                if _makes_sense(kind, data) and not (number and kind == _TRACK_NAME):
                    self.marks.append((start + tick, kind, data))
            self.end = max(self.end, start + track.end)
        self._messages.sort(key=itemgetter(0))
        self.marks.sort(key=itemgetter(0))
        self._stretches = [_Stretch(0, 0, self._tick_length(_USUAL_TEMPO))]
        for tick, kind, data in self.marks:
            if kind == _TEMPO:
                self._stretches.append(
                    _Stretch(tick, self.time(tick), self._tick_length(int.from_bytes(data)))
                )

    def events(self, port: str) -> Iterator[Event]:
        return (Event(self.time(tick), port, message) for tick, message in self._messages)

    def time(self, tick: int) -> float:
        since = self._stretches[bisect.bisect_right(self._stretches, tick, key=itemgetter(0)) - 1]
        return since.time + (tick - since.tick) * since.tick_length

    def tick(self, time: float) -> int:
        since = self._stretches[bisect.bisect_right(self._stretches, time, key=itemgetter(1)) - 1]
        return since.tick + round((time - since.time) / since.tick_length)

    def _tick_length(self, tempo: int) -> float:
        if self.division > 0:
            return tempo / 1e6 / self.division
        frames = -(self.division >> 8)
        return 1 / _DROP_FRAME.get(frames, frames) / (self.division & 0xFF)


def _makes_sense(kind: int, data: bytes) -> bool:
    """A meta event that does not is left out, as other programs would refuse the written file for it."""
    if kind not in _META_LENGTHS:
        return True
    try:
        build_meta_message(kind, list(data))
    except (KeySignatureError, ValueError, LookupError):
        return False
    return kind != _TEMPO or any(data)


def read_take(path: Path) -> Take:
    data = disk.read_bytes(path, limits.TAKE_BYTES)
    try:
        take = Take(midi_files.parse(data))
    except BridgeError as error:
        raise BridgeError(error.message, Place(str(path))) from None
    if take.time(take.end) > limits.TAKE_SECONDS:
        raise BridgeError("it lasts for over a year; export only the part that is played", Place(str(path)))
    return take


class TakeWriter:
    """A file with a take's tempo map and length, and other messages. mido would hold them all in memory."""

    def __init__(self, model: Take) -> None:
        self.written = self.unfit = 0
        self._model, self._marks = model, deque(model.marks)
        self._tracks = [_Track() for _ in range(1 + model.has_tempo_track)]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for track in self._tracks:
            track.file.close()

    def add(self, time: float, message: bytes) -> None:
        """In order of time. The format has no event for clock, transport and the like."""
        if message[0] > SYSEX:
            self.unfit += 1
            return
        self._mark(until := self._model.tick(time))
        self._tracks[-1].add(until, b"\xf0" + _sized(message[1:]) if message[0] == SYSEX else message)
        self.written += 1

    def pieces(self) -> Iterator[bytes]:
        """The file's bytes. Nothing can be added afterwards."""
        self._mark(self._model.end)
        count = len(self._tracks)
        yield struct.pack(">4sIHHh", b"MThd", 6, count - 1, count, self._model.division)
        for track in self._tracks:
            size = track.end(self._model.end)
            yield b"MTrk" + size.to_bytes(4)
            track.file.seek(0)
            yield from iter(partial(track.file.read, _IN_MEMORY), b"")

    def _mark(self, until: int) -> None:
        while self._marks and self._marks[0][0] <= until:
            tick, kind, data = self._marks.popleft()
            self._tracks[0].add(tick, bytes((META, kind)) + _sized(data))


class _Track:
    def __init__(self) -> None:
        self.file = tempfile.SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115 (its writer closes it)
        self._tick = self._status = self._size = 0

    def end(self, tick: int) -> int:
        """Gives its size. One port may be saved under two names, so it may be ended twice."""
        if not self._size:
            self.add(tick, bytes((META, END_OF_TRACK, 0)))
            self._size = self.file.tell()
        if self._size >= 2**32:
            raise BridgeError("this is more than a MIDI file can hold; play a part of the events")
        return self._size

    def add(self, tick: int, event: bytes) -> None:
        if tick - self._tick > LONGEST_DELTA * _MOST_FILLERS:
            raise BridgeError("a rest is too long for a MIDI file at this tempo; write it without --play")
        while tick - self._tick > LONGEST_DELTA:
            self.add(self._tick + LONGEST_DELTA, bytes((META, _TEXT, 0)))
        is_running = event[0] == self._status < SYSEX
        self.file.write(bytes(encode_variable_int(max(tick - self._tick, 0))) + event[is_running:])
        self._tick, self._status = max(tick, self._tick), event[0]


def _sized(data: bytes) -> bytes:
    return bytes(encode_variable_int(len(data))) + data
