"""The router itself: given a message and the time, it sends messages and says when to wake it."""
