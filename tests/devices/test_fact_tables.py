"""Every row of the fact tables, found in the device files by its address and not by our name for it."""

import csv
import re

import pytest

from bridge.devices.library import load_device
from bridge.devices.parameter import Parameter
from bridge.devices.scale import GroupScale, TextScale, name_of_label

FIRMWARES = {
    "all": ["1.01", "1.02", "2.00"],
    "<=1.01": ["1.01"],
    "1.02": ["1.02"],
    "<=1.02": ["1.01", "1.02"],
    "2.00+": ["2.00"],
}


@pytest.fixture
def table(shared):
    def read(name):
        with open(shared / "devices" / f"{name}.tsv", encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))

    return read


def address(text):
    return sum(int(byte, 16) * 128**n for n, byte in enumerate(reversed(text.split())))


def starting_at(device, place):
    block = device.block_at(place)
    fields = [f for f in block.layout.stored if block.address + f.offset == place] if block else []
    return next((Parameter(block, f) for f in fields if not isinstance(f.scale, GroupScale)), None)


def meaning(slot, kind):
    field = slot.block.layout.slots.meanings[kind].get(slot.field.slot)
    return field and Parameter(slot.block, field)


def check(parameter, row):
    """The size, encoding, range and every shown value, for either shape of table."""
    assert parameter, row
    field, scale = parameter.field, parameter.scale
    assert field.size == int(row["bytes"]), row
    assert field.bits == (4 if "nibbles" in row["encoding"] else 7), row
    if row["encoding"] == "ascii":
        assert isinstance(scale, TextScale), row
        return
    assert field.signed == (" signed" in row["encoding"]), row
    if row.get("display") == "sparse_enum":
        for raws, label in (pair.split("=") for pair in row["labels"].split("|")):
            assert scale.show(int(raws)) == label if raws.isdigit() else scale.parse("95") == 95, row
        return
    raws = range(int(row["raw_min"]), int(row["raw_max"]) + 1)
    assert scale.values == raws, row
    labels = row["labels"] if row.get("display") == "enum" else row.get("enum")
    if labels:
        assert [scale.parse(label) for label in labels.split("|")] == list(raws), row
    elif not (row["unit"] == "instrument id" or row.get("display") == "assign_id"):
        step, add = float(row["scale"] or 1), float(row.get("add", row.get("offset")) or 0)
        assert [scale.number(raws[n]) for n in (0, -1)] == pytest.approx(
            [raws[n] * step + add for n in (0, -1)]
        ), row
        special = row.get("special", "").split("=")
        assert scale.labels == ({int(special[0]): special[1]} if special[0] else {}), row
        unit = "" if row.get("display") == "endpoints" else row["unit"]
        assert scale.unit == {"% wet": "%", "note": "", "pan (negative=left)": ""}.get(unit, unit), row


def test_tb3_official_map(table):
    tb3 = load_device("tb-3")
    for row in table("tb-3"):
        parameter = starting_at(tb3, address(row["address"]))
        if row["encoding"] == "reserved":
            assert parameter is None
        else:
            check(parameter, row)
            assert parameter.field.cc == (int(row["cc"]) if row["cc"] else None)
            assert parameter.is_slot == (row["display"] == "slot") and not parameter.unofficial


@pytest.mark.parametrize("unit", ["efx1", "efx2"])
def test_tb3_effects(table, unit):
    tb3 = load_device("tb-3")
    rows = [row for row in table("tb-3-efx") if row[f"{unit}_type"]]
    for row in rows:
        kind = int(row[f"{unit}_type"])
        assert {tb3.get(f"{unit}.type").scale.parse(row[name]) for name in ("type", "type_name")} == {kind}
        slot = starting_at(tb3, address(row[f"{unit}_address"]))
        assert slot.name == f"{unit}.slot{row['slot']}"
        check(tb3.meaning(slot, lambda _, kind=kind: kind), row)
    assert sum(map(len, slot.block.layout.slots.meanings.values())) == len(rows)


def test_tb3_engine(table):
    tb3 = load_device("tb-3")
    targets = tb3.get("engine.assign.effect-knob").scale
    for row in table("tb-3-unofficial"):
        parameter = starting_at(tb3, address(row["address"]))
        if row["name"] == "(unidentified)":
            assert parameter is None
            continue
        check(parameter, row)
        assert parameter.unofficial and parameter.name.startswith("engine.")
        if row["assign_id"]:
            assert "engine." + targets.show(int(row["assign_id"])) == parameter.name
        if row["official_twin"] or row["cc"]:
            twin = tb3.get(tb3.twins[parameter.name])
            assert tb3.twins[twin.name] == parameter.name and not twin.unofficial
            assert twin.scale.same_as(parameter.scale) == (row["official_twin"] in ("same range", ""))
            assert not row["cc"] or twin.field.cc == int(row["cc"])


def test_tb3_blocks_and_controllers(table):
    tb3 = load_device("tb-3")
    rows = [row for row in table("tb-3-blocks") if not row["block"].startswith("unknown")]
    assert {(b.address, b.size, b.readable, b.unofficial) for b in tb3.blocks if b.size} == {
        (address(row["address"]), int(row["size"]), row["rq1"] != "no", row["map"] != "official")
        for row in rows
    }
    assert {(p.field.cc, p.unofficial) for p in tb3.parameters() if p.field.cc is not None} == {
        (int(row["cc"]), row["official_doc"] == "no") for row in table("tb-3-cc")
    }


def placed_blocks(layout, kit):
    """Each block of a drum module's layout table, with its address and its place in a run."""
    starts = {row["name"]: address(row["offset"]) for row in layout if not row["parent"]}
    starts["Kit"] += (kit - 1) * address(next(row["stride"] for row in layout if row["name"] == "Kit"))
    for row in layout:
        for n in range(int(row["count"]) if row["block"] else 0):
            yield row, starts.get(row["parent"], 0) + address(row["offset"]) + n * address(row["stride"]), n


def pad_name(printed):
    return printed.lower().replace("hi-hat", "hihat").replace(" ", ".")


@pytest.mark.parametrize(("firmware", "kit"), [("1.01", 1), ("1.02", 65), ("2.00", 100)])
def test_td17_map(table, firmware, kit):
    td17 = load_device("td-17").at_firmware(firmware)
    rows = [row for row in table("td-17") if firmware in FIRMWARES[row["firmware"]]]
    sizes = {}
    for place, start, n in placed_blocks(table("td-17-layout"), kit):
        if firmware not in FIRMWARES[place["firmware"]]:
            continue
        sizes[start] = int(place["size_fw2" if firmware == "2.00" else "size_fw1"])
        if place["order"]:
            name = pad_name(place["order"].split("|")[n]) + ".sub" * place["name"].endswith("Sub")
            assert td17.block_at(start).name.partition(".")[2] == name
        for row in (row for row in rows if row["block"] == place["block"]):
            parameter = starting_at(td17, start + address(row["offset"]))
            if row["encoding"] == "unused":
                assert parameter is None
            elif row["encoding"] == "overlay":
                assert (parameter.field.slot, parameter.field.size) == (int(row["name"].split()[-1]), 4)
            else:
                check(parameter, row)
    assert {block.address: block.size for block in [*td17.blocks, *td17.kit_blocks(kit)]} == sizes


@pytest.mark.parametrize("firmware", FIRMWARES["all"])
def test_td17_effects(table, firmware):
    td17 = load_device("td-17").at_firmware(firmware)
    selector = td17.get("kit1.mfx.type")
    for row in table("td-17-mfx"):
        slot = starting_at(td17, selector.address + address(row["offset"]))
        parameter = meaning(slot, name_of_label(row["type"]))
        if row["name"] == "(unused)" or firmware not in FIRMWARES[row["firmware"]]:
            assert parameter is None
        else:
            check(parameter, row)
            assert td17.meaning(slot, lambda _, row=row: int(row["type_id"])).name == parameter.name


def test_td17_instruments_and_their_v_edit(table):
    td17 = load_device("td-17")
    instrument, first = td17.get("kit1.tom2.rim.sub.instrument"), td17.get("kit1.tom2.rim.sub.slot1")
    v_edit = table("td-17-vedit")
    for sound in table("td-17-instruments"):
        known = {instrument.name: int(sound["id"])}
        assert instrument.scale.show(int(sound["id"])) == sound["name"]
        kind = td17.type_of(first.block, lambda parameter, known=known: known.get(parameter.name, 0))
        rows = [row for row in v_edit if row["vedit_group"] == sound["vedit_group"]]
        assert len(first.block.layout.slots.meanings.get(kind, ())) == len(rows)
        for row in rows:
            check(meaning(starting_at(td17, first.block.address + address(row["offset"])), kind), row)
    assert td17.type_of(first.block, lambda _: 1) == "other"  # a user sample


@pytest.mark.parametrize("kit", [1, 99])
def test_td6v_map(table, kit):
    td6v = load_device("td-6v")
    for place, start, _ in placed_blocks(table("td-6v-layout"), kit):
        block = td6v.block_at(start)
        assert block.address == start and block.size == int(place["size"] or block.size)
        if place["name"] == "(unused slot)":
            assert not block.layout.named
            continue
        if place["block"].endswith("Pad"):
            assert block.name.partition(".")[2] == pad_name(place["name"].split()[-1])
        for row in (row for row in table("td-6v") if row["block"] == place["block"]):
            parameter = starting_at(td6v, start + address(row["offset"]))
            if row["name"].startswith("(") or (row["note"] == "snare only" and "SNARE" not in place["name"]):
                assert parameter is None
            else:
                check(parameter, row)


@pytest.mark.parametrize(("device", "column"), [("td-17", 2), ("td-6v", 3)])
def test_pad_notes(shared, device, column):
    printed = {}
    for line in (shared / "devices" / "drum-notes.md").read_text(encoding="utf-8").splitlines():
        cells = [cell.strip() for cell in line.split("|")]
        if len(cells) == 12 and (note := re.match(r"\(?(\d+)", cells[column])):
            name = re.sub(r" (\d)", r"\1", cells[1]).replace("cross stick", "snare xstick")
            printed[pad_name(re.sub(r"(open|closed) (\w+)", r"\2 \1", name))] = int(note[1])
    if device == "td-6v":  # the table lacks the hi-hat's two, which are those of "TD-6V Control"
        printed |= {"tom4.head": 31, "hihat.edge.closed": 22, "hihat.pedal": 44}
    assert {name: pad.note for name, pad in load_device(device).facts.pads.items()} == printed


@pytest.mark.parametrize(("part", "x"), list(enumerate("1234567890ABCDEF", 1)))
def test_fp3_map(table, part, x):
    fp3 = load_device("fp-3")
    for row in table("fp-3"):
        parameter = starting_at(fp3, address(row["address"].replace("x", x)))
        check(parameter, row)
        owner = re.search(r"RESERVE PART (\d+)", row["name"])
        if owner or row["block"] == "part":
            assert parameter.name.startswith(f"part{owner[1] if owner else part}.")
        default = int((part == 10 and row["default_part10"]) or row["default"])
        assert parameter.field.default == (0 if row["name"] == "EFX TYPE" else default)  # misprinted as 1
        start, size = (
            parameter.group[:2] if parameter.group else (parameter.field.offset, parameter.field.size)
        )
        assert (start == parameter.field.offset) == (row["can_start"] == "yes")
        assert size == int(row["write_size"] or size)


def test_fp3_tones_and_controllers(table):
    fp3 = load_device("fp-3")
    tone = fp3.get("part3.tone")
    for raw, row in zip(tone.scale.values, table("fp-3-tones"), strict=True):
        assert list(tone.pack(raw)) == [int(row[key]) for key in ("bank_msb", "bank_lsb", "program")]
        assert tone.scale.show(raw) in (row["name"], f"{row['name']} ({row['panel']})")
    fields = [p.field for p in tone.block.parameters() if not p.field.program]
    rows = [row for row in table("fp-3-messages") if row["class"] in ("cc", "rpn")]
    rows = [row for row in rows if not row["name"].startswith(("Bank", "Data", "RPN"))]
    for field, row in zip(fields, rows, strict=True):
        number = int(row["bytes"].split()[1 if row["class"] == "cc" else 4], 16)
        assert getattr(field, row["class"]) == number
        assert field.scale.values == range(int(row["min"]), int(row["max"]) + 1)
        assert field.default == (int(row["default"]) if row["default"] else None)
