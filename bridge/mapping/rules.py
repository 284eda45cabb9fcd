"""A mapping's `rules:`, expanded to one source and one target each."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from bridge import limits
from bridge.devices.drum_maps import MapReader
from bridge.faults import BridgeError, Faults, Place, TooMuch
from bridge.files import allowance
from bridge.files.fields import Fields, text_of
from bridge.files.nodes import Node, Table
from bridge.mapping import hints, pairing
from bridge.mapping.endpoints import Names
from bridge.mapping.implied import choke_rules
from bridge.mapping.kinds.kind import Endpoint
from bridge.mapping.model import Rule
from bridge.mapping.options import OPTIONS, Options, Reading
from bridge.mapping.ports import OscPort, Port

TARGET_KEYS = ("to", *OPTIONS)
RULE_KEYS = ("from", *TARGET_KEYS)
_WRONG_RULE = {
    "controls": "this rule forwards; name what it should change, as in 'to: tb3 cutoff'",
    "forwards": "it belongs to a rule that forwards, as in {from: drums, to: daw}",
}


class _Ends(NamedTuple):
    """An item of `from` or `to`."""

    place: Place
    endpoints: list[Endpoint]
    own: Fields | None = None  # a target's own options


class RuleReader:
    def __init__(self, names: Names, faults: Faults) -> None:
        self.names, self.faults = names, faults
        self._maps: dict[str, MapReader] = {}
        self._count = 0

    def read(self, nodes: list[Node]) -> list[Rule]:
        if self._count + len(nodes) > limits.RULES:  # no need to read them to know
            self.count(len(nodes), nodes[limits.RULES - self._count].place)
        rules: list[Rule] = []
        for node in nodes:
            with self.faults.at(node.place):
                if not isinstance(node, Table):
                    raise BridgeError("this is not a rule; write {from: knobs cc 74, to: tb3 cutoff}")
                rules += self._rule(Fields(node, RULE_KEYS, self.faults, hints.RULE_KEYS))
        return rules

    def count(self, more: int, place: Place | None = None) -> None:
        self._count += more
        if self._count > limits.RULES:
            problem = f"the mapping is over the limit of {limits.RULES:,} rules and values; split it"
            raise TooMuch(problem, place)

    def _endpoints(self, node: Node, rule: Fields) -> list[Endpoint]:
        with self.faults.at(node.place):
            return self.names.endpoints(text_of(node))
        rule.sound = False
        return []

    def _targets(self, rule: Fields) -> Iterator[_Ends]:
        for item in rule.items("to"):
            with self.faults.at(item.place):
                own = None
                if isinstance(item, Table):
                    own = Fields(item, TARGET_KEYS, self.faults, hints.RULE_KEYS)
                    own.need("to", str, "tb3 accent")
                yield _Ends(item.place, self._endpoints(own.nodes["to"] if own else item, rule), own)

    def _rule(self, fields: Fields) -> list[Rule]:
        for key, example in ("from", "knobs cc 74"), ("to", "tb3 cutoff"):
            if not fields.items(key) and fields.sound:
                problem = f"the rule has no '{key}'; add it, as in '{key}: {example}'"
                self.faults.add(BridgeError(problem, fields.place))
                fields.sound = False
        named = [(node.place, self._endpoints(node, fields)) for node in fields.items("from")]
        items = list(self._targets(fields))
        rules: list[Rule] = []
        # With no sound source, the options are still read for their own faults.
        for place, sources in [pair for pair in named if pair[1]] or [(fields.place, [])]:
            given = self._options(fields, sources)
            for item in items:
                with self.faults.at(item.place):
                    rules += self._item(item, _Ends(place, sources), fields, given)
        self._refuse_unused(fields, rules)
        return rules

    def _item(self, item: _Ends, named: _Ends, rule: Fields, given: dict[str, Any]) -> list[Rule]:
        own, targets, sources = item.own, item.endpoints, named.endpoints
        nodes = {**rule.nodes, **own.nodes} if own else rule.nodes
        if own:
            given = {**given, **self._options(own, sources)}
        count = max(len(sources), len(targets))
        self.count(count, rule.place)
        if not sources or not targets:
            return []
        places = {**{key: node.place for key, node in nodes.items()}, "from": named.place, "to": item.place}
        port = self._port_of(sources)
        usual: dict[str, Any] = {"feedback": isinstance(port, OscPort) and port.answers}
        options = Options(**usual | given)
        allowance.spend(count * (2 * len(options.when) + len(options.only + options.drop) // 8))
        was_sound, rule.sound = rule.sound, False
        rules = []
        for source, target in _paired(sources, targets):
            made = Rule(rule.place, source, target, options)
            rules.append(pairing.checked(made, self.names, given.keys(), places))
        rule.sound = was_sound
        if own:
            self._refuse_unused(own, rules)
        chokes = list(choke_rules(rules, self.names))
        self.count(len(chokes), rule.place)
        return rules + chokes

    def _port_of(self, sources: list[Endpoint]) -> Port | None:
        return self.names.port(sources[0].port) if sources and sources[0].port else None

    def _options(self, fields: Fields, sources: list[Endpoint]) -> dict[str, Any]:
        """The options that are given and well formed."""
        found, port = {}, self._port_of(sources)
        for key in (key for key in fields.nodes if key in OPTIONS):
            form, at = OPTIONS[key].form, Reading(key, port, self.names, self.faults, self._maps)
            allowance.spend(fields.nodes[key].weight + form.work)  # they are read again for each source
            found[key] = fields.node(key, lambda node: form.read(node, at), None)  # noqa: B023 (called at once)
        return {key: value for key, value in found.items() if value is not None}

    def _refuse_unused(self, fields: Fields, rules: list[Rule]) -> None:
        """An option that no target can use is a mistake, and never passed over in silence."""
        if not rules or not fields.sound:
            return
        written = {"forwards" if rule.forwards else "controls" for rule in rules if not rule.implied_by}
        for key in (key for key in fields.nodes if key in OPTIONS):
            option = OPTIONS[key]
            if option.rules not in ("all", *written):
                fields.refuse(key, f"'{key}' has no meaning here: {_WRONG_RULE[option.rules]}")
            if option.needs and not any(option.needs.is_met(r.source, r.target, r.options) for r in rules):
                fields.refuse(key, f"'{key}' has no meaning here; it needs {option.needs.what}")


def _paired(sources: list[Endpoint], targets: list[Endpoint]) -> Iterator[tuple[Endpoint, Endpoint]]:
    if len(sources) == 1 or len(targets) == 1:
        return ((source, target) for source in sources for target in targets)
    if len(sources) != len(targets):
        raise BridgeError(
            f"the runs differ, with {len(sources)} sources and {len(targets)} targets; make them equally long"
        )
    return zip(sources, targets, strict=True)
