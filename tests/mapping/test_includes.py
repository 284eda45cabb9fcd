import pytest

from bridge.faults import BridgeError
from bridge.mapping.loader import load_mapping
from tests.desk import tb3

RIG = "ports: {a: {midi: A}, tb3: {midi: TB-3, device: tb-3}}\nrules: [{from: a cc 1, to: tb3}]\n"


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "parts").mkdir()

    def load(text, files):
        for name, content in {"set.yaml": text, **files}.items():
            (tmp_path / name).write_text(content)
        return load_mapping("set.yaml")

    return load


def test_included_files_come_first_and_each_once(load):
    files = {"rig.yaml": RIG, "parts/more.yaml": "include: ../rig.yaml\nrules: [{from: a cc 2, to: tb3}]"}
    mapping = load("rules: [{from: a cc 3, to: tb3}]\ninclude: [parts\\more.yaml, rig.yaml]", files)
    assert [rule.source.number for rule in mapping.rules] == [1, 2, 3]


def test_paths_start_at_the_file_that_names_them(load):
    write = tb3("00 10 00 00", "0F 0F")
    files = {"parts/songs.yaml": "scenes: {a: {load: {tb3: a.syx}}}", "parts/a.syx": write}
    assert load(RIG + "include: parts/songs.yaml", files).scenes["a"].loads == (
        ("tb3", (bytes.fromhex(write),)),
    )


@pytest.mark.parametrize(
    ("text", "other", "fault"),
    [
        ("ports: {A: {midi: B}}", RIG, "set.yaml:2:9: 'A' is already defined at b.yaml:1:9"),
        ("scenes: {x: }", RIG + "scenes: {x: }", "set.yaml:2:10: 'x' is already defined at b.yaml:3:10"),
        ("", RIG.replace("to: tb3", "to: tb"), "b.yaml:2:28: unknown port 'tb'"),
        ("rules: [{from: a, to: tb3}]", "ports: {", "b.yaml:2:1: a bracket is not closed"),
        ("rules: [{from: a, to: tb3}]", "include: c.yaml", "b.yaml:1:10: there is no file 'c.yaml'"),
        (RIG, "include: set.yaml", "b.yaml:1:10: 'set.yaml' ends up including itself"),
        (RIG, "include: parts/../b.yaml", "b.yaml:1:10: 'b.yaml' ends up including itself"),
    ],
)
def test_a_fault_names_its_own_file_and_brings_no_false_ones(load, text, other, fault):
    with pytest.raises(BridgeError) as caught:
        load(f"include: b.yaml\n{text}", {"b.yaml": other})
    (line,) = str(caught.value).splitlines()
    assert line.startswith(fault)
