"""The computer's MIDI ports: names, hot-plug and drivers."""
