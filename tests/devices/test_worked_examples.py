"""The examples in Roland's four MIDI implementations, with their misprints mended."""

import pytest

from bridge.devices import writing
from bridge.devices.channel_reading import ChannelReader
from bridge.devices.library import load_device
from bridge.faults import BridgeError
from bridge.midi import sysex
from bridge.midi.messages import describe


def sent(name, *settings):
    """The last setting's messages, in hex."""
    device, held = load_device(name), {}
    for setting in settings:
        typed, value = setting.split(" = ")
        parameter = device.meaning(device.find(typed), lambda p: held.get(p.name))
        raw = held[parameter.name] = parameter.scale.parse(value)
        messages = writing.messages(
            device.model, parameter, raw, lambda p: held.get(p.name), device.facts.channel
        )
    return b"".join(messages).hex(" ").upper()


@pytest.mark.parametrize(
    ("device", "setting", "expected"),
    [
        ("tb-3", "distortion.type = Blues OD", "F0 41 10 00 00 7B 12 00 20 10 01 03 4C F7"),
        ("td-17", "kit1.snare.head.tuning = +5", "F0 41 10 00 00 00 4B 12 03 01 01 01 00 00 00 05 75 F7"),
        ("td-6v", "kit1.snare.pan = ALTERNATE", "F0 41 10 00 3F 12 01 00 03 26 20 36 F7"),
        ("td-6v", "kit = 33", "C9 20"),
        ("fp-3", "reverb.macro = 3", "F0 41 10 42 12 40 01 30 03 0C F7"),  # printed once with checksum 22
        (
            "fp-3",
            "part1.scale = Arabian",  # printed with checksum 50
            "F0 41 10 42 12 40 11 40 3A 6D 3E 34 0D 38 6B 3C 6F 40 36 0F 76 F7",
        ),
        (
            "fp-3",
            "part1.scale = -6 +45 -2 -12 -51 -8 +43 -4 +47 0 -10 -49",
            "F0 41 10 42 12 40 11 40 3A 6D 3E 34 0D 38 6B 3C 6F 40 36 0F 76 F7",
        ),
        ("fp-3", "part1.scale = just", "F0 41 10 42 12 40 11 40 4E 32 52 5E 42 4C 30 50 34 40 60 44 19 F7"),
        (
            "fp-3",
            "part4.pitch-bend-sensitivity = 12",
            "B3 64 00 B3 65 00 B3 06 0C B3 26 00 B3 64 7F B3 65 7F",
        ),
        # Printed with the two bytes of the RPN's number exchanged.
        ("fp-3", "part3.fine-tuning = 442 Hz", "B2 64 01 B2 65 00 B2 06 45 B2 26 03 B2 64 7F B2 65 7F"),
    ],
)
def test_writes(device, setting, expected):
    assert sent(device, setting) == expected


def test_requests():
    def request(device, start, size):
        return device.model.rq1(start, size).hex(" ").upper()

    tb3, td17, td6v = map(load_device, ("tb-3", "td-17", "td-6v"))
    block = tb3.get("efx1.type").block
    switch, volume = td17.get("kit1.snare.head.eq.switch"), td6v.get("kit1.volume")
    assert request(tb3, block.address, block.size) == "F0 41 10 00 00 7B 11 00 20 20 00 00 00 00 1A 26 F7"
    assert request(td17, switch.address, 1) == "F0 41 10 00 00 00 4B 11 03 00 21 05 00 00 00 01 56 F7"
    assert request(td6v, volume.address, 1) == "F0 41 10 00 3F 11 01 00 00 15 00 00 00 01 69 F7"


@pytest.mark.parametrize(
    ("hertz", "rpn", "fp3", "td6v"),
    [
        (445, "4C 43", "00 04 0C 04", "00 01 02 09"),
        (444, "4A 03", "00 04 09 0D", "00 01 01 0F"),
        (443, "47 44", "00 04 07 06", "00 01 01 05"),
        (442, "45 03", "00 04 04 0F", "00 01 00 0B"),
        (441, "42 42", "00 04 02 07", "00 01 00 01"),
        (440, "40 00", "00 04 00 00", "00 00 0F 07"),
        (439, "3D 3D", "00 03 0D 09", "00 00 0E 0D"),
        (438, "3A 7A", "00 03 0B 01", "00 00 0E 03"),
    ],
)
def test_tuning_tables(hertz, rpn, fp3, td6v):
    assert f"B0 06 {rpn[:2]} B0 26 {rpn[3:]}" in sent("fp-3", f"part1.fine-tuning = {hertz} Hz")
    assert sent("fp-3", f"master-tune = {hertz} Hz").startswith(f"F0 41 10 42 12 40 00 00 {fp3}")
    assert sent("td-6v", f"master-tune = {hertz} Hz").startswith(f"F0 41 10 00 3F 12 00 0A 00 00 {td6v}")


def test_number_examples():
    assert sysex.unpack(bytes.fromhex("5A")) == 90
    assert sysex.unpack(bytes.fromhex("12 34")) == 2356
    assert sysex.unpack(bytes.fromhex("0A 03 09 0D"), 4) == 41885
    assert sysex.pack(1258, 4, 4) == bytes.fromhex("00 04 0E 0A")
    assert sysex.checksum(bytes.fromhex("40 01 33 0C")) == 0  # the manuals' recipe would give 128
    assert sysex.identity_request() == bytes.fromhex("F0 7E 10 06 01 F7")


@pytest.mark.parametrize(
    ("message", "meaning"),
    [
        ("92 3E 5F", "ch 3 note 62 = 95"),
        ("C9 20", "ch 10 program = 33"),
        ("CE 24", "ch 15 program = 37"),
        ("EA 00 28", "ch 11 bend = -3072"),
        ("E3 00 28", "ch 4 bend = -3072"),
        ("B9 04 5A", "ch 10 cc 4 = 90"),
        ("99 2C 7F", "ch 10 note 44 = 127"),
        ("B9 04 2D", "ch 10 cc 4 = 45"),
    ],
)
def test_channel_message_examples(message, meaning):
    assert describe(bytes.fromhex(message)) == meaning


def test_program_examples():
    assert sent("fp-3", "part15.tone = Flute").endswith("CE 24")
    parameter, raw = ChannelReader(load_device("td-17"), 10).read(bytes.fromhex("C9 20"))
    assert (parameter.name, parameter.scale.show(raw)) == ("kit", "33")


def test_minus_infinity_in_the_last_kit():
    assert "12 04 46 00 1C 0F 0D 0A 07" in sent("td-17", "kit100.volume = -INF")


def test_a_tone_is_bank_and_program_on_its_parts_channel():
    assert sent("fp-3", "part2.tone = Stage Rhodes") == "B1 00 50 B1 20 00 C1 06"
    assert sent("fp-3", "part10.tone = Vox Drum Set") == "B9 00 00 B9 20 40 C9 3F"


def test_a_group_goes_whole_and_builds_on_what_is_known():
    expected = "12 40 1A 40 40 45 40 40 40 40 40 40 40 40 40 3B"
    assert expected in sent("fp-3", "part11.scale.c-sharp = 5", "part11.scale.b = -5")
    assert "12 40 41 23 01 22 40 00" in sent("fp-3", "part1.efx.type = Rotary", "part1.efx.macro = 64")
    assert sent("fp-3", "part1.efx.type = Rotary") == "F0 41 10 42 12 40 41 23 01 22 39 F7"


def test_voice_reserve_stays_within_the_polyphony():
    assert "12 40 01 10 2A 06 02" in sent("fp-3", "part10.voice-reserve = 42")
    with pytest.raises(BridgeError, match="65 in all, and the most is 64"):
        sent("fp-3", "part10.voice-reserve = 43")
    assert writing.within_total(load_device("fp-3").get("part10.voice-reserve"), 64, lambda _: None) == 42


def test_a_slot_follows_the_type():
    assert "12 00 20 20 06 06 04" in sent("tb-3", "efx1.type = DD", "efx1.slot3 = 100 ms")
    with pytest.raises(BridgeError, match=r"follows efx1\.type, which is not known"):
        sent("tb-3", "efx1.slot3 = 1")
    with pytest.raises(BridgeError, match=r"is CHORUS, which has no delay\.time"):
        sent("tb-3", "efx1.type = chorus", "efx1.delay.time = 1")
    with pytest.raises(BridgeError, match="which has no tuning"):
        sent("td-17", "kit1.snare.head.instrument = Clap", "kit1.snare.head.tuning = 1")
