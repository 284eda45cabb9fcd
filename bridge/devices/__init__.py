"""What gear is: its parameters, scales and memory layout, and an emulator of it."""
