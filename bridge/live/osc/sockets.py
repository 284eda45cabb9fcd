"""Opening and closing an OSC port, and telling the player how to reach it."""

import errno
import socket
import threading
from collections.abc import Collection, Hashable
from ipaddress import ip_address
from threading import Lock

from bridge.engine.views import OscHandler
from bridge.faults import BridgeError, Say, quoted
from bridge.live.addresses import network_addresses
from bridge.live.osc.intake import Intake, Joined
from bridge.live.osc.services import SETTING, Service
from bridge.live.osc.tcp import Tcp
from bridge.live.osc.udp import Address, IsOwn, Udp
from bridge.live.threads import MessageThread
from bridge.mapping.ports import OscPort
from bridge.osc.framing import FRAMINGS

_CLOSE_WAIT = 0.1  # the thread may be waiting for the lock, and whoever closes may hold it
_TCP_NAMES = {"tcp": "TCP, OSC 1.0 framing", "slip": "TCP, OSC 1.1 framing"}


class UnknownHost(BridgeError):
    """It may be found once the network is up."""


class OscSocket:
    """An open OSC port. `send` needs the lock; it never blocks or raises."""

    def __init__(self, carrier: Udp | Tcp, intake: Intake, port: OscPort) -> None:
        self._carrier, self._intake, self._transport = carrier, intake, port.transport
        self.listen, self.reply = port.listen, port.reply  # as bound and resolved
        self.send = carrier.send
        self.peers: Collection[Hashable] = carrier.peers
        self._thread = MessageThread(carrier.receive, f"osc {intake.name}")
        if port.listen:
            self._thread.start()

    @property
    def dropped(self) -> int:
        """Packets that were bad, refused or shed in a flood, or that there was no room to send."""
        return self._intake.dropped + self._carrier.dropped

    def greeting(self, announced: Service | None = None) -> list[str]:
        lines = self._how_to_connect(*self.listen, announced) if self.listen else []
        if self.reply and self.reply[0]:
            lines.append(f"sending OSC to {self.reply[0]} port {self.reply[1]}")
        return [f"{self._intake.name}: {line}" for line in lines]

    def _how_to_connect(self, host: str, port: int, announced: Service | None) -> list[str]:
        hosts, where = [host], f"at {host}"
        if ip_address(host).is_unspecified:
            hosts, where = network_addresses(), "on every interface"
        listening = f"listening for OSC {where}, port {port} ({_TCP_NAMES.get(self._transport, 'UDP')})"
        browse = announced and f"tap Browse in the OSC connection and choose '{announced.name}'"
        if browse and self.reply:
            browse += f", and set receive port {self.reply[1]}"
        if not hosts and not (announced and announced.present_addresses()):
            join = "this machine has no network address yet; join the tablet's network"
            return [listening, join, *([f"then on the tablet, {browse}"] if browse else [])]
        ports = f"send port {port}, receive port {self.reply[1]}" if self.reply else f"send port {port}"
        settings = f"host {' or '.join(hosts)}, {ports if self._transport == 'udp' else f'port {port}'}"
        if ip_address(host).is_loopback:
            alone = f"only this machine can connect; write 'osc: {port}' to let a tablet in"
            return [listening, f"in the other program, set {settings}", alone]
        if not announced:
            return [listening, f"on the tablet, set {settings}"]
        if not announced.present_addresses():
            absent = f"Browse will not find it until this machine is {announced.host}; check {SETTING}"
            return [listening, f"on the tablet, set {settings}", absent]
        by_hand = [f"if Browse does not list it, set {settings}"] if hosts else []
        return [listening, f"on the tablet, {browse}", *by_hand]

    def close(self) -> None:
        self._intake.closed = True
        if self._thread.is_alive() and self._thread is not threading.current_thread():
            self._carrier.wake()
            self._thread.join(_CLOSE_WAIT)
        self._carrier.close()


def open_osc(port: OscPort, lock: Lock, handle: OscHandler, joined: Joined, say: Say) -> OscSocket:
    """Start listening. An empty host is every interface in `listen`, and each host heard lately in `reply`.

    `handle` and `joined` run under the lock, perhaps before this returns: hold it to keep them waiting.
    """
    name, listen, reply, transport = port.name, port.listen, port.reply, port.transport
    intake = Intake(port, lock, handle, joined, say)
    if listen:
        listen = _resolve(name, listen[0] or "0.0.0.0"), listen[1]
    if transport != "udp":
        if not listen:
            raise BridgeError(
                f"{name}: over TCP the bridge waits for the other program to connect; "
                "give 'osc:' a port to listen on, or use 'transport: udp'"
            )
        sock = _bind(name, listen, tcp=True)
        tcp = Tcp(sock, intake, FRAMINGS[transport])
        return OscSocket(tcp, intake, port._replace(listen=_bound(sock), reply=None))

    if reply and reply[0]:
        reply = _resolve(name, reply[0], _family(listen[0]) if listen else socket.AF_UNSPEC), reply[1]
    if not listen:
        if not reply or not reply[0]:
            raise BridgeError(f"{name}: there is nowhere to send to; write 'reply: HOST:PORT'")
        sock = socket.socket(_family(reply[0]), socket.SOCK_DGRAM)
        return OscSocket(Udp(sock, intake, reply, lambda host: False), intake, port._replace(reply=reply))

    is_own = _own_hosts(listen[0]) if reply and reply[1] == listen[1] else lambda host: False
    if reply and reply[0] and is_own(reply[0]):
        raise BridgeError(f"{name}: replies would come straight back in; give 'reply:' another port")
    sock = _bind(name, listen, tcp=False)
    udp = Udp(sock, intake, reply, is_own)
    return OscSocket(udp, intake, port._replace(listen=_bound(sock), reply=reply))


def _own_hosts(listening: str) -> IsOwn:
    if not ip_address(listening).is_unspecified:
        return lambda host: host == listening
    own = network_addresses()
    return lambda host: host in own or ip_address(host).is_loopback


def _family(host: str) -> socket.AddressFamily:
    return socket.AF_INET6 if ":" in host else socket.AF_INET


def _resolve(name: str, host: str, family: socket.AddressFamily = socket.AF_UNSPEC) -> str:
    try:
        # An ASCII name goes as bytes, which saves loading the IDNA codec.
        found = socket.getaddrinfo(host.encode() if host.isascii() else host, None, family, socket.SOCK_DGRAM)
    except (OSError, ValueError):
        raise UnknownHost(
            f"{name}: cannot find the host {quoted(host)}; check its spelling and the network, "
            "or write its address, such as 192.168.1.20"
        ) from None
    return str(min(found, key=lambda each: each[0] != socket.AF_INET)[4][0])  # tablets speak IPv4


def _bind(name: str, listen: Address, *, tcp: bool) -> socket.socket:
    host, port = listen
    try:
        return socket.create_server(listen, family=_family(host)) if tcp else _bind_udp(listen)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            why = "it is in use; close the program that has it (another midi-bridge?), or choose another port"
        elif error.errno == errno.EADDRNOTAVAIL:
            why = f"{host} is not this machine; write 'osc: {port}' (a tablet's address goes in 'reply:')"
        elif isinstance(error, PermissionError):
            why = "the system does not allow it; choose another port, above 1023"
        else:
            why = f"{error.strerror}; check the address and the network"
        raise BridgeError(f"{name}: cannot listen on port {port}: {why}") from None


def _bind_udp(listen: Address) -> socket.socket:
    sock = socket.socket(_family(listen[0]), socket.SOCK_DGRAM)
    try:
        sock.bind(listen)
    except OSError:
        sock.close()
        raise
    return sock


def _bound(sock: socket.socket) -> Address:
    host, port = sock.getsockname()[:2]
    return host, port
