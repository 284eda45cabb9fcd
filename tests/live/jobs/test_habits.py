"""get, set, backup, restore and snapshot, against the habits of real gear."""

import contextlib
from math import inf

import pytest

from bridge.devices.emulator import Emulator
from bridge.devices.habits import Cabled, read_habits
from bridge.devices.library import load_device
from bridge.live.jobs import lines
from tests.commands import output, refusal, run, split
from tests.desk import tb3

EVERY_HABIT = "late=80ms", "lost=20%", "thru", "buffer=128", "sensing"
EFX1 = bytes.fromhex("00 20 20 00")
TB3_PATCH_BLOCKS = 4 + 11  # Roland's, and those that owners found


class Cables:
    """A line on a virtual clock. What `passes` refuses is lost; `loop` is a slow way back round the gear."""

    def __init__(self, gear):
        self.gear, self.emulator, self.time, self.sent = gear, gear.emulator, 0.0, []
        self.passes = lambda message: True
        self.loop, self._looped = None, []

    def now(self):
        return self.time

    def send(self, message):
        self.sent.append(message)
        if self.loop:
            self._looped.append((self.time + self.loop, message))
        if self.passes(message):
            self.gear.receive(message, self.time)

    def receive(self, timeout):
        due = min(self.gear.due, self._looped[0][0] if self._looped else inf)
        if due > self.time + timeout:
            self.time += timeout
            return None
        self.time = max(self.time, due)
        return self.gear.take() if due == self.gear.due else self._looped.pop(0)[1]

    def is_write(self, message):
        frame = self.emulator.device.model.parse(message)
        return bool(frame and frame.command == 0x12)


@pytest.fixture
def plug(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def plug_in(name, *habits, firmware=""):
        device = load_device(name)
        emulator = Emulator(device.at_firmware(firmware) if firmware else device)
        cables = Cables(Cabled(emulator, read_habits(habits)))

        def line(*_, **__):
            cables.time += 0.2  # a command takes a moment to start
            return contextlib.nullcontext(cables)

        monkeypatch.setattr(lines, "system_line", line)
        monkeypatch.setattr("bridge.cli.commands.snapshot.line_to", line)
        return cables

    return plug_in


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("device", "name", "raw", "kit"),
    [
        ("tb-3", "volume", 9, ()),
        ("td-17", "kit2.volume", -30, ("--kit", 2)),
        ("td-6v", "kit2.volume", 9, ("--kit", 2)),
    ],
)
def test_a_sound_goes_there_and_back_through_every_habit(plug, tmp_path, device, name, raw, kit, seed):
    plug(device).emulator.turn(name, raw)
    output("backup", device, "clean.syx", *kit)
    emulator = plug(device, *EVERY_HABIT, f"seed={seed}").emulator
    assert "confirms it" in run("restore", "clean.syx").stderr
    assert "warning" not in run("backup", device, "troubled.syx", *kit).stderr
    assert (tmp_path / "troubled.syx").read_bytes() == (tmp_path / "clean.syx").read_bytes()
    assert (emulator.value(name), list(emulator.complaints)) == (raw, [])


def test_quick_answers_do_not_make_it_overfill_a_small_buffer(plug):
    emulator = plug("td-17", "buffer=128").emulator
    output("backup", "td-17", "kit.syx", "--kit", 1)
    assert "confirms it" in run("restore", "kit.syx").stderr
    assert not emulator.complaints


@pytest.mark.parametrize("delay", [0.001, 0.15, 0.4])
def test_the_echo_of_a_lost_write_never_confirms_it(plug, tmp_path, delay):
    (tmp_path / "a.syx").write_text(tb3("00 20 10 00", "01 03 10 10 10 10 10"))
    cables = plug("tb-3", "late=330ms")
    cables.loop, cables.passes = delay, lambda message: not cables.is_write(message)
    assert "did not take it all" in refusal("restore", "a.syx")
    cables.passes = lambda message: True
    assert "confirms it" in run("restore", "a.syx").stderr


@pytest.mark.parametrize("identity", ["", "identity: 01 02"])
def test_a_cable_loop_with_no_instrument_confirms_nothing(plug, tmp_path, identity):
    block = "{at: 00 00 00 00, parameters: {level: {at: 00}}}"
    (tmp_path / "box.yaml").write_text(f"name: Box\nmodel: 00 01\n{identity}\nblocks: [{block}]")
    cables = plug(str(tmp_path / "box.yaml"))
    cables.loop, cables.passes = 0.3, lambda message: False
    assert "not all of it can be read back" in run("set", "box.yaml", "level = 3").stderr


@pytest.mark.parametrize("tells_who", [True, False])
@pytest.mark.parametrize("late", ["600ms", "1100ms"])
def test_a_late_answer_from_before_a_write_is_not_taken_for_its_check(plug, late, tells_who):
    cables = plug("td-17", f"late={late}")
    cables.passes = lambda message: tells_who or message[1] != 0x7E
    result = run("set", "td-17", "kit1.volume = -6")
    assert (result.exit_code, cables.emulator.value("kit1.volume")) == (0, -60), result.stderr
    assert "confirms it" in result.stderr


def test_lost_identity_requests_do_not_quietly_choose_the_wrong_map(plug):
    cables = plug("td-17", firmware="1.01")
    cables.passes = lambda message: len(cables.sent) > 3
    assert "firmware 1.01 of the TD-17 lacks" in refusal("get", "td-17", "kit1.reverb.type")
    cables.passes = lambda message: message[1] != 0x7E
    assert "Taking the firmware to be 2.00" in run("get", "td-17", "kit").stderr


def test_a_silent_block_is_named_and_its_twin_is_read_and_confirms(plug):
    cables = plug("tb-3", "silent=efx1", "thru")
    result = run("set", "tb-3", "efx1.type = delay", "efx1.delay.time = 40")
    assert "confirms it" in result.stderr
    result = run("get", "tb-3", "efx1.type", "efx1.slot3")
    assert result.stdout.splitlines() == ["efx1.type = DELAY", "efx1.delay.time = 40 ms"]
    assert result.stderr.count("does not answer for efx1 (00 20 20 00)") == 1
    cables.passes = lambda message: not cables.is_write(message)
    assert "efx1.delay.time is 40 ms and not 50 ms" in refusal("set", "tb-3", "efx1.delay.time = 50")


def test_a_slot_is_no_twin_while_another_effect_is_in_it(plug):
    plug("tb-3", "silent=engine.efx1")
    output("set", "tb-3", "efx1.type = delay", "efx1.delay.time = 40")
    assert output("get", "tb-3", "engine.efx1.delay.time") == ["engine.efx1.delay.time = 40 ms"]
    assert "does not answer for engine.efx1" in refusal("get", "tb-3", "engine.efx1.chorus.depth")


def test_a_write_to_a_silent_block_with_no_twin_is_sent_and_the_rest_is_still_checked(plug):
    cables = plug("tb-3", "silent=engine.lfo")
    result = run("set", "tb-3", "engine.lfo.rate = 5")
    assert (result.exit_code, cables.emulator.value("engine.lfo.rate")) == (0, 5)
    assert "engine.lfo (10 00 00 00)" in result.stderr and "confirms" not in result.stderr
    cables.passes = lambda message: not cables.is_write(message)
    assert "volume is" in refusal("set", "tb-3", "engine.lfo.rate = 6", "volume = 3")


def test_a_backup_saves_what_answers_and_says_what_it_lacks(plug, tmp_path):
    plug("tb-3", "silent=efx1,engine.lfo", *EVERY_HABIT)
    result = run("backup", "tb-3", "a.syx")
    addresses = [message[7:11] for message in split((tmp_path / "a.syx").read_bytes())]
    assert (result.exit_code, len(addresses), EFX1 in addresses) == (0, TB3_PATCH_BLOCKS - 2, False)
    assert "not whole: the TB-3 does not answer for efx1 (00 20 20 00), engine.lfo (10 00" in result.stderr
    assert "saved with engine.efx1;" in result.stderr


@pytest.mark.parametrize("after", [1, 5, TB3_PATCH_BLOCKS])
def test_a_cable_pulled_at_any_block_writes_no_file(plug, tmp_path, after):
    cables = plug("tb-3")
    cables.loop, cables.passes = 0.001, lambda message: len(cables.sent) <= after
    assert "stopped answering" in refusal("backup", "tb-3", "a.syx")
    assert not (tmp_path / "a.syx").exists()


def test_a_line_that_has_lost_requests_gets_more_tries_before_a_block_counts_as_silent(plug):
    cables = plug("tb-3")
    cables.passes = lambda message: cables.sent.count(message) > (7 if message[7:11] == EFX1 else 1)
    assert "warning" not in run("backup", "tb-3", "a.syx").stderr


def test_a_cable_that_is_out_for_a_moment_leaves_no_gap(plug, tmp_path):
    cables = plug("tb-3")
    cables.passes = lambda message: not 0.22 < cables.time < 2.4
    output("backup", "tb-3", "a.syx")
    assert len(split((tmp_path / "a.syx").read_bytes())) == TB3_PATCH_BLOCKS


@pytest.mark.parametrize("arguments", [("td-17",), ("td-6v", "--kit", 1)])
def test_a_module_that_only_says_who_it_is_gives_no_file_and_is_soon_given_up(plug, tmp_path, arguments):
    cables = plug(arguments[0])
    cables.passes = lambda message: message[1] == 0x7E
    assert "says who it is, but" in refusal("backup", arguments[0], "a.syx", *arguments[1:])
    assert cables.time < 40 and not (tmp_path / "a.syx").exists()


def test_a_block_that_cannot_be_kept_for_undo_is_not_written(plug, state_folder):
    cables = plug("td-17", "silent=kit.ambience", "thru")
    words = refusal("set", "td-17", "kit1.volume = -6", "kit1.ambience.switch = on")
    assert "kit1.ambience (03 00 03 00)" in words and "nothing was sent" in words and "--one-way" in words
    assert not any(map(cables.is_write, cables.sent)) and not state_folder.exists()


def test_a_snapshot_has_what_answers_and_says_what_it_lacks(plug, tmp_path):
    plug("tb-3", "silent=efx1,engine.lfo", *EVERY_HABIT).emulator.turn("volume", 9)
    targets = "efx1.type", "engine.lfo.rate", "volume"
    rules = ", ".join(f"{{from: k cc 1, to: x {target}}}" for target in targets)
    (tmp_path / "rig.yaml").write_text(f"ports: {{k: {{midi: nano}}, x: {{device: tb-3}}}}\nrules: [{rules}]")
    result = run("snapshot", "rig.yaml")
    assert result.exit_code == 0
    assert [line.strip() for line in result.stdout.splitlines()] == [
        "set:",
        "x efx1.type: BYPASS",
        "x volume: 9",
    ]
    assert "left out engine.lfo.rate: the TB-3 does not answer for engine.lfo" in result.stderr
