"""OSC over UDP. Replies leave from the listening socket, as some receivers answer to where they came from."""

import socket
import sys
from collections.abc import Callable, Hashable
from contextlib import suppress
from select import select
from time import sleep

from bridge import limits
from bridge.live.osc.intake import REST, Intake

# A blocking receive is the quickest to wake. Windows lacks this flag, so there the whole socket never blocks.
_DONT_WAIT: int = getattr(socket, "MSG_DONTWAIT", 0)
_MEMORY_INFO, _DROPS = 55, 8  # SO_MEMINFO, and the place of that count in it
Address = tuple[str, int]
IsOwn = Callable[[str], bool]  # whether a reply to that host would come straight back to this socket


class Udp:
    def __init__(self, sock: socket.socket, intake: Intake, reply: Address | None, is_own: IsOwn) -> None:
        self._socket, self._intake, self._reply, self._is_own = sock, intake, reply, is_own
        self.peers: dict[Hashable, tuple[str, int]] = {reply[0]: reply} if reply and reply[0] else {}
        intake.adopt = self._adopt
        self._unsent = 0
        sock.setblocking(bool(_DONT_WAIT))
        # Room for a burst, as the system drops the newest packet, which holds the last value.
        for option, value in (socket.SO_RCVBUF, 2_000_000), (socket.SO_BROADCAST, 1):
            with suppress(OSError):
                sock.setsockopt(socket.SOL_SOCKET, option, value)

    @property
    def dropped(self) -> int:
        """For lack of room in the system's buffers. Only Linux tells of those that it dropped on arrival."""
        if sys.platform == "linux":
            with suppress(OSError):
                counts = self._socket.getsockopt(socket.SOL_SOCKET, _MEMORY_INFO, 4 * (_DROPS + 1))
                return self._unsent + int.from_bytes(counts[4 * _DROPS :], sys.byteorder)
        return self._unsent

    def send(self, packet: bytes, but: Hashable | None = None) -> None:
        for peer, address in self.peers.items():
            if peer != but:
                try:
                    self._socket.sendto(packet, _DONT_WAIT, address)
                except BlockingIOError:
                    self._unsent += 1
                except OSError:
                    pass  # the tablet is asleep or the network is down; it catches up when it joins again

    def _adopt(self, sender: Hashable) -> bool:
        if sender in self.peers:
            return True
        if not self._reply or self._reply[0] or self._is_own(str(sender)):
            return False
        heard = self._intake.heard
        if len(self.peers) >= limits.OSC_PEERS:
            oldest = min(heard, key=heard.__getitem__)
            del heard[oldest], self.peers[oldest]
        self.peers[sender] = str(sender), self._reply[1]
        return True

    def receive(self) -> None:
        intake, read, size = self._intake, self._socket.recvfrom, limits.OSC_PACKET_BYTES
        held, allows, take = intake.held, intake.allows, intake.take
        while not intake.closed:
            try:
                packet, source = read(size, _DONT_WAIT if held else 0)
            except BlockingIOError:
                with suppress(OSError, ValueError):  # closed meanwhile
                    select([self._socket], [], [], REST if held else None)
                intake.release()
            except ConnectionError:
                pass  # Windows reports here that an earlier reply found nobody listening
            except OSError as error:
                if not intake.closed:
                    intake.warn("network", f"cannot receive ({error.strerror}); check the network")
                    sleep(REST)
            else:
                if not intake.closed and allows(source[0]):
                    take(packet, source[0])

    def wake(self) -> None:
        # Closing a socket does not wake its reader on every system, but a packet does.
        with suppress(OSError):
            host, port = self._socket.getsockname()[:2]
            own = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
            self._socket.sendto(b"", _DONT_WAIT, (own, port))
        with suppress(OSError):  # for when our address has gone with its network
            self._socket.shutdown(socket.SHUT_RD)

    def close(self) -> None:
        self._socket.close()
