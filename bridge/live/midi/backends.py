"""The MIDI systems, the usual one of each platform first."""

import os
from pathlib import Path
from typing import NamedTuple


class Backend(NamedTuple):
    api: str  # RtMidi's name for it
    advice: str  # for when it does not start
    driver: str  # a module of this folder and its class, imported when it is used


def _jack_advice() -> str:
    folder = os.environ.get("XDG_RUNTIME_DIR")
    if folder and os.path.exists(Path(folder, "pipewire-0")):
        return "put 'pw-jack' before the command (it is in the package pipewire-jack), or start a JACK server"
    return "start a JACK server"


BACKENDS = {
    "alsa": Backend(
        "LINUX_ALSA",
        "load ALSA's sequencer with 'sudo modprobe snd-seq' and check that you are in the 'audio' group",
        "rtmidi_driver:AlsaDriver",
    ),
    "jack": Backend("UNIX_JACK", _jack_advice(), "jack.driver:JackDriver"),
    "coremidi": Backend(
        "MACOSX_CORE", "check that Audio MIDI Setup shows your devices", "rtmidi_driver:CoreMidiDriver"
    ),
    "winmm": Backend(
        "WINDOWS_MM", "check that Device Manager shows your devices", "rtmidi_driver:WinMmDriver"
    ),
}
