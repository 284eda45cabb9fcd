"""get, set, backup and restore, on a cable that can be made to misbehave."""

import pytest

from tests.commands import output, plug_in, refusal, run, split


def silence(cable):
    cable.returns = lambda *_: []


def test_get_reads_the_selected_kit_and_the_present_effect(monkeypatch):
    drums = plug_in(monkeypatch, "td-17").emulator
    for name, raw in ("kit", 11), ("kit12.volume", -125), ("kit3.volume", -601):
        drums.turn(name, raw)
    assert output("get", "td-17", "kit", "kit.volume", "kit3.volume") == [
        "kit = 12",
        "kit.volume = -12.5 dB",
        "kit3.volume = -INF",
    ]
    assert output("get", "td-17", "kit.mfx.slot1")[0].startswith("kit.mfx.delay.")


def test_the_start_of_a_name_gets_what_is_in_use_under_it(monkeypatch):
    plug_in(monkeypatch, "tb-3")
    output("set", "tb-3", "efx1.type = delay", "efx1.delay.time = 40")
    lines = output("get", "tb-3", "efx1")
    assert "efx1.delay.time = 40 ms" in lines
    assert all(line.startswith(("efx1.type", "efx1.delay.")) for line in lines)
    plug_in(monkeypatch, "td-17")
    assert {line[:13] for line in output("get", "td-17", "kit5.ambience")} == {"kit5.ambience"}


def test_a_write_only_value_is_read_from_its_twin(monkeypatch):
    plug_in(monkeypatch, "tb-3").emulator.turn("cutoff", 200)
    assert output("get", "tb-3", "cutoff") == ["cutoff = 200"]
    assert "never tells" in refusal("get", "tb-3", "env-mod.x")


def test_what_cannot_work_is_refused_with_nothing_sent(monkeypatch, tmp_path):
    cable = plug_in(monkeypatch, "tb-3")
    assert "never tells" in refusal("get", "fp-3", "master-tune")
    assert "never tells" in refusal("backup", "fp-3", tmp_path / "a.syx")
    assert "0 to 255" in refusal("set", "tb-3", "accent = 1", "cutoff = 256")
    assert "no kits" in refusal("backup", "tb-3", tmp_path / "a.syx", "--kit", 1)
    assert "1-100" in refusal("backup", "td-17", tmp_path / "a.syx", "--kit", 101)
    assert "cannot write" in refusal("backup", "tb-3", tmp_path / "missing" / "a.syx")
    assert cable.sent == []


def test_set_keeps_an_undo_file_that_restore_puts_back(monkeypatch, tmp_path, state_folder):
    drums = plug_in(monkeypatch, "td-17").emulator
    drums.turn("kit", 4)
    drums.turn("kit.snare.head.instrument", 36)
    drums.turn("kit.snare.head.tuning", -70)
    output("backup", "td-17", tmp_path / "before.syx", "--kit", 5)
    result = run("set", "td-17", "kit.volume = -6", 'kit.snare.head.instrument = 20" Dark Rd')
    [undo] = state_folder.glob("undo/*.syx")
    assert str(undo) in result.stderr
    assert drums.value("kit5.volume") == -60
    output("restore", undo)
    output("backup", "td-17", tmp_path / "after.syx", "--kit", 5)
    assert (tmp_path / "after.syx").read_bytes() == (tmp_path / "before.syx").read_bytes()
    assert len(list(state_folder.glob("undo/*.syx"))) == 2
    assert not drums.complaints


def test_the_undo_file_of_a_module_with_bulk_dumps_is_a_whole_kit(monkeypatch, state_folder):
    plug_in(monkeypatch, "td-6v")
    output("set", "td-6v", "kit = 3", "kit.snare.pan = L5")
    [undo] = state_folder.glob("undo/*.syx")
    assert [message[6:9].hex() for message in split(undo.read_bytes())] == [f"4102{n:02x}" for n in range(13)]


@pytest.mark.parametrize(("device", "setting"), [("tb-3", "volume = 3"), ("td-17", "kit = 3")])
def test_no_undo_file_where_nothing_stored_is_lost(monkeypatch, state_folder, device, setting):
    plug_in(monkeypatch, device)
    assert output("set", device, setting) == [setting]
    assert not state_folder.exists()


def test_a_silent_drum_module_is_not_written_to_unless_told(monkeypatch):
    silence(cable := plug_in(monkeypatch, "td-17"))
    assert "cabled both ways" in refusal("get", "td-17", "kit")
    assert "--one-way" in refusal("set", "td-17", "kit1.volume = -6")
    assert cable.writes == []
    output("set", "td-17", "kit1.volume = -6", "--one-way")
    assert cable.emulator.value("kit1.volume") == -60


def test_a_silent_synth_is_written_to_with_a_warning(monkeypatch):
    silence(cable := plug_in(monkeypatch, "tb-3"))
    result = run("set", "tb-3", "volume = 3")
    assert (result.exit_code, cable.emulator.value("volume")) == (0, 3)
    assert "does not answer" in result.stderr
    assert "confirms" not in result.stderr


def test_a_piano_is_only_written_to_and_at_its_pace(monkeypatch):
    cable = plug_in(monkeypatch, "fp-3")
    output(
        "set",
        "fp-3",
        "master-tune = 442 Hz",
        "part1.scale = Just",
        "part1.efx.type = Rotary",
        "part1.efx.depth=9",
    )
    assert (len(cable.writes), cable.sent) == (4, cable.writes)
    assert cable.emulator.value("master-tune") == 1024 + 79
    assert cable.emulator.value("part1.efx.type") == 162
    assert not cable.emulator.complaints


def test_the_wrong_instrument_or_device_id_is_named(monkeypatch):
    cable = plug_in(monkeypatch, "td-17", unit=0x12)
    assert "the TD-17 answers there" in refusal("set", "tb-3", "volume = 3")
    assert "add --id 19" in refusal("set", "td-17", "kit = 3")
    assert cable.writes == []
    assert output("get", "td-17", "kit", "--id", 19) == ["kit = 1"]


def test_the_firmware_decides_the_map(monkeypatch):
    drums = plug_in(monkeypatch, "td-17", "1.01").emulator
    output("set", "td-17", "trigger.kick.pad-type = KD140")
    assert drums.value("trigger.kick.pad-type") == 1
    assert "firmware 1.01 of the TD-17 lacks" in refusal("get", "td-17", "kit1.reverb.type")


def test_lost_damaged_and_stray_replies_do_no_harm(monkeypatch, tmp_path):
    cable = plug_in(monkeypatch, "td-17")
    output("backup", "td-17", tmp_path / "clean.syx", "--kit", 2)
    earlier = []

    def troubled(message, replies):
        turn = len(cable.sent) % 3
        damaged = [reply[:12] + bytes([reply[12] ^ 1]) + reply[13:] for reply in replies if reply[1] == 0x41]
        noise = [message, b"\x99\x26\x40", *earlier[-1:]]
        earlier.extend(replies if turn == 2 else [])
        return noise + [[], damaged, replies][turn]

    cable.returns = troubled
    output("backup", "td-17", tmp_path / "troubled.syx", "--kit", 2)
    assert (tmp_path / "troubled.syx").read_bytes() == (tmp_path / "clean.syx").read_bytes()


@pytest.mark.parametrize("how", ["unplugged", "ctrl-c"])
def test_an_interrupted_backup_harms_no_earlier_one(monkeypatch, tmp_path, how):
    cable = plug_in(monkeypatch, "td-17")
    (tmp_path / "kits.syx").write_bytes(b"\xf0earlier\xf7")

    def passes(_):
        if len(cable.sent) > 50 and how == "ctrl-c":
            raise KeyboardInterrupt
        return len(cable.sent) <= 50

    cable.passes = passes
    words = refusal("backup", "td-17", tmp_path / "kits.syx")
    assert ("stopped answering at kit1." if how == "unplugged" else "Aborted") in words
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [
        ("kits.syx", b"\xf0earlier\xf7")
    ]


def test_a_lost_write_is_noticed_though_the_instrument_echoes_it(monkeypatch):
    cable = plug_in(monkeypatch, "tb-3")
    cable.passes = lambda message: message not in cable.writes
    cable.returns = lambda message, replies: [message, *replies]
    assert "efx1.type is BYPASS and not" in refusal("set", "tb-3", "efx1.type = delay")


def test_a_kit_can_be_restored_into_another(monkeypatch, tmp_path):
    drums = plug_in(monkeypatch, "td-17").emulator
    drums.turn("kit2.volume", -30)
    output("backup", "td-17", tmp_path / "kit.syx", "--kit", 2)
    drums.turn("kit2.volume", -40)
    output("restore", tmp_path / "kit.syx", "--kit", 100)
    assert (drums.value("kit100.volume"), drums.value("kit2.volume")) == (-30, -40)
    (tmp_path / "two.syx").write_text("\n".join(output("encode", "td-17", "kit1.volume=0", "kit2.volume=0")))
    assert "holds one kit" in refusal("restore", tmp_path / "two.syx", "--kit", 3)


def test_a_patch_can_be_edited_as_text_and_the_later_twin_wins(monkeypatch, tmp_path):
    plug_in(monkeypatch, "tb-3")
    output("set", "tb-3", "efx1.type = chorus", "efx1.chorus.depth = 90", "efx1.type = delay", "volume = 9")
    output("backup", "tb-3", tmp_path / "patch.syx")
    lines = [*output("decode", tmp_path / "patch.syx"), "engine.efx1.delay.time = 77", "volume = 5"]
    cable = plug_in(monkeypatch, "tb-3")
    output("set", "tb-3", "-", input="\n".join(lines))
    names = ("efx1.delay.time", "engine.efx1.chorus.depth", "engine.vca.master-volume")
    assert [cable.emulator.value(name) for name in names] == [77, 90, 5]
    assert not cable.emulator.complaints
