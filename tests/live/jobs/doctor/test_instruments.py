"""What the sound check makes of an instrument's answers."""

import re

import pytest

from tests.desk import tb3

TB3 = "x: {midi: TB-3, device: tb-3}"
TD17 = "x: {midi: TD-17, device: td-17}"
EVERY_HABIT = "late=80ms", "lost=20%", "thru", "buffer=128", "sensing"
TB3_READABLE = 4 + 17  # in the fact table: Roland's blocks, and those that owners request
# An identity request, or an RQ1 of the TB-3, the TD-17 or the TD-6V.
READS = re.compile("f07e..0601f7|f041..(00007b|0000004b|003f)11.{18}f7")


def is_identity(message):
    return message[:2] == b"\xf0\x7e"


def replying(gear, reply):
    gear.returns = lambda message: [bytes.fromhex(reply) if is_identity(message) else message]


def with_rule(rig, port, target, **more):
    rig.port("nano", ["in"])
    result = rig.doctor(f"k: {{midi: nano}}, {port}", f"{{from: k cc 1, to: x {target}}}", **more)
    rig.system.devices.pop()
    return result


def test_a_sound_instrument_is_described_in_three_lines(rig):
    rig.plug("td-17", "sensing", firmware="1.02")
    result = with_rule(rig, TD17, "kit.volume")
    assert result.stdout.splitlines()[2:] == [
        "x, on 'TD-17'",
        "  ok       the TD-17 answers in 1 ms: firmware 1.02, device ID 17",
        "  ok       all 118 blocks of values answer (the settings and kit 1)",
        "  ok       no THRU; it sends Active Sensing",
        "",
        "All is well.",
    ]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("device", ["tb-3", "td-17", "td-6v", "fp-3"])
def test_it_only_reads_and_takes_no_lost_request_for_a_silent_block(rig, device, seed):
    gear = rig.plug(device, *EVERY_HABIT, f"seed={seed}", on="UM-ONE")
    result = rig.doctor()
    assert re.search(f"the {device.upper()} answers in (8.|9.|100) ms", result.ok)
    assert "THRU is on" in result.warning and "no answer" not in result.warning
    assert all(READS.fullmatch(message.hex()) for message in gear.port.received)
    assert not gear.cabled.emulator.complaints
    assert result.seconds < 15


@pytest.mark.parametrize(
    ("device", "seconds"), [("tb-3", 1.5), ("td-17", 4.5), ("td-6v", 3.5), ("fp-3", 1.5)]
)
def test_a_port_takes_a_few_seconds_and_a_dead_one_too(rig, device, seconds):
    gear, port = rig.plug(device), f"x: {{device: {device}}}"
    result = rig.doctor(port)
    assert "answers" in result.ok and result.seconds < seconds
    gear.passes = lambda message: False
    result = rig.doctor(port)
    assert "does not answer; check that it is on" in result.PROBLEM and result.seconds < 3


def test_lost_requests_are_counted_and_late_ones_are_not(rig):
    gear = rig.plug("tb-3", "late=700ms")
    result = rig.doctor(TB3)
    assert re.search("answers in [78].. ms", result.ok) and f"all {TB3_READABLE} blocks" in result.ok
    assert "answers slowly" in result.warning and "sent again" not in result.warning
    gear.cabled.habits = gear.cabled.habits._replace(late=0)
    gear.port.received.clear()
    gear.passes = lambda message: message[7:10] != b"\x00\x20\x10" or gear.port.received.count(message) > 2
    result = rig.doctor(TB3)
    assert re.search(r"^2 of \d+ requests had to be sent again.*pace", result.warning, re.M)
    assert "slowly" not in result.warning


def test_a_damaged_answer_is_no_answer(rig):
    gear, spoilt = rig.plug("tb-3"), []

    def returns(message):
        if is_identity(message) or spoilt:
            return [message]
        spoilt.append(message[:-2] + bytes([message[-2] ^ 1, 0xF7]))
        return spoilt

    gear.returns = returns
    assert re.search("1 of .. requests had to be sent again, with 1 damaged answer", rig.doctor(TB3).warning)


def test_a_silent_block_stops_the_set_only_if_a_rule_waits_for_it(rig):
    rig.plug("tb-3", "silent=efx1,engine.efx1")
    result = with_rule(rig, TB3, "efx2.slot3")
    assert f"{TB3_READABLE - 2} of {TB3_READABLE} blocks" in result.ok and not result.PROBLEM
    assert "efx1 (00 20 20 00)" in result.warning and "'assume:'" in result.warning
    assert "'assume: {efx1.type: ...}'" in with_rule(rig, TB3, "efx1.slot3").PROBLEM
    assert not with_rule(rig, "x: {device: tb-3, assume: {efx1.type: delay}}", "efx1.slot3").PROBLEM
    (rig.folder / "a.syx").write_text(tb3("00 20 20 00", "01"))
    for scene in "set: {x efx1.type: delay}", "set: {x engine.efx1.type: delay}", "load: {x: a.syx}":
        assert not with_rule(rig, TB3, "efx1.slot3", more=f"scenes: {{a: {{{scene}}}}}").PROBLEM


def test_a_silent_block_whose_type_is_told_elsewhere_stops_nothing(rig):
    rig.plug("tb-3", "silent=efx1")
    result = with_rule(rig, TB3, "efx1.slot3")
    assert "no answer for efx1 (00 20 20 00):" in result.warning and not result.PROBLEM


def test_a_kit_that_no_such_module_tells_is_only_a_warning(rig):
    rig.plug("td-6v")
    result = with_rule(rig, "x: {device: td-6v}", "kit.volume")
    assert "kit.volume sends nothing until kit is known" in result.warning and not result.PROBLEM


def test_the_request_that_a_backup_uses_is_tried_too(rig):
    gear = rig.plug("td-6v")
    gear.passes = lambda message: is_identity(message) or message[6] != 0x41
    assert "no answer for all of kit1 (41 00 00 00):" in rig.doctor().warning


def test_an_edit_on_the_panel_is_not_a_silent_blocks_answer(rig):
    gear = rig.plug("tb-3", "silent=efx1")
    gear.returns = lambda message: [message, bytes.fromhex(tb3("00 20 20 03", "05"))]
    assert "no answer for efx1" in rig.doctor(TB3).warning


@pytest.mark.parametrize("size", [5, 9])
def test_a_block_of_another_size_is_named(rig, size):
    gear, odd = rig.plug("tb-3"), bytes.fromhex(tb3("00 20 10 00", "00 " * size))
    gear.returns = lambda message: [odd if message[:11] == odd[:11] else message]
    assert f"distortion (00 20 10 00) has {size} bytes and not 7" in rig.doctor(TB3).warning


def test_a_cable_pulled_meanwhile_is_not_a_list_of_silent_blocks(rig):
    rig.plug("td-17").passes = lambda message: rig.time < 2
    result = rig.doctor(TD17)
    assert "stopped answering" in result.PROBLEM and "no answer for" not in result.warning


def test_one_that_only_says_who_it_is_is_not_waited_out(rig):
    rig.plug("td-17").passes = is_identity
    result = with_rule(rig, TD17, "kit.volume")
    assert "tells none of its values" in result.warning and "until kit is known" in result.PROBLEM
    assert result.seconds < 3


def test_the_wrong_model_is_named(rig):
    rig.plug("td-6v", on="TB-3")
    assert re.search("the TD-6V answers here, not the TB-3.*'device: td-6v'", rig.doctor(TB3).PROBLEM)


def test_the_other_identity_that_roland_prints_for_the_tb_3_stops_nothing(rig):
    replying(rig.plug("tb-3"), "F0 7E 10 06 02 41 41 02 00 00 00 03 00 00 F7")
    for result in rig.doctor(TB3), rig.doctor():
        assert f"all {TB3_READABLE} blocks" in result.ok and "unexpected code (41 41 02)" in result.warning
        assert not result.PROBLEM


def test_the_wrong_device_id_stops_only_a_set_that_sends_sysex(rig):
    rig.plug("td-17", unit=0x12)
    result = with_rule(rig, TD17, "kit.volume")
    assert "write 'id: 19'" in result.PROBLEM and "all 120 blocks" in result.ok
    assert "write 'id: 19'" in with_rule(rig, TD17, "cc 7").warning
    assert "All is well" in with_rule(rig, "x: {device: td-17, id: 19}", "kit.volume").stdout


def test_firmware_that_is_unknown_overridden_or_too_old(rig):
    gear = rig.plug("td-17", firmware="1.02")
    assert "firmware 1.02 lacks kit.reverb.type" in with_rule(rig, TD17, "kit.reverb.type").PROBLEM
    assert (
        "says 'firmware: 2.00', but it has 1.02" in rig.doctor("x: {device: td-17, firmware: 2.00}").warning
    )
    replying(gear, "F0 7E 10 06 02 41 4B 03 00 00 00 00 00 09 F7")
    result = rig.doctor(TD17)
    assert "firmware code 00 00 00 09" in result.ok and "unknown, so it is taken to be 2.00" in result.warning


def test_two_instruments_on_one_interface_are_both_found(rig):
    port = rig.port("UM-ONE")
    rig.plug("fp-3", on=port)
    rig.plug("td-6v", "late=30ms", on=port, unit=2)
    found = rig.doctor().ok
    assert "{midi: UM-ONE, device: fp-3}" in found and "{midi: UM-ONE, device: td-6v, id: 3}" in found
    result = rig.doctor("a: {midi: UM-ONE, device: fp-3}, b: {midi: UM-ONE, device: td-6v, id: 3}")
    assert not result.PROBLEM and "the TD-6V answers" in result.ok


def test_a_players_own_device_with_no_identity_is_known_by_its_blocks(rig):
    block = "{at: 00 00 00 00, parameters: {level: {at: 00}}}"
    (rig.folder / "box.yaml").write_text(f"name: Box\nmodel: 00 01\nblocks: [{block}]")
    rig.plug(rig.folder / "box.yaml")
    result = rig.doctor("x: {device: box.yaml}")
    assert "its values can be read" in result.ok and "who it is" not in result.warning
