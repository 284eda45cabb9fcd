"""`simulate --play` and `--write`."""

import contextlib
import itertools
import random

import mido
import pytest

from bridge import limits
from bridge.faults import BridgeError
from bridge.replay.takes import read_take
from tests.commands import output, run
from tests.drumming import kit, read_performance

END = "00 FF 2F 00"
HIT = f"00 99 26 64 60 89 26 40 {END}"


def midi_file(*tracks, kind=0, division="00 60"):
    chunks = [b"MTrk" + len(data := bytes.fromhex(track)).to_bytes(4) + data for track in tracks]
    return b"MThd" + bytes.fromhex(f"00000006 {kind:04X} {len(tracks):04X} {division}") + b"".join(chunks)


def ticked(track):
    ticks = itertools.accumulate(message.time for message in track)
    return [(tick, bytes(each.bytes()).hex(" ").upper()) for tick, each in zip(ticks, track, strict=True)]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "kit.yaml").write_text(kit(device=""))
    (tmp_path / "take.mid").write_bytes(midi_file(HIT))
    return tmp_path


def clean(take="take.mid", *more):
    return run("simulate", "kit.yaml", "--play", f"drums={take}", "--write", "daw=clean.mid", *more)


def test_every_performance_keeps_its_tempo_and_each_message_its_tick(performances):
    for path in performances:
        assert clean(path).exit_code == 0
        before, after = mido.MidiFile(path), mido.MidiFile("clean.mid")
        assert (after.type, after.ticks_per_beat) == (before.type, before.ticks_per_beat)
        assert after.tracks == before.tracks, path.name


def test_a_type_1_file_with_tempo_changes(folder):
    tempos = f"00 FF 51 03 0F 42 40  60 FF 51 03 03 D0 90  60 FF 06 01 41  83 00 FF 51 03 07 A1 23 {END}"
    kick, snare = f"30 99 24 64 60 24 00 {END}", "81 41 99 26 64 87 00 89 26 40 60 FF 2F 00"
    (folder / "take.mid").write_bytes(midi_file(tempos, kick, snare, kind=1))
    printed = output("simulate", "kit.yaml", "--play", "drums=take.mid")
    assert [line.split()[0] for line in printed[:2]] == ["500.000", "1125.000"]
    assert (clean().stdout, clean().stderr) == ("", "clean.mid: wrote 4 messages\n")
    after = mido.MidiFile("clean.mid")
    assert (after.type, after.ticks_per_beat) == (1, 96)
    assert ticked(after.tracks[0])[:-1] == ticked(mido.MidiFile("take.mid").tracks[0])[:-1]
    assert ticked(after.tracks[1]) == [
        (48, "99 24 64"),
        (144, "99 24 00"),
        (193, "99 26 64"),
        (1089, "89 26 40"),
        (1185, "FF 2F 00"),
    ]


def test_unknown_chunks_and_meta_events_cost_no_time(folder):
    take = midi_file(f"60 FF 08 01 41 {HIT}")
    (folder / "take.mid").write_bytes(take[:14] + b"XFIH\0\0\0\2ab" + take[14:])
    assert output("simulate", "kit.yaml", "--play", "drums=take.mid")[0].startswith("500.000 daw 99 26 64")
    clean()
    assert (folder / "clean.mid").read_bytes() == take


def test_takes_and_events_mix_and_standard_input_is_read_only_when_asked(folder):
    (folder / "kick.mid").write_bytes(midi_file(f"30 99 24 64 {END}"))
    play = ["simulate", "kit.yaml", "--play", "drums=take.mid", "--play", "DRUMS=kick.mid"]
    for more, times in ([], [0, 250, 500]), (["-"], [0, 100, 250, 500]):
        lines = output(*play, *more, input="100 drums B9 04 10")
        assert [float(line.split()[0]) for line in lines] == times


def test_event_text_is_written_to_the_millisecond_less_what_a_file_cannot_hold():
    events = "1001 drums 99 26 64\n1002 drums F8\n1003 drums F0 7D 01 F7\n"
    result = run("simulate", "kit.yaml", "-", "--write", "daw=out.mid", input=events)
    assert "left out 1" in result.stderr
    assert read_performance("out.mid") == [
        (pytest.approx(1.001), bytes.fromhex("99 26 64")),
        (pytest.approx(1.003), bytes.fromhex("F0 7D 01 F7")),
    ]


def test_the_monitor_can_watch_a_take_being_cleaned(folder):
    (folder / "kit.yaml").write_text(kit("pads: {snare: {threshold: 101}}"))
    assert "under the threshold" in clean("take.mid", "--monitor", "--write", "drums=asked.mid").stdout
    assert read_performance("clean.mid") == read_performance("asked.mid") == []


BAD = {
    "empty": (b"", "not a MIDI file"),
    "text": (b"1000 drums 99 26 64\n", "not a MIDI file"),
    "cut": (midi_file(HIT)[:-5], "cut short"),
    "track missing": (midi_file(HIT, HIT, kind=1)[:-20], "cut short"),
    "data byte": (midi_file(f"00 99 26 E4 {END}"), "damaged"),
    "no status": (midi_file(f"00 26 64 {END}"), "damaged"),
    "key": (midi_file(f"00 FF 59 02 55 07 {END}"), "damaged"),
    "short tempo": (midi_file(f"00 FF 51 01 07 {END}"), "damaged"),
    "tempo 0": (midi_file(f"00 FF 51 03 00 00 00 {HIT}"), "impossible"),
    "long delta": (midi_file("FF " * 300 + HIT), "impossible"),
    "endless delta": (midi_file("FF " * 1_000_000 + HIT), "never ends"),
    "weeks": (midi_file(f"FF FF FF 7F 99 26 64 {END}"), "over a week"),
    "no ticks": (midi_file(HIT, division="00 00"), "header"),
    "no tracks": (midi_file(), "header"),
    "frames": (midi_file(HIT, division="E7 28"), "SMPTE"),
    "type 2": (midi_file(HIT, kind=2), "type 0 or 1"),
    "huge": (midi_file(HIT).ljust(limits.TAKE_BYTES + 1), "over the limit"),
}


@pytest.mark.parametrize("name", BAD)
def test_a_bad_file_is_refused_by_name_with_nothing_written(folder, name):
    data, reason = BAD[name]
    (folder / "bad.mid").write_bytes(data)
    (folder / "clean.mid").write_bytes(midi_file(END))
    result = clean("bad.mid")
    assert (result.exit_code, result.stdout) == (1, "")
    assert result.stderr.startswith("bad.mid: ") and reason in result.stderr
    assert (folder / "clean.mid").read_bytes() == midi_file(END)


def test_random_damage_is_refused_or_played_but_never_a_traceback(folder):
    marks = "00 FF 58 04 04 02 18 08 00 FF 54 05 21 00 00 00 00 00 FF 59 02 00 00 00 FF 51 03 07 A1 20"
    whole, dice, read = midi_file(f"{marks} 00 F0 03 7D 01 F7 {HIT}", HIT, kind=1), random.Random(4), 0
    for _ in range(1500):
        data = bytearray(whole)
        for _ in range(dice.randint(1, 2)):
            data[dice.randrange(len(data))] = dice.randrange(256)
        (folder / "take.mid").write_bytes(data)
        with contextlib.suppress(BridgeError):
            take = read_take(folder / "take.mid")
            events = [(e.time, e.payload) for e in take.events("drums") if e.payload[0] <= 0xF0]
            assert take.file_of(events).startswith(b"MThd")
            read += 1
    assert 100 < read < 1400


@pytest.mark.parametrize(
    ("arguments", "status", "advice"),
    [
        (["--play", "take.mid"], 2, "drums=take.mid"),
        (["--play", "drum=take.mid"], 1, "did you mean 'drums'"),
        (["--play", "drums=gone.mid"], 1, "gone.mid: there is no such file"),
        (["--play", "drums=take.mid", "--write", "daw=./take.mid"], 1, "write to another name"),
        (["--write", "daw=kit.yaml"], 1, "write to another name"),
        (["--write", "daw=a.mid", "--write", "drums=a.mid"], 1, "write to another name"),
        (["--write", "daw=nowhere/a.mid"], 1, "cannot write it"),
        (["--write", "ipad=a.mid"], 1, "name a MIDI port"),
    ],
)
def test_bad_options(folder, arguments, status, advice):
    (folder / "kit.yaml").write_text(kit().replace("ports:", "ports:\n  ipad: {osc: '127.0.0.1:8000'}"))
    before = {path: path.read_bytes() for path in folder.iterdir()}
    result = run("simulate", "kit.yaml", *arguments)
    assert result.exit_code == status and advice in result.stderr
    assert {path: path.read_bytes() for path in folder.iterdir()} == before
