"""JACK, and PipeWire in its place: one client of our own, which keeps each event's frame."""
