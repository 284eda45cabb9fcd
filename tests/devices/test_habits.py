"""The emulator with the habits of real gear."""

import pytest

from bridge.devices.emulator import Emulator
from bridge.devices.habits import Cabled, read_habits
from bridge.devices.library import load_device
from bridge.faults import BridgeError
from tests.commands import output, refusal
from tests.desk import tb3

WHO = bytes.fromhex("F0 7E 10 06 01 F7")
DISTORTION = bytes.fromhex("F0 41 10 00 00 7B 11 00 20 10 00 00 00 00 07 49 F7")


def cabled(*habits):
    return Cabled(Emulator(load_device("tb-3")), read_habits(habits))


def heard(gear, until):
    messages = []
    while (due := gear.due) <= until:
        messages.append((due, gear.take()))
    return messages


def answered(gear, count=100):
    for second in range(count):
        gear.receive(WHO, second)
    return [int(due) for due, _ in heard(gear, count)]


def test_late_answers_keep_their_order():
    gear = cabled("late=80ms")
    for n in range(20):
        gear.receive(DISTORTION if n % 2 else WHO, 0)
    answers = heard(gear, 1)
    assert [message[1] for _, message in answers] == [0x7E, 0x41] * 10
    assert all(0.08 <= due <= 0.1 for due, _ in answers)


def test_the_seed_decides_which_requests_are_lost():
    first, again, other = (answered(cabled("lost=30%", f"seed={seed}")) for seed in (1, 1, 2))
    assert first == again != other and 55 < len(first) < 85


def test_writes_are_never_among_the_lost():
    gear = cabled("lost=100%")
    gear.receive(bytes.fromhex(tb3("00 20 00 10", "05")), 0)
    assert gear.emulator.value("decay") == 5 and not answered(gear)


def test_thru_gives_everything_back_ahead_of_the_answer():
    gear = cabled("thru")
    gear.receive(b"\x91\x3c\x64", 0)
    gear.receive(WHO, 0)
    note, request, (_, answer) = heard(gear, 1)
    assert (note[1], request[1], answer[3:5]) == (b"\x91\x3c\x64", WHO, b"\x06\x02")


@pytest.mark.parametrize(("gap", "last"), [(0, 2), (0.0045, 9)])  # 14 bytes take 4.48 ms on a cable
def test_a_small_buffer_loses_what_comes_too_fast(gap, last):
    gear = cabled("buffer=32")
    for n in range(1, 10):
        gear.receive(bytes.fromhex(tb3("00 20 00 10", f"{n:02X}")), n * gap)
    assert gear.emulator.value("decay") == last


def test_it_is_deaf_until_it_is_on_and_then_sends_sensing():
    gear = cabled("on=5s", "sensing")
    gear.receive(WHO, 4.9)
    assert heard(gear, 5.6) == [(5, b"\xfe"), (5.25, b"\xfe"), (5.5, b"\xfe")]


def test_a_silent_block():
    gear = cabled("silent=efx1,distortion")
    gear.receive(DISTORTION, 0)
    assert not heard(gear, 1) and answered(gear, 1)


@pytest.mark.parametrize(
    ("text", "advice"),
    [("lat=1s", "late"), ("late", "late=80ms"), ("late=80", "unit"), ("lost=200%", "0-100")],
)
def test_a_mistaken_habit_says_what_to_write(text, advice):
    with pytest.raises(BridgeError, match=advice):
        read_habits([text])


def test_simulate_takes_habits(tmp_path):
    ports = "ports: {knobs: {midi: Knobs}, drums: {midi: TD-17, device: td-17}}"
    (path := tmp_path / "set.yaml").write_text(
        f"{ports}\nrules: [{{from: knobs cc 1, to: drums kit7.volume}}]"
    )
    lines = output("simulate", path, "-", "--habit", "late=400ms", input="20000 knobs cc 1 = 127")
    [write] = [line for line in lines if "kit7.volume = 6 dB" in line]
    assert 20_400 <= float(write.split()[0]) <= 20_550
    assert "write as in late=80ms" in refusal("simulate", path, "--habit", "late")
