"""What lasts of each port over a reload, so that its controls' positions and known values do."""

from collections.abc import Mapping as ReadOnly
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
        return PortView(
            self.port,
            self.input.count,
            seen,
            drums.pads if drums else None,
            drums.pedal.position if drums else 0,
        )


class OscPortState(NamedTuple):
    port: OscPort
    input: OscInput
    output: OscOutput
    feedback_queue: FeedbackQueue
    last_values: dict[Endpoint, LastValue]

    def view(self) -> PortView:
        return PortView(self.port, self.input.count)


PortState = MidiPortState | OscPortState


def port_states(
    context: Context, ports: ReadOnly[str, Port], old: ReadOnly[str, PortState]
) -> dict[str, PortState]:
    """Changes nothing that is in use, so it needs no lock."""
    states: dict[str, PortState] = {}
    for name, port in ports.items():
        before = old.get(name)
        if isinstance(port, MidiPort):
            states[name] = _midi_state(context, port, before if isinstance(before, MidiPortState) else None)
        elif isinstance(before, OscPortState):
            states[name] = before._replace(port=port)
        else:
            feedback_queue = FeedbackQueue(context)
            states[name] = OscPortState(
                port, OscInput(context, name, feedback_queue), OscOutput(context, port), feedback_queue, {}
            )
    return states


def _midi_state(context: Context, port: MidiPort, old: MidiPortState | None) -> MidiPortState:
    state = old or MidiPortState(
        port,
        MidiInput(context, port.name),
        MidiOutput(context, port),
        FeedbackQueue(context),
        {},
        None,
        {},
        None,
    )
    if not (old and _instrument_key(old.port) == _instrument_key(port)):
        reports = (
            Reports(Instrument(context, state.output, port.device, port.channel)) if port.device else None
        )
        state = state._replace(reports=reports, parameters={})
    return state._replace(port=port, drums=Drums(context, port) if port.pads else None)


def _instrument_key(port: MidiPort) -> object:
    return port.device, port.firmware, port.unit, port.channel
