import sys
import tomllib

import pytest
from click.testing import CliRunner
from packaging.requirements import Requirement

from bridge.cli import cli
from bridge.live.midi import binding
from bridge.live.midi.system import MidiSystem
from tests import ROOT
from tests.live.midi.stand_in import StandIn


@pytest.mark.parametrize(
    ("python", "expected"),
    [
        ("3.11", "python-rtmidi"),
        ("3.12", "python-rtmidi"),
        ("3.13", "supriya-midi"),
        ("3.14", "supriya-midi"),
    ],
)
def test_report_12_each_python_installs_the_binding_that_has_wheels_for_it(python, expected):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    needed = [
        each.name
        for each in map(Requirement, project["dependencies"])
        if each.marker is None or each.marker.evaluate({"python_version": python})
    ]
    assert [name for name in needed if name in ("python-rtmidi", "supriya-midi")] == [expected]


def test_report_12_a_missing_binding_is_one_sentence(monkeypatch):
    monkeypatch.setattr(binding, "library", binding.library.__wrapped__)
    for name in "rtmidi", "supriya_midi.rtmidi_ext":
        monkeypatch.setitem(sys.modules, name, None)
    result = CliRunner().invoke(cli, ["ports"])
    [sentence] = result.stderr.splitlines()
    assert result.exit_code == 1 and sentence.endswith("; reinstall midi-bridge")


def test_sysex_that_would_jam_an_alsa_output_is_refused_and_reported(monkeypatch):
    rig = StandIn("coremidi").install(monkeypatch)
    rig.get_compiled_api = lambda: [rig.API_LINUX_ALSA]
    synth, errors = rig.plug("synth"), []
    longest, longer = (bytes([0xF0, *[0] * (size - 2), 0xF7]) for size in (5572, 5573))
    with MidiSystem("alsa") as system:
        system.on_error = lambda _, error: errors.append(str(error))
        output = system.open_output(system.outputs()[0], "synth")
        for message in longest, longer, b"\x80\x3c\x00":
            output.send(message)
    assert synth.received == [longest, b"\x80\x3c\x00"]
    [error] = errors
    assert error.endswith("5,572 bytes); send the data in smaller blocks")
