"""What lasts of each port over a reload, so that its controls' positions and known values do."""

from collections.abc import Iterable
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
from bridge.engine.rules.feedback import FeedbackQueue
from bridge.engine.targets.parameter import ParameterTarget
from bridge.engine.views import InstrumentView, PortView
from bridge.mapping.kinds.kind import Endpoint
from bridge.mapping.ports import MidiPort, OscPort, Port


class MidiPortState(NamedTuple):
    port: MidiPort
    input: MidiInput
    output: MidiOutput
    feedback_queue: FeedbackQueue
    last_values: dict[Endpoint, LastValue]
    reports: Reports | None
    parameters: dict[str, ParameterTarget]
    drums: Drums | None

    @property
    def instrument(self) -> Instrument | None:
        return self.reports.instrument if self.reports else None

    def view(self) -> PortView:
        seen, drums = None, self.drums
        if it := self.instrument:
            seen = InstrumentView(it, it.device, it.memory.known, it.reader.polled, it.undo.version)
        view = PortView(self.port, self.input.count, seen)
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
        return PortStates({port.name: _state(context, port, self.get(port.name)) for port in ports})


def _state(context: Context, port: Port, old: PortState | None) -> PortState:
    if isinstance(port, OscPort):
        if isinstance(old, OscPortState):
            return old._replace(port=port)
        queue = FeedbackQueue(context)
        return OscPortState(port, OscInput(context, port.name, queue), OscOutput(context, port), queue, {})
    if not isinstance(state := old, MidiPortState):
        ends = MidiInput(context, port.name), MidiOutput(context, port)
        state = MidiPortState(port, *ends, FeedbackQueue(context), {}, None, {}, None)
    if state is not old or _instrument_key(state.port) != _instrument_key(port):
        instrument = port.device and Instrument(context, state.output, port.device, port.channel)
        state = state._replace(reports=Reports(instrument) if instrument else None, parameters={})
    return state._replace(port=port, drums=Drums(context, port) if port.pads else None)


def _instrument_key(port: MidiPort) -> object:
    return port.device, port.firmware, port.unit, port.channel
