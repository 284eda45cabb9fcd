"""What is legal, but probably not meant."""

import pytest

from bridge.mapping.advice import warnings_for
from tests.desk import mapping_of
from tests.reading import command

RIG = "ports: {knobs: {midi: Knobs}, tb3: {midi: TB-3, device: tb-3}}\n"
CUTOFF = "{from: knobs cc 74, to: tb3 cutoff}"


def warnings(text):
    return [f"{w.place.line}: {w.message.removeprefix('warning: ')}" for w in warnings_for(mapping_of(text))]


def test_an_unused_port_warns_and_the_check_passes(tmp_path):
    path = tmp_path / "set.yaml"
    path.write_text(RIG + "rules: [{from: knobs, to: knobs ch 2}]")
    result = command("check", path)
    assert (result.exit_code, result.stdout) == (0, f"{path}: fine: 2 ports, 1 rule\n")
    assert result.stderr.startswith(f"{path}:1:31: warning: no rule or scene uses the port 'tb3'")


@pytest.mark.parametrize(
    "rest",
    [
        "rules: [{from: tb3 cc 1, to: tb3 accent, when: knobs cc 1}]",
        "rules: [{from: lfo saw 1/4, clock: knobs, to: tb3 accent}]",
        "scenes: {a: {set: {knobs cc 1: 0, tb3 accent: 0}}}",
    ],
)
def test_a_condition_a_clock_or_a_scene_uses_a_port(rest):
    assert warnings(RIG + rest) == []


@pytest.mark.parametrize(
    ("top", "in_a", "in_c", "unreachable"),
    [
        ("panic", "panic", "panic", "bc"),
        ("scene", "panic", "panic", ""),
        ("scene next", "panic", "panic", ""),
        ("scene previous", "panic", "panic", "bc"),
        ("scene previous, wrap: true", "panic", "panic", ""),
        ("scene next, step: 2", "panic", "panic", "b"),
        ("panic", "scene next", "panic", "c"),
        ("panic", "scene c", "scene previous", ""),
        ("panic", "panic", "scene b", "bc"),
    ],
)
def test_unreachable_scenes(top, in_a, in_c, unreachable):
    top, in_a, in_c = (f"rules: [{{from: k cc 1, to: {target}}}]" for target in (top, in_a, in_c))
    found = warnings(f"ports: {{k: {{midi: K}}}}\n{top}\nscenes: {{a: {{{in_a}}}, b: , c: {{{in_c}}}}}")
    assert [line.split(",")[0] for line in found] == [
        f"3: the scene '{n}' is unreachable" for n in unreachable
    ]


@pytest.mark.parametrize(
    ("forward", "fights"),
    [
        ("knobs", True),
        ("knobs cc 74", True),
        ("knobs, only: [cc]", True),
        ("knobs, drop: [cc 71]", True),
        ("knobs, drop: [cc 74]", False),
        ("knobs, drop: [mapped]", False),
        ("knobs, only: [note]", False),
        ("knobs cc 71", False),
    ],
)
def test_a_forwarded_controller_that_fights_a_rule(forward, fights):
    found = warnings(f"{RIG}rules:\n- {CUTOFF}\n- {{to: tb3, from: {forward}}}")
    fight = "4: this also forwards cc 74, which fights the rule on line 3 for tb3 cutoff; add 'drop: [cc 74]'"
    assert found == [fight] * fights


@pytest.mark.parametrize(("places", "fights"), [("ta", 1), ("at", 1), ("aa", 1), ("ab", 0)])
def test_rules_fight_only_if_they_can_be_on_together(places, fights):
    rules = {"t": ["{from: knobs cc 1, to: scene}"], "a": [], "b": []}
    rules[places[0]].append(CUTOFF)
    rules[places[1]].append("{from: knobs, to: tb3}")
    top, a, b = (f"rules: [{', '.join(each)}]" for each in rules.values())
    assert len(warnings(f"{RIG}{top}\nscenes: {{a: {{{a}}}, b: {{{b}}}}}")) == fights


def test_a_number_sign_that_cuts_a_value_short():
    text = "ports:\n  ドラム:\n    midi: Päd #2\nrules:\n- from: ドラム cc #74\n  to: ドラム ch 2 # 2nd"
    assert [line.split(";")[0] for line in warnings(text)] == [
        "3: '#2' starts a comment, so this is just 'Päd'",
        "5: '#74' starts a comment, so this is just 'ドラム cc'",
    ]
