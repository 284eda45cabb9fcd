"""Rules that a mapping implies: exposed parameters, the bridge's own addresses, and chokes as notes."""

import re
from collections.abc import Iterable, Iterator

from bridge.faults import BridgeError
from bridge.files.words import fold
from bridge.mapping.endpoints import Names, device_of
from bridge.mapping.model import Endpoint, MidiPort, Options, OscPort, Rule, Shape
from bridge.mapping.pairing import check_target
from bridge.mapping.ports import is_loopback

OWN_ADDRESSES = "/bridge/"
NOTE_LENGTH = 0.1


def address_part(name: str) -> str:
    """A name as one level of an OSC address."""
    return re.sub(r"[#*,/?\[\]{}]", "-", fold(name))


def exposed_address(port: str, parameter: str) -> str:
    return f"/{address_part(port)}/{parameter.replace('.', '/')}"


def exposed_rules(port: OscPort, names: Names) -> Iterator[Rule]:
    options = Options(feedback=port.answers)
    for name in port.expose:
        instrument = names.port(name)
        device = device_of(instrument, "expose")
        if not port.listen:
            raise BridgeError(f"the port '{port.name}' does not listen; give it 'osc: PORT'")
        check_target(Endpoint(instrument.name, "parameter"), names)
        if device.facts.stored and not port.allow and not is_loopback(port.listen[0]):
            raise BridgeError(
                f"anyone on the network could change the {device.name}'s stored kits; "
                "add 'allow:' with the tablet's address, or listen on 127.0.0.1"
            )
        for parameter in device.names():
            source = Endpoint(port.name, "osc", name=exposed_address(instrument.name, parameter))
            target = Endpoint(instrument.name, "parameter", name=parameter)
            yield Rule(port.place, source, target, options, "expose")


def own_rules(port: OscPort, scenes: Iterable[str]) -> Iterator[Rule]:
    """What a generated layout's scene and panic buttons send."""

    def rule(path: str, target: Endpoint, options: Options) -> Rule:
        return Rule(
            port.place, Endpoint(port.name, "osc", name=OWN_ADDRESSES + path), target, options, "bridge"
        )

    yield rule("panic", Endpoint("", "panic"), Options(value="1"))
    names = list(scenes)
    if not names:
        return
    yield rule("scene", Endpoint("", "scene"), Options(Shape(direct=True), feedback=port.answers))
    for name, step in ("next", 1), ("previous", -1):
        yield rule(f"scene/{name}", Endpoint("", "scene", name=name), Options(mode="step", step=step))
    for name in names:
        options = Options(value=name, feedback=port.answers)
        yield rule(f"scene/{address_part(name)}", Endpoint("", "scene", name=name), options)


def choke_rules(rules: list[Rule], names: Names) -> Iterator[Rule]:
    """A map's `choke crash1: 83` plays that note once a grab, wherever the rule lets the choke pass."""
    for rule in rules:
        options = rule.options
        if not options.map or not rule.forwards:
            continue
        drums, out = names.port(rule.source.port), names.port(rule.target.port)
        assert isinstance(drums, MidiPort) and isinstance(out, MidiPort)
        channel = rule.target.channel or out.only_channel or rule.source.channel or drums.channel
        for cymbal, note in options.map.chokes.items():
            traits = {("port", ""), ("key-pressure", ""), ("choke", ""), ("choke", cymbal)}
            wanted = not options.only or any(part.match_key in traits for part in options.only)
            dropped = any(part.match_key in traits and not part.channel for part in options.drop)
            if (
                rule.source.match_key in traits
                and wanted
                and not dropped
                and 0 <= note + options.transpose < 128
            ):
                source = Endpoint(drums.name, "choke", rule.source.channel, name=cymbal)
                target = Endpoint(out.name, "note", channel, note + options.transpose)
                played = Options(value="127", length=NOTE_LENGTH, when=options.when)
                yield Rule(rule.place, source, target, played, "map")
