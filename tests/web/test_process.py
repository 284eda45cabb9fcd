import os
import signal
import sys
from pathlib import Path

import pytest

from bridge.web import process
from bridge.web.access import Access
from bridge.web.process import ServerProcess
from tests.waiting import wait_for
from tests.web.stage import demo, has_ended, server_of, status_of


@pytest.mark.linux
def test_ctrl_c_ends_both_quietly_and_only_the_server_has_aiohttp():
    with demo(start_new_session=True) as bridge:
        server = server_of(bridge)
        assert "aiohttp" in Path(f"/proc/{server}/maps").read_text()
        assert "aiohttp" not in Path(f"/proc/{bridge.pid}/maps").read_text()
        os.killpg(bridge.pid, signal.SIGINT)  # as a terminal does
        assert bridge.wait() == 0
    assert has_ended(server)
    assert "Traceback" not in bridge.text and "stopped" not in bridge.text


@pytest.mark.linux
def test_a_dead_server_is_replaced_and_none_outlives_a_killed_bridge():
    with demo() as bridge:
        first = server_of(bridge)
        os.kill(first, signal.SIGKILL)
        bridge.wait_for_text("started again")

        def answers():
            try:
                return status_of(bridge.link) == 200
            except ConnectionError:
                return False

        wait_for(answers)
        second = server_of(bridge)
        bridge.stop(signal.SIGKILL)
    assert second != first
    wait_for(lambda: has_ended(second))


@pytest.mark.linux
def test_a_stalled_server_holds_nothing_up_and_nothing_piles_up():
    said, made = [], []
    server = ServerProcess(Access(port=0), lambda _: None, said.append)

    def update():
        made.append(True)
        return {"lines": ["x" * 2_000_000]}  # more than a pipe holds

    server.start()
    try:
        wait_for(lambda: said)
        os.kill(pid := server._process.pid, signal.SIGSTOP)
        wait_for(lambda: server.offer(update) or len(made) == 2)  # one stuck in the pipe, and one waiting
        for _ in range(1000):
            server.offer(update)
        assert len(made) == 2
    finally:
        server.close()
    wait_for(lambda: has_ended(pid))


def test_a_server_that_cannot_start_is_reported_once(monkeypatch, tmp_path):
    monkeypatch.setattr(process, "_REST", 0)
    monkeypatch.setattr(sys, "executable", str(tmp_path / "no-python"))
    said = []
    server = ServerProcess(Access(port=0), lambda _: None, said.append)
    server.start()
    wait_for(lambda: said)
    server.close()
    assert len(said) == 1 and said[0].startswith("there is no stage page, and the music goes on")
