"""Starting work in a process of its own, where it cannot hold the GIL when a drum hit comes."""

import contextlib
import json
import queue
import subprocess
import sys
import threading
from collections.abc import Iterator
from typing import IO, Any


def spawn(
    module: str, *arguments: str, piped: bool = True, humble: bool = False
) -> "subprocess.Popen[bytes]":
    """In a group of its own, where Ctrl-C does not reach it. On Windows a `humble` one has low priority."""
    flags = ["CREATE_NEW_PROCESS_GROUP", *["BELOW_NORMAL_PRIORITY_CLASS"] * humble]
    pipe = subprocess.PIPE if piped else subprocess.DEVNULL
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module, *arguments],
        stdin=pipe,
        stdout=pipe,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
        creationflags=sum(getattr(subprocess, flag, 0) for flag in flags),
    )


def line_of(message: object) -> bytes:
    return json.dumps(message, separators=(",", ":")).encode() + b"\n"


@contextlib.contextmanager
def talking_to(
    process: "subprocess.Popen[bytes]", outbox: "queue.SimpleQueue[Any]", thread: str
) -> Iterator[Iterator[Any]]:
    """Gives the process's messages, a line of JSON each, and ends the process afterwards. Meanwhile a thread
    sends it whatever is put in `outbox`, until a None closes its input."""
    assert process.stdin and process.stdout
    threading.Thread(target=_write, args=(outbox, process.stdin), name=thread, daemon=True).start()
    try:
        yield map(json.loads, process.stdout)
    finally:
        outbox.put(None)
        process.kill()
        process.wait()
        process.stdout.close()


def _write(outbox: "queue.SimpleQueue[Any]", pipe: IO[bytes]) -> None:
    with contextlib.suppress(OSError), pipe:
        while (message := outbox.get()) is not None:
            pipe.write(line_of(message))
            pipe.flush()
