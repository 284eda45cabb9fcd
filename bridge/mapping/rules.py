"""A mapping's `rules:`, expanded to one source and one target each."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from bridge import limits
from bridge.faults import BridgeError, Faults, Place, TooMuch
from bridge.files import allowance
from bridge.files.fields import Fields, text_of
from bridge.files.nodes import Node, Table
from bridge.mapping import hints, pairing
from bridge.mapping.endpoints import Names
from bridge.mapping.implied import choke_rules
from bridge.mapping.model import Endpoint, Options, OscPort, Rule, Shape
from bridge.mapping.options import CONTROL_KEYS, FORWARD_KEYS, OPTION_KEYS, SHAPE_KEYS, OptionReader

RULE_KEYS = ("from", "to", *OPTION_KEYS)


class _Targets(NamedTuple):
    """An item of `to`."""

    place: Place
    endpoints: list[Endpoint]
    own: Fields | None  # its own options


class RuleReader:
    def __init__(self, names: Names, faults: Faults) -> None:
        self.names, self.faults = names, faults
        self._options = OptionReader(names, faults)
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
            raise TooMuch(
                f"the mapping is over the limit of {limits.RULES:,} rules and values; split it", place
            )

    def _endpoints(self, node: Node, rule: Fields) -> list[Endpoint]:
        with self.faults.at(node.place):
            return self.names.endpoints(text_of(node))
        rule.sound = False
        return []

    def _targets(self, rule: Fields) -> Iterator[_Targets]:
        for item in rule.items("to"):
            with self.faults.at(item.place):
                own = (
                    Fields(item, RULE_KEYS[1:], self.faults, hints.RULE_KEYS)
                    if isinstance(item, Table)
                    else None
                )
                if own:
                    own.need("to", str, "tb3 accent")
                yield _Targets(item.place, self._endpoints(own.nodes["to"] if own else item, rule), own)

    def _rule(self, fields: Fields) -> list[Rule]:
        for key, example in ("from", "knobs cc 74"), ("to", "tb3 cutoff"):
            if not fields.items(key) and fields.sound:
                self.faults.add(
                    BridgeError(f"the rule has no '{key}'; add it, as in '{key}: {example}'", fields.place)
                )
                fields.sound = False
        named = [(node.place, self._endpoints(node, fields)) for node in fields.items("from")]
        items = list(self._targets(fields))
        rules: list[Rule] = []
        # With no sound source, the options are still read for their own faults.
        for place, sources in [pair for pair in named if pair[1]] or [(fields.place, [])]:
            given = self._options.read(fields, sources[0] if sources else None)
            for item in items:
                with self.faults.at(item.place):
                    rules += self._item(item, sources, place, fields, given)
        self._refuse_unused(fields, rules)
        return rules

    def _item(
        self,
        item: _Targets,
        sources: list[Endpoint],
        source_place: Place,
        rule: Fields,
        given: dict[str, Any],
    ) -> list[Rule]:
        own, targets = item.own, item.endpoints
        nodes = {**rule.nodes, **own.nodes} if own else rule.nodes
        if own:
            given = {**given, **self._options.read(own, sources[0] if sources else None)}
        count = max(len(sources), len(targets))
        self.count(count, rule.place)
        if not sources or not targets:
            return []
        places = {**{key: node.place for key, node in nodes.items()}, "from": source_place, "to": item.place}
        options = self._merged(given, sources[0])
        allowance.spend(count * (2 * len(options.when) + len(options.only + options.drop) // 8))
        was_sound, rule.sound = rule.sound, False
        rules = []
        for source, target in _paired(sources, targets):
            made = Rule(rule.place, source, target._replace(nibbles=given.get("nibbles", 0)), options)
            rules.append(pairing.checked(made, self.names, given.keys(), places))
        rule.sound = was_sound
        if own:
            self._refuse_unused(own, rules)
        chokes = list(choke_rules(rules, self.names))
        self.count(len(chokes), rule.place)
        return rules + chokes

    def _merged(self, given: dict[str, Any], source: Endpoint) -> Options:
        plain = {key: value for key, value in given.items() if key not in (*SHAPE_KEYS, "nibbles")}
        port = self.names.port(source.port) if source.port else None
        plain.setdefault("feedback", isinstance(port, OscPort) and port.answers)
        return Options(Shape(**{key: given[key] for key in SHAPE_KEYS if key in given}), **plain)

    def _refuse_unused(self, fields: Fields, rules: list[Rule]) -> None:
        """An option that no target can use is a mistake, and never passed over in silence."""
        if not rules or not fields.sound:
            return
        forwards = {rule.forwards for rule in rules if not rule.implied_by}
        for key in CONTROL_KEYS if forwards == {True} else FORWARD_KEYS if forwards == {False} else ():
            if key in CONTROL_KEYS:
                advice = "this rule forwards; name what it should change, as in 'to: tb3 cutoff'"
            else:
                advice = "it belongs to a rule that forwards, as in {from: drums, to: daw}"
            fields.refuse(key, f"'{key}' has no meaning here: {advice}")
        for key, fits, what in pairing.NEEDS:
            if key in fields and not any(map(fits, rules)):
                fields.refuse(key, f"'{key}' has no meaning here; it needs {what}")


def _paired(sources: list[Endpoint], targets: list[Endpoint]) -> Iterator[tuple[Endpoint, Endpoint]]:
    if len(sources) == 1 or len(targets) == 1:
        return ((source, target) for source in sources for target in targets)
    if len(sources) != len(targets):
        raise BridgeError(
            f"the runs differ, with {len(sources)} sources and {len(targets)} targets; make them equally long"
        )
    return zip(sources, targets, strict=True)
