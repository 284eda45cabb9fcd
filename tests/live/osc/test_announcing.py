"""Announcing, seen by a real Zeroconf browser. Every packet stays on loopback."""

import asyncio
import contextlib
import os
import signal
import socket
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from zeroconf import ServiceBrowser, ServiceInfo, Zeroconf, service_type_name

from bridge.engine.engine import Engine
from bridge.faults import BridgeError
from bridge.live import addresses
from bridge.live.osc import announcer, networks
from bridge.live.osc.ports import OscPorts
from bridge.live.osc.services import SETTING, Service, service_for, service_name
from tests import ROOT
from tests.desk import mapping_of
from tests.programs import Program, midi_bridge
from tests.tablet import free_udp_port
from tests.waiting import wait_for

UDP, TCP = "_osc._udp.local.", "_osc._tcp.local."
HERE = "127.0.0.1"
# One at a time, as the system gives an answer for port 5353 to only one of those who share it.
pytestmark = pytest.mark.xdist_group("zeroconf")


class Browse:
    """What a tablet lists: each name's type, addresses and port."""

    def __init__(self, zeroconf):
        self.zeroconf, self._names = zeroconf, {}
        ServiceBrowser(zeroconf, [UDP, TCP], handlers=[self._changed])

    def _changed(self, zeroconf, service_type, name, state_change):
        self._names[name] = state_change.name != "Removed" and service_type

    def listed(self, word):
        """Other programs may be announcing on this machine."""
        infos = [ServiceInfo(kind, name) for name, kind in list(self._names.items()) if kind and word in name]
        known = [info for info in infos if info.load_from_cache(self.zeroconf)]
        return {info.get_name(): (info.type, *info.parsed_addresses(), info.port) for info in known}

    def shows(self, word, *expected):
        wait_for(
            lambda: sorted(self.listed(word).values()) == sorted(expected), what=lambda: self.listed(word)
        )

    def has_dropped(self, word):
        """By a goodbye: without one, a name stays for over an hour."""
        wait_for(lambda: not any(kind for name, kind in list(self._names.items()) if word in name))


@pytest.fixture
def browse(monkeypatch):
    monkeypatch.setenv(SETTING, HERE)
    with Zeroconf(interfaces=[HERE]) as zeroconf:
        yield Browse(zeroconf)


@pytest.fixture
def word():
    return f"pad{free_udp_port()}"


class Ports:
    """A bridge's OSC ports alone."""

    def __init__(self):
        self.engine, self.said = Engine(mapping_of("ports: {daw: {virtual: DAW}}")), []
        self.osc = OscPorts(self.engine, threading.Lock(), self.said.append)

    def load(self, ports):
        self.engine.install(self.engine.prepare(mapping_of(f"ports: {{{ports}}}")), 0.0)
        self.osc.sync()


@pytest.fixture
def ports():
    ports = Ports()
    with contextlib.closing(ports.osc):
        yield ports


@pytest.fixture
def processes(monkeypatch):
    started, spawn = [], announcer.spawn
    monkeypatch.setattr(announcer, "spawn", lambda *a, **k: started.append(spawn(*a, **k)) or started[-1])
    return started


def test_the_suite_announces_nothing():
    assert service_for("ipad", ("0.0.0.0", 8000), "udp") is None


@pytest.mark.parametrize(
    ("setting", "host", "expected"),
    [
        ("", "0.0.0.0", ["192.168.1.5", "10.0.0.5"]),
        ("on", "10.0.0.5", ["10.0.0.5"]),
        ("", "10.9.9.9", []),
        ("10.0.0.5", "0.0.0.0", ["10.0.0.5"]),
        (HERE, "0.0.0.0", [HERE]),
        (HERE, "10.0.0.5", None),
        ("", HERE, None),
        ("", "::", None),
        ("OFF", "0.0.0.0", None),
        ("0", "0.0.0.0", None),
    ],
)
def test_where_a_port_is_announced(monkeypatch, setting, host, expected):
    monkeypatch.setenv(SETTING, setting)
    service = service_for("ipad", (host, 8000), "udp")
    assert (service and service.addresses(["192.168.1.5", "10.0.0.5"])) == expected


def test_a_name_tells_of_the_port_and_the_computer():
    assert service_name("ipad", "Jos-MacBook.local", 8000) == "midi-bridge ipad on Jos-MacBook (8000)"


@given(st.text(), st.text())
@example("a.b\\c\0" + "é" * 90, "ü" * 70)
def test_any_name_is_one_label_with_room_for_a_number(port, computer):
    name = service_name(port, computer, 65535)
    assert "." not in name and "(65535)" in name
    assert service_type_name(f"{name}-99.{UDP}") == UDP


def test_browse_follows_each_reload(browse, ports, word, processes):
    first, second = free_udp_port(), free_udp_port()
    ports.load(f"{word}: {{osc: {first}, reply: 9000}}")
    browse.shows(word, (UDP, HERE, first))
    [name] = browse.listed(word)
    assert f"tap Browse in the OSC connection and choose '{name}', and set receive port 9000" in ports.said[1]

    ports.load(f"{word}: {{osc: {second}}}, {word}b: {{osc: {first}, transport: slip}}")
    browse.shows(word, (UDP, HERE, second), (TCP, HERE, first))

    with socket.socket(type=socket.SOCK_DGRAM) as rival:
        rival.bind(("0.0.0.0", 0))
        ports.load(f"{word}: {{osc: {rival.getsockname()[1]}}}, {word}b: {{osc: {first}, transport: slip}}")
        browse.shows(word, (TCP, HERE, first))
        assert "it is in use" in ports.said[-1]
        taken = rival.getsockname()[1]
    ports.osc.sync()
    browse.shows(word, (UDP, HERE, taken), (TCP, HERE, first))

    ports.load(f"{word}: {{osc: {taken}, announce: false}}")
    browse.has_dropped(word)
    [process] = processes
    wait_for(lambda: process.poll() is not None)
    assert not any("Browse now finds" in line for line in ports.said)


@pytest.mark.parametrize("port", ["osc: '127.0.0.1:{}'", "osc: {}, announce: false", "reply: '127.0.0.1:{}'"])
def test_a_mapping_with_nothing_to_announce_starts_nothing(monkeypatch, ports, port):
    monkeypatch.setenv(SETTING, HERE)
    before = set(threading.enumerate())
    ports.load(f"ipad: {{{port.format(free_udp_port())}}}")
    assert {thread.name for thread in set(threading.enumerate()) - before} <= {"osc ipad"}
    assert ports.said and "Browse" not in "".join(ports.said)


def test_the_playing_process_never_loads_zeroconf():
    modules = "bridge.live.runner, bridge.live.osc.sockets, bridge.live.osc.announcer"
    script = f"import sys, {modules}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], input=b"", capture_output=True).stdout.split()
    assert b"bridge.live.osc.announcer" in loaded
    assert not {b"zeroconf", b"asyncio"}.intersection(loaded)


def test_a_misspelt_setting_is_told_once_and_announces_nothing(monkeypatch, ports, processes):
    monkeypatch.setenv(SETTING, "of")
    with pytest.raises(BridgeError):  # first, so that a fault here cannot reach the network below
        service_for("ipad", ("0.0.0.0", 8000), "udp")
    ports.load(f"ipad: {{osc: {free_udp_port()}}}")
    ports.osc.sync()
    assert sum(f"{SETTING} is 'of'; set it to on, off or" in line for line in ports.said) == 1
    assert "ipad" in ports.osc.sockets and not processes


@pytest.mark.parametrize(
    ("host", "present", "expected"),
    [
        (
            "0.0.0.0",
            ["10.0.0.5"],
            ["on the tablet, tap Browse", "if Browse does not list it, set host 10.0.0.5"],
        ),
        ("0.0.0.0", [], ["this machine has no network address yet", "then on the tablet, tap Browse"]),
        (
            "10.0.0.6",
            ["10.0.0.5"],
            ["on the tablet, set host", "Browse will not find it until this machine is"],
        ),
    ],
)
def test_the_greeting_says_how_to_connect(rig, monkeypatch, host, present, expected):
    monkeypatch.setattr(addresses, "_of_interfaces", lambda: present)
    lines = rig.open(listen=("", 0)).greeting(Service("ipad", "name", "udp", host, 8000))[1:]
    assert all(line.startswith(f"ipad: {start}") for line, start in zip(lines, expected, strict=True))


def test_a_name_that_another_computer_has_gets_a_number(browse, ports, word):
    number = free_udp_port()
    name = service_name(word, socket.gethostname(), number)
    rival = ServiceInfo(UDP, f"{name}.{UDP}", 1, server="other.local.", parsed_addresses=["127.0.0.9"])
    browse.zeroconf.register_service(rival)
    ports.load(f"{word}: {{osc: {number}}}")

    def is_renamed():
        # On one machine the rival's own answer may reach the rival, so it is repeated to all.
        browse.zeroconf.send(browse.zeroconf.generate_service_broadcast(rival, None))
        threading.Event().wait(0.1)
        return f"{word}: Browse now finds '{name}-2' at {HERE}" in ports.said

    wait_for(is_renamed, what=lambda: ports.said)
    browse.shows(word, (UDP, "127.0.0.9", 1), (UDP, HERE, number))


def test_an_announcer_that_dies_is_started_again(browse, ports, word, processes):
    first, second = free_udp_port(), free_udp_port()
    ports.load(f"{word}a: {{osc: {first}}}")
    browse.shows(word, (UDP, HERE, first))
    processes[0].kill()
    ports.load(f"{word}a: {{osc: {first}}}, {word}b: {{osc: {second}}}")
    browse.shows(word, (UDP, HERE, first), (UDP, HERE, second))


def test_an_announcer_that_cannot_start_is_one_notice(monkeypatch, ports):
    monkeypatch.setenv(SETTING, HERE)
    monkeypatch.setattr(announcer, "_MODULE", "absent")
    monkeypatch.setattr(announcer, "_REST", 0)
    ports.load(f"ipad: {{osc: {free_udp_port()}}}")
    wait_for(lambda: not ports.osc._announcer._keeper.is_alive())
    [notice] = [line for line in ports.said if "Browse may not find" in line]
    assert "Type the host and the port on the tablet" in notice and "ipad" in ports.osc.sockets


@pytest.mark.linux
def test_an_announcer_that_hangs_does_not_outlast_the_stop(browse, ports, word, processes):
    ports.load(f"{word}: {{osc: {free_udp_port()}}}")
    wait_for(lambda: browse.listed(word))
    processes[0].send_signal(signal.SIGSTOP)
    ports.osc.close()
    wait_for(lambda: processes[0].poll() is not None)


@contextlib.contextmanager
def following(monkeypatch, present, service):
    """The announcer's work in this process, on a machine whose addresses are those in `present`."""
    monkeypatch.setattr(networks, "network_addresses", lambda: list(present))
    monkeypatch.setattr(networks, "_LOOK", 0.05)
    reports, loop = [], asyncio.SelectorEventLoop()
    kept = networks.Networks(reports.append)
    kept.want([service])
    work = loop.create_task(kept.keep_up())
    thread = threading.Thread(target=loop.run_until_complete, args=[asyncio.wait([work])])
    thread.start()
    try:
        yield reports
    finally:
        loop.call_soon_threadsafe(work.cancel)
        thread.join()
        loop.close()


@pytest.mark.linux
def test_browse_follows_the_machine_from_one_network_to_the_next(monkeypatch, browse, word):
    present = []
    with following(monkeypatch, present, Service("ipad", word, "udp", "0.0.0.0", 8000)) as reports:
        wait_for(lambda: reports)
        for address in "127.0.0.2", "127.0.0.3":
            present[:] = [address]
            browse.shows(word, (UDP, address, 8000))
            wait_for(lambda address=address: address in reports[-1]["names"])
        present.clear()
        browse.has_dropped(word)
        wait_for(lambda: len(reports) == 4)
    assert [each["names"] for each in reports] == [{}, {"127.0.0.2": word}, {"127.0.0.3": word}, {}]


def test_a_network_that_fails_is_reported_once_and_tried_again(monkeypatch, browse, word):
    tries, real = [], networks.AsyncZeroconf

    def busy_at_first(**settings):
        tries.append(settings)
        if len(tries) < 4:
            raise OSError(98, "Address already in use")
        return real(**settings)

    monkeypatch.setattr(networks, "AsyncZeroconf", busy_at_first)
    with following(monkeypatch, [HERE], Service("ipad", word, "udp", "0.0.0.0", 8000)) as reports:
        browse.shows(word, (UDP, HERE, 8000))
    why = [each["why"] for each in reports if "why" in each]
    assert why == [f"announcing failed on the network of {HERE} (Address already in use)"]


@pytest.mark.parametrize("ending", ["stop", "kill"])
def test_however_the_bridge_ends_its_name_goes(browse, word, ending):
    number = free_udp_port()
    script = (
        "import sys; from tests.live.osc.test_announcing import Ports; ports = Ports(); "
        f"ports.load('{word}: {{osc: {number}}}'); input(); ports.osc.close()"
    )
    with Program(sys.executable, "-c", script, cwd=ROOT) as bridge:
        browse.shows(word, (UDP, HERE, number))
        bridge.type("") if ending == "stop" else bridge.process.kill()
        browse.has_dropped(word)
        bridge.wait()


@pytest.mark.linux
def test_run_announces_from_a_process_that_gives_way(browse, word, tmp_path):
    number = free_udp_port()
    (path := tmp_path / "rig.yaml").write_text(f"ports: {{{word}: {{osc: {number}}}}}", "utf-8")
    # Unlike real time, this policy is allowed everywhere, and a child inherits it in the same way.
    inherited = {"preexec_fn": lambda: os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))}
    with midi_bridge("run", path, "--no-priority", **inherited) as bridge:
        browse.shows(word, (UDP, HERE, number))
        bridge.wait_for_text("tap Browse")
        [child] = [
            pid
            for pid in children_of(bridge.pid)
            if b"announcer" in Path(f"/proc/{pid}/cmdline").read_bytes()
        ]
        assert os.sched_getscheduler(child) == os.SCHED_OTHER
        assert os.getpriority(os.PRIO_PROCESS, child) > os.getpriority(os.PRIO_PROCESS, bridge.pid)
        assert bridge.stop() == 0
    browse.has_dropped(word)
    wait_for(lambda: not Path(f"/proc/{child}/fd/0").exists())


def children_of(parent):
    for status in Path("/proc").glob("[0-9]*/status"):
        with contextlib.suppress(OSError):
            if f"\nPPid:\t{parent}\n" in status.read_text("utf-8"):
                yield int(status.parent.name)
