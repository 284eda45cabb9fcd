"""Announcing as the bridge sees it: a process behind two pipes, with a line of JSON for a message.

A busy Wi-Fi is full of Zeroconf packets, and each one that this process read could delay a drum hit.
"""

import contextlib
import queue
import subprocess
import threading
from collections.abc import Sequence
from typing import Any

from bridge.faults import Say, printable
from bridge.live.osc.services import Service
from bridge.live.own_process import spawn, talking_to

_MODULE = "bridge.live.osc.announcer_main"
_TRIES, _REST = 3, 1.0
_GOODBYE_WAIT = 0.5
_Outbox = queue.SimpleQueue[Sequence[Service] | None]


class Announcer:
    """Only its own threads touch the pipes, so no caller waits. A process that dies is started again."""

    def __init__(self, say: Say) -> None:
        self._say = say
        self._lock, self._closed = threading.Lock(), threading.Event()
        self._told: dict[Service, dict[str, str]] = {}  # the name at each address, as the player knows it
        self._outbox = _Outbox()
        self._process: subprocess.Popen[bytes] | None = None
        self._failures, self._has_complained = 0, False
        self._keeper = threading.Thread(target=self._keep, name="announcer", daemon=True)
        self._keeper.start()

    def announce(self, services: Sequence[Service]) -> None:
        """These, and no others."""
        greeted = {each: dict.fromkeys(each.present_addresses(), each.name) for each in services}
        with self._lock:
            self._told = {each: self._told.get(each, greeted[each]) for each in services}
            self._outbox.put(services)

    def close(self) -> None:
        with self._lock:
            self._closed.set()
            self._outbox.put(None)
        self._keeper.join(_GOODBYE_WAIT)
        if process := self._process:
            process.kill()

    def _keep(self) -> None:
        while self._failures < _TRIES:
            self._failures += 1
            with contextlib.suppress(OSError, ValueError):
                self._run_once()
            if self._closed.wait(_REST):
                return
        self._complain("its announcer does not start; install midi-bridge again")

    def _run_once(self) -> None:
        process = self._process = spawn(_MODULE, humble=True)  # it says goodbye when its input ends
        with self._lock:
            outbox = self._outbox = _Outbox()
            outbox.put(None if self._closed.is_set() else list(self._told))
        try:
            with talking_to(process, outbox, "announce") as messages:
                for message in messages:
                    self._hear(message)
        finally:
            self._process = None

    def _hear(self, message: dict[str, Any]) -> None:
        if "why" in message:
            self._complain(message["why"])
            return
        service, names = Service(*message["service"]), message["names"]
        self._failures = 0
        with self._lock:
            if self._told.get(service, names) == names:
                return
            self._told[service] = names
        listed = " or ".join(f"'{name}'" for name in dict.fromkeys(names.values()))
        found = f"Browse now finds {listed} at {' or '.join(names)}"
        gone = "this machine has left the network; join the tablet's network"
        self._say(printable(f"{service.port}: {found if names else gone}"))

    def _complain(self, why: str) -> None:
        if not self._has_complained:
            self._has_complained = True
            advice = "Type the host and the port on the tablet; the music goes on"
            self._say(printable(f"TouchOSC's Browse may not find the bridge: {why}. {advice}"))
