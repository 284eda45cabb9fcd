"""The tracks in the bytes of a standard MIDI file.

mido's reader is unsafe for us: it makes two wrong messages of a SysEx in packets, takes an F7 escape for
SysEx, loses the time of an unknown meta event, and refuses a whole file for one odd key signature.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from bridge.faults import BridgeError
from bridge.midi.messages import END_OF_SYSEX, SYSEX
from bridge.midi.stream import LENGTHS, StreamParser

META, END_OF_TRACK = 0xFF, 0x2F
LONGEST_DELTA = 0x0FFFFFFF
_CHUNK_HEADER = 8
_CUT_SHORT = "it is cut short"


class Track(NamedTuple):
    messages: list[tuple[int, bytes]]  # whole ones, each with its tick from the start
    metas: list[tuple[int, int, bytes]]  # tick, type and data
    end: int
    dropped: int  # broken or overlong pieces of SysEx and escapes


class MidiFile(NamedTuple):
    kind: int  # 0, 1 or 2
    division: int  # ticks per beat, or if negative the SMPTE frame rate and ticks per frame
    tracks: list[Track]


def parse(data: bytes) -> MidiFile:
    if (data[:4], data[8:12]) == (b"RIFF", b"RMID"):
        data = next((body for name, body, _ in _chunks(data[12:], "little") if name == b"data"), b"")
    if not data.startswith(b"MThd"):
        raise BridgeError("this is not a MIDI file; export the take as a standard MIDI file (.mid)")
    chunks = _chunks(data, "big")
    _, header, _ = next(chunks)
    if len(header) < 6:
        raise _damaged(_CUT_SHORT)
    kind, count = int.from_bytes(header[:2]), int.from_bytes(header[2:4])
    division = int.from_bytes(header[4:6], signed=True)
    if kind > 2 or not count or not (division if division >= 0 else division & 0xFF):
        raise _damaged("its header makes no sense")
    tracks = []
    for name, body, is_whole in chunks:
        if name == b"MTrk":  # a program may add chunks of its own
            tracks.append(_TrackReader(body).read(is_whole))
            if len(tracks) == count:
                return MidiFile(kind, division, tracks)
    raise _damaged(_CUT_SHORT)


def _chunks(data: bytes, order: Literal["big", "little"]) -> Iterator[tuple[bytes, bytes, bool]]:
    """Each one's name and contents, and whether all of it is there."""
    at = 0
    while at < len(data):
        start = at + _CHUNK_HEADER
        size = int.from_bytes(data[at + 4 : start], order)
        yield data[at : at + 4], data[start : start + size], start + size <= len(data)
        at = start + size + (size % 2 if order == "little" else 0)  # RIFF pads to an even length


class _TrackReader:
    def __init__(self, data: bytes) -> None:
        self._data, self._at, self._tick = data, 0, 0
        self._running = 0  # outlasts meta events and SysEx, as some programs count on that
        self._messages: list[tuple[int, bytes]] = []
        self._packets = StreamParser()
        self._last_packet = 0, 0  # its place among the messages, and its tick

    def read(self, is_whole: bool) -> Track:
        metas, has_ended = [], False
        # Padding may follow the end. Tracks that a program has glued together go on to a second end.
        goes_on = self._data.endswith(bytes((META, END_OF_TRACK, 0)))
        while self._at < len(self._data) and (goes_on or not has_ended):
            self._tick += self._number()
            status = self._take(1)[0]
            if status == META:
                kind, data = self._take(1)[0], self._take(self._number())
                has_ended = has_ended or kind == END_OF_TRACK
                if kind != END_OF_TRACK:
                    metas.append((self._tick, kind, data))
            elif status in (SYSEX, END_OF_SYSEX):
                self._packet(status, self._take(self._number()))
            else:
                self._message(status)
        if not (is_whole or has_ended):
            raise _damaged(_CUT_SHORT)
        self._end_sysex()
        return Track(self._messages, metas, self._tick, self._packets.dropped)

    def _message(self, status: int) -> None:
        if status < 0x80:
            status, self._at = self._running, self._at - 1
        elif status < SYSEX:
            self._running = status
        length = 1 if status >= 0xF8 else LENGTHS.get(status)
        if not length or not (data := self._take(length - 1)).isascii():
            raise _damaged("an event in it makes no sense")
        self._messages.append((self._tick, bytes((status,)) + data))

    def _packet(self, status: int, data: bytes) -> None:
        """F0 starts a SysEx. F7 carries one on, or else holds any bytes to send."""
        if status == SYSEX:
            self._end_sysex()
            data = b"\xf0" + data.removeprefix(b"\xf0")
        # Joined here, as another track's note between two packets would break the SysEx.
        self._messages += [(self._tick, message) for message in self._packets.feed(data)]
        self._last_packet = len(self._messages), self._tick

    def _end_sysex(self) -> None:
        """Some programs leave the last F7 out."""
        if self._packets.partial.startswith(b"\xf0"):
            place, tick = self._last_packet
            self._messages.insert(place, (tick, self._packets.feed(b"\xf7")[0]))

    def _number(self) -> int:
        number = 0
        while (byte := self._take(1)[0]) >= 0x80:
            number = (number | byte & 0x7F) << 7
            if number > LONGEST_DELTA:
                raise _damaged("a time or a length in it is impossible")
        return number | byte

    def _take(self, count: int) -> bytes:
        start, self._at = self._at, self._at + count
        if self._at > len(self._data):
            raise _damaged(_CUT_SHORT)
        return self._data[start : self._at]


def _damaged(how: str) -> BridgeError:
    return BridgeError(f"the MIDI file is damaged: {how}; export the take again")
