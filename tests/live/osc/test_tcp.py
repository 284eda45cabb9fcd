import socket
import struct
import subprocess
from ipaddress import ip_network

import pytest
from pythonosc.tcp_client import SimpleTCPClient

from bridge import limits
from bridge.osc.framing import LengthFraming
from tests.live.osc.rig import message, until

A, B, C = message("/a", 1), message("/b", 1), message("/c", 1)
frame = LengthFraming.frame


def read(sock, count):
    with sock.makefile("rb") as stream:
        return [stream.read(int.from_bytes(stream.read(4))) for _ in range(count)]


@pytest.mark.parametrize(("transport", "mode"), [("tcp", "1.0"), ("slip", "1.1")])
def test_python_osc_both_ways(rig, transport, mode):
    rig.open(transport=transport)
    with SimpleTCPClient(*rig.address, mode=mode) as client:
        client.send_message("/a", -2.0)  # its first byte is SLIP's END
        assert rig.wait(1) == [("/a", -2.0)]
        rig.send(message("/b", -2.0))
        assert client.receive(20) == [message("/b", -2.0)]
    until(lambda: not rig.port.peers)
    assert rig.said == []


@pytest.mark.linux
def test_liblo_is_heard(rig):
    rig.open(transport="tcp")
    subprocess.run(["oscsend", f"osc.tcp://127.0.0.1:{rig.address[1]}", "/a", "s", "hi"], check=True)
    assert rig.wait(1) == [("/a", "hi")]


def test_to_all_and_to_all_but_one(rig):
    rig.open(transport="tcp")
    one, two = rig.connect(), rig.connect()
    rig.send(A, but=rig.joins[1])
    rig.send(B, but=rig.joins[0])
    rig.send(C)
    assert (read(one, 2), read(two, 2)) == ([A, C], [B, C])


def test_a_bad_packet_or_half_a_frame_stops_nobody(rig):
    port = rig.open(transport="tcp")
    rig.connect().sendall(frame(A)[:7])
    rig.connect().sendall(frame(b"junk") + frame(B))
    assert (rig.wait(1), port.dropped, len(port.peers)) == ([("/b", 1)], 1, 2)


def test_a_client_that_announces_a_huge_frame_is_dropped_alone(rig):
    rig.open(transport="tcp")
    bad, good = rig.connect(), rig.connect()
    bad.sendall(b"\x7f\xff\xff\xff")
    assert bad.recv(9) == b""
    good.sendall(frame(A))
    assert rig.wait(1) == [("/a", 1)]
    assert "disconnected 127.0.0.1, as it announced" in rig.said[0]


def test_a_client_that_stops_reading_is_dropped_alone(rig):
    port = rig.open(transport="tcp")
    rig.connect()
    good, packet = rig.connect(), message("/a", bytes(60_000))
    for _ in range(400):
        rig.send(packet)
        assert read(good, 1) == [packet]
    until(lambda: rig.said)
    assert list(port.peers) == rig.joins[1:]
    assert rig.said == ["ipad: disconnected 127.0.0.1, as it stopped reading; connect it again"]


def test_a_slow_client_gets_everything_in_order(rig):
    rig.open(transport="tcp")
    slow, sent = rig.connect(), []
    while not rig.joins[0].unsent or len(sent) % 5:
        sent.append(message("/a", len(sent), bytes(50_000)))
        rig.send(sent[-1])
    assert read(slow, len(sent)) == sent


def test_a_connection_that_is_reset_is_forgotten(rig):
    port = rig.open(transport="tcp")
    client = rig.connect()
    client.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    with rig.lock:
        client.close()
        port.send(A)
        port.send(A)
    until(lambda: not port.peers)


def test_one_client_too_many_replaces_the_quietest(rig):
    port = rig.open(transport="tcp")
    clients = [rig.connect() for _ in range(limits.OSC_PEERS)]
    clients[0].sendall(frame(A))
    rig.wait(1)
    rig.connect()
    assert clients[1].recv(9) == b""
    assert len(port.peers) == limits.OSC_PEERS


def test_allow(rig):
    rig.open(transport="tcp", allow=(ip_network("127.0.0.1"),))
    stranger = rig.tablet("127.0.0.2", kind=socket.SOCK_STREAM)
    stranger.connect(rig.address)
    assert stranger.recv(9) == b""
    rig.connect()
    assert len(rig.joins) == 1 and "ignoring 127.0.0.2" in rig.said[0]


def test_a_flood_ends_on_its_last_value_even_if_the_client_has_left(rig, clock, monkeypatch):
    monkeypatch.setattr(limits, "OSC_PER_SECOND", 16)
    port = rig.open(transport="tcp")
    with rig.connect() as client:
        client.sendall(b"".join(frame(message("/fader", value)) for value in range(1000)))
    until(lambda: not port.peers)
    clock.time += 1
    assert rig.wait(34)[32:] == [("/fader", 32), ("/fader", 999)]
    assert rig.senders[-1] is None
