"""`simulate --play` and `--write`."""

import contextlib
import io
import itertools
import random

import mido
import pytest

from bridge import limits
from bridge.faults import BridgeError
from bridge.replay.takes import TakeWriter, read_take
from tests.commands import output, run
from tests.drumming import kit, read_performance

END = "00 FF 2F 00"
THRU = "ports: {drums: {midi: A}, daw: {midi: B, pace: none}}\nrules: [{from: drums, to: daw}]"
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


def riff(*chunks):
    body = b"".join(
        name + len(data).to_bytes(4, "little") + data + bytes(len(data) % 2) for name, data in chunks
    )
    return b"RIFF" + (4 + len(body)).to_bytes(4, "little") + b"RMID" + body


SNARE = ["0 99 26 64", "500 89 26 40"]
SLOW = "00 FF 51 03 0F 42 40"  # a second a beat
# Each with what Standard MIDI Files 1.0 says that it plays, in milliseconds.
LEGAL = {
    "wrapped": (riff((b"DISP", b"odd"), (b"data", midi_file(HIT)), (b"LIST", b"INFO")), SNARE),
    "long header": (b"MThd\0\0\0\x09\0\0\0\1\0\x60new" + midi_file(HIT)[14:], SNARE),
    "no end": (midi_file("00 99 26 64 60 89 26 40", "", kind=1), SNARE),
    "padding": (midi_file(f"{HIT} 00 00 00") + b"\x1a\x1a", SNARE),
    "running status": (
        midi_file(f"00 99 26 64 00 FF 01 01 41 60 24 64 00 F0 02 7D F7 60 24 00 {END}"),
        ["0 99 26 64", "500 99 24 64", "500 F0 7D F7", "1000 99 24 00"],
    ),
    "packets around another track's note": (
        midi_file(f"00 F0 03 43 12 00 60 F7 02 43 12 00 FF 01 00 60 F7 02 00 F7 {END}", HIT, kind=1),
        [*SNARE, "1000 F0 43 12 00 43 12 00 F7"],
    ),
    "sysex with no end": (
        midi_file(f"00 F0 02 7D 01 00 C9 05 60 F0 02 7D 02 {END}"),
        ["0 F0 7D 01 F7", "0 C9 05", "500 F0 7D 02 F7"],
    ),
    "escapes": (
        midi_file(f"00 F7 01 FA 00 F7 04 F2 01 02 F8 60 F7 06 F0 7D F7 99 26 64 00 F7 00 {END}"),
        ["0 FA", "0 F2 01 02", "0 F8", "500 F0 7D F7", "500 99 26 64"],
    ),
    "8 sharps": (midi_file(f"00 FF 59 02 08 00 00 FF 59 02 00 07 {HIT}"), SNARE),
    "short metas": (midi_file(f"00 FF 51 01 07 00 FF 58 02 04 02 00 FF 20 00 00 FF 54 01 FF {HIT}"), SNARE),
    "odd metas": (midi_file(f"00 FF 51 03 00 00 00 00 FF 54 05 7F 63 63 63 FF {HIT}"), SNARE),
    "long tempo": (midi_file(f"00 FF 51 04 0F 42 40 55 {HIT}"), ["0 99 26 64", "1000 89 26 40"]),
    "high bytes": (midi_file(f"00 FF 7F A0 00 {'FF ' * 4096} {HIT}"), SNARE),
    "25 frames": (midi_file(f"{SLOW} {HIT}", division="E7 28"), ["0 99 26 64", "96 89 26 40"]),
    "drop frames": (midi_file(HIT, division="E3 04"), ["0 99 26 64", "800.8 89 26 40"]),
    "type 2": (
        midi_file(f"{SLOW} {HIT}", HIT, kind=2),
        ["0 99 26 64", "1000 89 26 40", "1000 99 26 64", "1500 89 26 40"],
    ),
    "weeks": (midi_file(f"FF FF FF 40 99 26 64 {END}", division="00 40"), ["2097151500 99 26 64"]),
}


def played(take):
    lines = [line.partition("  #")[0] for line in output("simulate", "kit.yaml", "--play", f"drums={take}")]
    return [f"{float(time):.12g} {message}" for time, _, message in (line.split(" ", 2) for line in lines)]


@pytest.mark.parametrize("name", LEGAL)
def test_every_legal_file_plays_and_can_be_cleaned(folder, name):
    data, expected = LEGAL[name]
    (folder / "kit.yaml").write_text(THRU)
    (folder / "take.mid").write_bytes(data)
    assert played("take.mid") == expected
    assert clean().exit_code == 0
    fitting = [line for line in expected if line.split()[1] <= "F0"]
    written = mido.merge_tracks(mido.MidiFile("clean.mid").tracks)
    assert [m.hex() for m in written if not m.is_meta] == [line.split(" ", 1)[1] for line in fitting]
    assert played("clean.mid") == fitting


def test_a_rest_too_long_for_one_delta_is_written_in_steps():
    output("simulate", "kit.yaml", "-", "--write", "daw=out.mid", input="900000000 drums 99 26 64")
    assert read_performance("out.mid") == [(pytest.approx(900_000), bytes.fromhex("99 26 64"))]
    assert max(message.time for message in mido.MidiFile("out.mid").tracks[0]) <= 0x0FFFFFFF


def test_calibrate_reads_a_wrapped_take(folder):
    (folder / "take").write_bytes(LEGAL["wrapped"][0])
    assert any(line.startswith("snare") for line in output("calibrate", "take"))


BAD = {
    "empty": (b"", "not a MIDI file"),
    "text": (b"1000 drums 99 26 64\n", "not a MIDI file"),
    "cut": (midi_file(HIT)[:-5], "cut short"),
    "track missing": (midi_file(HIT, HIT, kind=1)[:-20], "cut short"),
    "data byte": (midi_file(f"00 99 26 E4 {END}"), "damaged"),
    "no status": (midi_file(f"00 26 64 {END}"), "damaged"),
    "long delta": (midi_file("FF " * 300 + HIT), "impossible"),
    "endless delta": (midi_file("FF " * 1_000_000 + HIT), "impossible"),
    "years": (midi_file(f"FF FF FF 7F 99 26 64 {END}", division="00 01"), "over a year"),
    "no ticks": (midi_file(HIT, division="00 00"), "header"),
    "no tracks": (midi_file(), "header"),
    "frames": (midi_file(HIT, division="E7 00"), "header"),
    "type 3": (midi_file(HIT, kind=3), "header"),
    "sound": (b"RIFF\4\0\0\0WAVE", "not a MIDI file"),
    "empty wrapper": (b"RIFF\4\0\0\0RMID", "not a MIDI file"),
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
            with TakeWriter(take) as writer:
                for time, _, message in take.events("drums"):
                    writer.add(time, message)
                mido.MidiFile(file=io.BytesIO(b"".join(writer.pieces())))
            read += 1
    assert 100 < read < 1450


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
