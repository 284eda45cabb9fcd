"""Starting a mapping from what is plugged in."""

import contextlib
from pathlib import Path

from bridge.cli.device_options import say
from bridge.cli.named_ports import NamedPorts, PluggedIn
from bridge.devices.identity import recognise
from bridge.faults import BridgeError
from bridge.files import guard, words
from bridge.live import clock
from bridge.live.jobs.keyboard import Keyboard
from bridge.live.jobs.listening import HeardMidi, Listening
from bridge.mapping.loader import load_mapping
from bridge.mapping.ports import OscPort
from bridge.midi.sysex import DEFAULT_ID, EVERY_ID, identity_request, parse_identity

_ANSWER = 0.7  # seconds for instruments to say who they are


def start_mapping(path: Path, named: NamedPorts, listener: Listening, keyboard: Keyboard) -> None:
    gear = named.gear(listener.system) if listener.system else []
    names = [each.name for each in gear]
    names += [name for name, port in named.ports.items() if isinstance(port, OscPort)]
    if not names:
        raise BridgeError("there are no MIDI ports; plug a device in and switch it on, or give --osc 8000")
    answers = who_is_there(gear, listener)
    names = [named.identified(name, *answers[name]) if name in answers else name for name in names]
    lines = [named.line(name) for name in names]
    say(f"{path} is new. These are connected:")
    for number, line in enumerate(lines, 1):
        say(f"{number:3}  {line}")
    chosen = "".join(f"  {lines[n - 1]}\n" for n in _numbers(len(lines), keyboard))
    text = f"ports:\n{chosen}\nrules:\n"
    load_mapping(path, text)
    guard.save(path, guard.NEW_MAPPING, text.encode())
    say(f"Started {path}.")


def who_is_there(gear: list[PluggedIn], listener: Listening) -> dict[str, tuple[str, int]]:
    """The model and device ID on each port that answers, as a MIDI interface's name tells nothing."""
    answers = {}
    with contextlib.ExitStack() as opened:
        for each in gear:
            if listener.system and len(each.ports) == 2:
                with contextlib.suppress(BridgeError):  # another program has it, so its name must do
                    output = listener.system.open_output(each.ports["out"], each.name)
                    opened.callback(output.close)
                    for unit in DEFAULT_ID, EVERY_ID:
                        output.send(identity_request(unit))
        until = clock.now() + _ANSWER
        while clock.now() < until and (heard := listener.next(until - clock.now())):
            message = heard.message if isinstance(heard, HeardMidi) else b""
            if (identity := parse_identity(message)) and (device := recognise(message)):
                unit = DEFAULT_ID if identity.unit == EVERY_ID else identity.unit
                answers[heard.port.name] = device.name.lower(), unit
    return answers


def _numbers(count: int, keyboard: Keyboard) -> list[int]:
    while True:
        typed = keyboard.ask("Which are in the rig? Type their numbers, or Enter for all:").replace(",", " ")
        try:
            chosen = {words.whole(word, 1, count, "a port's number") for word in typed.split()}
        except BridgeError as error:
            say(str(error))
        else:
            return sorted(chosen) or list(range(1, count + 1))
