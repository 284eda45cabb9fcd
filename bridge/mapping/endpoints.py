"""The ports and scenes of a mapping, and the endpoints that name them: `PORT [ch N] WHAT`."""

import re
from collections.abc import Iterable, Mapping

from bridge.devices import loose_names
from bridge.devices.parameter import Parameter
from bridge.faults import AlreadyReported, BridgeError, quoted, suggest
from bridge.files import synonyms, words
from bridge.files.synonyms import squashed
from bridge.mapping.kinds import portless
from bridge.mapping.kinds.kind import Endpoint, Scope
from bridge.mapping.notation import CHANNEL, WORD, expand_run, read_each, read_what
from bridge.mapping.ports import MidiPort, OscPort, Port, parameter_of

_PORTLESS = {kind.word: kind for kind in portless.WORDS}


class Names:
    """The ports and scenes that endpoints can name. A port whose own fault is reported is None."""

    def __init__(self, ports: Mapping[str, Port | None], scenes: Iterable[str] = ()) -> None:
        self.ports = {words.fold(name): port for name, port in ports.items()}
        self.scenes = {words.fold(name): name for name in scenes}
        self.scope = Scope(scenes=self.scenes)

    def port(self, typed: str) -> Port:
        if words.fold(typed) not in self.ports:
            advice = suggest(typed, self.ports) if self.ports else "add it under 'ports:'"
            raise BridgeError(f"unknown port {quoted(typed)}; {advice}")
        port = self.ports[words.fold(typed)]
        if port is None:
            raise AlreadyReported
        return port

    def scene(self, typed: str) -> str:
        return portless.scene_named(typed, self.scope)

    def parameter(self, endpoint: Endpoint) -> Parameter | None:
        return parameter_of(self.port(endpoint.port), endpoint) if endpoint.port else None

    def check_heard(self, source: Endpoint) -> None:
        port = self.port(source.port) if source.port else None
        if isinstance(port, OscPort) and not port.listen:
            raise BridgeError(f"the port '{port.name}' does not listen; give it 'osc: PORT'")
        if isinstance(port, MidiPort) and not port.in_name and not source.kind.in_memory:
            raise BridgeError(f"the port '{port.name}' has no input; add 'in:' to its 'midi:'")

    def check_target(self, target: Endpoint) -> None:
        if target.kind.not_a_target:
            raise BridgeError(target.kind.not_a_target.format(target=target))
        port = self.port(target.port) if target.port else None
        if isinstance(port, OscPort) and not port.answers:
            raise BridgeError(f"the port '{port.name}' has nowhere to send; give it 'reply: PORT'")
        if isinstance(port, MidiPort) and not port.out_name:
            raise BridgeError(f"the port '{port.name}' has no output; add 'out:' to its 'midi:'")

    def endpoints(self, text: str) -> list[Endpoint]:
        """One endpoint, or each of a run's."""
        first, rest = self._port_and_rest(text)
        if first.lower() in _PORTLESS:
            return [self.endpoint(f"{first} {each}") for each in expand_run(rest)]
        return read_each(self.port(first), rest)

    def endpoint(self, text: str) -> Endpoint:
        first, rest = self._port_and_rest(text)
        if kind := _PORTLESS.get(first.lower()):
            return kind.read(Endpoint("", kind), rest, self.scope)
        return read_what(self.port(first), rest)

    def _port_and_rest(self, text: str) -> tuple[str, str]:
        text = " ".join(text.split())
        first = text.partition(" ")[0]
        if first.lower() not in _PORTLESS and words.fold(first) not in self.ports:
            text = self._meant(text) or text
        first, _, rest = text.partition(" ")
        return first, rest

    def _meant(self, text: str) -> str:
        """What a player means by an endpoint that starts with no port, if that is plain."""
        ports = [port for port in self.ports.values() if port]
        first, _, rest = text.partition(" ")
        joined = re.fullmatch(r"([^\s./:]+)(?:[.:] ?|(?=/))(.*)", text)
        if joined and words.fold(joined[1]) in self.ports:
            return f"{joined[1]} {joined[2]}".strip()
        if (scene := words.fold(text).removesuffix("-scene").removeprefix("song-")) in self.scenes:
            return f"scene {self.scenes[scene]}"
        if meant := synonyms.PORTLESS.get(squashed(text)):
            return meant
        found = [f"{port.name} {rest}".strip() for port in ports if squashed(first) in _other_names(port)]
        found = found or [f"{port.name} {text}" for port in ports if _has(port, text)]
        if found[1:]:
            raise BridgeError(
                f"{quoted(text)} fits more than one port; write {' or '.join(map(quoted, found))}"
            )
        if not found and (text[:1] == "/" or WORD.fullmatch(text) or CHANNEL.fullmatch(text)):
            raise BridgeError(f"{quoted(first)} is not a port; write {quoted(f'PORT {text}')}")
        return found[0] if found else ""


def _other_names(port: Port) -> set[str]:
    """A port may be called by what is on it, as in `TB-3 cutoff`."""
    gear = (port.device or port.controller) if isinstance(port, MidiPort) else None
    return {squashed(port.name), squashed(gear.name if gear else port.name)} - {""}


def _has(port: Port, text: str) -> bool:
    if isinstance(port, OscPort):
        return text[:1] == "/"
    is_control = port.controller and port.controller.named(re.sub(r" ?\.\..*", "", text))
    return bool(is_control or (port.device and loose_names.whole_name(port.device, text)))
