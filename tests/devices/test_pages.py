"""The instruments' pages in docs/instruments."""

import itertools
import re
import runpy

import pytest

from bridge.devices.library import built_in_names, load_device
from bridge.mapping.loader import load_mapping
from tests import ROOT
from tests.devices.test_names import spelt_out

DOCS = ROOT / "docs"

pytestmark = pytest.mark.parametrize("name", built_in_names())


def page_of(name):
    return (DOCS / "instruments" / f"{name}.md").read_text(encoding="utf-8")


def listed(line):
    starts = re.findall(r"\*\*(?:`(.*?)`|On their own)\*\*", line)
    for start, ending in itertools.product(starts, re.findall(r"`(.*?)`", line.rpartition("**")[2])):
        parts = [part.split(",") for part in re.split("[{}]", start + ending)]
        yield from spelt_out(" ".join(map("".join, itertools.product(*parts))))


def test_the_page_is_current(name):
    current_page = runpy.run_path(str(DOCS / "generate.py"))["current_page"]
    assert page_of(name) == current_page(name), "run: python docs/generate.py"


def test_the_list_spells_out_to_every_name_once(name):
    lines = page_of(name).split("-->")[1].split("\n- ")[1:]
    assert sorted(each for line in lines for each in listed(line)) == sorted(load_device(name).names())


def test_the_mapping_loads(name):
    [text] = re.findall(r"(?s)```yaml\n(.*?)```", page_of(name))
    mapping = load_mapping("page.yaml", text)
    assert not mapping.warnings
    assert load_device(name) in [port.device for port in mapping.ports.values()]
