"""Real dumps and other programs' messages, through decode, encode, restore and backup."""

import csv

import pytest

from bridge.devices.emulator import Emulator
from bridge.devices.library import load_device
from tests.commands import output, plug_in, run, split

TB3 = [
    "tb3-dope-robot-starter-bass-reso-2",
    "tb3-rias-phase-seqdly",
    "tb3-rias-seq-dly",
    "tb3-rias-space-lead",
]
MODULES = [("td17-2019-user", "1.01"), ("td17-fw1.02-factory", "1.02"), ("td17-fw2", "2.00")]


def dump(shared, name):
    return shared / "data" / "dumps" / f"{name}.syx"


def rows(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


@pytest.mark.parametrize(
    ("name", "least"),
    [
        *((name, 240) for name in TB3),
        *((name, 50_000) for name, _ in MODULES),
        ("td17-fw1-kit-reach", 500),
        ("td6-kit01-acustick", 240),
    ],
)
def test_a_dump_decodes_with_nothing_odd(shared, name, least):
    lines = output("decode", dump(shared, name))
    assert len(lines) >= least
    assert [line for line in lines if line.startswith("#") or "  #" in line] == []


def test_only_gate_times_of_missing_rims_are_odd_in_the_other_td6_kit(shared):
    lines = output("decode", dump(shared, "td6-kit06-saz"))
    assert lines[0] == 'kit6.name = "Saz"'
    odd = [line.partition("  # odd: out of range")[0] for line in lines if "#" in line]
    assert odd == [f"kit6.{pad}.rim.gate-time = 9.9 s" for pad in ("kick", "aux", "tom4")]


@pytest.mark.parametrize(
    ("device", "name"), [("tb-3", TB3[3]), ("td-17", "td17-fw1-kit-reach"), ("td-6v", "td6-kit06-saz")]
)
def test_what_decode_prints_encodes_to_the_bytes_of_the_dump(shared, device, name):
    model, path = load_device(device).model, dump(shared, name)
    bulk = 0x40 << 21 if device == "td-6v" else 0
    frames = map(model.parse, split(path.read_bytes()))
    memory = {at: byte for f in frames for at, byte in enumerate(f.data, f.address - bulk)}
    lines = output("decode", path)
    encoded = output("encode", device, "-", input="\n".join(lines))
    assert len(encoded) == len([line for line in lines if "# odd" not in line])
    for frame in (model.parse(bytes.fromhex(line)) for line in encoded):
        assert frame.data == bytes(memory[frame.address + n] for n in range(len(frame.data)))


@pytest.mark.parametrize(("name", "firmware"), MODULES)
def test_a_whole_module_comes_back_as_it_was_restored(shared, monkeypatch, tmp_path, name, firmware):
    cable = plug_in(monkeypatch, "td-17", firmware)
    output("restore", "td-17", dump(shared, name), "--one-way", "--firmware", firmware)
    output("backup", "td-17", tmp_path / "back.syx")
    assert (tmp_path / "back.syx").read_bytes() == dump(shared, name).read_bytes()
    assert not cable.emulator.complaints


@pytest.mark.parametrize(
    ("name", "device", "firmware", "kit", "complaints"),
    [
        ("td17-fw1-kit-reach", "td-17", "1.02", 1, 0),
        ("td6-kit01-acustick", "td-6v", "", 1, 0),
        ("td6-kit06-saz", "td-6v", "", 6, 3),
    ],
)
def test_a_kit_comes_back_as_it_was_restored(
    shared, monkeypatch, tmp_path, name, device, firmware, kit, complaints
):
    cable = plug_in(monkeypatch, device, firmware)
    assert "confirms it" in run("restore", dump(shared, name)).stderr
    output("backup", device, tmp_path / "back.syx", "--kit", kit)
    assert (tmp_path / "back.syx").read_bytes() == dump(shared, name).read_bytes()
    assert ["gate-time" in each for each in cable.emulator.complaints] == [True] * complaints


@pytest.mark.parametrize("name", TB3)
def test_a_patch_comes_back_as_it_was_restored(shared, monkeypatch, tmp_path, name):
    cable = plug_in(monkeypatch, "tb-3")
    assert "confirms it" in run("restore", dump(shared, name)).stderr
    output("backup", "tb-3", tmp_path / "back.syx")
    backup = split((tmp_path / "back.syx").read_bytes())
    assert [m for m in backup if m[7] == 0x10] == sorted(split(dump(shared, name).read_bytes()))
    assert not cable.emulator.complaints

    # The backup holds both maps, and they must not fight.
    fresh = plug_in(monkeypatch, "tb-3")
    assert "confirms it" in run("restore", tmp_path / "back.syx").stderr
    assert not fresh.emulator.complaints


def test_valid_gs_messages_decode_and_encode_back(shared):
    valid = [
        row["hex"]
        for row in rows(shared / "data" / "gs" / "gs-vectors.tsv")
        if row["verdict_by_fp3_document"].startswith("ok") and row["hex"].startswith("F0 41")
    ]
    assert len(valid) == 19
    for text in valid:
        [line] = output("decode", "-", input=text)
        assert "#" not in line
        assert output("encode", "fp-3", line, "--id", int(text.split()[2], 16) + 1) == [text]


def test_other_gs_messages_are_flagged_and_complained_of(shared):
    wrong = [
        row
        for row in rows(shared / "data" / "gs" / "gs-vectors.tsv")
        if not row["verdict_by_fp3_document"].startswith("ok")
    ]
    assert len(wrong) > 15
    for row in wrong:
        expected = {"out_of_range": "out of range", "bad_checksum": "bad checksum"}
        piano = Emulator(load_device("fp-3"))
        piano.receive(bytes.fromhex(row["hex"]), 0)
        assert piano.complaints[0].startswith(expected.get(row["verdict_by_fp3_document"], "bad address"))
        assert "#" in run("decode", "-", input=row["hex"]).stdout


def test_the_requests_of_a_tb3_editor_are_answered(shared):
    synth = Emulator(load_device("tb-3"))
    vectors = rows(shared / "data" / "dumps" / "tb3-rq1-vectors.tsv")
    assert len(vectors) == 17
    for row in vectors:
        [reply] = synth.receive(bytes.fromhex(row["hex"]), 0)
        assert reply[:11] == bytes.fromhex("F0 41 10 00 00 7B 12" + row["address"])
        assert len(reply) - 13 == (32 if row["size"] == "50" else int(row["size"]))  # 32H was meant as 32
        assert sum(reply[7:-1]) % 128 == 0
    assert not synth.complaints


def test_a_backup_asks_as_that_editor_does(shared, monkeypatch, tmp_path):
    cable = plug_in(monkeypatch, "tb-3")
    output("backup", "tb-3", tmp_path / "all.syx", "--all")
    vectors = rows(shared / "data" / "dumps" / "tb3-rq1-vectors.tsv")
    assert {bytes.fromhex(row["hex"]) for row in vectors if row["size"] != "50"} <= set(cable.sent)
