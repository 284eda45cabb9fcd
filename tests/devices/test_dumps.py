"""Dumps and messages that real instruments and other programs made."""

import csv

import pytest

from bridge.devices import writing
from bridge.devices.library import load_device

DUMPS = {
    "tb3-dope-robot-starter-bass-reso-2": ("tb-3", ""),
    "tb3-rias-phase-seqdly": ("tb-3", ""),
    "tb3-rias-seq-dly": ("tb-3", ""),
    "tb3-rias-space-lead": ("tb-3", ""),
    "td17-2019-user": ("td-17", "1.01"),
    "td17-fw1-kit-reach": ("td-17", "1.02"),
    "td17-fw1.02-factory": ("td-17", "1.02"),
    "td17-fw2": ("td-17", "2.00"),
    "td6-kit01-acustick": ("td-6v", ""),
    "td6-kit06-saz": ("td-6v", ""),
}


def values_in(shared, dump):
    name, firmware = DUMPS[dump]
    device = load_device(name).at_firmware(firmware) if firmware else load_device(name)
    held, values = {}, {}
    for message in (shared / "data" / "dumps" / f"{dump}.syx").read_bytes().split(b"\xf7")[:-1]:
        frame = device.model.parse(message + b"\xf7")
        block = device.block_at(device.main_address(frame.address))
        assert frame.intact and block.size == len(frame.data), device.model.address_text(frame.address)
        for parameter, raw in device.read(frame.address, frame.data, lambda p: held.get(p.name)):
            if not parameter.is_slot:
                held[parameter.name], values[parameter.name] = raw, (parameter.scale, raw)
    return values


def test_every_dump_is_listed(shared):
    assert {path.stem for path in (shared / "data" / "dumps").glob("*.syx")} == set(DUMPS)


@pytest.mark.parametrize("dump", DUMPS)
def test_a_dump_fills_its_blocks_with_values_in_range(shared, dump):
    values = values_in(shared, dump)
    assert len(values) > 200
    odd = [name for name, (scale, raw) in values.items() if not scale.holds(raw)]
    # This kit has 99 as the rim's gate time on three inputs with no rim, and in the block that no pad uses.
    assert [name.split(".", 2)[2] for name in odd] == ["rim.gate-time"] * (3 if "saz" in dump else 0)


@pytest.mark.parametrize("dump", ["td17-fw1-kit-reach", "td6-kit01-acustick"])
def test_pads_have_the_notes_of_a_real_kit(shared, dump):
    values = values_in(shared, dump)
    pads = [pad for pad in load_device(DUMPS[dump][0]).facts.pads.values() if pad.parameter]
    assert [values["kit1" + pad.parameter[3:]][1] for pad in pads] == [pad.note for pad in pads]


def rows_of(path):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def test_tb3_requests_are_those_of_an_editor(shared):
    tb3 = load_device("tb-3")
    ours = {tb3.model.rq1(block.address, block.size) for block in tb3.blocks}
    theirs = rows_of(shared / "data" / "dumps" / "tb3-rq1-vectors.tsv")
    # The editor asks for 32H bytes of pitch, where it means 32.
    assert [row["address"] for row in theirs if bytes.fromhex(row["hex"]) not in ours] == ["30 00 02 00"]


def test_gs_messages_read_and_write_back_unchanged(shared):
    fp3, judged = load_device("fp-3"), 0
    for row in rows_of(shared / "data" / "gs" / "gs-vectors.tsv"):
        message, verdict = bytes.fromhex(row["hex"]), row["verdict_by_fp3_document"]
        frame = fp3.model.parse(message)
        if frame is None:  # a universal message
            continue
        judged += 1
        values = list(fp3.read(frame.address, frame.data, lambda _: None))
        assert frame.intact == (verdict != "bad_checksum")
        assert bool(values) == (verdict != "address_not_in_map"), row
        assert all(parameter.scale.holds(raw) for parameter, raw in values) == (verdict != "out_of_range")
        if verdict.startswith("ok"):
            parameter, raw = values[0]
            raw = parameter.scale.parse(parameter.scale.show(raw))
            assert writing.messages(fp3.model, parameter, raw, lambda _: None, 1, frame.unit) == [message]
    assert judged == 40
