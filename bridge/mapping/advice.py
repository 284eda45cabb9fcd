"""What is legal in a mapping, but probably not meant."""

from collections.abc import Iterator, Sequence

from bridge.faults import BridgeError, Place
from bridge.mapping.model import Endpoint, Mapping, MidiPort, OscPort, Rule
from bridge.mapping.needs import needs_of
from bridge.mapping.scales import SceneScale

Advice = Iterator[tuple[Place, str]]


def warnings_for(mapping: Mapping) -> list[BridgeError]:
    found = dict.fromkeys([*_unused_ports(mapping), *_unreachable_scenes(mapping), *_fights(mapping)])
    return [*mapping.warnings, *(BridgeError(f"warning: {text}", place) for place, text in sorted(found))]


def _unused_ports(mapping: Mapping) -> Advice:
    needs = needs_of(mapping)
    written = [rule for rule in mapping.all_rules() if rule.implied_by != "bridge"]
    listened = {e.port for rule in written for e in (rule.source, *(c.endpoint for c in rule.options.when))}
    for name, port in mapping.ports.items():
        # With scenes, an OSC port is in use through the bridge's own addresses.
        heard = name in listened or mapping.scenes if isinstance(port, OscPort) else name in needs.heard
        if not (heard or name in needs.played | needs.read):
            yield port.place, f"no rule or scene uses the port '{name}'; use it, or remove it"


def _reached_by(rules: Sequence[Rule], names: Sequence[str], here: int) -> set[int]:
    reached: set[int] = set()
    for rule in rules:
        options = rule.options
        if rule.target.kind != "scene":
            continue
        if options.value is not None:
            reached.add(SceneScale(tuple(names)).parse(options.value))
        elif options.mode == "step":
            to = here + options.step
            reached.add(to % len(names) if options.wrap else min(max(to, 0), len(names) - 1))
        else:
            return set(range(len(names)))
    return reached


def _unreachable_scenes(mapping: Mapping) -> Advice:
    names, scenes = list(mapping.scenes), list(mapping.scenes.values())
    top = [rule for rule in mapping.rules if rule.target.kind == "scene" and not rule.implied_by]
    reached, fresh = set[int](), {0} if names else set()
    while fresh and len(reached) < len(names):
        reached |= fresh
        fresh = {n for here in fresh for n in _reached_by([*top, *scenes[here].rules], names, here)} - reached
    for number, scene in enumerate(scenes):
        if number not in reached:
            yield (
                scene.place,
                (
                    f"the scene '{scene.name}' is unreachable, as no rule leads to it; "
                    f"add one with 'to: scene {scene.name}' or 'to: scene next'"
                ),
            )


def _fights(mapping: Mapping) -> Advice:
    """A forwarded controller that the instrument takes as a parameter which a rule also sets from it."""
    groups = [mapping.rules, *(scene.rules for scene in mapping.scenes.values())]
    top_forwards = [rule for rule in mapping.rules if rule.forwards]
    scene_forwards = [rule for rules in groups[1:] for rule in rules if rule.forwards]
    for rules in groups:
        own = scene_forwards if rules is mapping.rules else [rule for rule in rules if rule.forwards]
        for rule in rules:
            port = mapping.ports.get(rule.target.port)
            device = port.device if isinstance(port, MidiPort) and rule.target.kind == "parameter" else None
            parameter = device.get(rule.target.name) if device else None
            if parameter is None or parameter.field.cc is None:
                continue
            for forward in [*top_forwards, *own]:
                if _passes_cc(forward, rule, parameter.field.cc):
                    yield (
                        forward.place,
                        (
                            f"this also forwards cc {parameter.field.cc}, which fights the rule on line "
                            f"{rule.place.line} for {rule.target}; add 'drop: [cc {parameter.field.cc}]'"
                        ),
                    )


def _passes_cc(forward: Rule, rule: Rule, number: int) -> bool:
    if (forward.source.port, forward.target.port) != (rule.source.port, rule.target.port):
        return False

    def covers(part: Endpoint) -> bool:
        if part.kind == "mapped":
            return rule.source.number == number and rule.source.kind in ("cc", "cc14")
        return part.trait in (("port", ""), ("cc", ""), ("cc", number))

    only, drop = forward.options.only, forward.options.drop
    fights = rule.source.trait == ("cc", number) or not any(part.kind == "mapped" for part in drop)
    return (
        fights
        and covers(forward.source)
        and (not only or any(map(covers, only)))
        and not any(map(covers, drop))
    )
