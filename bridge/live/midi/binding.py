"""The one adapter over RtMidi's Python bindings: python-rtmidi, and supriya-midi from Python 3.13.

mido's ports are not used: they drop split SysEx, leak on a failed open, and hang if closed under traffic.
"""

import contextlib
import ctypes
import functools
import gc
import importlib
import sys
import threading
import time
import weakref
from collections.abc import Callable, Iterator
from typing import Any

from bridge.engine.views import Send
from bridge.faults import BridgeError, ignore
from bridge.live.clock import now
from bridge.live.midi.backends import BACKENDS
from bridge.live.midi.driver import DriverError, End, too_long
from bridge.live.midi.port_names import Direction
from bridge.live.threads import keep_thread_state
from bridge.midi.messages import Message

# What fits a program's queue: 199 cells of 28 bytes. RtMidi retries a longer one for ever, ahead of all else.
_ALSA_LONGEST = 5_572
_cancelling = threading.local()


@functools.cache
def library() -> Any:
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
    """One RtMidi object: it lists one direction's ports, or holds one of them open."""

    def __init__(self, direction: Direction, backend: str, name: str, failed: Callable[[str], None]) -> None:
        self._supriya = _is_supriya()
        kind = "Rt" * self._supriya + ("MidiIn" if direction == "in" else "MidiOut")
        try:
            # With no API named, RtMidi takes the first that has ports, which may differ for in and out.
            self._raw = getattr(library(), kind)(_api(backend), name)
        except Exception as error:  # the bindings share no base class
            raise DriverError(str(error)) from None
        self._failed = failed  # told of the errors that no call of ours is waiting for
        self._on_error(failed)

    def _on_error(self, tell: Callable[[str], None]) -> None:
        """Errors are told, not raised, so that the binding's own send is safe on the live path."""
        self._raw.set_error_callback(lambda _kind, text, _data: tell(text))

    @contextlib.contextmanager
    def _errors(self) -> Iterator[list[str]]:
        errors: list[str] = []
        self._on_error(errors.append)
        try:
            yield errors
        finally:
            self._on_error(self._failed)

    def names(self) -> list[str]:
        """By index. Ports are counted, then named one by one; a list that changed meanwhile is read again."""
        for _ in range(5):
            with self._errors() as errors:
                names = [self._name(index) for index in range(self._raw.get_port_count())]
            if not errors and len(names) == self._raw.get_port_count():
                break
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
        with self._errors() as errors:
            if index is None:
                self._raw.open_virtual_port(name)
            else:
                self._raw.open_port(index, name)
        if errors:
            raise DriverError(errors[0])

    def close(self) -> None:
        with self._errors() as errors:
            self._raw.close_port()
        if errors:
            # Freeing it would close it again, and crash (thestk/rtmidi#376). So it is kept, even at exit.
            ctypes.pythonapi.Py_IncRef(ctypes.py_object(self._raw))
        elif not self._supriya:  # which never frees a dropped object's client
            self._delete()
        del self._raw

    def _delete(self) -> None:
        self._raw.delete()


class Sender(RtMidiClient):
    def __init__(self, backend: str, name: str, end: End) -> None:
        super().__init__("out", backend, name, end.send_failed)
        write = self._raw.send_message
        # supriya-midi takes any sequence except bytes.
        send: Send = (lambda message: write([*message])) if self._supriya else write
        self._send = end.send = _refusing_long(send, end) if backend == "alsa" else send

    def _delete(self) -> None:
        # Sending on a deleted object crashes, so it lives as long as anyone holds its `send`.
        weakref.finalize(self._send, self._raw.delete).atexit = False
        del self._send


def _refusing_long(write: Send, end: End) -> Send:
    def send(message: Message) -> None:
        if len(message) <= _ALSA_LONGEST:
            write(message)
        else:
            end.send_failed(too_long("ALSA", _ALSA_LONGEST))

    return send


class _Lingering:
    """A callback's user data. supriya-midi drops it just before freeing the callback, so we wait there."""

    def __del__(self) -> None:
        getattr(_cancelling, "wait", ignore)()


class Receiver(RtMidiClient):
    """Calls the end's handler with its lock held, on the MIDI system's own thread."""

    def __init__(self, backend: str, name: str, end: End) -> None:
        super().__init__("in", backend, name, ignore)
        self._raw.ignore_types(False, False, False)
        self._end = end
        self._listening, self._leaving = True, False
        self._chores = True  # for the callback's thread, before its next message
        self._switch = threading.Lock()  # around turning the callback off
        self._kept: list[object] = []
        self._callback = self._make_callback()  # held here, as it may cancel itself
        self._raw.set_callback(self._callback, _Lingering())

    def _make_callback(self) -> Callable[..., None]:
        bare, end, lock = self._supriya, self._end, self._end.lock

        def receive(event: Any, _second: object, _third: object = None) -> None:
            if self._chores:
                self._do_chores()
            lock.acquire()  # `with` costs a twentieth of a whole note
            try:
                end.handle(event if bare else event[0], now())
            except Exception as error:  # the binding would swallow it
                end.troubles.append(error)
            finally:
                lock.release()

        return receive

    def _do_chores(self) -> None:
        self._chores = False
        if not self._leaving:
            keep_thread_state()
        elif self._listening:  # if not, this is a late call, which `close` may be waiting for
            self._cancel(ignore)

    def close(self) -> None:
        """Closing joins the callback's thread with the GIL held, so a call in progress must finish first.

        Cancelling frees memory that a call waiting for the GIL is about to read. So a busy input cancels
        itself, from inside its callback, and only one that stays quiet is cancelled from here, with that
        memory kept, or else not freed until such a call has been let in.
        """
        self._end.detach()
        self._leaving = self._chores = True
        for _ in range(3):
            if self._listening:
                time.sleep(0.001)
        wait_once = functools.cache(self._wait_for_thread)
        self._cancel(wait_once)
        wait_once()
        super().close()
        del self._callback

    def _cancel(self, wait: Callable[[], None]) -> None:
        with self._switch:
            if self._listening:
                self._listening = False
                if not self._supriya:  # whose memory cannot be held like this
                    self._kept = gc.get_referents(self._raw)
                _cancelling.wait = wait
                self._raw.cancel_callback()
                del _cancelling.wait

    def _wait_for_thread(self) -> None:
        for _ in range(25):
            time.sleep(0.002)
            if (event := self._raw.get_message()) and event[0]:  # so the thread has moved on
                break
