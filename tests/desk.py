"""The engine on a virtual clock, driven and read in event text."""

import textwrap

from bridge.devices.habits import read_habits
from bridge.mapping.loader import load_mapping
from bridge.osc.packets import describe
from bridge.replay.events import Event, read_events
from bridge.replay.simulation import Simulation

PORTS = """
ports:
  knobs: {midi: Knobs}
  keys:  {midi: Keys}
  daw:   {virtual: DAW}
  synth: {midi: Synth}
  tb3:   {midi: TB-3, device: tb-3}
  drums: {midi: TD-17, device: td-17}
  td6:   {midi: TD-6V, device: td-6v}
  piano: {midi: FP-3, device: fp-3}
  ipad:  {osc: "127.0.0.1:8000", reply: "127.0.0.1:9000"}
"""
START = 2000  # milliseconds: by then the bridge has stopped asking silent instruments


def mapping_of(text, path="set.yaml"):
    """Bare rules get `rules:` above them, and a mapping with no ports gets the usual ones."""
    text = textwrap.dedent(text).strip("\n") + "\n"
    if text.startswith("- "):
        text = "rules:\n" + text
    return load_mapping(path, text if "ports:" in text else PORTS + text)


def tb3(address, data):
    """A TB-3 DT1 as hex text, framed here by Roland's recipe and not by the code under test."""
    return roland("00 00 7B", address, data)


def td17(address, data):
    return roland("00 00 00 4B", address, data)


def roland(model, address, data):
    body = bytes.fromhex(f"{address} {data}")
    return f"F0 41 10 {model} 12 {body.hex(' ').upper()} {(128 - sum(body) % 128) % 128:02X} F7"


def nibbles(value, count=2):
    return " ".join(f"0{digit}" for digit in f"{value:0{count}X}")


def reload(simulation, mapping):
    """As `run` does when the file is saved: new ports are plugged in."""
    engine, known = simulation.engine, dict(simulation.engine.mapping.ports)
    engine.install(engine.prepare(mapping), simulation.now)
    for name, port in mapping.ports.items():
        if type(known.get(name)) is not type(port):
            simulation.feed(Event(simulation.now, name, "plug"))


class Desk:
    def __init__(self, text, emulate=False, trace=None, path="set.yaml", habits=""):
        """`habits` are as `--habit` takes them, with spaces between."""
        habits = read_habits(habits.split()) if habits else None
        self.simulation = Simulation(mapping_of(text, path), emulate, trace=trace, habits=habits)
        self.engine, self.emulators = self.simulation.engine, self.simulation.emulators
        self.simulation.advance(START / 1000)
        self.opening = self.taken()

    def play(self, *lines, gap=100):
        """Each line is `PORT PAYLOAD`, or a number of milliseconds to wait; gives what was sent meanwhile."""
        for line in lines:
            if isinstance(line, str):
                (event,) = read_events(f"0 {line}", "events", self.engine.mapping)
                self.simulation.feed(event._replace(time=self.simulation.now))
            self.simulation.advance(self.simulation.now + (gap if isinstance(line, str) else line) / 1000)
        return self.taken()

    def reload(self, text):
        reload(self.simulation, mapping_of(text, self.engine.mapping.path))
        return self.play(100)

    def taken(self):
        sent, self.simulation.sent = self.simulation.sent, []
        return Sent(sent)


def box_desk(folder, parameters, rules):
    """A desk with the ports `daw` and `box`, an instrument that has these parameters from 40 00 00 on."""
    blocks = f"blocks: [{{at: 40 00 00, parameters: {{{parameters}}}}}]"
    (folder / "box.yaml").write_text(f"name: Box\nmodel: 42\naddress-bytes: 3\npacket: 16\n{blocks}", "utf-8")
    ports = "ports: {box: {midi: Box, device: box.yaml}, daw: {virtual: DAW}}"
    return Desk(f"{ports}\nrules: [{rules}]", path=folder / "set.yaml")


class Sent(list):
    """`PORT PAYLOAD` lines, less the bridge's requests. `times` are in milliseconds."""

    def __init__(self, events):
        self.requests = [f"{e.port} {e.payload.hex(' ').upper()}" for e in events if _is_request(e.payload)]
        self.events = [event for event in events if not _is_request(event.payload)]
        self.times = [round(event.time * 1000, 3) for event in self.events]
        super().__init__(f"{event.port} {_text(event.payload)}" for event in self.events)

    def to(self, port):
        return [line.removeprefix(f"{port} ") for line in self if line.startswith(f"{port} ")]


def _text(payload):
    return payload.hex(" ").upper() if isinstance(payload, bytes) else describe(*payload)


def _is_request(payload):
    if not isinstance(payload, bytes):
        return False
    is_rq1 = payload[:2] == b"\xf0\x41" and payload[3:].lstrip(b"\0")[1:2] == b"\x11"
    return is_rq1 or (payload[:2] == b"\xf0\x7e" and payload[3:5] == b"\x06\x01")
