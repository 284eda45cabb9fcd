"""What a set asks of a MIDI port, which decides whether a fault there stops it."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from bridge.assist.snapshot import names_used
from bridge.devices.device import KIT, Device, selected_kit_name
from bridge.live.jobs.doctor.findings import PROBLEM, WARNING
from bridge.mapping.model import Mapping
from bridge.mapping.needs import Needs
from bridge.mapping.ports import MidiPort


class Role(NamedTuple):
    """The defaults are for a port that no mapping names."""

    port: MidiPort
    is_mapped: bool = False
    level: str = WARNING  # of a fault that would stop any set that used the port
    required: Collection[str] = ()  # directions
    shows_feedback: bool = False
    needs_sysex: bool = False
    names: Collection[str] = ()  # the parameters that rules and scenes change
    given: Collection[str] = ()  # those that a scene sets, or that are assumed

    def selectors(self, device: Device) -> Iterator[tuple[str, str]]:
        """Each kit or type that has to be read from the instrument, and a name that means nothing without."""
        seen = set(self.given)
        for name in self.names:
            if not (parameter := device.get(name)):
                continue
            in_selected = bool(device.kits) and name.startswith(f"{KIT}.")
            needed = [KIT] * in_selected
            if parameter.is_slot:
                selector = device.selectors(parameter.block)[0]
                needed.append(selected_kit_name(selector) if in_selected else selector.name)
            for each in needed:
                if each not in seen and device.twins.get(each) not in seen:
                    seen.add(each)
                    yield each, name


def role_of(port: MidiPort, mapping: Mapping, needs: Needs) -> Role:
    directions = needs.directions(port)
    # Until a mapping has rules, any port may be meant for anything.
    is_draft = not (mapping.scenes or any(rule.implied_by != "bridge" for rule in mapping.rules))
    settings = [*port.assume, *(setting for scene in mapping.scenes.values() for setting in scene.settings)]
    given = {setting.target.name for setting in settings if setting.target.port == port.name}
    loads = [data for scene in mapping.scenes.values() for name, data in scene.loads if name == port.name]
    if device := port.device:
        for frame in device.model.frames(message for messages in loads for message in messages):
            for parameter, _ in device.read(frame.address, frame.data, lambda _: None):
                given |= {parameter.name, selected_kit_name(parameter)}
    return Role(
        port,
        is_mapped=True,
        level=PROBLEM if directions or is_draft else WARNING,
        required=[way for way in directions if port.name in (needs.heard if way == "in" else needs.played)],
        shows_feedback=port.name in needs.shown,
        needs_sysex=port.name in needs.instruments or is_draft,
        names=names_used(mapping, port.name),
        given=given,
    )
