"""The file for a bug report."""

import os
import platform
from pathlib import Path

import pytest

from tests.commands import refusal, run

TD17_1_02 = "F0 7E 10 06 02 41 4B 03 00 00 00 00 00 01 F7"  # as Roland prints it


def test_it_has_what_a_bug_report_needs_and_replaces_an_earlier_one(rig, tmp_path):
    report = tmp_path / "report.txt"
    rig.doctor(None, "", "--report", report)
    assert "there are no MIDI ports" in report.read_text()
    rig.plug("td-17", "silent=click", firmware="1.02")
    rig.port("nano\x1b[2J", ["in"])
    rig.doctor("x: {device: td-17}", "", "--report", report)
    text = report.read_text()
    assert text.startswith("midi-bridge doctor report\n\nmidi-bridge: ")
    for part in (
        f"Python: {platform.python_version()}",
        "MIDI system: coremidi\ninput: TD-17\ninput: nano\\x1b[2J\noutput: TD-17\nmapping: set.yaml",
        "no answer for click",
        TD17_1_02,
        "identity timings (ms): 1.0 1.0",
        "01 00 03 00 setup: 4 of 4 bytes, 1.0 ms, asked 1 time",
    ):
        assert part in text
    assert str(tmp_path) not in text


@pytest.mark.parametrize("content", [b"ports: {}", b"", b"\xf0\x41\xf7"])
def test_no_other_file_is_replaced_and_that_is_said_first(rig, tmp_path, content):
    gear = rig.plug("tb-3")
    (path := tmp_path / "set.yaml").write_bytes(content)
    for each in path, tmp_path:
        assert "such as report.txt" in refusal("doctor", "--report", each)
    assert (path.read_bytes(), gear.port.received) == (content, [])


def test_a_file_that_appears_meanwhile_is_not_replaced(rig, tmp_path):
    path = tmp_path / "notes.txt"
    rig.port("Pad").on_message = lambda _: path.write_text("mine")
    assert "left as it is" in refusal("doctor", "--report", path)
    assert path.read_text() == "mine"


def test_faults_are_reported_without_folders_or_addresses(rig, tmp_path, monkeypatch):
    home = tmp_path / "jo"
    (home / "gigs").mkdir(parents=True)
    for name in "HOME", "USERPROFILE":
        monkeypatch.setenv(name, str(home))
    (home / "common.yaml").write_text("colour: red")
    ports = "ports: {a: {osc: '192.0.2.7:x'}, b: {device: /Users/jo/box.yaml}}"
    (home / "gigs" / "set.yaml").write_text(f"include: [{home}/common.yaml]\n{ports}")
    shown = run("doctor", home / "gigs" / "set.yaml", "--report", tmp_path / "r.txt").stdout
    text = (tmp_path / "r.txt").read_text()
    assert all(str(Path(name)) in text for name in ("set.yaml:2", "~/common.yaml:1", "~/box.yaml"))
    for private in str(tmp_path), f"jo{os.sep}", "gigs", "192.0.2.7":
        assert private in shown and private not in text
