"""Each port's lasting parts. A reload keeps them, and so keeps held notes and known values."""

from collections.abc import Mapping as ReadOnly
from typing import NamedTuple

from bridge.engine.conditions import Latch
from bridge.engine.context import Context
from bridge.engine.drums import Drums
from bridge.engine.feedback import Surface
from bridge.engine.inlet import Inlet
from bridge.engine.instrument import Instrument
from bridge.engine.osc_inlet import OscInlet
from bridge.engine.osc_outlet import OscOutlet
from bridge.engine.outlet import Outlet
from bridge.engine.parameter_target import ParameterTarget
from bridge.engine.reports import Reports
from bridge.mapping.model import Endpoint, MidiPort, OscPort, Port


class MidiSide(NamedTuple):
    port: MidiPort
    inlet: Inlet
    outlet: Outlet
    surface: Surface
    latches: dict[Endpoint, Latch]
    reports: Reports | None
    parameters: dict[str, ParameterTarget]
    drums: Drums | None

    @property
    def instrument(self) -> Instrument | None:
        return self.reports.instrument if self.reports else None


class OscSide(NamedTuple):
    port: OscPort
    inlet: OscInlet
    outlet: OscOutlet
    surface: Surface
    latches: dict[Endpoint, Latch]


Side = MidiSide | OscSide


def sides_for(context: Context, ports: ReadOnly[str, Port], old: ReadOnly[str, Side]) -> dict[str, Side]:
    """Changes nothing that is in use, so it needs no lock."""
    sides: dict[str, Side] = {}
    for name, port in ports.items():
        before = old.get(name)
        if isinstance(port, MidiPort):
            sides[name] = _midi_side(context, port, before if isinstance(before, MidiSide) else None)
        elif isinstance(before, OscSide):
            sides[name] = before._replace(port=port)
        else:
            surface = Surface(context)
            sides[name] = OscSide(
                port, OscInlet(context, name, surface), OscOutlet(context, port), surface, {}
            )
    return sides


def _midi_side(context: Context, port: MidiPort, old: MidiSide | None) -> MidiSide:
    side = old or MidiSide(
        port, Inlet(context, port.name), Outlet(context, port), Surface(context), {}, None, {}, None
    )
    if not (old and _instrument_key(old.port) == _instrument_key(port)):
        reports = (
            Reports(Instrument(context, side.outlet, port.device, port.channel)) if port.device else None
        )
        side = side._replace(reports=reports, parameters={})
    return side._replace(port=port, drums=Drums(context, port) if port.pads else None)


def _instrument_key(port: MidiPort) -> object:
    return port.device, port.firmware, port.unit, port.channel
