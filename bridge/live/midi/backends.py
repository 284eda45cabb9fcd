"""The MIDI systems, the usual one of each platform first."""

from typing import NamedTuple


class Backend(NamedTuple):
    api: str  # RtMidi's name for it
    advice: str  # for when it does not start
    driver: str = "driver:PlainDriver"  # a module of this folder and its class, imported when it is used


BACKENDS = {
    "alsa": Backend(
        "LINUX_ALSA",
        "load ALSA's sequencer with 'sudo modprobe snd-seq' and check that you are in the 'audio' group",
    ),
    "jack": Backend("UNIX_JACK", "start a JACK server", "jack_driver:JackDriver"),
    "coremidi": Backend("MACOSX_CORE", "check that Audio MIDI Setup shows your devices"),
    "winmm": Backend("WINDOWS_MM", "check that Device Manager shows your devices"),
}
