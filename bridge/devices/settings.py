"""`NAME = VALUE` lines, and the messages that carry them out."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from bridge.devices import writing
from bridge.devices.device import KIT, Device, in_kit
from bridge.devices.parameter import Known, Parameter
from bridge.faults import BridgeError, Place, Say, quoted
from bridge.midi.sysex import DEFAULT_ID

ODD = "odd:"  # starts the remark on a value that the instrument would not take as it stands
_VALUE = re.compile(r'(".*?"|.*?)(?: +#(.*))?')  # a name in quotes may hold a #
_LONGEST_LINE = 1000


class SettingLine(NamedTuple):
    name: str
    value: str
    odd: bool = False
    place: Place | None = None


class Change(NamedTuple):
    parameter: Parameter
    raw: int
    messages: list[bytes]


def setting_text(parameter: Parameter, raw: int) -> str:
    return f"{parameter.name} = {parameter.scale.show(raw)}"


def setting_in(line: str, place: Place | None = None) -> SettingLine | None:
    """None for a blank line or a remark."""
    line = line.replace("\t", " ").strip()
    if not line or line.startswith("#"):
        return None
    name, _, rest = (part.strip() for part in line.partition("="))
    match = _VALUE.fullmatch(rest) if len(line) <= _LONGEST_LINE else None
    if not (name and match and match[1]):
        raise BridgeError(f"{quoted(line)} is not a setting; write 'NAME = VALUE', with the quotes", place)
    return SettingLine(name, match[1].strip(), (match[2] or "").strip().startswith(ODD), place)


def with_twin(device: Device, parameter: Parameter, raw: int) -> dict[str, int | None]:
    """What a new value tells, by name. A twin on another scale becomes unknown."""
    told: dict[str, int | None] = {parameter.name: raw}
    if twin := device.twin(parameter):
        told[twin.name] = raw if twin.scale.same_as(parameter.scale) else None
    return told


def placed(device: Device, typed: str, known: Known) -> Parameter:
    """The parameter of this name, in the selected kit if it starts with `kit.`."""
    name = device.spelling(typed)
    if device.kits and name.startswith(f"{KIT}."):
        kit = known(device.find(KIT))
        if kit is None:
            raise BridgeError(
                f"{name} is in the selected kit, which is not known; name the kit, as in {in_kit(name, 1)}"
            )
        name = in_kit(name, kit + 1)
    return device.find(name)


def resolve(device: Device, typed: str, known: Known) -> Parameter:
    """What a name stands for now, with the present kit and types."""
    return device.meaning(placed(device, typed, known), known)


def value_for(parameter: Parameter, text: str) -> int:
    try:
        return parameter.scale.parse(text)
    except BridgeError as error:
        raise BridgeError(f"{parameter.name}: {error.message}") from None


class Encoder:
    """Later settings build on earlier ones, and those on what `held` says that the instrument has."""

    def __init__(
        self, device: Device, channel: int | None = None, unit: int = DEFAULT_ID, held: Known = lambda _: None
    ) -> None:
        self._device, self._channel, self._unit = device, channel or device.facts.channel, unit
        self._held = held
        self._values: dict[str, int | None] = {}
        self._same_patch = True

    def changes(self, settings: Iterable[SettingLine], warn: Say) -> list[Change]:
        """A value that `decode` flagged as odd is left out if it cannot be sent. Other faults raise."""
        changes = []
        for setting in settings:
            try:
                changes.append(self._change(setting))
            except BridgeError as error:
                error.place = error.place or setting.place
                if not setting.odd:
                    raise
                warn(f"warning: left out: {error}")
        return changes

    def _change(self, setting: SettingLine) -> Change:
        device = self._device
        parameter = resolve(device, setting.name, self._known)
        raw = value_for(parameter, setting.value)
        try:
            messages = writing.messages(device.model, parameter, raw, self._known, self._channel, self._unit)
        except BridgeError as error:
            raise BridgeError(f"{parameter.name}: {error.message}") from None
        if parameter.field.program and not device.kits and parameter.block.channel is None:
            self._same_patch = False
            self._values = {n: v for n, v in self._values.items() if not device.find(n).block.in_patch}
        self._values.update(with_twin(device, parameter, raw))
        if parameter.address is not None and parameter.group:
            for member, value in device.read(parameter.address, parameter.pack(raw), self._known):
                self._values[member.name] = value
        return Change(parameter, raw, messages)

    def _known(self, parameter: Parameter) -> int | None:
        if parameter.name in self._values:
            return self._values[parameter.name]
        return self._held(parameter) if self._same_patch or not parameter.block.in_patch else None
