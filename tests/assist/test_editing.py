import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridge.assist.editing import add_rule
from bridge.assist.yaml_text import scalar
from bridge.faults import BridgeError, Faults
from bridge.files.nodes import parse_yaml

PORTS = "ports:\n  k: {midi: nano}   # Café\n  tb3: {device: tb-3}\n"
OLD, NEW = "{from: k cc 1, to: tb3 decay}", "{from: k cc 74, to: tb3 cutoff}"
FLOW_PORTS = "ports: {k: {midi: nano}, tb3: {device: tb-3}}"

# What is added is between « and ».
FILES = [
    f"{PORTS}rules:\n  - {OLD}  # why\n«  - {NEW}\n»\n# Songs\nscenes:\n  a:\n",
    f"{PORTS}routes:\n- {OLD}\n«- {NEW}\n»",
    f"{PORTS}rules:\n- {OLD}\n«- {NEW}\n»",
    f"{PORTS}Rules:\n    -   from: k cc 1\n        to:\n          - tb3 decay\n«    - {NEW}\n»",
    f"{PORTS}rules:\n  -\n    from: k cc 1\n    to: >-\n      tb3 decay\n«  - {NEW}\n»scenes:\n",
    f"{PORTS}rules: &all\n  - {OLD}\n  # - put aside\n«  - {NEW}\n»",
    f"{PORTS}rules:\n  - {OLD}«\n  - {NEW}»",
    f"{PORTS}rules:  # none yet\n«  - {NEW}\n»scenes:\n  a:\n    rules:\n      - {OLD}\n",
    f"{PORTS}rules:«\n  - {NEW}»",
    f"{PORTS}«\nrules:\n  - {NEW}\n»",
    f"---\n{PORTS}scenes:\n  a:\n«\nrules:\n  - {NEW}\n»...\n",
    f"rules:\n  - {OLD}\n«  - {NEW}\n»{PORTS}",
    f"{PORTS}rules: [«{NEW}»]  # ]\n",
    f"{PORTS}rules: [\n  {OLD}«, {NEW}»,  # ]\n]\n",
    f"{PORTS}rules:\xa0[\xad{OLD}«, {NEW}»]\n",
    f"{{{FLOW_PORTS}«, rules: [{NEW}]»}}",
]


@pytest.mark.parametrize("marked", FILES)
@pytest.mark.parametrize(
    ("encoding", "mark", "end"),
    [
        ("utf-8", "", "\n"),
        ("utf-8", "\ufeff", "\r\n"),
        ("cp1252", "", "\r\n"),
        ("utf-16-le", "\ufeff", "\r\n"),
        ("utf-16-be", "\ufeff", "\r"),
    ],
)
def test_a_rule_is_added_and_no_other_byte_changes(tmp_path, marked, encoding, mark, end):
    start, added, rest = (mark + marked).replace("\n", end).replace("»", "«").split("«")
    path = tmp_path / "rig.yaml"
    path.write_bytes((start + rest).encode(encoding))
    assert str(add_rule(path, NEW).rules[-1].target) == "tb3 cutoff"
    assert path.read_bytes() == (start + added + rest).encode(encoding)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (f"{PORTS}\n# Rules\nrules:\n", f"{PORTS}  new: {{midi: X}}\n\n# Rules\nrules:\n"),
        (f"{FLOW_PORTS}\nrules:\n", f"{FLOW_PORTS[:-1]}, new: {{midi: X}}}}\nrules:\n"),
        ("include: ports.yaml\n", "include: ports.yaml\n\nports:\n  new: {midi: X}\n\nrules:\n"),
    ],
)
def test_a_new_port_comes_with_its_first_rule(tmp_path, before, after):
    (tmp_path / "ports.yaml").write_text(PORTS, "utf-8")
    (path := tmp_path / "rig.yaml").write_text(before, "utf-8")
    add_rule(path, "{from: new cc 1, to: tb3 cutoff}", "new: {midi: X}")
    assert path.read_text("utf-8") == after + "  - {from: new cc 1, to: tb3 cutoff}\n"


@pytest.mark.parametrize(
    ("text", "rule", "advice"),
    [
        (f"{PORTS}rules:\n", "{from: k cc 1, to: tb3 cutoff, value: 999}", "out of range"),
        (f"{PORTS}rules:\n  - {NEW}\n  - {OLD}\n", NEW, "has that rule already"),
        (f"{PORTS}rules: {OLD}\n", NEW, "add this line yourself: - {from: k cc 74"),
        (f"{PORTS}rules:\n  - {{from: k cc 1}}\n", NEW, r"rig.yaml:5:5: the rule has no 'to'"),
        (f"{PORTS}  pad: {{osc: 8000}}\n", "{from: pad /音, to: tb3 cutoff}", "save it as UTF-8"),
    ],
)
def test_what_would_not_load_is_not_written(tmp_path, text, rule, advice):
    (path := tmp_path / "rig.yaml").write_bytes(text.encode("cp1252"))
    with pytest.raises(BridgeError, match=advice):
        add_rule(path, rule)
    assert path.read_bytes() == text.encode("cp1252")


@given(st.text("ab1 -/.,:#'\"\\[]{}&*!|>%@?é\n", min_size=1))
def test_any_text_comes_back_from_between_braces(text):
    [(key, value)] = parse_yaml(f"{{{scalar(text)}: {scalar(text)}}}", "", Faults()).pairs
    assert (key.text, value.text) == (text, text)
