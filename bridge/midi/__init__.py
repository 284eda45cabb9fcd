"""MIDI as bytes: the stream parser and the names of messages."""
