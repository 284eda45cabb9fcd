"""What lasts of each port over a reload, so that its controls' positions and known values do."""

from collections.abc import Hashable, Iterable
from typing import NamedTuple

from bridge.engine.context import Context
from bridge.engine.inputs.drums import Drums
from bridge.engine.inputs.last_value import LastValue
from bridge.engine.inputs.midi_input import MidiInput
from bridge.engine.inputs.osc_input import OscInput
from bridge.engine.instruments.instrument import Instrument
from bridge.engine.instruments.reports import Reports
from bridge.engine.outputs.midi_output import MidiOutput
from bridge.engine.outputs.osc_output import OscOutput
from bridge.engine.outputs.receiver import Receiver
from bridge.engine.rules.feedback import FeedbackQueue
from bridge.engine.targets.parameter import ParameterTarget
from bridge.engine.views import InstrumentView, PortView
from bridge.mapping.kinds.kind import Endpoint
from bridge.mapping.ports import MidiPort, OscPort, Port


class MidiPortState(NamedTuple):
    port: MidiPort
    input: MidiInput
    output: MidiOutput
    receiver: Receiver
    feedback_queue: FeedbackQueue
    last_values: dict[Endpoint, LastValue]
    reports: Reports | None
    parameters: dict[str, ParameterTarget]
    drums: Drums | None

    @property
    def instrument(self) -> Instrument | None:
        return self.reports.instrument if self.reports else None

    @property
    def answers(self) -> bool | None:
        reader = self.instrument.reader if self.instrument else None
        if self.input.sensing.has_stopped or (reader and reader.gave_up):
            return False
        return True if reader and reader.answers else None

    def view(self) -> PortView:
        seen, drums = None, self.drums
        if it := self.instrument:
            seen = InstrumentView(it, it.device, it.memory.known, it.reader.polled, it.undo.version)
        view = PortView(self.port, self.input.count, seen, answers=self.answers)
        return view._replace(pads=drums.pads, pedal=drums.pedal.position) if drums else view


class OscPortState(NamedTuple):
    port: OscPort
    input: OscInput
    output: OscOutput
    feedback_queue: FeedbackQueue
    last_values: dict[Endpoint, LastValue]

    def view(self) -> PortView:
        return PortView(self.port, self.input.count)


PortState = MidiPortState | OscPortState


class PortStates(dict[str, PortState]):
    def midi(self, name: str) -> MidiPortState:
        state = self[name]
        assert isinstance(state, MidiPortState)
        return state

    def osc(self, name: str) -> OscPortState:
        state = self[name]
        assert isinstance(state, OscPortState)
        return state

    def all_midi(self) -> list[MidiPortState]:
        return [state for state in self.values() if isinstance(state, MidiPortState)]

    def carried_over(self, context: Context, ports: Iterable[Port]) -> "PortStates":
        """The states for a new mapping's ports. It changes nothing in use, so it needs no lock."""
        ports, states = list(ports), dict[str, PortState]()
        shared = _Shared(context)
        for port in sorted(ports, key=lambda each: each.name not in self):  # a new one joins those in use
            old = self.get(port.name)
            if isinstance(port, OscPort):
                states[port.name] = _osc_state(context, port, old if isinstance(old, OscPortState) else None)
            else:
                states[port.name] = shared.state(port, old if isinstance(old, MidiPortState) else None)
        return PortStates({port.name: states[port.name] for port in ports})

    def sharing(self, receiver: Receiver) -> list[MidiPortState]:
        return [state for state in self.all_midi() if state.receiver is receiver]

    def instruments(self) -> list[Instrument]:
        return list({state.instrument: None for state in self.all_midi() if state.instrument})


def _osc_state(context: Context, port: OscPort, old: OscPortState | None) -> OscPortState:
    if old:
        return old._replace(port=port)
    queue = FeedbackQueue(context)
    return OscPortState(port, OscInput(context, port.name, queue), OscOutput(context, port), queue, {})


class _Shared:
    """Gives the ports that name one instrument the same receiver, and the same memory of it."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._receivers: dict[Hashable, Receiver] = {}
        self._reports: dict[Hashable, Reports] = {}

    def state(self, port: MidiPort, old: MidiPortState | None) -> MidiPortState:
        context, gear = self._context, port.gear_at("out")
        if gear not in self._receivers:
            is_free = old and old.receiver not in self._receivers.values()
            self._receivers[gear] = old.receiver if old and is_free else Receiver(context)
        receiver = self._receivers[gear]
        if (state := old) is None:
            ends = MidiInput(context, port.name), MidiOutput(context, port, receiver)
            state = MidiPortState(port, *ends, receiver, FeedbackQueue(context), {}, None, {}, None)
        key = receiver, _instrument_key(port)
        if port.device and key not in self._reports:
            is_same = old and (old.receiver, _instrument_key(old.port)) == key
            self._reports[key] = (old.reports if old and is_same else None) or Reports(
                Instrument(context, receiver, state.output, port.device, port.channel)
            )
        if (reports := self._reports.get(key)) is not state.reports:
            state = state._replace(reports=reports, parameters={})
        return state._replace(port=port, receiver=receiver, drums=Drums(context, port) if port.pads else None)


def _instrument_key(port: MidiPort) -> Hashable:
    """Ports for two parts of a piano differ only in their channels, which its parameters do not use."""
    blocks = port.device.blocks if port.device else []
    uses_channel = any(not block.size and block.channel is None for block in blocks)
    has_channel = uses_channel or port.has_patches or (port.device and port.device.kits)
    return port.device, port.firmware, port.unit, port.channel if has_channel else None
