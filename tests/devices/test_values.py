import random

import pytest

from bridge.devices import writing
from bridge.devices.library import built_in_names, load_device
from bridge.devices.parameter import Parameter
from bridge.devices.scale import GroupScale, TextScale
from bridge.faults import BridgeError
from bridge.midi.sysex import unpack

MAPS = [(name, version) for name in built_in_names() for version in load_device(name).facts.firmwares or [""]]


def some_values(scale, chance):
    if isinstance(scale, TextScale):
        letters = [chr(code) for code in range(32, 127)]
        return [unpack("".join(chance.choices(letters, k=scale.size)).encode()) for _ in range(20)]
    if isinstance(scale, GroupScale):
        return [*scale.values, unpack(chance.choices(scale.member.values[:5], k=scale.size))]
    return [scale.values[0], scale.values[-1], *chance.choices(scale.values, k=3)]


@pytest.mark.parametrize(("name", "firmware"), MAPS)
def test_every_parameter_survives_shown_to_bytes_to_shown(name, firmware):
    device = load_device(name).at_firmware(firmware) if firmware else load_device(name)
    chance = random.Random(1)
    blocks = [*device.blocks, *(device.kit_blocks(device.kits.total) if device.kits else [])]
    for parameter in (Parameter(b, f) for b in blocks for each in b.layout.named.values() for f in each):
        scale = parameter.scale
        for raw in some_values(scale, chance):
            shown = scale.show(raw)
            assert scale.parse(shown) == raw, (parameter, shown)
            messages = writing.messages(device.model, parameter, raw, lambda _: 0, 1)
            assert all(message[1:].removesuffix(b"\xf7").isascii() for message in messages), parameter
            data = parameter.pack(raw)
            if parameter.address is not None:
                frame = device.model.parse(messages[0])
                assert frame.intact
                data = frame.data[parameter.address - frame.address :][: len(data)]
            assert scale.show(parameter.unpack(data)) == shown, parameter


@pytest.mark.parametrize("name", built_in_names())
def test_every_step_of_every_scale_is_shown_differently(name):
    scales = {p.scale: p for p in load_device(name).parameters() if not p.is_slot}
    for scale, parameter in scales.items():
        assert [scale.parse(scale.show(raw)) for raw in scale.values] == list(scale.values), parameter


@pytest.mark.parametrize(
    ("device", "name", "typed", "raw", "shown"),
    [
        ("tb-3", "distortion.type", "60s fuzz", 22, "'60s FUZZ"),
        ("tb-3", "distortion.switch", "true", 1, "ON"),
        ("tb-3", "efx2.type", "rv", 9, "REVERB"),
        ("tb-3", "efx1.pitch-shifter.pitch1", "-1200 cents", 12, "-1200 cent"),
        ("tb-3", "engine.pattern.step32.gate", "1", 0, "ON"),
        ("td-17", "kit.volume", "-12.5", -125, "-12.5 dB"),
        ("td-17", "kit.volume", "-inf", -601, "-INF"),
        ("td-17", "kit.reverb.time", "1.5 s", 15, "1.5 s"),
        ("td-17", "kit.reverb.time", "800ms", 8, "0.8 s"),
        ("td-17", "kit.snare.head.pan", "L12", -12, "-12"),
        ("td-17", "kit.snare.head.pan", "CTR", 0, "0"),
        ("td-17", "kit.snare.head.eq.high-frequency", "1250 Hz", 1, "1.25kHz"),
        ("td-17", "kit.mfx.delay.hf-damp", "8 kHz", 16, "8000 Hz"),
        ("td-17", "kit.mfx.super-filter.filter-slope", "-24", 1, "-24 dB"),
        ("td-17", "kit.mfx.type", "od-delay", 4, "OD->DELAY"),
        ("td-17", "kit.kick.head.instrument", "tr-808 k", 32, "TR-808 K"),
        ("td-17", "kit.kick.head.instrument", "2", 2, "Birch K"),
        ("fp-3", "reverb.macro", "hall 1", 3, "3"),
        ("fp-3", "efx.control-source", "bender", 114, "Bender"),
        ("fp-3", "part1.hold1", "on", 127, "127"),
    ],
)
def test_values_as_players_write_them(device, name, typed, raw, shown):
    scale = load_device(device).get(name).scale
    assert (scale.parse(typed), scale.show(raw)) == (raw, shown)


@pytest.mark.parametrize(
    ("device", "name", "typed", "advice"),
    [
        ("tb-3", "cutoff", "256", "it runs from 0 to 255"),
        ("tb-3", "distortion.type", "Bluse OD", "did you mean 'Blues OD'"),
        ("td-17", "kit.volume", "-12,5", "write decimals with a point"),
        ("td-17", "kit.volume", "3 ms", "write a number from -INF to 6 dB"),
        ("td-17", "kit.name", "Thirteen long", "up to 12 characters"),
        ("td-17", "kit.kick.head.note", "200", "it runs from 0 to 127, or OFF"),
        ("fp-3", "efx.control-source", "100", "it runs from OFF to 95, or Bender"),
        ("fp-3", "part1.scale", "1 2 3", "give 12"),
        ("fp-3", "part1.scale", "arabic", "did you mean 'Arabian'"),
    ],
)
def test_a_wrong_value_gets_advice(device, name, typed, advice):
    with pytest.raises(BridgeError, match=advice):
        load_device(device).get(name).scale.parse(typed)


@pytest.mark.parametrize(
    ("device", "name", "centre"),
    [
        ("tb-3", "distortion.tone", 50),
        ("tb-3", "cutoff", None),
        ("td-17", "kit.snare.head.pan", 0),
        ("td-17", "kit.mfx.pitch-shifter.coarse", 24),
        ("td-17", "kit.volume", None),
        ("fp-3", "master-tune", 1024),
        ("fp-3", "part1.fine-tuning", 8192),
    ],
)
def test_centres(device, name, centre):
    assert load_device(device).get(name).scale.centre == centre


def test_an_older_firmware_lacks_what_came_later():
    old = load_device("td-17").at_firmware("1.02")
    assert old.at_firmware("2") is load_device("td-17")
    with pytest.raises(BridgeError, match=r"firmware 1\.02 of the TD-17 lacks"):
        old.find("kit.mfx.slicer.step1")
    with pytest.raises(BridgeError, match=r"1\.01"):
        old.at_firmware("7")
