"""The one adapter over RtMidi's Python bindings: python-rtmidi, and supriya-midi from Python 3.13.

mido's ports are not used: they drop split SysEx, leak on a failed open, and hang if closed under traffic.
"""

import ctypes
import functools
import gc
import importlib
import sys
import threading
import time
import weakref
from collections.abc import Callable, Iterable, Sequence
from threading import Lock
from typing import Any

from bridge.engine.views import Handler, Send
from bridge.faults import BridgeError, ignore
from bridge.live.clock import now
from bridge.live.midi.backends import BACKENDS
from bridge.midi.messages import Message

_QUEUE = 4096  # messages that RtMidi keeps for an input while its callback is off
# What fits a program's queue: 199 cells of 28 bytes. RtMidi retries a longer one for ever, ahead of all else.
_ALSA_LONGEST = 5_572
_cancelling = threading.local()


class BindingError(Exception):
    """A refusal, in RtMidi's own words."""


@functools.cache
def libjack() -> ctypes.CDLL | None:
    """The system's JACK. Loaded first, it displaces the wheels' own, which may not suit the server."""
    try:
        return ctypes.CDLL("libjack.so.0", ctypes.RTLD_GLOBAL)
    except OSError:
        return None


@functools.cache
def library() -> Any:
    libjack()
    # supriya-midi's classes in Python would add a frame and a copy to every send.
    name = "rtmidi" if sys.version_info < (3, 13) else "supriya_midi.rtmidi_ext"
    try:
        return importlib.import_module(name)
    except ImportError as error:
        advice = "install ALSA's library (libasound2)" if "asound" in str(error) else "reinstall midi-bridge"
        raise BridgeError(f"the MIDI library cannot be loaded ({error}); {advice}") from None


def backends() -> list[str]:
    """This platform's MIDI systems, the usual one first."""
    compiled = (library().RtMidi if _is_supriya() else library()).get_compiled_api()
    return [backend for backend in BACKENDS if _api(backend) in compiled]


def _is_supriya() -> bool:
    return hasattr(library(), "RtMidiAPI")


def _api(backend: str) -> Any:
    if _is_supriya():
        return getattr(library().RtMidiAPI, BACKENDS[backend].api)
    return getattr(library(), f"API_{BACKENDS[backend].api}")


class RtMidiClient:
    """One RtMidi object: it lists one direction's ports, and holds one of them open."""

    def __init__(self, kind: str, backend: str, name: str, *more: int) -> None:
        self.name = name
        self._supriya = _is_supriya()
        try:
            # With no API named, RtMidi takes the first that has ports, which may differ for in and out.
            self._raw = getattr(library(), "Rt" * self._supriya + kind)(_api(backend), name, *more)
        except Exception as error:  # the bindings share no base class
            raise BindingError(str(error)) from None
        # Errors are noted, not raised, so that the binding's own send is safe on the live path.
        noted: dict[str, None] = {}
        self._noted = noted
        self._raw.set_error_callback(lambda _kind, text, _data: noted.setdefault(text))

    def take_error(self) -> str | None:
        return self._noted.popitem()[0] if self._noted else None

    def names(self) -> list[str]:
        """By index. Ports are counted, then named one by one; a list that changed meanwhile is read again."""
        for _ in range(5):
            self._noted.clear()
            names = [self._name(index) for index in range(self._raw.get_port_count())]
            if not self._noted and len(names) == self._raw.get_port_count():
                break
        self._noted.clear()
        return names

    def _name(self, index: int) -> str:
        time.sleep(0)  # the binding keeps the GIL, and a drum hit may be waiting for it
        if not self._supriya:  # whose default is a legacy code page on Windows and macOS
            return self._raw.get_port_name(index, encoding="utf-8") or ""
        try:
            return str(self._raw.get_port_name(index))
        except UnicodeDecodeError as error:  # ALSA cuts long names, even within a character
            return error.object.decode(errors="ignore")

    def open(self, index: int | None, name: str) -> None:
        """Connect to the port at that index, or with None make a virtual port."""
        if index is None:
            self._raw.open_virtual_port(name)
        else:
            self._raw.open_port(index, name)
        if error := self.take_error():
            raise BindingError(error)

    def close_port(self) -> None:
        self._raw.close_port()

    def delete(self) -> None:
        if not self._supriya:  # which never frees a dropped object's client
            self._raw.delete()
        del self._raw


class Sender(RtMidiClient):
    def __init__(self, backend: str, name: str) -> None:
        super().__init__("MidiOut", backend, name)
        write = self._raw.send_message
        # supriya-midi takes any sequence except bytes.
        self.send: Send = (lambda message: write([*message])) if self._supriya else write
        if backend == "alsa":
            self.send = _refusing_long(self.send, self._noted)

    def delete(self) -> None:
        if not self._supriya:
            # Sending on a deleted object crashes, so it lives as long as anyone holds its `send`.
            weakref.finalize(self.send, self._raw.delete).atexit = False
        del self._raw
        self.send = ignore


def too_long(system: str, longest: int) -> str:
    return f"{system} carries no message longer than {longest:,} bytes; send the data in smaller blocks"


def _refusing_long(write: Send, noted: dict[str, None]) -> Send:
    def send(message: Message) -> None:
        if len(message) <= _ALSA_LONGEST:
            write(message)
        else:
            noted.setdefault(too_long("ALSA", _ALSA_LONGEST))

    return send


class _Lingering:
    """A callback's user data. supriya-midi drops it just before freeing the callback, so we wait there."""

    def __del__(self) -> None:
        getattr(_cancelling, "wait", ignore)()


class Receiver(RtMidiClient):
    """Calls `handle` with `lock` held, on the MIDI system's own thread."""

    def __init__(self, backend: str, name: str) -> None:
        super().__init__("MidiIn", backend, name, _QUEUE)
        self._raw.ignore_types(False, False, False)
        self.handle: Handler = ignore
        self._lock = threading.Lock()  # until it is attached to the host's
        self._report: Callable[[Exception], None] = ignore
        self._listening = self._leaving = False
        self._chores = True  # for the callback's thread, before its next message
        self._thread_kept = False
        self._switch = threading.Lock()  # around turning the callback on or off
        self._kept: list[object] = []
        self._callback = self._make_callback()

    def _make_callback(self) -> Callable[..., None]:
        bare = self._supriya

        def receive(event: Any, _second: object, _third: object = None) -> None:
            if self._chores:
                self._do_chores()
            lock = self._lock
            lock.acquire()  # `with` costs a twentieth of a whole note
            try:
                try:
                    self.handle(event if bare else event[0], now())
                finally:
                    lock.release()
            except Exception as error:  # the binding would swallow it
                self._report(error)

        return receive

    def _do_chores(self) -> None:
        self._chores = False
        if not self._thread_kept:
            # Never released: otherwise Python builds and frees a thread state for every message.
            self._thread_kept = True
            ctypes.pythonapi.PyGILState_Ensure()
        if not self._listening:  # a late call, which `_cancel` may be waiting for
            return
        # One may have been queued just as the callback was set. Only this thread can look without a race.
        with self._switch:
            if not self._listening:
                return
            self._raw.cancel_callback()
            late = list(iter(self._queued, None))
            if self._leaving:
                self._listening = False
            else:
                self._raw.set_callback(self._callback, _Lingering())
        self._deliver(late)

    def _deliver(self, messages: Iterable[Message]) -> None:
        for message in messages:
            try:
                with self._lock:
                    self.handle(message, now())
            except Exception as error:
                self._report(error)

    def attach(self, handle: Handler, lock: Lock, report: Callable[[Exception], None]) -> None:
        self._lock, self._report = lock, report
        self.handle = handle

    def detach(self) -> None:
        """Once this returns, the handler is not running and is not called again."""
        with self._lock:
            self.handle = ignore
        self._lock = threading.Lock()

    @property
    def unchecked(self) -> bool:
        """True until the first callback after `listen`, as a message may be left in the queue till then."""
        return self._chores

    def listen(self) -> None:
        """Turn the callback on, after handling whatever arrived while it was off."""
        while not self._listening:
            with self._switch:
                queued = self._queued()  # which RtMidi allows only while there is no callback
                if queued is None:
                    self._listening, self._leaving, self._chores = True, False, True
                    self._raw.set_callback(self._callback, _Lingering())
                    return
            self._deliver([queued])

    @staticmethod
    def pause(receivers: Sequence["Receiver"], wait: Callable[[], None]) -> None:
        """Turn their callbacks off, so that messages queue. A last call may still be running.

        Cancelling frees memory that a call waiting for the GIL is about to read. So a busy input cancels
        itself, from inside its callback, and only one that stays quiet is cancelled from here, with that
        memory kept, or else not freed until `wait` has let such a call in.
        """
        for receiver in receivers:
            receiver._leaving = receiver._chores = True
        for _ in range(3):
            if any(receiver._listening for receiver in receivers):
                time.sleep(0.001)
        for receiver in receivers:
            receiver._cancel(wait)

    def _cancel(self, wait: Callable[[], None]) -> None:
        with self._switch:
            if self._listening:
                self._listening = False
                if not self._supriya:  # whose memory cannot be held like this
                    self._kept = gc.get_referents(self._raw)
                _cancelling.wait = wait
                self._raw.cancel_callback()
                del _cancelling.wait

    def settle(self) -> None:
        """Let the last call finish: closing joins its thread with the GIL held, and would wait for ever."""
        wait_once = functools.cache(self._wait_for_thread)
        self.pause([self], wait_once)
        wait_once()

    def _wait_for_thread(self) -> None:
        for _ in range(25):
            time.sleep(0.002)
            if self._queued():  # so the thread has moved on
                break

    def _queued(self) -> Message | None:
        event = self._raw.get_message()
        return (event[0] or None) if event else None
