"""Whatever the bridge records, it replays."""

import io
import random
import tracemalloc
from collections import deque
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bridge
from bridge import limits
from bridge.engine.engine import Engine
from bridge.faults import BridgeError, ignore
from bridge.files import lines
from bridge.files.disk import decode_text
from bridge.live.recorder import Recorder
from bridge.replay.events import Event
from bridge.replay.timeline import in_order
from tests.commands import output, refusal, run
from tests.desk import mapping_of

RIG = """
ports: {a: {midi: A}, b: {midi: B, pace: none}, ipad: {osc: "127.0.0.1:8000"}, out: {reply: "127.0.0.1:9000"}}
rules: [{from: a, to: b}, {from: ipad, to: out}]
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("rig.yaml").write_text(RIG)


def record(*heard, rig=RIG, reloaded=RIG):
    engine = Engine(mapping_of(rig))
    recorder = Recorder(Path("night.txt"), engine, ignore)
    recorder.take([(time, "in", port, message) for time, port, message in heard])
    engine.install(engine.prepare(mapping_of(reloaded)), 0)
    recorder.take([])
    recorder.close()
    return Path("night.txt").read_bytes()


def sent(text):
    return [line.partition("  #")[0] for line in text.splitlines() if "/bridge/" not in line]


def replay(data):
    result = run("simulate", "rig.yaml", "-", input=data)
    assert result.exit_code == 0, result.stderr
    return sent(result.stdout)


def test_more_than_32_mb_takes_little_memory():
    Path("night.txt").write_text(f"2.000 a FA\n{('#' * 999 + chr(10)) * 33_000}1.000 a FC\n")
    tracemalloc.start()
    try:
        assert sent("\n".join(output("simulate", "rig.yaml", "night.txt"))) == ["1.000 b FC", "2.000 b FA"]
        assert tracemalloc.get_traced_memory()[1] < 16_000_000
    finally:
        tracemalloc.stop()


def test_more_than_two_million_lines_in_the_python_api():
    assert sent(bridge.simulate("rig.yaml", "\n" * 2_000_001 + "1 a FA")[-1]) == ["1.000 b FA"]


def test_events_are_not_held_in_memory_to_be_put_in_order():
    def events():
        return (Event(n * 7 % 100, "a", n.to_bytes(2) * 5_000) for n in range(1_000))

    tracemalloc.start()
    try:
        with in_order(events()) as ordered:
            found = [(event.time, event.payload[:2]) for event in ordered]
        assert tracemalloc.get_traced_memory()[1] < 1_000_000
    finally:
        tracemalloc.stop()
    assert found == sorted((event.time, event.payload[:2]) for event in events())


def test_months_long_and_a_little_out_of_order():
    night = record((9e6 + 0.002, "a", [0x80, 60, 0]), (9e6 + 0.001, "a", [0x90, 60, 1]))
    assert replay(night) == ["9000000001.000 b 90 3C 01", "9000000002.000 b 80 3C 00"]


def test_any_bytes_replay_as_they_played():
    dice, trace, live = random.Random(1), deque(), []
    pieces = [dice.randbytes(dice.randint(0, 5)) for _ in range(500)]
    pieces += [b"\xcc\x74", b"\xf0" + bytes(3 * limits.SYSEX_BYTES) + b"\xf7\x90\x01\x01"]
    engine = Engine(mapping_of(RIG), trace)
    engine.plug_output("b", lambda message: live.append(bytes(message).hex(" ").upper()), 0)
    engine.plug_input("a", 0)
    engine.start(0)
    for time, piece in enumerate(pieces):
        engine.midi_handler("a")(piece, time)
        while (due := engine.next_due()) < time + 1:
            engine.wake(due)
    night = record(*((time, port, detail) for time, kind, port, detail in trace if kind == "in"))
    assert len(live) > 100 and [line.split(" ", 2)[2] for line in replay(night)] == live


def test_a_power_cut_anywhere_costs_only_the_line_that_it_cuts():
    night = record((1, "a", [0x90, 60, 1]), (2, "ipad", ("/é", ("ü",))), (3, "ipad", ("/ö", (0.75, "日本"))))
    whole = ["1000.000 b 90 3C 01", '2000.000 out /é "ü"']
    start = night.index(b"3000")
    for end in range(start + 1, len(night)):
        assert replay(night[:end] + bytes(4096 * (end % 2))) == whole, night[:end]
    assert "-:4: left out this line" in run("simulate", "rig.yaml", "-", input=night[:-2]).stderr


@pytest.mark.parametrize(
    "cut", ["2", "2.000 ", "2.000 ip", "2.000 a 9", '2.000 ipad /a "x', "2.000 a unp", "\0"]
)
def test_so_does_one_in_a_recording_with_no_heading(cut):
    assert replay(f"1.000 a FA\n{cut}") == ["1.000 b FA"]
    assert refusal("simulate", "rig.yaml", "-", input=f"1 a FA\n{cut}").startswith("-:2:")
    assert refusal("simulate", "rig.yaml", "-", input=f"1.000 a FA\n{cut}\n").startswith("-:2:")


def test_a_port_that_a_reload_took_away_is_left_out_and_any_other_is_a_fault():
    before = RIG.replace("{a:", "{gone: {midi: G}, a:")
    night = record(*[(1, "gone", [0xFC])] * 200, (2, "a", [0xFA]), rig=before)
    result = run("simulate", "rig.yaml", "night.txt")
    assert sent(result.stdout) == ["2000.000 b FA"] and "left out events of 'gone'" in result.stderr
    assert "unknown port 'c'" in refusal("simulate", "rig.yaml", "-", input=night + b"3.000 c FA\n")


def test_a_late_fault_comes_before_any_output():
    result = run("simulate", "rig.yaml", "-", input="1 a FA\n" + "#\n" * 9 + "#" * 2**20 + "\n2 a F\n3 c FA")
    assert (result.stdout, [line[:5] for line in result.stderr.splitlines()]) == ("", ["-:12:", "-:13:"])


def test_calibrate_reads_a_long_recording_that_is_cut_off():
    Path("night.txt").write_text(("#" * 99_999 + "\n") * 330 + "1.000 kit 99 26 64\n2.000 kit 99 2")
    assert any(line.startswith("snare") for line in output("calibrate", "night.txt"))


@given(
    st.text("a \r\n\xa0é…", max_size=200),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]),
)
def test_blocks_give_the_text_that_a_whole_reading_does(text, encoding):
    data = f"# a remark at the start\n{text}\n".encode(encoding)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lines, "_BLOCK", 7)
        assert "".join(lines.lines_in(io.BytesIO(data), "-", 999)) == decode_text(data, "-")


def test_a_byte_that_is_not_text_is_a_fault_of_its_line():
    data = "1 a FA  # éé\n".encode() + b"# \xe9\n"
    with pytest.raises(BridgeError, match=r"^-:2: byte E9 is not text") as whole:
        decode_text(data, "-")
    assert refusal("simulate", "rig.yaml", "-", input=data) == f"{whole.value}\n"
