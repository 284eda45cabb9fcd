import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridge.devices.decoding import Decoder
from bridge.devices.emulator import Emulator
from bridge.devices.library import built_in_names, load_device
from tests.commands import output

CUTOFF = "F0 41 10 00 00 7B 12 00 10 00 00 0F 0F 52 F7"
REVERB = "F0 41 10 42 12 40 01 30 03 0C F7"


def emulator(name, **options):
    return Emulator(load_device(name), **options)


def play(instrument, *texts, start=0, apart=1):
    replies = [instrument.receive(bytes.fromhex(text), start + n * apart) for n, text in enumerate(texts)]
    return [reply.hex(" ").upper() for each in replies for reply in each]


@pytest.mark.parametrize(
    ("name", "firmware", "reply"),
    [
        ("tb-3", "", "F0 7E 10 06 02 41 7B 02 00 00 00 03 01 00 F7"),
        ("td-17", "1.02", "F0 7E 10 06 02 41 4B 03 00 00 00 00 00 01 F7"),
        ("td-17", "2.00", "F0 7E 10 06 02 41 4B 03 00 00 00 00 00 02 F7"),
    ],
)
def test_identity(name, firmware, reply):
    instrument = Emulator(load_device(name).at_firmware(firmware) if firmware else load_device(name))
    assert play(instrument, "F0 7E 10 06 01 F7", "F0 7E 11 06 01 F7", "F0 7E 7F 06 01 F7") == [reply, reply]


@pytest.mark.parametrize("name", built_in_names())
def test_it_starts_with_legal_values(name):
    instrument = emulator(name)
    plain = [parameter for parameter in instrument.device.parameters() if not parameter.field.slot]
    assert [p.name for p in plain if not p.scale.holds(instrument.value(p.name))] == []


def test_it_starts_from_documented_values():
    assert emulator("fp-3").value("part1.voice-reserve") == 6
    assert emulator("td-17").value("kit7.snare.rim.note") == 40
    assert emulator("tb-3").value("distortion.tone") == 50


def test_a_program_change_on_its_channel_selects_the_kit():
    drums = emulator("td-6v")
    play(drums, "F0 41 10 00 3F 12 01 00 03 26 20 36 F7", "C0 05")
    assert drums.value("kit.snare.pan") == 0x20
    play(drums, "C9 05")
    assert (drums.value("kit"), drums.value("kit.snare.pan")) == (5, 15)


def test_it_follows_controllers_and_rpns():
    synth, piano = emulator("tb-3"), emulator("fp-3")
    play(synth, "B1 4A 7F", "B0 47 7F", "B1 68 00", "B1 68 40")
    assert [synth.value(name) for name in ("cutoff", "resonance", "tuning")] == [255, 0, 128]
    play(piano, "B2 64 01", "B2 65 00", "B2 06 45", "B2 26 03", "B2 64 7F", "B2 65 7F", "B2 06 00")
    assert (piano.value("part3.fine-tuning"), piano.value("part2.fine-tuning")) == (0x45 * 128 + 3, 8192)


def test_twins_move_together_and_slots_show_the_present_effect():
    synth = emulator("tb-3")
    settings = [
        "engine.efx1.delay.time = 77",
        "efx1.type = chorus",
        "efx1.chorus.depth = 9",
        "efx1.type = delay",
    ]
    play(synth, CUTOFF, *output("encode", "tb-3", *settings))
    assert synth.value("engine.vcf.cutoff") == 255
    assert (synth.value("efx1.delay.time"), synth.value("engine.efx1.chorus.depth")) == (77, 9)
    assert not synth.complaints


def test_slots_follow_a_type_that_is_set_through_its_twin_and_no_other_effects_values():
    synth = emulator("tb-3")
    settings = ["delay.time = 77", "type = delay"]
    play(synth, *output("encode", "tb-3", *(f"engine.efx1.{each}" for each in settings)))
    assert synth.value("efx1.delay.time") == 77
    play(synth, *output("encode", "tb-3", "engine.efx1.compressor.release = 5"), start=9)
    assert synth.value("efx1.delay.time") == 77


def test_a_panel_edit_is_stored_and_sent():
    synth, drums = emulator("tb-3"), emulator("td-17")
    assert synth.turn("cutoff", 255) == [bytes.fromhex("B1 4A 7F")]
    assert synth.turn("distortion.type", 3) == [bytes.fromhex("F0 41 10 00 00 7B 12 00 20 10 01 03 4C F7")]
    assert drums.turn("kit", 11) == [bytes.fromhex("C9 0B")]
    drums.turn("kit.volume", -601)
    assert (synth.value("engine.distortion.type"), drums.value("kit12.volume")) == (3, -601)


def test_a_bad_checksum_or_another_id_changes_nothing():
    synth = emulator("tb-3")
    play(synth, CUTOFF.replace("52", "53"), CUTOFF.replace("41 10", "41 11"))
    assert synth.value("cutoff") == 0
    assert [each.partition(":")[0] for each in synth.complaints] == ["bad checksum at 00 10 00 00"]


def test_a_block_that_cannot_be_read_is_not_answered():
    synth = emulator("tb-3")
    assert play(synth, "F0 41 10 00 00 7B 11 00 10 00 00 00 00 00 0E 62 F7") == []
    assert synth.complaints[0].startswith("bad address")


@pytest.mark.parametrize(
    ("apart", "slack", "count", "complains"),
    [(0.044, 0, 50, False), (0.039, 0, 2, True), (0.039, 0.01, 2, False), (0.039, 0.01, 50, True)],
)
def test_writes_that_come_too_fast(apart, slack, count, complains):
    piano = emulator("fp-3")
    piano.slack = slack
    play(piano, *[REVERB] * count, apart=apart)
    assert any(each.startswith("too fast") for each in piano.complaints) == complains


def test_complaints_are_bounded():
    piano = emulator("fp-3")
    play(piano, *[REVERB] * 1000, apart=0)
    assert len(piano.complaints) == 100


@pytest.mark.parametrize("name", built_in_names())
@given(data=st.data())
def test_any_well_framed_message_is_survived(name, data):
    device = load_device(name)
    instrument, decoder = Emulator(device), Decoder(device)
    blocks = [
        block for block in [*device.blocks, *(device.kit_blocks(2) if device.kits else [])] if block.size
    ]
    for _ in range(4):
        block = data.draw(st.sampled_from(blocks))
        address = block.address + data.draw(st.integers(0, block.size))
        body = bytes(data.draw(st.lists(st.integers(0, 127), min_size=1, max_size=20)))
        for message in device.model.dt1(address, body), device.model.rq1(address, body[0]):
            for each in [message, *instrument.receive(message, 0)]:
                assert each[1:-1].isascii()
                assert all("\n" not in line for line in decoder.lines(each))
