"""midi-bridge."""
