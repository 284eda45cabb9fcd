"""From what an instrument has answered to what the player should know and do."""

import statistics
from collections.abc import Iterator, Sequence

from bridge.devices.device import Device, selected_kit_name
from bridge.devices.identity import firmware_of, recognise
from bridge.devices.requests import blocks_text
from bridge.files.words import counted, hex_text
from bridge.live.jobs.doctor.checkups import Checkup
from bridge.live.jobs.doctor.findings import FINE, WARNING, Finding, milliseconds
from bridge.live.jobs.doctor.interview import Reply
from bridge.live.jobs.doctor.roles import Role
from bridge.live.jobs.doctor.survey import Survey
from bridge.midi.sysex import EVERY_ID, ROLAND

TELL_US = "please send us the file from --report"
_SLOW = 0.1  # seconds; the running bridge waits no longer to learn the firmware
_SIZES_NAMED = 3


def who(reply: Reply) -> str:
    identity = reply.identity
    if known := recognise(reply.message):
        return f"the {known.name}"
    maker = "Roland " if identity.maker == ROLAND else ""
    return f"an unknown {maker}device (code {hex_text(reply.message[5:8])})"


def diagnose(checkup: Checkup, role: Role) -> Iterator[Finding]:
    """For an instrument that answers."""
    device, reply = checkup.device, checkup.reply
    yield Finding(FINE, _introduction(checkup))
    if device and reply and role.is_mapped and role.port.device:
        yield from _device_id(device, reply, role)
    if device and reply and device.facts.firmwares:
        yield from _firmware(device, reply, role)
    if device and checkup.survey:
        yield from _blocks(device, checkup.survey, role)
    elif device and not device.facts.readable:
        yield Finding(FINE, f"it has no blocks to check, as the {device.name} never tells its values")
    yield from _speed_and_losses(checkup)


def _times(checkup: Checkup) -> Sequence[float]:
    return checkup.pings.times or [p.seconds for p in (checkup.survey.answered if checkup.survey else ())]


def _introduction(checkup: Checkup) -> str:
    device, reply, times = checkup.device, checkup.reply, _times(checkup)
    speed = f" in {milliseconds(statistics.median(times))}" if times else ""
    if not reply:
        return f"it answers requests for values{speed}"
    version = firmware_of(device, reply.identity) if device else ""
    firmware = version or f"code {hex_text(reply.identity.revision)}"
    if not device:
        return f"{who(reply)} answers{speed}"
    return f"the {device.name} answers{speed}: firmware {firmware}, device ID {reply.identity.unit + 1}"


def _device_id(device: Device, reply: Reply, role: Role) -> Iterator[Finding]:
    shown = reply.identity.unit + 1
    if role.port.unit not in (reply.identity.unit, EVERY_ID):
        yield Finding(
            role.level if role.needs_sysex else WARNING,
            f"the mapping sends to device ID {role.port.unit + 1}, which this {device.name} ignores; "
            f"write 'id: {shown}' on this port",
        )


def _firmware(device: Device, reply: Reply, role: Role) -> Iterator[Finding]:
    told, given = firmware_of(device, reply.identity), role.port.firmware
    if not told:
        older = (
            "" if given else f"if it is older, write as in 'firmware: {next(iter(device.facts.firmwares))}'; "
        )
        yield Finding(
            WARNING,
            f"its firmware code is unknown, so it is taken to be {device.firmware}; {older}{TELL_US}",
        )
    elif given and given != told:
        yield Finding(WARNING, f"the mapping says 'firmware: {given}', but it has {told}; remove that")
    actual = device.at_firmware(told) if told else device
    if lacking := [name for name in role.names if not actual.get(name)]:
        more = f" and {len(lacking) - 1} more" if lacking[1:] else ""
        yield Finding(
            role.level,
            f"firmware {actual.firmware} lacks {lacking[0]}{more}, which the mapping uses; "
            f"update the {device.name}, or change the mapping",
        )


def _blocks(device: Device, survey: Survey, role: Role) -> Iterator[Finding]:
    answered, total = survey.answered, len(survey.probes)
    if survey.stopped:
        yield Finding(role.level, "it stopped answering during the check; check its power and cables")
        return
    if not answered:
        yield Finding(
            WARNING,
            "it tells none of its values, so there is no backup or undo file; check that it is set to "
            f"receive SysEx; if it is, {TELL_US}",
        )
        return
    share = f"{len(answered)} of {total}" if len(answered) < total else f"all {total}"
    scope = " (the settings and kit 1)" if device.kits else ""
    yield Finding(FINE, f"{share} blocks of values answer{scope}" if total > 1 else "its values can be read")
    if silent := [probe.block for probe in survey.probes if not probe.got]:
        yield Finding(
            WARNING,
            f"no answer for {blocks_text(device, silent)}: those values are unknown until set, and missing "
            f"from backups; give any that matter with 'assume:', and {TELL_US}",
        )
    if odd := [probe for probe in answered if len(probe.got) != probe.size]:
        sizes = ", ".join(
            f"{blocks_text(device, [probe.block])} has {counted(len(probe.got), 'byte')} and not {probe.size}"
            for probe in odd[:_SIZES_NAMED]
        )
        more = f", and {len(odd) - _SIZES_NAMED} more differ" if odd[_SIZES_NAMED:] else ""
        firmware = "check 'firmware:', and " if device.facts.firmwares else ""
        yield Finding(WARNING, f"{sizes}{more}, so a backup may fail or fall short; {firmware}{TELL_US}")


def _speed_and_losses(checkup: Checkup) -> Iterator[Finding]:
    pings, survey, times = checkup.pings, checkup.survey, _times(checkup)
    if times and statistics.median(times) > _SLOW:
        yield Finding(
            WARNING,
            "it answers slowly, so values are known late after a change of sound; connect it without a hub "
            "or Bluetooth, and on JACK lower the period",
        )
    answered = survey.answered if survey else []
    lost = sum(probe.lost for probe in answered) + (pings.lost if pings.times else 0)
    if lost:
        asked = lost + len(answered) + len(pings.times)
        damaged = f", with {counted(survey.damaged, 'damaged answer')}" if survey and survey.damaged else ""
        yield Finding(
            WARNING,
            f"{lost} of {asked} requests had to be sent again{damaged}, so writes may be lost too; "
            "try another cable or interface, or a slower pace, as in 'pace: 50ms'",
        )
    elif checkup.reply and not times:
        yield Finding(WARNING, "it answered at first, and then no more; check its power and cables")


def unknown_selectors(checkup: Checkup, role: Role) -> Iterator[Finding]:
    """The rules that send nothing, because the kit or effect that they follow cannot be read."""
    device, survey = checkup.device, checkup.survey
    if not device or (survey and survey.stopped):
        return
    for name, user in role.selectors(device):
        selector = device.find(selected_kit_name(device.find(name)))  # kit 1 stands for every kit
        block, twin = selector.block, device.twin(selector, same_scale=True)
        if survey and any(probe.block in (block, twin and twin.block) for probe in survey.answered):
            continue
        # One that no instrument tells is followed through program changes, and one with a rule gets set.
        yield Finding(
            role.level if device.can_read(block) and name not in role.names else WARNING,
            f"{user} sends nothing until {name} is known, and that cannot be read; set it in a scene, "
            f"or write 'assume: {{{name}: ...}}' on this port",
        )


def details(checkup: Checkup) -> Iterator[str]:
    device, pings, survey = checkup.device, checkup.pings, checkup.survey
    if checkup.reply:
        times = " ".join(f"{seconds * 1000:.1f}" for seconds in pings.times) or "none"
        yield f"identity timings (ms): {times}; unanswered: {pings.lost}"
    if not (device and survey):
        return
    for probe in survey.probes:
        if probe.tries:
            answer = f"{len(probe.got)} of {probe.size} bytes"
            speed = f", {probe.seconds * 1000:.1f} ms" if probe.got else ""
            where = f"{device.model.address_text(probe.block.address)} {probe.block.name}".rstrip()
            yield f"{where}: {answer}{speed}, asked {counted(probe.tries, 'time')}"
