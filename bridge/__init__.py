"""midi-bridge: a MIDI and OSC router for the stage.

What this module exports is the whole Python API. Every other module is private.
"""

import os

from bridge.faults import BridgeError

__all__ = ["BridgeError", "check", "simulate"]


def check(mapping: str | os.PathLike[str]) -> list[str]:
    """The warnings for a mapping file. Raises BridgeError, a fault a line, if it cannot run."""
    from bridge.mapping.advice import warnings_for
    from bridge.mapping.loader import load_mapping

    return [str(warning) for warning in warnings_for(load_mapping(mapping))]


def simulate(mapping: str | os.PathLike[str], events: str, emulate: bool = False) -> list[str]:
    """Play event text through a mapping file on a virtual clock, and give the output's lines."""
    from bridge.mapping.loader import load_mapping
    from bridge.replay.events import read_events
    from bridge.replay.simulation import Simulation

    loaded = load_mapping(mapping)
    return list(Simulation(loaded, emulate).lines(read_events(events, "events", loaded)))
