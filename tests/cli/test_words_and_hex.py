"""params, encode, and the decoder."""

import json

import pytest

from bridge.devices.decoding import Decoder
from bridge.devices.library import built_in_names, load_device
from tests.commands import output, refusal, run

ARABIAN = "F0 41 10 42 12 40 11 40 3A 6D 3E 34 0D 38 6B 3C 6F 40 36 0F 76 F7"


def records(*arguments):
    return {record["name"]: record for record in map(json.loads, output("params", *arguments, "--json"))}


def summaries(decoder, *texts):
    return [decoder.summary(bytes.fromhex(text)) for text in texts]


def test_params_as_json():
    synth, drums = records("tb-3"), records("td17")
    expected = {"address": "00 10 00 00", "bytes": 2, "raw": [0, 255], "unofficial": False}
    assert synth["cutoff"].items() >= expected.items()
    assert synth["engine.lfo.rate"]["unofficial"]
    assert synth["scatter.type"]["address"] is None
    assert "efx1.delay.time" in synth
    assert drums["kit1.volume"]["raw"] == [-601, 60]
    assert not [name for name in drums if name.startswith(("kit.", "kit2."))]


@pytest.mark.parametrize("device", built_in_names())
def test_the_table_has_a_row_for_each_parameter(device):
    assert [line.split()[0] for line in output("params", device)[1:]] == list(records(device))


def test_a_word_narrows_the_table():
    rows = output("params", "tb-3", "Cutoff")[1:]
    assert [(row.split()[0], "unofficial" in row) for row in rows] == [
        ("cutoff", False),
        ("engine.vcf.cutoff", True),
    ]
    assert "Blues OD" in output("params", "tb-3", "distortion.type")[1]
    assert "kit1.volume" in records("td-17", "kit.volume")
    assert "did you mean 'cutoff'" in refusal("params", "tb-3", "cutof_f")


@pytest.mark.parametrize(
    ("device", "settings", "last"),
    [
        ("tb-3", ["distortion.type = blues od  # warm"], "F0 41 10 00 00 7B 12 00 20 10 01 03 4C F7"),
        ("tb-3", ["cutoff=255"], "F0 41 10 00 00 7B 12 00 10 00 00 0F 0F 52 F7"),
        ("fp-3", ["part1.scale = Arabian"], ARABIAN),
        ("fp-3", ["part1.scale = -6 45 -2 -12 -51 -8 43 -4 47 0 -10 0", "part1.scale.b = -49"], ARABIAN),
        ("td-6v", ["kit = 12"], "C9 0B"),
        ("td-6v", ["kit = 1", "kit.snare.pan = alternate"], "F0 41 10 00 3F 12 01 00 03 26 20 36 F7"),
    ],
)
def test_encode(device, settings, last):
    lines = output("encode", device, *settings)
    assert (len(lines), lines[-1]) == (len(settings), last)


def test_a_slot_follows_the_type_set_before_it():
    slot = records("tb-3")["efx1.delay.time"]["slot"]
    by_name = output("encode", "tb-3", "efx1.delay.time = 40")
    for selector in "efx1.type", "engine.efx1.type":
        assert output("encode", "tb-3", f"{selector} = delay", f"efx1.slot{slot} = 40")[1:] == by_name


@pytest.mark.parametrize(
    ("device", "settings", "words"),
    [
        ("tb-3", ["cutoff = 256"], "cutoff: 256 is out of range; it runs from 0 to 255"),
        ("tb-3", ["distortion.type = Bluse OD"], "did you mean 'Blues OD'"),
        ("tb-3", ["cutof = 1"], "did you mean 'cutoff'"),
        ("tb-3", ["cutoff", "=", "1"], "with the quotes"),
        ("tb-3", ["# nothing"], "no settings"),
        ("tb-3", ["efx1.slot3 = 1"], "efx1.type, which is not known"),
        ("tb-3", ["efx1.type = chorus", "efx1.delay.time = 1"], "change it first"),
        ("td-17", ["kit.volume = 0"], "as in kit1.volume"),
        ("fp-3", ["part1.voice-reserve = 60"], "the most is 64"),
        ("tb-303", ["cutoff = 1"], "did you mean 'tb-3'"),
    ],
)
def test_encode_refuses(device, settings, words):
    result = run("encode", device, *settings)
    assert (result.exit_code, result.stdout) == (1, "")
    assert words in result.stderr


def test_a_fault_on_standard_input_has_its_line():
    assert refusal("encode", "tb-3", "-", input="cutoff = 1\n\naccent = 999\n").startswith(
        "standard input:3: "
    )


@pytest.mark.parametrize("name", ['"Kit #1"', '"a = b"', '"12" Tom"', '" x"', '""'])
def test_a_name_survives_whatever_it_holds(name):
    hex_lines = output("encode", "td-17", f"kit3.name = {name}  # a remark")
    assert output("decode", "-", input=hex_lines[0]) == [f"kit3.name = {name}"]


def test_channel_messages_decode_too():
    settings = ["part3.tone = Rock Organ", "part3.coarse-tuning = -2 semitone", "part16.pan = 5"]
    lines = output("decode", "-", "--device", "fp-3", input="\n".join(output("encode", "fp-3", *settings)))
    assert [line for line in lines if not line.startswith("#")] == settings


def test_summaries_recognise_the_instrument():
    assert summaries(
        Decoder(),
        "B1 4A 7F",
        "F0 7E 10 06 01 F7",
        "F0 7E 10 06 02 41 4B 03 00 00 00 00 00 01 F7",
        "C9 0B",
        "F0 41 10 00 00 7B 12 00 10 00 00 0F 0F 52 F7",
        "B1 4A 7F",
        "F0 41 10 00 00 7B 11 00 20 20 00 00 00 00 1A 26 F7",
        "F0 41 10 00 00 7B 12 10 00 0C 00 01 02 03 04 05 55 F7",
        "F0 41 10 00 3F 11 01 00 00 15 00 00 00 01 69 F7",
        "F0 43 10 4C 00 00 7E 00 F7",
        "F0 F7",
    ) == [
        "",
        "identity request",
        "identity: TD-17 firmware 1.02",
        "kit = 12",
        "cutoff = 255",
        "cutoff = 255",
        "request efx1",
        "engine.vca.attack = 1, engine.vca.decay = 2, engine.vca.sustain = 3 and 2 more",
        "request kit1.volume",
        "",
        "",
    ]


def test_a_slot_gets_its_name_while_its_type_is_known():
    kind, time = output("encode", "tb-3", "efx1.type = delay", "efx1.delay.time = 40")
    before, _, during, _, after = summaries(Decoder(load_device("tb-3")), time, kind, time, "C1 05", time)
    assert during == "efx1.delay.time = 40 ms"
    assert before == after
    assert before.startswith("efx1.slot")
    assert "left out" in run("encode", "tb-3", "-", input=output("decode", "-", input=time)[0]).stderr
