"""Which route a rule's options ask for."""

from bridge.engine.rules.buttons import HoldButton, NoteButton, StepButton, ToggleButton, ValueButton
from bridge.engine.rules.control_route import ControlRoute
from bridge.engine.rules.knobs import EncoderRoute, KnobRoute, TakeoverRoute
from bridge.engine.targets.messages import NoteTarget
from bridge.engine.targets.target import Target
from bridge.mapping.options import Options

_MODES = {"hold": HoldButton, "toggle": ToggleButton, "step": StepButton}


def route_class(options: Options, target: Target) -> type[ControlRoute]:
    if options.encoder:
        return EncoderRoute
    if isinstance(target, NoteTarget) and options.mode in ("", "hold"):
        return NoteButton
    if options.value is not None:
        return ValueButton
    if options.mode or options.press:
        return _MODES[options.mode or "hold"]
    return KnobRoute if options.takeover == "jump" else TakeoverRoute
