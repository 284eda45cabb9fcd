"""The engine at a desk: event text in and out, a virtual clock, and messages in words."""
