"""Naming a virtual port on macOS. RtMidi reads the name as ASCII, so one with accents is set afterwards."""

import ctypes
import functools
import unicodedata
from ctypes import byref, c_char_p, c_size_t, c_uint32, c_void_p
from typing import Any

from bridge.live.midi.port_names import Direction

_FRAMEWORK = "/System/Library/Frameworks/{0}.framework/{0}"
_UTF_8 = 0x08000100


@functools.cache
def frameworks() -> tuple[Any, Any, c_void_p]:
    """CoreMIDI, CoreFoundation, and the key of a port's name. Raises OSError on other systems."""
    midi, core = (ctypes.CDLL(_FRAMEWORK.format(name)) for name in ("CoreMIDI", "CoreFoundation"))
    core.CFStringCreateWithCString.restype = c_void_p
    core.CFStringCreateWithCString.argtypes = c_void_p, c_char_p, c_uint32
    core.CFEqual.restype = ctypes.c_bool
    midi.MIDIGetNumberOfSources.restype = midi.MIDIGetNumberOfDestinations.restype = c_size_t
    return midi, core, c_void_p.in_dll(midi, "kMIDIPropertyName")


def in_ascii(name: str) -> str:
    """As near as ASCII comes, which is what other programs see if `rename` fails."""
    letters = (each for each in unicodedata.normalize("NFKD", name) if not unicodedata.combining(each))
    return "".join(letters).encode("ascii", "replace").decode()


def rename(direction: Direction, old: str, new: str) -> bool:
    """Of the ports with the old name, ours is taken as the newest."""
    try:
        midi, core, key = frameworks()
    except OSError:
        return False
    count, nth = (
        (midi.MIDIGetNumberOfDestinations, midi.MIDIGetDestination)
        if direction == "in"
        else (midi.MIDIGetNumberOfSources, midi.MIDIGetSource)
    )
    texts = [c_void_p(core.CFStringCreateWithCString(None, name.encode(), _UTF_8)) for name in (old, new)]
    try:
        for index in reversed(range(count())):
            port, name = c_uint32(nth(c_size_t(index))), c_void_p()
            if not midi.MIDIObjectGetStringProperty(port, key, byref(name)) and name:
                texts.append(name)
                if core.CFEqual(name, texts[0]):
                    return not midi.MIDIObjectSetStringProperty(port, key, texts[1])
        return False
    finally:
        for text in texts:
            core.CFRelease(text)
