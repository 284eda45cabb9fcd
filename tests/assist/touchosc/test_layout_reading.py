import csv
import io
import re
import zipfile
import zlib

import py2tosc
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bridge
from bridge import limits
from bridge.assist.touchosc.layout_reading import read_layout
from bridge.faults import BridgeError
from bridge.mapping.loader import load_mapping
from tests.commands import output, refusal

PORTS = 'ports: {tablet: {osc: "127.0.0.1:8000"}, tb3: {device: tb-3}}\n'
# Names are base64: 1, fader1, xy, grid, bank, label, and the address /cutoff.
OLD = """<?xml version="1.0" encoding="UTF-8"?><layout version="13" mode="0" orientation="vertical">
<tabpage name="MQ==">
<control name="ZmFkZXIx" type="faderv" scalef="0.0" scalet="1.0"/>
<control name="ZmFkZXIx" type="rotaryh" scalef="0.0" scalet="127.0" osc_cs="L2N1dG9mZg=="/>
<control name="ZmFkZXIx" type="push" osc_cs="/two words"/>
<control name="eHk=" type="xy" scalef="0.0" scalet="1.0"/>
<control name="Z3JpZA==" type="multitoggle" number_x="2" number_y="1"/>
<control name="YmFuaw==" type="multifaderh" number="2"/>
<control name="bGFiZWw=" type="labelv"/>
</tabpage></layout>"""


def zipped(xml, name="index.xml", method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(data := io.BytesIO(), "w", method) as archive:
        archive.writestr(name, xml)
    return data.getvalue()


def tosc(*controls):
    return zlib.compress(py2tosc.Document.new().add(*controls).dumps().encode())


def sources(path):
    """What the printed rules say, once they are filled in and loaded."""
    text = "\n".join(output("touchosc", "--read", path)).replace("TARGET", "tb3 cutoff")
    rules = [rule for rule in load_mapping("rig.yaml", PORTS + text).rules if not rule.implied_by]
    return {rule.source.what: rule.options.input for rule in rules}


def test_layouts_saved_by_the_editor(shared):
    folder = shared / "data" / "touchosc"
    plain = "/button2,/fader1,/xy1,/xy1 2,/radial1,/encoder1,/radar1,/radar1 2"
    plain += ",/grid1/1,/grid1/2,/grid1/3,/grid1/4"
    expected = {**dict.fromkeys(plain.split(",")), "/radio1": ("0", "4"), "/pager1": ("0", "2")}
    assert sources(folder / "controls.tosc") == expected
    assert list(sources(folder / "pager_example.tosc"))[1:] == ["/1/fader1", "/2/radial1", "/3/encoder1"]


def test_an_older_layout(tmp_path):
    (path := tmp_path / "old.touchosc").write_bytes(zipped(OLD))
    plain = "/1,/1/fader1,/1/xy,/1/xy 2,/1/grid/1/1,/1/grid/2/1,/1/bank/1,/1/bank/2"
    assert sources(path) == {**dict.fromkeys(plain.split(",")), "/cutoff": ("0", "127")}
    assert any("# no rule can name /two words" in line for line in output("touchosc", "--read", path))


def sending(make, name, *arguments, **more):
    message = py2tosc.OscMessage(path=[py2tosc.Partial(value="/go")], arguments=list(arguments))
    return make(name=name, messages=[message], **more)


def remarks(path, data):
    path.write_bytes(data)
    return [line.rpartition("  # ")[2] for line in output("touchosc", "--read", path) if "/go" in line]


def test_controls_that_share_an_address_are_each_listed_with_what_tells_them_apart(tmp_path):
    value = py2tosc.Partial("VALUE", "FLOAT", "x", 0, 127)
    controls = [
        sending(py2tosc.button, "intro", py2tosc.Partial("CONSTANT", "INTEGER", "1")),
        py2tosc.fader(name="alone", messages=[py2tosc.OscMessage()]),
        sending(py2tosc.button, "drop", py2tosc.Partial("INDEX", "INTEGER", "", 1, 2)),
        py2tosc.group(
            name="mix", children=[sending(py2tosc.fader, "a", py2tosc.Partial(value="bass"), value)]
        ),
        sending(py2tosc.button, "same", frame=(0, 0, 9, 9)),
        sending(py2tosc.button, "same", frame=(40, 0, 9, 9)),
        sending(py2tosc.button, "same", frame=(40, 0, 9, 9)),
    ]
    assert remarks(path := tmp_path / "shared.tosc", tosc(*controls)) == [
        "push button: 'intro', sends 1",
        "push button: 'drop', sends 3",
        """fader: 'mix/a', sends "bass" x""",
        "push button: 'same' at 0,0, sends no value",
        "push button: 'same' at 40,0, sends no value",
        "push button: 'same' at 40,0, sends no value",
    ]
    assert output("touchosc", "--read", path)[-1].endswith("# fader")
    assert sources(path)["/go 2"] == ("0", "127")


def test_older_controls_that_share_an_address(tmp_path):
    page = '<tabpage name="{}"><control name="eHk=" type="push" scalet="{}" osc_cs="/go"/></tabpage>'
    xml = f"<layout>{page.format('MQ==', 1)}{page.format('Mg==', 5)}</layout>"
    assert remarks(path := tmp_path / "old.touchosc", zipped(xml)) == ["push: '1/xy'", "push: '2/xy'"]
    assert sources(path)["/go"] == ("0", "5")


def test_a_name_cannot_add_a_line_or_reach_the_terminal(tmp_path):
    names = ["a\nports:", "b\x9b2J", "c,d:#"]
    controls = [py2tosc.fader(name=name, messages=[py2tosc.OscMessage()]) for name in names]
    (path := tmp_path / "odd.tosc").write_bytes(tosc(*controls))
    assert [line.isprintable() for line in output("touchosc", "--read", path)] == [True] * 4
    assert list(sources(path)) == ["/c,d:#"]


def test_every_control_of_the_stock_layouts_can_drive_a_parameter(shared, tmp_path):
    with (shared / "data" / "touchosc" / "stock-layouts.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    assert len(rows) > 400
    values = {
        (row["address"], n, len(row["arguments"].split()), *map(float, argument.split(":")[2].split("..")))
        for row in rows
        for n, argument in enumerate(row["arguments"].split(), 1)
    }
    for argument in 1, 2:  # apart, so that one message moves the parameter once
        chosen = sorted(value for value in values if value[1] == argument)
        rules = {
            f"- {{from: tablet {a} {n}, to: tb3 cutoff, input: [{lo}, {hi}]}}" for a, n, _, lo, hi in chosen
        }
        (path := tmp_path / "stock.yaml").write_text("\n".join([f"{PORTS}rules:", *rules]))
        moves = [
            f"tablet {address} " + " ".join(str(end if place == n else 0.5) for place in range(1, count + 1))
            for address, n, count, *ends in chosen
            for end in ends
        ]
        lines = bridge.simulate(path, "\n".join(f"{1000 + 20 * n} {move}" for n, move in enumerate(moves)))
        assert re.findall(r"# cutoff = (\d+)", "\n".join(lines)) == ["0", "255"] * len(chosen)


def bomb():
    return b" " * (limits.LAYOUT_BYTES + 1)


ENTITIES = '<!DOCTYPE layout [<!ENTITY a "MQ==">]><layout><tabpage name="&a;"/></layout>'
DEEP = b"<lexml>" + b"<node><children>" * 5000 + b"</children></node>" * 5000 + b"</lexml>"
BAD = {
    "empty": (bytes, "damaged"),
    "text": (lambda: b"ports: {}", "damaged"),
    "cut": (lambda: tosc(py2tosc.fader())[:-3], "damaged"),
    "other xml": (lambda: zlib.compress(b"<html/>"), "damaged"),
    "deep": (lambda: zlib.compress(DEEP), "damaged"),
    "other zip": (lambda: zipped(OLD, "readme.txt"), "damaged"),
    "bzip2": (lambda: zipped(OLD, method=zipfile.ZIP_BZIP2), "damaged"),
    "entities": (lambda: zipped(ENTITIES), "damaged"),
    "hidden entities": (lambda: zipped(ENTITIES.encode("utf-16")), "damaged"),
    "silent": (lambda: tosc(py2tosc.fader()), "none of its controls sends OSC"),
    "oversized": (lambda: bytes(limits.DATA_BYTES + 1), "over the limit"),
    "zlib bomb": (lambda: zlib.compress(bomb(), 1), "over the limit"),
    "zip bomb": (lambda: zipped(bomb()), "over the limit"),
    "tag bomb": (lambda: zlib.compress(b"<lexml>" + b"<a/>" * limits.LAYOUT_TAGS, 1), "over the limit"),
    "vast grid": (lambda: zipped(OLD.replace('number_x="2"', 'number_x="999999999999"')), "over the limit"),
}


@pytest.mark.parametrize("kind", BAD)
def test_a_bad_layout_is_refused_by_name(tmp_path, kind):
    make, advice = BAD[kind]
    (path := tmp_path / "bad.tosc").write_bytes(make())
    assert re.fullmatch(rf"{re.escape(str(path))}: .*{advice}.*;.*\n", refusal("touchosc", "--read", path))


NEW = zlib.decompress(tosc(py2tosc.radio(name="r", messages=[py2tosc.OscMessage()])))


@given(
    st.sampled_from([(NEW, zlib.compress), (OLD.encode(), zipped), (zipped(OLD), bytes)]),
    st.floats(0, 1),
    st.sampled_from([b"", b"nan", b"1e999", b"-", b"<", b"\xff\xff"]),
)
def test_damage_anywhere_gives_controls_or_advice(tmp_path_factory, layout, where, damage):
    (data, pack), path = layout, tmp_path_factory.getbasetemp() / "damaged.tosc"
    at = int(where * len(data))
    path.write_bytes(pack(data[:at] + damage + data[at + 1 :]))
    try:
        assert all(isinstance(each.address, str) for each in read_layout(path))
    except BridgeError as error:
        assert str(error).startswith(str(path))
