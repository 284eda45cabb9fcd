"""A mapping's `rules:`, expanded to one source and one target each."""

from collections.abc import Iterator
from typing import Any

from bridge import limits
from bridge.faults import BridgeError, Faults, FileFaults, Place
from bridge.files.fields import Fields, text_of
from bridge.files.nodes import Node, Table
from bridge.mapping import pairing
from bridge.mapping.endpoints import Names
from bridge.mapping.implied import choke_rules
from bridge.mapping.model import Endpoint, Options, OscPort, Rule, Shape
from bridge.mapping.options import CONTROL_KEYS, FORWARD_KEYS, OPTION_KEYS, SHAPE_KEYS, OptionReader

RULE_KEYS = ("from", "to", *OPTION_KEYS)


class RuleReader:
    def __init__(self, names: Names, faults: Faults) -> None:
        self.names, self.faults = names, faults
        self._options = OptionReader(names, faults)
        self._count = 0

    def read(self, nodes: list[Node]) -> list[Rule]:
        rules: list[Rule] = []
        for node in nodes:
            with self.faults.at(node.place):
                if not isinstance(node, Table):
                    raise BridgeError("this is not a rule; write {from: knobs cc 74, to: tb3 cutoff}")
                rules += self._rule(Fields(node, RULE_KEYS, self.faults))
            self.count(0, node.place)
        return rules

    def count(self, more: int, place: Place) -> None:
        """Stops the whole reading, not just one item, once there is too much."""
        self._count += more
        if self._count > limits.RULES:
            problem = f"the mapping is over the limit of {limits.RULES} rules and values; split it"
            raise FileFaults([BridgeError(problem, place)])

    def _endpoints(self, node: Node) -> list[Endpoint]:
        with self.faults.at(node.place):
            return self.names.endpoints(text_of(node))
        return []

    def _rule(self, fields: Fields) -> list[Rule]:
        for key, example in ("from", "knobs cc 74"), ("to", "tb3 cutoff"):
            if not fields.items(key) and fields.sound:
                raise BridgeError(f"the rule has no '{key}'; add it, as in '{key}: {example}'")
        rules: list[Rule] = []
        for source_node in fields.items("from"):
            sources = self._endpoints(source_node)
            given = self._options.read(fields, sources[0] if sources else None)
            for item in fields.items("to"):
                with self.faults.at(item.place):
                    rules += self._item(item, sources, source_node.place, fields, given)
                self.count(0, fields.place)
        self._refuse_unused(fields, rules)
        return rules

    def _item(
        self, item: Node, sources: list[Endpoint], source_place: Place, rule: Fields, given: dict[str, Any]
    ) -> list[Rule]:
        own = Fields(item, RULE_KEYS[1:], self.faults) if isinstance(item, Table) else None
        nodes = {**rule.nodes, **own.nodes} if own else rule.nodes
        if own:
            own.need("to", str, "tb3 accent")
            given = {**given, **self._options.read(own, sources[0] if sources else None)}
        targets = self._endpoints(own.nodes["to"] if own else item)
        self.count(max(len(sources), len(targets)), rule.place)
        if not sources or not targets:
            rule.sound = False
            return []
        places = {**{key: node.place for key, node in nodes.items()}, "from": source_place, "to": item.place}
        options = self._merged(given, sources[0])
        rules = []
        for source, target in _paired(sources, targets):
            made = Rule(rule.place, source, target._replace(nibbles=given.get("nibbles", 0)), options)
            rules.append(pairing.checked(made, self.names, given.keys(), places))
        if own:
            self._refuse_unused(own, rules)
        return [*rules, *choke_rules(rules, self.names)]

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
