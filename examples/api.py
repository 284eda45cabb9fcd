"""Check a mapping and play an event through it, from Python."""

from pathlib import Path

import bridge

mapping = Path(__file__).parent.parent / "mappings" / "knobs-to-tb-3.yaml"

try:
    for warning in bridge.check(mapping):
        print(warning)
    for line in bridge.simulate(mapping, "1000 knobs cc 0 = 127"):
        print(line)
except bridge.BridgeError as error:
    raise SystemExit(str(error)) from None
