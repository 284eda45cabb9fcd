"""Deleting and changing rules, and listing them."""

import pytest

from bridge.assist.editing import with_change, with_scenes, without_rule
from bridge.assist.rule_form import Change, form_of
from bridge.assist.written_rules import written_rules
from bridge.faults import BridgeError
from bridge.mapping.loader import load_mapping
from tests import ROOT

PORTS = "ports:\n  k: {midi: nano}   # Café\n  tb3: {device: tb-3}\n"
OTHER, ENDS = "{from: k cc 1, to: tb3 decay}", "from: k cc 74, to: tb3 cutoff"
RULE = f"{{{ENDS}}}"
BLOCK = "rules:\n  - from: k cc 74\n    to: tb3 cutoff"
RANGE, WHOLE = Change(range=["20", "80"]), Change(range=["", ""])
ENCODINGS = [
    ("utf-8", "", "\n"),
    ("utf-8", "\ufeff", "\r\n"),
    ("cp1252", "", "\r\n"),
    ("utf-16-le", "\ufeff", "\r\n"),
    ("utf-16-be", "\ufeff", "\r"),
]


def opened(path, text=None):
    """The mapping, and its last rule from cc 74."""
    if text:
        path.write_text(PORTS + text, "utf-8")
    mapping = load_mapping(path)
    return mapping, [rule for rule in written_rules(mapping) if "cc 74" in rule.source][-1]


def sides(marked):
    """A text before and after an edit, from one in which each difference is «before|after»."""
    pieces = marked.replace("»", "«").split("«")
    return ["".join(p.split("|")[side] if n % 2 else p for n, p in enumerate(pieces)) for side in (0, 1)]


def check(path, marked, edit):
    for encoding, mark, end in ENCODINGS:
        before, after = ((mark + PORTS + text).replace("\n", end).encode(encoding) for text in sides(marked))
        path.write_bytes(before)
        made = edit(*opened(path))
        assert path.read_bytes() == before
        made.save()
        assert path.read_bytes() == after
        made.reversed().save()
        assert path.read_bytes() == before


@pytest.mark.parametrize(
    "marked",
    [
        f"rules:\n  # Filter\n«  - {RULE}  # its own\n|»  - {OTHER}  # another's\n",
        f"rules:\n- {OTHER}\n«- {RULE}|»",
        f"rules:  # one\n«  - {RULE}\n|»\nscenes:\n  a:\n",
        "rules:\n«  - from: k cc 74\n|»    # why\n«    to:\n      - tb3 cutoff\n|»  # next\n",
        f"rules:\n«  -\n    from: k cc 74\n    to: >-\n      tb3 cutoff\n|»  - {OTHER}\n",
        f"rules: [«{RULE}, |»{OTHER}]\n",
        f"rules:\xa0[\xad{OTHER}«, {RULE}|»]  # ]\n",
        f"rules: [\n  {OTHER},  # stays\n«  {RULE}\n|»]\n",
        f"rules: [«{RULE}|»]\n",
        f"«rules: {RULE}\n|»scenes:\n  a:\n",
        f"rules:\n  - {RULE}\nscenes:\n  Slow One:\n    Rules:\n«      - {RULE}\n|»      - {OTHER}\n",
        f"rules:\n  - &both {RULE}\nscenes:\n  a:\n    rules:\n«      - *both\n|»",
        "rules:\n«  - {from: k cc 74..77, to: tb3 efx1.slot2..5}\n|»",
    ],
)
def test_a_rule_is_deleted_and_no_other_byte_changes(tmp_path, marked):
    check(tmp_path / "rig.yaml", marked, without_rule)


@pytest.mark.parametrize(
    ("marked", "change"),
    [
        (f"rules:\n  - {{{ENDS}«|, range: [20, 80]»}}  # why\n", RANGE),
        (f"rules:\n  - {{{ENDS}, Range: [ «'1'|20»,«2|80» ], curve: s}}\n", RANGE),
        (f"rules:\n  - {{{ENDS}«, range: [1, 2]|»}}\n", WHOLE),
        (f"rules:\n  - {{«range: [1, 2], |»{ENDS}}}\n", WHOLE),
        (f"rules:\n  - {{{ENDS}«|, range: [20, 255]»}}\n", Change(range=[" 20", ""])),
        (f"{BLOCK}  # why\n«|    range: [20, 80]\n»  # The next\n  - {OTHER}\n", RANGE),
        (f"{BLOCK}\n    range:\n      - «1|20»  # dark\n      - «2|80»\n", RANGE),
        (f"{BLOCK}\n«    range:\n      - 1\n      - 2\n|»    curve: s\n", WHOLE),
        ("rules:\n  - «range: [1, 2]\n    |»from: k cc 74\n    to: tb3 cutoff\n", WHOLE),
        (f"{BLOCK}«|\n    curve: exp»", Change(curve="exp")),
        (f"{BLOCK}\n    curve:«\n      - [0, 0]\n      - [1, 1]| log»\n", Change(curve="log")),
        (f"{BLOCK}\n«    curve: 3\n|»", Change(curve="linear")),
        (f"rules:\n  - {{{ENDS}, «takeover: pickup|mode: toggle»}}\n", Change(mode="toggle")),
        (
            f"rules:\n  - {{{ENDS}, «mode: step, step: 5, wrap: true|takeover: pickup»}}\n",
            Change(mode="pickup"),
        ),
        (f"rules:\n  - {{{ENDS}, mode: «hold|step, wrap: true»}}\n", Change(mode="step")),
        ("routes:\n  - {source: k cc 74, target: tb3 cutoff, range: «1-2|[20, 80]»}\n", RANGE),
        (f"rules:\n  - {{{ENDS}, «min: 1, Maximum: 2, invert: true|range: [20, 80]»}}\n", RANGE),
        (f"{BLOCK}\n    range:«\n      min: 1\n      max: 2| [20, 80]»\n«    reversed: yes\n|»", RANGE),
        (f"rules:\n  - {{{ENDS}«, invert|»}}\n", WHOLE),
        (f"rules:\n  - {{«toggle, |»{ENDS}«|, mode: hold»}}\n", Change(mode="hold")),
        (f"rules:\n  - {{{ENDS}, «soft takeover: pickup|mode: hold»}}\n", Change(mode="hold")),
        (f"songs:\n  a:\n    rules:\n    - {{{ENDS}, «exp: true|curve: s»}}\n", Change(curve="s")),
        ("rules:\n  - {from: k cc 74, to: tb3 efx1.slot2«|, range: [min, 9]»}\n", Change(range=["", "9"])),
        (f"scenes:\n  a: {{rules: [{{{ENDS}«|, range: [20, 80]»}}]}}\n", RANGE),
        (
            "rules:\n  - &base {from: k cc 1, to: tb3 accent, range: &low [1, 2]}\n"
            "  - {<<: *base, from: k cc 74«|, range: [20, 80]»}\n",
            RANGE,
        ),
        (
            "rules:\n  - {from: k cc 1, to: tb3 accent, range: &low [1, 2]}\n"
            f"  - {{{ENDS}, range: «*low|[20, 80]»}}\n",
            RANGE,
        ),
        (
            "rules:\n  - {from: k cc 74, to: [{to: tb3 cutoff«, curve: s|»}, tb3 accent]«|, curve: exp»}\n",
            Change(curve="exp"),
        ),
    ],
)
def test_a_rule_is_changed_and_no_other_byte_is(tmp_path, marked, change):
    check(tmp_path / "rig.yaml", marked, lambda mapping, rule: with_change(mapping, rule, change))


@pytest.mark.parametrize(
    ("targets", "change"),
    [
        ("\n      - tb3 cutoff\n      - «tb3 accent|{to: tb3 accent, range: [20, 80]}»  # last\n", RANGE),
        (
            " [«tb3 cutoff|{to: tb3 cutoff, invert: true}», {target: tb3 accent«|, range: [20, 80]»}]\n"
            "«    invert: true\n|»",
            RANGE,
        ),
        ("\n      - tb3 cutoff\n      - to: tb3 accent\n«|        range: [20, 80]\n»", RANGE),
        (
            " [«tb3 cutoff, tb3 accent|{to: tb3 cutoff, range: [1, 2]}, {to: tb3 accent}»]\n"
            "«    range: [1, 2]\n|»",
            WHOLE,
        ),
    ],
)
def test_one_of_several_targets_is_changed_alone(tmp_path, targets, change):
    marked = f"rules:\n  - from: k cc 74\n    to:{targets}"
    check(
        tmp_path / "rig.yaml",
        marked,
        lambda mapping, rule: with_change(mapping, rule, change, rule.parts()[1]),
    )


@pytest.mark.parametrize(
    ("text", "change"),
    [
        (f"rules:\n  - &a {RULE}\n  - {{<<: *a, from: k cc 2}}\n", None),
        (f"rules:\n  - &a {RULE}\n  - {{<<: *a, from: k cc 2}}\n", RANGE),
        (f"rules:\n  - &a {RULE}\nscenes:\n  a: {{rules: [*a]}}\n", RANGE),
        (f"rules: &all\n  - {RULE}\nscenes:\n  a: {{rules: *all}}\n", None),
        (
            f"rules:\n  - {{{ENDS}, range: &r [1, 2]}}\n  - {{from: k cc 2, to: tb3 accent, range: *r}}\n",
            RANGE,
        ),
        (
            "rules:\n  - &a {from: k cc 1, to: tb3 accent, range: [1, 2]}\n  - {<<: *a, from: k cc 74}\n",
            WHOLE,
        ),
    ],
)
def test_text_that_another_place_shares_is_not_changed(tmp_path, text, change):
    mapping, rule = opened(tmp_path / "rig.yaml", text)
    with pytest.raises(BridgeError, match=r"rig.yaml:\d: it shares its text .* in a text editor"):
        with_change(mapping, rule, change) if change else without_rule(mapping, rule)


@pytest.mark.parametrize("in_other_file", [False, True])
@pytest.mark.parametrize(
    "typed", ["999", "1], curve: exp, input: [0", "*a", "1 # 2", "1\n  - x", '"', "\ud800"]
)
def test_a_typed_range_is_a_value_or_is_refused(tmp_path, typed, in_other_file):
    (tmp_path / "more.yaml").write_text(f"rules: [{RULE}]", "utf-8")
    mapping, rule = opened(tmp_path / "rig.yaml", "include: more.yaml" if in_other_file else BLOCK)
    with pytest.raises(BridgeError, match=r"^cutoff: |type it afresh"):
        with_change(mapping, rule, Change(range=[typed, "80"]))


def test_a_rule_of_an_included_file_is_edited_there(tmp_path):
    (tmp_path / "songs").mkdir()
    (tmp_path / "songs/all.yaml").write_text("include: one.yaml", "utf-8")
    (song := tmp_path / "songs/one.yaml").write_text(f"scenes:\n  a:\n    rules:\n    - {RULE}\n", "utf-8")
    with_change(*opened(path := tmp_path / "rig.yaml", "include: songs/all.yaml"), RANGE).save()
    assert load_mapping(path).scenes["a"].rules[0].options.range == ("20", "80")
    without_rule(*opened(path)).save()
    assert song.read_text("utf-8") == "scenes:\n  a:\n    rules:\n"
    assert path.read_text("utf-8") == PORTS + "include: songs/all.yaml"


def test_an_edit_is_not_written_over_a_newer_file(tmp_path):
    edit = without_rule(*opened(path := tmp_path / "rig.yaml", BLOCK))
    path.write_text(newer := f"{PORTS}{BLOCK}  # newer", "utf-8")
    with pytest.raises(BridgeError, match="changed meanwhile"):
        edit.save()
    assert path.read_text("utf-8") == newer


def test_a_read_only_file_stays_as_it_is(tmp_path):
    edit = without_rule(*opened(path := tmp_path / "rig.yaml", BLOCK))
    path.chmod(0o444)
    with pytest.raises(BridgeError, match="read-only"):
        edit.save()
    assert path.read_bytes() == edit.before


@pytest.mark.parametrize(
    "marked",
    [
        f"{BLOCK}\n«|\nscenes:\n  b:\n    set:\n      tb3 cutoff: 9\n»",
        f"songs:\n  a:\n«|  b:\n    set:\n      tb3 cutoff: 9\n»{BLOCK}\n",
        f"scenes:  # none\n«|  b:\n    set:\n      tb3 cutoff: 9\n»{BLOCK}\n",
        f"scenes:\n    a:\n        fade: 1s\n«|    b:\n      set:\n        tb3 cutoff: 9\n»\n# R\n{BLOCK}",
        f"scenes: {{a: {{}}«|, b: {{set: {{tb3 cutoff: 9}}}}»}}\n{BLOCK}\n",
    ],
)
def test_a_scene_is_added_and_no_other_byte_changes(tmp_path, marked):
    check(tmp_path / "rig.yaml", marked, lambda mapping, _: with_scenes(mapping, {"b": ["tb3 cutoff: 9"]}))


@pytest.mark.parametrize(
    ("rule", "words", "fields"),
    [
        (
            "from: k cc 74..71, to: tb3 efx1.slot2..5",
            "k cc 74..71 moves tb3 efx1.slot2..5",
            "range curve mode",
        ),
        (
            "from: k cc 74, to: [{to: tb3 cutoff, range: [9, 0]}, tb3 accent], curve: exp",
            "k cc 74 moves tb3 cutoff and tb3 accent; slow at first; tb3 cutoff from 9 to 0",
            "curve mode",
        ),
        (
            "from: [k cc 74, k cc 3], to: tb3 cutoff, value: 5, when: not k cc 64",
            "k cc 74 and k cc 3 sets tb3 cutoff; to 5; unless k cc 64 is on",
            "",
        ),
        (f"{ENDS}, encoder: offset", "k cc 74 moves tb3 cutoff; as an endless encoder", "range"),
        ("from: k cc 74, to: panic, press: long", "k cc 74 sets off panic; on a long press", ""),
        ("from: k cc 74, to: tb3", "k cc 74 is passed on to tb3", ""),
    ],
)
def test_a_rule_is_one_entry_in_words_with_the_fields_that_it_can_have(tmp_path, rule, words, fields):
    mapping = opened(tmp_path / "rig.yaml", f"rules: [{{{rule}}}]")[0]
    [written] = written_rules(mapping)
    form = form_of(mapping, written)
    assert "; ".join([str(written), *written.details]) == words
    assert [key for key in Change._fields if getattr(form, key) is not None] == fields.split()


@pytest.mark.parametrize("path", sorted((ROOT / "mappings").glob("*.yaml")), ids=lambda path: path.stem)
def test_each_shipped_rule_can_be_deleted_and_takes_the_changes_that_it_is_offered(path):
    mapping = load_mapping(path)
    rules = written_rules(mapping)
    for number, rule in enumerate(rules):
        left = written_rules(load_mapping(path, without_rule(mapping, rule).after.decode()))
        assert list(map(str, left)) == [str(other) for other in rules if other is not rule]
        form = form_of(mapping, rule)
        change = Change(
            form.whole[::-1] if form.range else None,
            None if form.curve is None else "s",
            next((mode for mode in reversed(form.modes) if mode != form.mode), None),
        )
        if any(change):
            after = load_mapping(path, with_change(mapping, rule, change).after.decode())
            now = form_of(after, written_rules(after)[number])
            assert all(wanted in (None, getattr(now, key)) for key, wanted in change._asdict().items())
