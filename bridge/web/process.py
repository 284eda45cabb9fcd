"""The page's server as the bridge sees it: a process behind two pipes, with a line of JSON for a message."""

import queue
import subprocess
import threading
from collections.abc import Callable
from typing import Any

from bridge.faults import Say, ignore, printable
from bridge.live.own_process import spawn, talking_to
from bridge.web.access import Access

Message = dict[str, Any]

_TRIES, _REST = 3, 1.0
_CLOSE_WAIT = 1.0


class ServerProcess:
    """Only its own threads touch the pipes, so no caller ever waits. A server that dies is started again."""

    def __init__(self, access: Access, heard: Callable[[Message], None], say: Say) -> None:
        self.on_ready: Say = ignore  # is given the link for this machine, once it can be opened
        self._access, self._heard, self._say = access, heard, say
        self._outbox: queue.SimpleQueue[Message | None] | None = None  # None while no server listens
        self._process: subprocess.Popen[bytes] | None = None
        self._starting, self._closed = threading.Lock(), threading.Event()
        self._greeted = False
        self._failures, self._why = 0, ""
        self._keeper = threading.Thread(target=self._keep, name="stage page", daemon=True)

    def start(self) -> None:
        self._keeper.start()

    def offer(self, make: Callable[[], Message | None]) -> None:
        """Send what `make` gives, unless an earlier message is still waiting."""
        outbox = self._outbox
        if outbox and outbox.empty() and (message := make()):
            outbox.put(message)

    def close(self) -> None:
        with self._starting:
            self._closed.set()
            if self._process:
                self._process.kill()  # it has nothing to save, and may be too stalled to be asked
        self._keeper.join(_CLOSE_WAIT)

    def _keep(self) -> None:
        while self._failures < _TRIES:
            self._failures += 1
            try:
                self._run_once()
            except (OSError, ValueError) as error:
                self._why = str(error)
            if self._closed.wait(_REST):
                return
            if not self._failures:
                self._say("the stage page's server stopped, and is being started again; the music goes on")
        why = self._why or "its server does not start; install midi-bridge again"
        self._say(printable(f"there is no stage page, and the music goes on: {why}"))

    def _run_once(self) -> None:
        with self._starting:
            if self._closed.is_set():
                return
            process = self._process = spawn("bridge.web.server")  # it ends when its input does
        outbox: queue.SimpleQueue[Message | None] = queue.SimpleQueue()
        outbox.put(self._access._asdict())  # not on the command line, where other users could read the token
        try:
            with talking_to(process, outbox, "to page") as messages:
                for message in messages:
                    if message["do"] == "fail":
                        self._why = message["why"]
                        continue
                    self._heard(message)
                    if message["do"] == "start":
                        self._started(message)
                        self._outbox = outbox
        finally:
            self._outbox = None

    def _started(self, message: Message) -> None:
        self._access = self._access._replace(port=message["port"])  # so that open pages find the next server
        self._failures, self._why = 0, ""
        if not self._greeted:
            self._greeted = True
            self._say("\n".join(message["greeting"]))
            self.on_ready(self._access.own_link)
