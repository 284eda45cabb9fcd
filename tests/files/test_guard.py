"""No command replaces a file of another kind."""

import os
import zlib
from pathlib import Path

import mido
import py2tosc
import pytest

from bridge.faults import BridgeError
from bridge.files import disk, guard
from tests.commands import output, plug_in, refusal
from tests.desk import tb3

RIG = (
    "# the rig\nports: {a: {midi: A}, ipad: {osc: '127.0.0.1:8000'}}\nrules: [{from: ipad /a, to: a cc 1}]\n"
)
DUMP = tb3("00 10 00 00", "0F 0F")
TAKE = b"MThd\0\0\0\6\0\0\0\1\0\x60MTrk\0\0\0\4\0\xff\x2f\0"
LAYOUT = py2tosc.Document.new().dumps().encode()
FILES = {
    "backup": [bytes.fromhex(DUMP), b"\xfe\xf0\x41\x10", f"# patch\n{DUMP}".encode("utf-16")],
    "take": [TAKE, b"RIFF\x26\0\0\0RMIDdata\x1a\0\0\0" + TAKE],
    "layout": [zlib.compress(LAYOUT), LAYOUT],
    "recording": [b"# scene a\n12.000 a 90 3C 40\n", b"# scene a\n", b"5 ipad /a 1", b"# midi-br\0\0\0\0"],
    "other": [
        *(
            RIG.encode(),
            RIG.encode("utf-16"),
            b"# rules to come\n",
            b"# midi-bridge recording\nports:",
            b"#\n" * 40_000 + RIG.encode(),
        ),
        *(
            "🎸 set list".encode(),
            b"1 Intro song\n",
            b"RIFF\0\0\0\0WAVE",
            zlib.compress(b"x"),
            b"\x89PNG\x81",
        ),
    ],
}
KINDS = {"backup": guard.BACKUP, "take": guard.TAKE, "layout": guard.LAYOUT, "recording": guard.RECORDING}
COMMANDS = {
    "backup": ["backup", "tb-3", "x.tosc"],
    "take": ["simulate", "rig.yaml", "-", "--write", "a=x.tosc"],
    "layout": ["touchosc", "rig.yaml", "-o", "x.tosc"],
    "recording": ["run", "rig.yaml", "--record", "x.tosc"],
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("bridge.live.runner.Runner.run", lambda *_: pytest.fail("it began to play"))
    Path("rig.yaml").write_bytes(RIG.encode())


def everything():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.is_file()}


@pytest.mark.parametrize("kind", KINDS)
def test_a_kind_is_known_by_its_contents(kind):
    for name, samples in FILES.items():
        for data in samples:
            Path("x").write_bytes(data)
            if name == kind:
                guard.check(Path("x"), KINDS[kind])
            else:
                with pytest.raises(BridgeError, match=r"x: .*left as it is; give another name"):
                    guard.check(Path("x"), KINDS[kind])


@pytest.mark.parametrize(
    "make",
    [
        pytest.param(os.symlink, marks=pytest.mark.linux),
        os.link,
        lambda _, name: Path(name).write_bytes(RIG.encode()),
    ],
)
@pytest.mark.parametrize("kind", COMMANDS)
def test_a_mapping_under_any_name_is_refused_before_anything_is_sent(monkeypatch, kind, make):
    cable = plug_in(monkeypatch, "tb-3")
    Path("other.yaml").write_bytes(RIG.encode())
    make("other.yaml", "x.tosc")
    before = everything()
    assert "left as it is" in refusal(*COMMANDS[kind], input="not even read")
    assert (everything(), cable.sent) == (before, [])


@pytest.mark.parametrize(
    "name",
    [
        "rig.yaml",
        "new.YML",
        "no/a.syx",
        "rig.yaml/a.syx",
        ".",
        pytest.param("loop", marks=pytest.mark.linux),
        pytest.param("a" * 300, marks=pytest.mark.linux),
    ],
)
def test_a_name_that_cannot_be_a_backup(monkeypatch, name):
    cable = plug_in(monkeypatch, "tb-3")
    if name == "loop":
        os.symlink("loop", "loop")
    assert refusal("backup", "tb-3", name).startswith(f"{Path(name)}: ")
    assert (everything(), cable.sent) == ({"rig.yaml": RIG.encode()}, [])


def test_learn_refuses_a_missing_folder_before_it_asks_anything():
    assert f"{Path('no/rig.yaml')}: cannot write it" in refusal("learn", "no/rig.yaml")


def test_a_file_of_the_same_kind_is_renewed():
    for kind in "layout", "take":
        Path("x.tosc").write_bytes(FILES[kind][0])
        output(*COMMANDS[kind], input="0 ipad /a 1")
    assert [m.hex() for m in mido.MidiFile("x.tosc") if not m.is_meta] == ["B0 01 7F"]


@pytest.mark.parametrize("has_links", [True, False])
@pytest.mark.linux
def test_each_earlier_backup_is_kept_where_a_link_leads(monkeypatch, has_links):
    plug_in(monkeypatch, "tb-3")
    if not has_links:  # as on a USB stick
        monkeypatch.setattr(os, "link", lambda *_: os.stat("missing"))
    Path("acid.syx").write_bytes(first := bytes.fromhex(DUMP))
    os.symlink("acid.syx", "latest")
    output("backup", "tb-3", "acid.syx")
    second = Path("acid.syx").read_bytes()
    output("backup", "tb-3", "latest", "--all")
    found = everything()
    assert (found["acid.1.syx"], found["acid.2.syx"]) == (first, second)
    assert Path("latest").is_symlink() and len(found["acid.syx"]) > len(second)


def test_an_interrupted_write_leaves_the_folder_as_it_was(monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    plug_in(monkeypatch, "tb-3")
    Path("acid.syx").write_bytes(bytes.fromhex(DUMP))
    before = everything()
    monkeypatch.setattr(disk.os, "fsync", interrupt)
    assert "Aborted" in refusal("backup", "tb-3", "acid.syx")
    assert everything() == before


@pytest.mark.linux
def test_a_recording_makes_way_behind_a_link():
    Path("night.txt").write_text("1.000 a F8\n")
    os.symlink("night.txt", "latest")
    assert guard.make_way(Path("latest"), guard.RECORDING).name == "night.1.txt"
    assert Path("latest").is_symlink() and everything()["night.1.txt"] == b"1.000 a F8\n"


def test_text_is_known_by_its_heading():
    report = guard.headed_text("a report", "report.txt", "midi-bridge doctor")
    for text in b"midi-bridge doctor 1\n", b"midi-bridge doctor 2\n":
        guard.save(Path("r.txt"), report, text)
    Path("rig.txt").write_bytes(RIG.encode())
    with pytest.raises(BridgeError, match=r"not a report.*such as report\.txt"):
        guard.save(Path("rig.txt"), report, text)
    assert everything() == {"r.txt": text, "rig.txt": RIG.encode(), "rig.yaml": RIG.encode()}


@pytest.mark.windows
def test_a_file_that_another_program_has_open_says_to_close_that():
    Path("x.tosc").write_bytes(LAYOUT)
    with open("x.tosc", "rb"):
        assert "close the program that has it open" in refusal(*COMMANDS["layout"])
    assert everything() == {"x.tosc": LAYOUT, "rig.yaml": RIG.encode()}
