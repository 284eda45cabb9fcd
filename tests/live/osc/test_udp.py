import socket
import subprocess
import threading
import time
from ipaddress import ip_network

import pytest

from bridge import limits
from bridge.faults import BridgeError
from tests.live.osc.rig import bundle, message, until

A, B, C = message("/a", 1), message("/b", 1), message("/c", 1)


@pytest.fixture(autouse=True, params=["blocking", "as on Windows"])
def system(request, monkeypatch):
    if request.param == "as on Windows":
        monkeypatch.setattr("bridge.live.osc.udp._DONT_WAIT", 0)


@pytest.mark.linux
def test_liblo_is_heard(rig):
    rig.open()
    subprocess.run(["oscsend", "127.0.0.1", str(rig.address[1]), "/3/xy1", "ff", "0.25", "1"], check=True)
    assert rig.wait(1) == [("/3/xy1", 0.25, 1.0)]
    assert (rig.senders, rig.joins, len(rig.port.peers)) == ([None], [], 0)


def test_report_28_future_timetag(rig):
    rig.open()
    tablet, since_1900 = rig.tablet(), int(time.time()) + 2_208_988_800
    tablet.sendto(bundle(A, seconds=(since_1900 + 3600) % 2**32), rig.address)
    tablet.sendto(B, rig.address)
    assert rig.wait(2) == [("/a", 1), ("/b", 1)]


def test_report_29_bad_or_big_packet_kills_the_listener(rig):
    port, tablet = rig.open(), rig.tablet()
    big = bundle(message("/big", bytes(8964)))
    assert len(big) == 9000
    for packet in b"", b"/\xe9\0\0", b"/a\0\0,f\0\0", bundle() + b"\xff\xff\xff\xfc", big, A:
        tablet.sendto(packet, rig.address)
    assert rig.wait(2) == [("/big", bytes(8964)), ("/a", 1)]
    assert port.dropped == 4
    assert rig.said == ["ipad: dropped a packet from 127.0.0.1, as it is empty; check that it sends OSC"]


def test_report_30_thread_per_packet(rig):
    threads, values = set(), []

    def handle(address, arguments, time, peer):
        threads.add(threading.current_thread())
        values.extend(arguments)

    rig.open(handle=handle)
    tablet = rig.tablet()
    for value in range(1, 5001):
        tablet.sendto(message("/fader", float(value)), rig.address)
        if value % 200 == 0:  # no more at once than the smallest system buffer holds
            until(lambda value=value: len(values) == value)
    assert values == list(range(1, 5001))
    assert len(threads) == 1


def test_report_31_tablet_cannot_reach_a_loopback_bind(rig):
    last = rig.open(listen=("localhost", 0)).greeting()[-1]
    assert last == f"ipad: only this machine can connect; write 'osc: {rig.address[1]}' to let a tablet in"


@pytest.mark.linux
def test_each_host_heard_is_answered(rig):
    one = rig.tablet("127.0.0.2")
    two = rig.tablet("127.0.0.3", one.getsockname()[1])
    rig.open(reply=("", one.getsockname()[1]))
    for host in "127.0.0.2", "127.0.0.3", "127.0.0.2":
        rig.tablet(host).sendto(A, rig.address)
    rig.wait(3)
    assert rig.joins == rig.senders[:2] == ["127.0.0.2", "127.0.0.3"]
    rig.send(A, but="127.0.0.3")
    rig.send(B, but="127.0.0.2")
    rig.send(C)
    assert [one.recv(99), one.recv(99), two.recv(99), two.recv(99)] == [A, C, B, C]


@pytest.mark.linux
def test_the_host_silent_longest_is_forgotten(rig):
    port = rig.open(reply=("", rig.tablet().getsockname()[1]))
    hosts = [f"127.0.0.{n + 2}" for n in range(limits.OSC_PEERS + 1)]
    for host in *hosts[:-1], hosts[0], hosts[-1]:
        rig.tablet(host).sendto(A, rig.address)
    rig.wait(len(hosts) + 1)
    assert set(port.peers) == set(hosts) - {hosts[1]}


def test_a_tablet_silent_for_a_minute_joins_again(rig, clock):
    tablet = rig.tablet()
    rig.open(reply=("", tablet.getsockname()[1]))
    for count, (silence, joins) in enumerate([(0, 1), (59, 1), (59, 1), (60, 2)], 1):
        clock.time += silence
        tablet.sendto(A, rig.address)
        rig.wait(count)
        assert len(rig.joins) == joins


@pytest.mark.linux
def test_a_fixed_reply_is_the_only_peer_from_the_start(rig):
    tablet = rig.tablet()
    port = rig.open(reply=("localhost", tablet.getsockname()[1]))
    rig.send(A)
    assert tablet.recvfrom(99) == (A, rig.address)
    rig.tablet("127.0.0.2").sendto(A, rig.address)
    tablet.sendto(B, rig.address)
    rig.wait(2)
    assert rig.senders == [None, "127.0.0.1"]
    assert rig.joins == list(port.peers) == ["127.0.0.1"]


def test_send_only(rig):
    tablet = rig.tablet()
    port = rig.open(listen=None, reply=tablet.getsockname())
    rig.send(bytes(70_000))  # more than UDP carries
    rig.send(A)
    assert tablet.recv(99) == A
    assert port.greeting() == [f"ipad: sending OSC to 127.0.0.1 port {tablet.getsockname()[1]}"]
    port.close()
    rig.send(A)


@pytest.mark.linux
def test_a_port_never_replies_to_itself(rig):
    rig.open().close()
    own = rig.address
    with pytest.raises(BridgeError, match="straight back in"):
        rig.open(listen=own, reply=own)
    rig.open(listen=own, reply=("", own[1]))
    for host in "127.0.0.1", "127.0.0.2":
        rig.tablet(host).sendto(A, own)
    rig.wait(2)
    assert rig.senders == [None, "127.0.0.2"]


def test_a_reply_that_finds_nobody_is_survived(rig, monkeypatch):
    resets, real = [ConnectionResetError(10054, "as Windows reports it")], socket.socket.recvfrom

    def recvfrom(*arguments):
        if resets:
            raise resets.pop()
        return real(*arguments)

    monkeypatch.setattr(socket.socket, "recvfrom", recvfrom)
    gone = rig.tablet()
    rig.open(reply=gone.getsockname())
    gone.close()
    rig.send(A)
    rig.send(A)
    rig.tablet().sendto(B, rig.address)
    assert (rig.wait(1), rig.said, resets) == ([("/b", 1)], [], [])


@pytest.mark.linux
def test_allow(rig):
    port = rig.open(allow=(ip_network("::1"), ip_network("127.0.0.2/31")))
    for host, packet in ("127.0.0.4", A), ("127.0.0.4", A), ("127.0.0.3", B):
        rig.tablet(host).sendto(packet, rig.address)
    assert (rig.wait(1), port.dropped) == ([("/b", 1)], 2)
    assert rig.said == ["ipad: ignoring 127.0.0.4; add it to 'allow:' if it is yours"]


def test_a_fault_in_the_engine_costs_one_message(rig):
    def handle(address, arguments, time, peer):
        rig.messages.append(1 / arguments[0])

    tablet = rig.tablet()
    rig.open(handle=handle, joined=lambda peer, time: [][0], reply=tablet.getsockname())
    tablet.sendto(bundle(message("/\x1b", 0), A), rig.address)
    tablet.sendto(message("/a", 2), rig.address)
    assert rig.wait(2) == [1, 0.5]
    [said] = rig.said
    assert "'/\\x1b' failed with ZeroDivisionError" in said


@pytest.mark.parametrize("wrap", [bytes, bundle])
def test_a_flood_is_shed_with_one_warning_and_last_values_arrive(rig, clock, monkeypatch, wrap):
    monkeypatch.setattr(limits, "OSC_PER_SECOND", 16)
    port, tablet = rig.open(), rig.tablet()
    for value in range(100):
        tablet.sendto(wrap(message("/button" if value == 50 else "/fader", value)), rig.address)
    until(lambda: port.dropped == 65)
    assert rig.messages == [("/fader", value) for value in range(33)]
    clock.time += 1
    assert rig.wait(35)[33:] == [("/button", 50), ("/fader", 99)]
    [said] = rig.said
    assert "more than 16 messages a second" in said


def test_a_flood_of_different_addresses_is_held_within_bounds(rig, clock, monkeypatch):
    monkeypatch.setattr(limits, "OSC_PER_SECOND", 1)
    monkeypatch.setattr(limits, "WAITING_BYTES", 2 * len(message("/99")))
    port, tablet = rig.open(), rig.tablet()
    for number in range(100):
        tablet.sendto(message(f"/{number}"), rig.address)
    until(lambda: port.dropped == 95)
    clock.time += 10
    assert rig.wait(5) == [("/0",), ("/1",), ("/2",), ("/98",), ("/99",)]


@pytest.mark.linux
def test_packets_that_the_system_had_no_room_for_are_counted(rig):
    port, tablet, count = rig.open(), rig.tablet(), 200
    with rig.lock:  # so that the port's thread reads no more
        for _ in range(count):
            tablet.sendto(message("/a", bytes(60_000)), rig.address)
        assert 0 < port.dropped < count
    until(lambda: len(rig.messages) + port.dropped == count)
