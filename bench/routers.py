"""The routers that are compared, and the one job that each is given."""

import sys
from importlib.util import find_spec
from pathlib import Path

from tests.programs import COMMAND

JOB = """
ports:
  knobs: {{midi: knobs}}
  tb3: {{midi: TB-3, device: tb-3, pace: none}}
  pad: {{osc: "127.0.0.1:{listen}", reply: "127.0.0.1:{reply}"}}
rules:
  - {{from: knobs cc 74, to: tb3 cutoff}}
  - {{from: knobs cc 75, to: pad /out}}
  - {{from: pad /in, to: pad /out, feedback: false}}
  - {{from: knobs, to: tb3, drop: [mapped]}}
"""
BRIDGE, FLOOR, JACK_FLOOR = "midi-bridge", "floor", "JACK floor"
FORWARDERS = {JACK_FLOOR: "jack_floor.py", "mididings rt": "mididings_rt.py"}  # which do no more than that
_SCRIPTS = {FLOOR: "floor.py", "mididings": "mididings_patch.py", "mido": "mido_script.py"} | FORWARDERS


def present(run):
    """Their names, the bridge's last. Empty if the floor cannot run."""
    if not find_spec("rtmidi"):
        run.skip("the other routers", "the floor needs python-rtmidi, which needs Python 3.11 or 3.12")
        return []
    if find_spec("mididings") and find_spec("pyliblo3"):
        return [*_SCRIPTS, BRIDGE]
    run.skip("mididings", "it is not installed; docs/performance.md says how")
    return [*(name for name in _SCRIPTS if "mididings" not in name), BRIDGE]


def bridge(run, text, *options):
    return [COMMAND, "run", run.file("race.yaml", text), "--backend", "jack", *options]


def peer(name, *arguments):
    return [sys.executable, Path(__file__).parent / "peers" / _SCRIPTS[name], *arguments]


def command(run, name, listen, reply, *options):
    if name == BRIDGE:
        return bridge(run, JOB.format(listen=listen, reply=reply), *options)
    return peer(name, "knobs") if name in FORWARDERS else peer(name, listen, reply)


def open_page(studio, router):
    """A client that takes the stage page's updates, and draws nothing."""
    router.wait_for_text("stage page: ")
    link = next(line for line in router.err if line.startswith("stage page: ")).split()[-1]
    viewer = studio.start(sys.executable, "-m", "bench.viewer", link)
    viewer.wait_for_text("drawn")
    return viewer
