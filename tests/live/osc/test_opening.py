import errno
import socket
import threading

import pytest

from bridge.faults import BridgeError
from bridge.live import addresses
from tests.live.osc.rig import message, until

transports = pytest.mark.parametrize("transport", ["udp", "tcp"])


def failing(error):
    def fail(*arguments):
        raise error

    return fail


@transports
def test_a_port_in_use_is_refused_until_closed(rig, transport):
    before = set(threading.enumerate())
    first = rig.open(transport=transport)
    with pytest.raises(BridgeError, match=f"ipad: cannot listen on port {first.listen[1]}: it is in use; "):
        rig.open(transport=transport, listen=first.listen)
    if transport == "tcp":
        rig.connect()
    first.close()
    until(lambda: set(threading.enumerate()) <= before)
    assert rig.open(transport=transport, listen=first.listen).listen == first.listen
    assert (first.dropped, rig.said) == (0, [])


def test_closing_under_the_lock_frees_the_port_and_delivers_nothing_more(rig):
    before = set(threading.enumerate())
    port = rig.open()
    with rig.lock:
        rig.tablet().sendto(message("/a"), rig.address)
        port.close()
    until(lambda: set(threading.enumerate()) <= before)
    rig.open(listen=port.listen)
    assert rig.messages == []


def test_an_unknown_host(rig, monkeypatch):
    monkeypatch.setattr(socket, "getaddrinfo", failing(socket.gaierror()))
    with pytest.raises(BridgeError, match="cannot find the host 'tablet'; check its spelling"):
        rig.open(listen=None, reply=("tablet", 9000))


@pytest.mark.parametrize(
    ("code", "cure"), [(errno.EADDRNOTAVAIL, "write 'osc: 800'"), (errno.EACCES, "above 1023")]
)
def test_an_address_that_the_system_refuses(rig, monkeypatch, code, cure):
    monkeypatch.setattr(socket.socket, "bind", failing(OSError(code, "no")))
    with pytest.raises(BridgeError, match=cure):
        rig.open(listen=("127.0.0.1", 800))


@transports
def test_a_port_that_neither_listens_nor_can_send(rig, transport):
    with pytest.raises(BridgeError, match=r"'reply: HOST:PORT'|a port to listen on"):
        rig.open(listen=None, reply=("", 9000), transport=transport)


@pytest.mark.parametrize(
    ("transport", "hosts", "kind", "advice"),
    [
        ("udp", ["10.0.0.5"], "UDP", "on the tablet, set host 10.0.0.5, send port {}, receive port 9000"),
        ("slip", ["10.0.0.5"], "TCP, OSC 1.1 framing", "on the tablet, set host 10.0.0.5, port {}"),
        ("udp", [], "UDP", "this machine has no network address yet; join the tablet's network"),
    ],
)
def test_a_bare_port_says_what_to_type(rig, monkeypatch, transport, hosts, kind, advice):
    monkeypatch.setattr(addresses, "_of_interfaces", lambda: ["127.0.0.1", *hosts])
    port = rig.open(listen=("", 0), reply=("", 9000), transport=transport)
    assert port.greeting() == [
        f"ipad: listening for OSC on every interface, port {port.listen[1]} ({kind})",
        "ipad: " + advice.format(port.listen[1]),
    ]


def test_the_system_lists_its_interfaces():
    assert "127.0.0.1" in addresses._of_interfaces()


def test_the_likeliest_address_comes_first(monkeypatch):
    found = ["127.0.0.1", "169.254.3.3", "172.17.0.1", "192.168.1.5"]
    monkeypatch.setattr(addresses, "_of_interfaces", lambda: found)
    assert addresses.network_addresses() == ["192.168.1.5", "172.17.0.1", "169.254.3.3"]
