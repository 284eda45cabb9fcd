import pytest

from bridge.devices.library import load_device
from bridge.faults import BridgeError

BOX = """name: Box
model: 42
firmware: {1.00: 00 00 00 00, 2.00: 00 00 00 01}
blocks:
  - {name: kick, at: 10 00, parameters: {level: {at: 00}, old: {at: 01, until: 1.00}}}
  - {name: snare, at: 11 00, parameters: {level: {at: 00}, rim: {at: 01}, step*: {at: 02, count: 2}}}
panel:
  - """


def pages(folder, page):
    (path := folder / "box.yaml").write_text(BOX + page, "utf-8")
    return [copy for each in load_device(str(path)).facts.panel for copy in each.copies()]


def test_a_page_is_repeated_and_its_names_need_not_all_exist(tmp_path):
    kick, snare = pages(
        tmp_path,
        '{page: "*", under: pads, each: [kick, snare], sections: {"* mix": ["*.rim": edge, "*.old"]}}',
    )
    assert (kick.title, snare.title, snare.under) == ("kick", "snare", "pads")
    assert snare.sections == {"snare mix": [("snare.rim", "edge"), ("snare.old", "")]}


def test_a_run_is_spelt_out(tmp_path):
    [page] = pages(tmp_path, "{page: a, sections: {b: [snare.step1..2], c: [snare.step1..2: beat]}}")
    assert page.sections["b"] == [("snare.step1", "step1"), ("snare.step2", "step2")]
    assert page.sections["c"] == [("snare.step1", "beat 1"), ("snare.step2", "beat 2")]


@pytest.mark.parametrize(
    ("page", "advice"),
    [
        ("{page: a, sections: {b: [kick.levle]}}", "no parameter 'kick.levle'; did you mean 'kick.level'"),
        ("{page: a, sections: {b: [snare.step1..3]}}", "no parameter 'snare.step3'"),
        ("{page: a, sections: {b: [snare.step2..1]}}", "put the lower number first"),
        ("{page: a*, each: [kick, snare], sections: {b: ['*.pan']}}", "no parameter 'kick.pan'"),
        ("{page: a, each: [kick, snare], sections: {b: ['*.level']}}", "put a * in 'page' or 'under'"),
        ("{page: a}", "'sections' is missing"),
        ("{sections: {b: [kick.level]}}", "'page' is missing"),
        (f"{{page: a, sections: {{b: [{'a1..999, ' * 201}]}}}}", "leave some out"),
    ],
    ids=range(8),
)
def test_a_fault_is_told_with_its_line(tmp_path, page, advice):
    with pytest.raises(BridgeError) as caught:
        pages(tmp_path, page)
    assert advice in str(caught.value) and "box.yaml:8:" in str(caught.value)
