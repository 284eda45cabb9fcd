"""Telling which instrument a message belongs to, and which firmware an identity reply names."""

from collections.abc import Sequence

from bridge.devices.device import Device
from bridge.devices.library import built_in_names, load_device
from bridge.midi.sysex import DT1, ROLAND, RQ1, Identity, parse_identity


def is_identity_request(message: bytes) -> bool:
    return len(message) == 6 and message[:2] == b"\xf0\x7e" and message[3:5] == b"\x06\x01"


def is_request(device: Device, message: bytes) -> bool:
    """Whether it asks the device who it is or what it holds."""
    frame = device.model.parse(message)
    return frame.command == RQ1 if frame else is_identity_request(message)


def identity_reply(device: Device, unit: int) -> bytes:
    code = device.facts.identity.ljust(8, b"\0")
    revision = device.facts.firmwares.get(device.firmware, b"")
    return bytes((0xF0, 0x7E, unit, 0x06, 0x02, ROLAND, *code[: 8 - len(revision)], *revision, 0xF7))


def is_model(device: Device, identity: Identity) -> bool:
    return identity.maker == ROLAND and identity.family == device.facts.identity[:2]


def firmware_of(device: Device, identity: Identity) -> str:
    """The version that an identity reply names; empty if the device file does not list it."""
    return next((v for v, code in device.facts.firmwares.items() if identity.revision.endswith(code)), "")


def belongs_to(device: Device, message: bytes) -> bool:
    identity = parse_identity(message)
    return is_model(device, identity) if identity else device.model.parse(message) is not None


def recognise(message: bytes) -> Device | None:
    """The built-in device that a DT1, RQ1 or identity reply belongs to."""
    if message[:2] != bytes((0xF0, ROLAND)) and not parse_identity(message):
        return None
    return next((each for each in map(load_device, built_in_names()) if belongs_to(each, message)), None)


def likely_firmwares(device: Device, messages: Sequence[bytes]) -> list[str]:
    """The versions whose blocks a dump fits best, oldest first. Nothing in a dump names its firmware."""
    frames = [frame for frame in device.model.frames(messages) if frame.command == DT1]
    misfits = dict.fromkeys(device.facts.firmwares, 0)
    for version in misfits:
        block_at = device.at_firmware(version).block_at
        for frame in frames:
            block = block_at(device.main_address(frame.address))
            misfits[version] += 2 if block is None else block.size != len(frame.data)
    return [version for version, count in misfits.items() if count == min(misfits.values())]
