"""The control on a tablet that suits each OSC address of a mapping."""

from typing import NamedTuple

from bridge.devices.parameter import Parameter
from bridge.devices.scale import Scale
from bridge.engine.rules.scaling import scaling_for
from bridge.mapping.curves import LINEAR
from bridge.mapping.endpoints import Names
from bridge.mapping.kinds.kind import Endpoint
from bridge.mapping.model import Mapping, Rule
from bridge.mapping.ports import OscPort, device_of
from bridge.mapping.scales import FRACTION, ONE

_MOST_CHOICES = 11  # that a radio has room for


class Axis(NamedTuple):
    """One value of a control, and where it goes."""

    address: str
    argument: int = 1
    low: float = 0
    high: float = 1


class Widget(NamedTuple):
    sort: str  # fader, knob (it has a centre), switch, radio, xy, button, scene or meter
    title: str
    axes: tuple[Axis, ...]
    choices: tuple[str, ...] = ()
    renamed: bool = False  # its name follows an effect type or the scene
    shows: bool = True  # the bridge sends its value as text


class Placed(NamedTuple):
    path: tuple[str, ...]  # its groups, outermost first
    widget: Widget


def exposed_widgets(mapping: Mapping, port: OscPort) -> list[Placed]:
    """Each value once: a slot stands for all of its meanings, and a parameter for its unofficial twin."""
    placed: list[Placed] = []
    for rule in mapping.rules:
        if rule.implied_by != "expose" or rule.source.port != port.name:
            continue
        parameter = mapping.parameter(rule.target)
        assert parameter
        twins = device_of(mapping.ports[rule.target.port], "expose").twins
        is_copy = parameter.unofficial and parameter.name in twins
        if parameter.field.type or is_copy or not parameter.scale.values or _is_never_used(parameter):
            continue
        path, widget = (rule.target.port, *rule.target.name.split(".")[:-1]), _widget(mapping, [rule])
        last = placed[-1].widget if placed and placed[-1].path == path else None
        if last and (last.title, widget.title) == ("x", "y"):
            placed[-1] = Placed(path, Widget("xy", "x / y", last.axes + widget.axes))
        else:
            placed.append(Placed(path, widget))
    return placed


def _is_never_used(parameter: Parameter) -> bool:
    slots = parameter.block.layout.slots
    meanings = slots.meanings.values() if slots else ()
    return parameter.is_slot and not any(parameter.field.slot in used for used in meanings)


def rule_widgets(mapping: Mapping, port: OscPort) -> tuple[list[Placed], list[str]]:
    """Widgets for the addresses that rules name, and the addresses that no one control can send."""
    by_address: dict[str, dict[int, list[Rule]]] = {}
    meters: dict[str, Rule] = {}
    for rule in (rule for rule in mapping.all_rules() if not rule.implied_by):
        source, target = rule.source, rule.target
        if source.port == port.name and source.name:
            by_address.setdefault(source.name, {}).setdefault(source.argument, []).append(rule)
        elif target.port == port.name and target.name:
            meters.setdefault(target.name, rule)
    placed, left_out = [], []
    for address, arguments in by_address.items():
        widgets = [_widget(mapping, arguments[n]) for n in sorted(arguments)]
        rules = [rule for each in arguments.values() for rule in each]
        if len(widgets) > 2 or any(rule.options.encoder for rule in rules):
            left_out.append(address)
            continue
        widget = widgets[0]
        if len(widgets) == 2:
            title = " / ".join(_title(arguments[n][0].target, whole=True) for n in sorted(arguments))
            axes = tuple(_axis(mapping, arguments[n][0]) for n in sorted(arguments))
            widget = Widget("xy", title, axes, shows=widget.shows)
        placed.append(Placed(_path(address, rules[0].target), widget))
    for address, rule in meters.items():
        if address not in by_address:
            low, high = _numbers(rule.options.range)
            axis = Axis(address, rule.target.argument, low, high)
            meter = Widget("meter", _title(rule.source), (axis,), shows=False)
            placed.append(Placed(_path(address, rule.source), meter))
    return placed, left_out


def _path(address: str, first: Endpoint) -> tuple[str, ...]:
    """A page for each first level of the addresses, as in /1/fader1, and on it a panel for each group."""
    page, deeper, _ = address[1:].partition("/")
    group = first.name.rpartition(".")[0] if first.kind.in_memory else ""
    panel = f"{first.port or first.kind.word} {group}".strip()
    return page if deeper and page else "controls", panel


def _title(endpoint: Endpoint, whole: bool = False) -> str:
    if whole and endpoint.kind.in_memory:
        return endpoint.name.replace("-", " ")
    return endpoint.kind.title(endpoint) if endpoint.kind.title else endpoint.what or endpoint.port


def _scale(mapping: Mapping, target: Endpoint) -> Scale | None:
    """The target's scale; None where it is not known beforehand, or has no ends."""
    if parameter := mapping.parameter(target):
        return None if parameter.is_slot else parameter.scale
    if target.kind.scale_in:
        return target.kind.scale_in(Names({}, mapping.scenes).scope)
    scale = target.kind.target_scale or target.scale
    return None if target.is_whole_port or scale is FRACTION else scale


def _numbers(ends: tuple[str, str] | None) -> list[float]:
    return [FRACTION.parse(end) / ONE for end in ends or ("0", "1")]


def _axis(mapping: Mapping, rule: Rule) -> Axis:
    shape, scale = rule.options.shape, _scale(mapping, rule.target)
    low, high = _numbers(shape.input)
    if shape.direct and scale and scale.values:
        scaling = scaling_for(FRACTION, scale, shape)
        low, high = (scaling.back(end) / ONE for end in scaling.target.ends)
    elif shape.direct and rule.target.kind.in_memory:  # a slot, whose range changes with the type
        high = 127
    return Axis(rule.source.name, rule.source.argument, low, high)


def _widget(mapping: Mapping, rules: list[Rule]) -> Widget:
    rule, others = rules[0], {each.target for each in rules} - {rules[0].target}
    options, target, scale = rule.options, rule.target, _scale(mapping, rule.target)
    is_macro = bool(others) and all(each.place == rule.place for each in rules)
    renamed = (bool(others) and not is_macro) or (target.kind.in_memory and scale is None)
    title = _title(target) + (f" +{len(others)}" if is_macro else "")
    widget = Widget("fader", title, (_axis(mapping, rule),), (), renamed, options.feedback)
    if options.value is not None or options.mode or options.press or target.kind.is_note:
        if options.value and target.kind.in_memory:
            title = f"{title}: {options.value}"
        elif options.mode == "step" and target.port:
            title = f"{title} {options.step:+}"
        return widget._replace(sort="button", title=title)
    if others or options.range or options.curve != LINEAR:
        return widget
    if scale and scale.is_switch:
        return widget._replace(sort="switch")
    if scale and scale.is_list and 1 < len(scale.values) <= _MOST_CHOICES:
        # A radio's steps are even, and the numbers that `direct` takes from a list's labels may not be.
        steps = widget.axes[0].high - widget.axes[0].low
        if not options.direct or steps == len(scale.values) - 1:
            return widget._replace(sort="radio", choices=tuple(map(scale.show, scale.values)))
    return widget._replace(sort="knob") if scale and scale.centre is not None else widget
