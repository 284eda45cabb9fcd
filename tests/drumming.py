"""Whole performances through the engine. They are read here by mido alone, as (seconds, bytes)."""

import mido

from bridge.replay.events import Event
from bridge.replay.simulation import Simulation
from tests import ROOT
from tests.desk import mapping_of

MAPPINGS = ROOT / "mappings"
HIHAT_NOTES = (22, 26, 42, 44, 46)


def read_performance(path):
    time, messages = 0, []
    for message in mido.MidiFile(path):
        time += message.time
        if not message.is_meta:
            messages.append((time, bytes(message.bytes())))
    return messages


def kit(settings="", rule="", device="td-17"):
    """The text of a mapping that forwards a drum module."""
    port = ", ".join(filter(None, ["midi: Drums", device and f"device: {device}", settings]))
    forward = ", ".join(filter(None, ["from: drums, to: daw", rule]))
    return f"ports:\n  drums: {{{port}}}\n  daw: {{virtual: DAW}}\nrules:\n  - {{{forward}}}\n"


def shipped(name):
    return (MAPPINGS / f"{name}.yaml").read_text()


def answers(text, messages):
    """For each message, what the `daw` port was sent before the next was fed or any time passed."""
    simulation, each = Simulation(mapping_of(text)), []
    for time, message in messages:
        simulation.advance(time)
        before = len(simulation.sent)
        simulation.feed(Event(time, "drums", message))
        each.append([event.payload for event in simulation.sent[before:] if event.port == "daw"])
    simulation.finish()
    return each, [(event.time, event.payload) for event in simulation.sent if event.port == "daw"]


def through(text, messages):
    return answers(text, messages)[1]


def is_hit(message):
    return message[0] & 0xF0 == 0x90 and message[2] > 0


def left_on(messages):
    sounding = set()
    for _, message in messages:
        if message[0] & 0xF0 in (0x80, 0x90):
            (sounding.add if is_hit(message) else sounding.discard)((message[0] & 15, message[1]))
    return sounding
