import ctypes
import os
import shutil
import signal
import subprocess
import sys
import threading
from types import SimpleNamespace

import pytest

from bridge.live import awake
from bridge.live.priority import FloodWatch
from tests.live.stage import osc
from tests.programs import COMMAND, Program, midi_bridge
from tests.tablet import Tablet, free_udp_port
from tests.waiting import wait_for
from tests.web.stage import server_of

REFUSED = "gives the bridge no priority"


@pytest.fixture
def rig(tmp_path):
    tablet, port, path = Tablet(), free_udp_port(), tmp_path / "set.yaml"
    ports = f"ports: {{a: {{osc: '127.0.0.1:{port}'}}, b: {{reply: '127.0.0.1:{tablet.port}'}}}}"
    path.write_text(f"{ports}\nrules: [{{from: a /in, to: b /out}}]\nscenes: {{one: {{}}}}")

    def plays(bridge):
        bridge.wait_for_text("scene: one")
        tablet.send(osc("/in", 1.0), port)
        return tablet.receive()[1] == osc("/out", 1.0)

    yield SimpleNamespace(path=path, plays=plays)
    tablet.close()


def ranks(pid):
    return {
        int(each): os.sched_getparam(int(each)).sched_priority for each in os.listdir(f"/proc/{pid}/task")
    }


def may_be_real_time():
    return not subprocess.run(["chrt", "-r", "20", "true"], capture_output=True).returncode


@pytest.mark.linux
def test_every_thread_is_raised_if_linux_allows_it_and_the_pages_server_is_not(rig):
    with midi_bridge("run", rig.path, "--web-at", "0") as bridge:
        assert rig.plays(bridge)
        if may_be_real_time():
            wait_for(lambda: set(ranks(bridge.pid).values()) == {1, 2, 3}, what=lambda: ranks(bridge.pid))
            assert ranks(bridge.pid)[bridge.pid] == 1  # the main thread
            assert list(ranks(bridge.pid).values()).count(2) == 2  # OSC and the timers
        bridge.wait_for_text("stage page: ")
        os.kill(first := server_of(bridge), signal.SIGKILL)  # the next is started by a raised thread
        bridge.wait_for_text("started again")
        assert server_of(bridge) != first and set(ranks(server_of(bridge)).values()) == {0}
    assert bridge.text.count(REFUSED) == (not may_be_real_time())


@pytest.mark.linux
def test_a_priority_that_the_player_has_chosen_stands(rig):
    with midi_bridge("run", rig.path, "--no-priority") as bridge:
        assert rig.plays(bridge) and set(ranks(bridge.pid).values()) == {0}
    if may_be_real_time():
        with Program("chrt", "-f", "20", COMMAND, "run", rig.path) as bridge:
            assert rig.plays(bridge) and set(ranks(bridge.pid).values()) == {20}


@pytest.mark.linux
def test_a_refusal_is_said_once_with_the_cure_and_the_music_plays(rig):
    drop = ["setpriv", "--bounding-set=-sys_nice", "--inh-caps=-sys_nice"] * (os.geteuid() == 0)
    command = [*drop, shutil.which("prlimit"), "--rtprio=0", COMMAND, "run", rig.path]
    with Program(*command, env=os.environ | {"USER": "jo"}) as bridge:
        assert rig.plays(bridge)
        bridge.wait_for_text(REFUSED)
        assert bridge.stop() == 0
    assert bridge.text.count(REFUSED) == 1 and "'jo - rtprio 10'" in bridge.text


@pytest.mark.linux
def test_a_thread_that_never_rests_loses_the_priority_and_has_it_back_afterwards():
    script = """if True:
        import os, time
        from bridge.live import priority
        def rank(): return os.sched_getparam(0).sched_priority
        said = []
        with priority.raised(said.append):
            while not (rank() or said): time.sleep(0.01)
            while rank(): pass
            while not (rank() or said): time.sleep(0.01)
        print("refused" if said else "lowered and raised", rank())
    """
    with Program(sys.executable, "-c", script) as program:
        assert program.wait() == 0
    assert program.out == ["lowered and raised 0" if may_be_real_time() else "refused 0"]


@pytest.mark.windows
def test_windows_runs_it_at_high_priority(rig):
    with midi_bridge("run", rig.path) as bridge:
        assert rig.plays(bridge)
        handle = ctypes.c_void_p(int(bridge.process._handle))
        wait_for(lambda: ctypes.WinDLL("kernel32").GetPriorityClass(handle) == subprocess.HIGH_PRIORITY_CLASS)


def allowed(*shares):
    """For each tenth of a second with this share of a core in use."""
    watch, used, answers = FloodWatch(), 0.0, ""
    for number, share in enumerate(shares):
        used += share / 10
        answers += "-+"[watch.allows_priority(number / 10, used)]
    return answers


def test_a_burst_or_a_reload_keeps_the_priority():
    assert "-" not in allowed(0, 1, 1, 1, 0, 0, 0, *[0.7] * 50)


def test_a_flood_loses_it_within_half_a_second_until_a_second_after_the_calm():
    answers = allowed(0, *[1] * 30, *[0] * 20)
    assert answers.startswith("+" * 5 + "-" * 37) and answers.endswith("+" * 7)


class Desktop:
    """In place of wakepy's request."""

    def __init__(self, refuses=False):
        self.refuses, self.steps, self.asked = refuses, [], threading.Event()

    def __enter__(self):
        self.asked.set()
        if self.refuses:
            raise RuntimeError("no method works")
        self.steps.append("awake")

    def __exit__(self, *_):
        self.steps.append("free to sleep")


@pytest.mark.parametrize("refuses", [False, True])
def test_the_computer_is_kept_awake_or_the_player_is_told(monkeypatch, refuses):
    desktop, said = Desktop(refuses), []
    monkeypatch.setattr("wakepy.keep.running", lambda **_: desktop)
    monkeypatch.setenv("XDG_CURRENT_DESKTOP", "GNOME")
    with awake.kept_awake(said.append):
        wait_for(lambda: desktop.steps or said)
        assert desktop.steps == ["awake"] * (not refuses)
    assert desktop.steps == ["awake", "free to sleep"] * (not refuses)
    assert ["turn sleep off" in line for line in said] == [True] * refuses
