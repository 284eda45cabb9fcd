"""Starting work in a process of its own, where it cannot hold the GIL when a drum hit comes."""

import subprocess
import sys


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
