"""Names are permanent: players' mappings depend on them.

Each entry of names/*.txt is `PREFIX... : NAME...`, and stands for every prefix with every name.
"""

import re
from pathlib import Path

import pytest

from bridge.devices.library import built_in_names, load_device
from bridge.faults import BridgeError

IN_THE_MANUAL = {
    "tb-3": """cutoff resonance accent effect env-mod.x env-mod.y tuning decay volume saw.switch saw.level
        distortion.switch distortion.type distortion.drive distortion.tone efx1.type efx1.slot3
        efx1.delay.time efx2.reverb.time efx1.pitch-shifter.pitch1 engine.lfo.rate engine.vcf.sustain""",
    "td-17": """kit kit.volume kit12.volume kit.snare.head.pan kit.snare.head.tuning kit.snare.head.eq.switch
        kit.snare.head.sub.volume kit.ambience.level kit.mfx.type kit.mfx.slot3 kit.mfx.delay.feedback
        kit.mfx.delay.left-time kit.mfx.delay.left-time-note kit.mfx.od-delay.level trigger.snare.threshold
        click.level""",
    "td-6v": "kit kit.volume kit1.snare.pan kit.snare.head.pitch trigger.snare.threshold master-tune",
    "fp-3": """master-tune master-volume key-shift reverb.macro efx.type part1.tone part1.scale.c-sharp
        part1.scale part10.voice-reserve""",
}


def spelt_out(words):
    for word in words.split():
        if run := re.search(r"(\d+)\.\.(\d+)", word):
            for n in range(int(run[1]), int(run[2]) + 1):
                yield from spelt_out(word.replace(run[0], str(n), 1))
        else:
            yield word


def pinned(device):
    text = (Path(__file__).parent / "names" / f"{device}.txt").read_text(encoding="utf-8")
    for entry in text.replace("\n ", " ").splitlines():
        prefixes, names = entry.split(" : ")
        yield from (
            (prefix + name).lstrip(".") for prefix in spelt_out(prefixes) for name in spelt_out(names)
        )


@pytest.mark.parametrize("device", built_in_names())
def test_no_name_is_lost_or_added_unnoticed(device):
    names, released = set(load_device(device).names()), set(pinned(device))
    assert not released - names, f"removed or renamed: {sorted(released - names)}"
    assert not names - released, f"review these, then add them to {device}.txt: {sorted(names - released)}"


@pytest.mark.parametrize("device", IN_THE_MANUAL)
def test_the_manuals_names_exist(device):
    assert [name for name in IN_THE_MANUAL[device].split() if not load_device(device).get(name)] == []


def test_look_up_ignores_case_and_separators():
    assert load_device("TB3").find("Env_Mod.X").name == "env-mod.x"
    assert load_device("td 17").find("KIT012.Pedal Hihat Volume").name == "kit12.pedal-hihat-volume"


@pytest.mark.parametrize(
    ("device", "typed", "advice"),
    [
        ("tb-3", "cutof", "did you mean 'cutoff'"),
        ("td-17", "kit101.volume", "its kits are 1-100"),
        ("td-17", "kit7.snare.head.tunning", "'kit7.snare.head.tuning'"),
        ("td-6v", "kit0.volume", "its kits are 1-99"),
        ("fp-3", "qqqq", "midi-bridge params fp-3"),
    ],
)
def test_an_unknown_name_gets_advice(device, typed, advice):
    with pytest.raises(BridgeError, match=advice):
        load_device(device).find(typed)
