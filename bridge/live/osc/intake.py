"""From packets to the engine, whatever carried them: decoding, joining, floods and warnings."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from contextlib import suppress
from ipaddress import ip_address
from threading import Lock
from time import sleep

from bridge import limits
from bridge.engine.views import OscHandler
from bridge.faults import Say, printable, quoted
from bridge.live.clock import now
from bridge.mapping.ports import OscPort
from bridge.osc.packets import BadPacket, decode

Joined = Callable[[Hashable, float], object]

REST = 0.01  # seconds between batches of a flood
_BURST = 2.0  # seconds' worth of messages that may come at once
_WORK, _PAUSE = 0.0005, 0.00005
_AWAY = 60.0  # a tablet silent for so long may have been restarted, and lost its state
_WARN_AGAIN = 60.0
_HELD_PACKETS = 1_024
_HOSTS_KEPT = 1_024


class Intake:
    """Takes one port's packets, on its receiving thread. `say` is never called under the lock."""

    def __init__(self, port: OscPort, lock: Lock, handle: OscHandler, joined: Joined, say: Say) -> None:
        self.name, self.lock = port.name, lock
        self._allow, self._handle, self._joined, self._say = port.allow, handle, joined, say
        self.closed = False
        self.dropped = 0
        self.heard: dict[Hashable, float] = {}  # when each peer last spoke
        self.held: OrderedDict[tuple[Hashable, bytes, int], bytes] = OrderedDict()
        # Called under the lock for a sender that is new or was away: is it one that we reply to?
        self.adopt: Callable[[Hashable], bool] = lambda sender: False
        self._held_bytes = 0
        self._cost = 1 / limits.OSC_PER_SECOND
        self._paid_until = float("-inf")  # runs ahead of the clock when messages come too fast
        self._paused_at = 0.0
        self._allowed: dict[str, bool] = {}
        self._troubles: dict[str, float] = {}

    def allows(self, host: str) -> bool:
        if not self._allow:
            return True
        allowed = self._allowed.get(host)
        if allowed is None:
            if len(self._allowed) >= _HOSTS_KEPT:
                self._allowed.clear()
            address = ip_address(host)
            allowed = self._allowed[host] = any(address in network for network in self._allow)
        if not allowed:
            self.dropped += 1
            self.warn("refused", f"ignoring {host}; add it to 'allow:' if it is yours")
        return allowed

    def take(self, packet: bytes, sender: Hashable) -> None:
        time = now()
        if self.held or self._paid_until > time:
            self._hold(packet, sender)
            self.release()
            # A read lets go of the GIL too briefly for a waiting drum hit to wake up and take it.
            if time - self._paused_at > _WORK:
                sleep(_PAUSE)
                self._paused_at = now()
            return
        if self._paid_until < time - _BURST:
            self._paid_until = time - _BURST
        self._deliver(packet, sender)

    def _deliver(self, packet: bytes, sender: Hashable) -> None:
        try:
            messages = decode(packet)
        except BadPacket as fault:
            self._paid_until += self._cost * (1 + len(packet) // 8)  # as many messages as it could hold
            self.dropped += 1
            self.warn("bad", f"dropped a packet from {sender}, as {fault}; check that it sends OSC")
            return
        self._paid_until += self._cost * ((len(messages) or 1) + len(packet) // 128)
        failure = None
        with self.lock:
            if self.closed:
                return
            time = now()
            peer: Hashable | None = sender
            if sender in self.heard and time - self.heard[sender] < _AWAY:
                self.heard[sender] = time
            elif self.adopt(sender):
                failure = self._join(sender, time)
            else:
                peer = None
            for address, arguments in messages:
                try:
                    self._handle(address, arguments, time, peer)
                except Exception as error:
                    failure = f"{quoted(address)} failed with {error!r}"
        if failure:
            self._report(failure)

    def welcome(self, sender: Hashable) -> None:
        """Make a peer of one that has connected but not yet spoken."""
        with self.lock:
            failure = self._join(sender, now()) if not self.closed and self.adopt(sender) else None
        if failure:
            self._report(failure)

    def _join(self, peer: Hashable, time: float) -> str | None:
        self.heard[peer] = time
        try:
            self._joined(peer, time)
        except Exception as error:
            return f"bringing {peer} up to date failed with {error!r}"
        return None

    def _report(self, failure: str) -> None:
        self.warn("failure", f"{failure}; the rest carries on, but please report this fault in midi-bridge")

    def _hold(self, packet: bytes, sender: Hashable) -> None:
        """Keep the newest packet for each address, undecoded, so that a flooded fader ends up right."""
        if packet.startswith(b"#"):  # a bundle goes by its first address and its size
            key = sender, packet[20 : packet.find(0, 20)], len(packet)
        else:
            key = sender, packet[: packet.find(0)], 0
        held = self.held
        if key in held:
            self._shed(held.pop(key))
        held[key] = packet
        self._held_bytes += len(packet)
        while len(held) > _HELD_PACKETS or self._held_bytes > limits.WAITING_BYTES:
            self._shed(held.popitem(last=False)[1])

    def _shed(self, packet: bytes) -> None:
        self._held_bytes -= len(packet)
        self.dropped += 1
        if self._is_news("flood"):
            self._tell(
                f"more than {limits.OSC_PER_SECOND:,} messages a second are arriving, so only the newest "
                "for each address is used; look for a loop, or slow the sender"
            )

    def release(self) -> None:
        """Deliver as much of what is held as the rate allows. Call it every REST while anything is."""
        time = now()
        if self._paid_until > time - REST:
            return
        while self.held and self._paid_until <= time:
            (sender, _, _), packet = self.held.popitem(last=False)
            self._held_bytes -= len(packet)
            self._deliver(packet, sender)

    def warn(self, kind: str, text: str) -> None:
        """Say it once, and again only if that kind of trouble returns after a quiet minute."""
        if self._is_news(kind):
            self._tell(text)

    def _is_news(self, kind: str) -> bool:
        last = self._troubles.get(kind)
        time = self._troubles[kind] = now()
        return last is None or time - last >= _WARN_AGAIN

    def _tell(self, text: str) -> None:
        with suppress(OSError):  # a closed terminal must not stop the port
            self._say(printable(f"{self.name}: {text}"))
