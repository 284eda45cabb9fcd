"""Waiting for something to happen, in place of a sleep."""

import time

PATIENCE = 30  # seconds; only a failing test waits this long


def wait_for(condition, seconds=PATIENCE, what="the condition"):
    """The condition's first true value. `what` may be a function, to describe the state at the end."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {seconds} s for {what() if callable(what) else what}")
        time.sleep(0.005)
    return value
