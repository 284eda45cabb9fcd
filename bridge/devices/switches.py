"""A group's `switch` turns the whole group on and off, as `distortion.switch` does `distortion.drive`."""

from collections.abc import Iterator

from bridge.devices.device import Device
from bridge.devices.parameter import Parameter

SWITCH = "switch"


def switches_over(device: Device, parameter: Parameter) -> Iterator[Parameter]:
    """The switches that must be on for this parameter to be heard."""
    group = parameter.name
    while group := group.rpartition(".")[0]:
        switch = device.get(f"{group}.{SWITCH}")
        if switch and switch.scale.is_switch and switch.name != parameter.name:
            yield switch


def is_switch_slot(parameter: Parameter) -> bool:
    """Whether it is the slot in which every effect has its switch."""
    meanings = parameter.meanings if parameter.is_slot else []
    return bool(meanings) and all(field.name == f"{field.type}.{SWITCH}" for field in meanings)
