"""OSC over TCP: a server for a few clients, none of which can hold up another."""

import socket
from collections.abc import Hashable
from contextlib import suppress
from select import select
from time import sleep

from bridge import limits
from bridge.live.osc.intake import REST, Intake
from bridge.osc.framing import BadStream, Framing

_READ_BYTES = 1_024  # each read lets other threads run, so a flood is taken in small bites
_UNSENT_BYTES = limits.WAITING_BYTES // 4


class TcpClient:
    def __init__(self, sock: socket.socket, host: str, framing: Framing) -> None:
        self.socket, self.host, self.framing = sock, host, framing
        self.unsent = bytearray()

    def __str__(self) -> str:
        return self.host

    def flush(self) -> None:
        try:
            del self.unsent[: self.socket.send(self.unsent)]
        except BlockingIOError:
            pass
        except OSError:  # it has gone, which the receiving thread finds out too
            self.unsent.clear()


class Tcp:
    """`peers` and unsent bytes change only under the lock, and `peers` only on the receiving thread."""

    def __init__(self, listener: socket.socket, intake: Intake, framing: type[Framing]) -> None:
        self._listener, self._intake, self._framing = listener, intake, framing
        self.peers: list[TcpClient] = []
        self.dropped = 0  # packets for a client that had stopped reading
        self._wake_reader, self._wake_writer = socket.socketpair()
        for sock in listener, self._wake_reader, self._wake_writer:
            sock.setblocking(False)
        intake.adopt = self.peers.__contains__

    def send(self, packet: bytes, but: Hashable | None = None) -> None:
        frame = self._framing.frame(packet)
        for client in self.peers:
            waiting = len(client.unsent)
            if client is but or waiting > _UNSENT_BYTES:
                self.dropped += client is not but
                continue
            client.unsent += frame
            if not waiting:
                client.flush()
            if client.unsent and (not waiting or len(client.unsent) > _UNSENT_BYTES):
                self.wake()

    def receive(self) -> None:
        intake = self._intake
        while not intake.closed:
            clients = {client.socket: client for client in self.peers}
            behind = [sock for sock, client in clients.items() if client.unsent]
            try:
                waits = [self._wake_reader, self._listener, *clients]
                readable, writable, _ = select(waits, behind, [], REST if intake.held else None)
                if self._wake_reader in readable:
                    self._wake_reader.recv(_READ_BYTES)
                for sock, client in clients.items():
                    self._serve(client, sock in readable, sock in writable)
                if self._listener in readable:
                    self._accept()
            except (OSError, ValueError) as error:  # ValueError is select's word for a closed socket
                if not intake.closed:
                    intake.warn("network", f"cannot receive ({error}); check the network")
                    sleep(REST)
            if intake.held:
                intake.release()

    def _serve(self, client: TcpClient, readable: bool, writable: bool) -> None:
        if len(client.unsent) > _UNSENT_BYTES:
            self._drop(client, "stalled", "it stopped reading; connect it again")
            return
        if writable:
            with self._intake.lock:
                if len(client.unsent) <= _UNSENT_BYTES:  # or a packet was skipped, and it must go
                    client.flush()
        if not readable:
            return
        try:
            data = client.socket.recv(_READ_BYTES)
        except BlockingIOError:
            return
        except OSError:
            data = b""
        if not data:
            self._forget(client)
            return
        try:
            for packet in client.framing.feed(data):
                self._intake.take(packet, client)
        except BadStream as fault:
            self._intake.dropped += 1
            self._drop(client, "framing", str(fault))

    def _accept(self) -> None:
        try:
            sock, source = self._listener.accept()
        except (BlockingIOError, ConnectionError):  # it gave up first
            return
        if not self._intake.allows(source[0]):
            sock.close()
            return
        sock.setblocking(False)
        with suppress(OSError):
            sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        # A tablet that loses its Wi-Fi leaves a dead connection, which must not keep it out on its return.
        if len(self.peers) >= limits.OSC_PEERS:
            quietest = min(self.peers, key=self._intake.heard.__getitem__)
            reason = f"it was the quietest of {limits.OSC_PEERS} and another connected"
            self._drop(quietest, "crowded", f"{reason}; use a second port for more")
        client = TcpClient(sock, source[0], self._framing())
        with self._intake.lock:
            if self._intake.closed:
                sock.close()
                return
            self.peers.append(client)
        self._intake.welcome(client)

    def _drop(self, client: TcpClient, kind: str, reason: str) -> None:
        self._forget(client)
        self._intake.warn(kind, f"disconnected {client}, as {reason}")

    def _forget(self, client: TcpClient) -> None:
        with self._intake.lock:
            self.peers.remove(client)
            self._intake.heard.pop(client, None)
        client.socket.close()

    def wake(self) -> None:
        with suppress(OSError):
            self._wake_writer.send(b"!")

    def close(self) -> None:
        clients = [client.socket for client in self.peers[:]]
        for sock in self._listener, self._wake_reader, self._wake_writer, *clients:
            sock.close()
