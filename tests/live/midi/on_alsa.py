"""The installed command on a real ALSA sequencer. `make test-alsa` runs this in a virtual machine.

There, `plug` adds a sound card whose bytes can be read and written, and `unplug` takes it away. The machine
is slow, so this does without pytest.
"""

import contextlib
import os
import signal
import subprocess
import tempfile
from pathlib import Path

from tests import waiting
from tests.programs import midi_bridge

MAPPING = """
ports:
  gear: {midi: VirMIDI, device: tb-3, echoes: keep}
  thru: {midi: Midi Through, echoes: keep}
  daw: {virtual: Flügel}
rules:
  - {from: gear cc 1, to: gear cutoff, feedback: false}
  - {from: gear, to: thru, only: [note, sysex]}
  - {from: thru, to: gear}
  - {from: daw, to: daw}
"""
CUTOFF = "F0 41 10 00 00 7B 12 00 10 00 00 0F 0F 52 F7"
LONG = "F0 7D" + " 55" * 600 + " F7"  # ALSA carries it in pieces of 256 bytes
PATIENCE = 120


@contextlib.contextmanager
def card(bridge, times):
    """Gives a function that plays bytes into the bridge, and waits for others to come out."""
    subprocess.run(["plug"], check=True)
    cable, heard = os.open("/dev/snd/midiC0D0", os.O_RDWR | os.O_NONBLOCK), bytearray()

    def has_heard(answer):
        with contextlib.suppress(BlockingIOError):
            heard.extend(os.read(cable, 4096))
        return bytes.fromhex(answer) in heard

    def exchange(played, answer):
        os.write(cable, bytes.fromhex(played))
        waiting.wait_for(
            lambda: has_heard(answer), PATIENCE, lambda: f"{answer} in {heard.hex(' ')}\n{bridge.text}"
        )

    try:
        has_heard("")  # the card keeps nothing until its first read
        says(bridge, "gear: input connected", times)
        yield exchange
    finally:
        os.close(cable)
        subprocess.run(["unplug"], check=True)


def says(bridge, text, times=1):
    def has_said():
        assert bridge.process.poll() is None, bridge.text
        return bridge.text.count(text) >= times

    waiting.wait_for(has_said, PATIENCE, lambda: f"{text!r} in:\n{bridge.text}")


def main(folder):
    (path := folder / "set.yaml").write_text(MAPPING, "utf-8")
    settings = {"MIDI_BRIDGE_STATE": str(folder), "MIDI_BRIDGE_ANNOUNCE": "off"}
    with midi_bridge("run", path, env=os.environ | settings) as bridge:
        says(bridge, "daw: input connected")
        with card(bridge, 1) as exchange:
            exchange("B0 01 7F", CUTOFF)
            print("ok: a knob becomes a DT1", flush=True)
            exchange(LONG, LONG)
            print("ok: a long SysEx passes both ways", flush=True)
        says(bridge, "gear: input unplugged")
        with card(bridge, 2) as exchange:
            exchange("", CUTOFF)
            exchange("91 3C 40", "91 3C 40")
            print("ok: after a replug the last value is sent again, and notes pass", flush=True)
            bridge.process.send_signal(signal.SIGTERM)
            exchange("", "81 3C 00")
            assert bridge.wait(PATIENCE) == 0 and "Traceback" not in bridge.text, bridge.text
            print("ok: a stop releases the note", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
