"""Forwarding in mididings' real-time back end, in which no Python runs."""

import sys

from mididings import Pass, config, run

config(backend="jack-rt", in_ports=[("in", f"{sys.argv[1]}:.*")], out_ports=[("out", "TB-3:.*")], silent=True)
run(Pass())
