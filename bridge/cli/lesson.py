"""The questions that `learn` asks."""

import contextlib
from pathlib import Path

import click

from bridge import limits
from bridge.assist.editing import add_rule
from bridge.assist.gestures import Control, identify, osc_moves, settled
from bridge.assist.targets import Targets
from bridge.assist.traffic import Move, Traffic
from bridge.cli.device_options import say
from bridge.cli.hearing import Gear, Roster
from bridge.faults import BridgeError, printable
from bridge.files import words
from bridge.files.disk import write_whole
from bridge.live import clock
from bridge.live.keyboard import Keyboard
from bridge.live.listening import Heard, HeardMidi, HeardOsc, Listening
from bridge.mapping.loader import load_mapping
from bridge.mapping.model import Endpoint, Mapping, MidiPort, OscPort
from bridge.roland.identity import recognise
from bridge.roland.sysex import DEFAULT_ID, EVERY_ID, identity_request, parse_identity

# In seconds.
_REST = 0.7  # ends a gesture
_LONGEST_GESTURE = 6.0
_PATIENCE = 8.0  # for a second move that was asked for
_ANSWER = 0.7  # for instruments to say who they are
_GLANCE = 0.1  # between looks at the keyboard

_OFFERED = 9


class Lesson:
    """Any question raises EOFError once the player has finished."""

    def __init__(self, path: Path, roster: Roster, ears: Listening, keyboard: Keyboard) -> None:
        self._path, self._roster, self._ears, self._keyboard = path, roster, ears, keyboard
        self._traffic: dict[str, Traffic] = {}

    def _ask(self, question: str) -> str:
        click.echo(printable(question) + " ", err=True, nl=not self._keyboard.is_terminal)
        return self._keyboard.answer()

    # A new file

    def start_file(self) -> Mapping:
        roster = self._roster
        gear = roster.gear(self._ears.system) if self._ears.system else []
        answers = self._who_is_there(gear)
        titles = {each.name: each.title for each in gear}
        titles |= {name: "OSC" for name, port in roster.ports.items() if isinstance(port, OscPort)}
        if not titles:
            raise BridgeError(
                "there are no MIDI ports; plug a device in and switch it on, or give --osc 8000"
            )
        lines = [f"{name}: {{{_with_answer(roster.keys[name], answers.get(name, ''))}}}" for name in titles]
        say(f"{self._path} is new. These are connected:")
        for number, line in enumerate(lines, 1):
            say(f"{number:3}  {line}")
        text = "".join(
            ["ports:\n", *(f"  {lines[n - 1]}\n" for n in self._numbers(len(lines))), "\nrules:\n"]
        )
        mapping = load_mapping(self._path, text)
        write_whole(self._path, text.encode())
        say(f"Started {self._path}.")
        return mapping

    def _who_is_there(self, gear: list[Gear]) -> dict[str, str]:
        """The keys for each port on which an instrument answers, as a MIDI interface's name tells nothing."""
        system, answers = self._ears.system, {}
        with contextlib.ExitStack() as opened:
            for each in gear:
                if system and len(each.ports) == 2:
                    with contextlib.suppress(BridgeError):  # another program has it, so its name must do
                        output = system.open_output(each.ports["out"], each.name)
                        opened.callback(output.close)
                        for unit in DEFAULT_ID, EVERY_ID:
                            output.send(identity_request(unit))
            until = clock.now() + _ANSWER
            while clock.now() < until and (heard := self._ears.next(until - clock.now())):
                message = heard.message if isinstance(heard, HeardMidi) else b""
                if (identity := parse_identity(message)) and (device := recognise(message)):
                    number = "" if identity.unit in (DEFAULT_ID, EVERY_ID) else f", id: {identity.unit + 1}"
                    answers[heard.port.name] = f", device: {device.name.lower()}{number}"
        return answers

    def _numbers(self, count: int) -> list[int]:
        while True:
            typed = self._ask("Which are in the rig? Type their numbers, or Enter for all:").replace(",", " ")
            try:
                chosen = {words.whole(word, 1, count, "a port's number") for word in typed.split()}
            except BridgeError as error:
                say(str(error))
            else:
                return sorted(chosen) or list(range(1, count + 1))

    # Rules

    def run(self, mapping: Mapping) -> None:
        while True:
            control = self._control(mapping)
            say(f"{control.endpoint} is {control}.")
            used = [
                str(rule.target)
                for rule in mapping.rules
                if rule.source in (control.endpoint, control.endpoint._replace(channel=None))
            ]
            if used:
                say(f"It already moves {', '.join(used[:_OFFERED])}; a new rule fires as well.")
            mapping = self._assign(control, mapping)

    def _control(self, mapping: Mapping) -> Control:
        for _ in range(limits.WAITING_MESSAGES):  # what was played during the last question
            if not (heard := self._ears.next(0)):
                break
            self._moves(heard, mapping)
        if self._keyboard.finished():
            raise EOFError
        say("Move a control, tap a button or strike a pad. (q and Enter finishes.)")
        while not (control := identify(self._gesture(mapping, _GLANCE))):
            if self._keyboard.finished():
                raise EOFError
        if control.doubt:
            say(control.doubt)
            control = settled(control, self._gesture(mapping, _PATIENCE, control.endpoint))
        self._keyboard.finished()  # forgets stray typing
        return control

    def _gesture(self, mapping: Mapping, wait: float, only: Endpoint | None = None) -> list[Move]:
        """What is moved from now until there is a rest."""
        moves: list[Move] = []
        until, latest = clock.now() + wait, float("inf")
        while clock.now() < until and (heard := self._ears.next(until - clock.now())):
            if new := [move for move in self._moves(heard, mapping) if only in (None, move.endpoint)]:
                moves += new
                latest = min(latest, clock.now() + _LONGEST_GESTURE)
                until = min(clock.now() + _REST, latest)
        return moves

    def _moves(self, heard: Heard, mapping: Mapping) -> list[Move]:
        name = heard.port.name
        if isinstance(heard, HeardOsc):
            return osc_moves(name, heard.address, heard.arguments)
        if name not in self._traffic:
            port = mapping.ports.get(name)  # which may know the instrument better
            self._traffic[name] = Traffic(port if isinstance(port, MidiPort) else heard.port)
        move = self._traffic[name].move(heard.message)
        return [move] if move else []

    def _assign(self, control: Control, mapping: Mapping) -> Mapping:
        targets, port = Targets(mapping), control.endpoint.port
        offered: dict[str, Endpoint] = {}
        value = ""
        while typed := self._ask(
            "Which number? Or type more of the name:"
            if offered
            else "What should it change? Type part of a name, or Enter to skip:"
        ):
            name, _, given = (part.strip() for part in typed.partition("="))
            value = given or (value if name in offered else "")
            try:
                found = [offered[name]] if name in offered else targets.find(name)
                if len(found) > 1:
                    offered = _offer(found, targets)
                    continue
                rule = targets.rule(control, found[0], value)
                mapping = add_rule(self._path, rule, "" if port in mapping.ports else self._roster.line(port))
            except BridgeError as error:
                for line in str(error).splitlines():
                    say(line)
            else:
                click.echo(printable(f"  - {rule}"))
                break
        return mapping


def _with_answer(keys: str, answer: str) -> str:
    """What an instrument says of itself counts for more than its port's name."""
    before, found, device = keys.rpartition(", device: ")
    return (before if answer and found and '"' not in device else keys) + answer


def _offer(found: list[Endpoint], targets: Targets) -> dict[str, Endpoint]:
    offered = {str(number): target for number, target in enumerate(found[:_OFFERED], 1)}
    width = max(len(str(target)) for target in offered.values())
    for number, target in offered.items():
        parameter = targets.parameter(target)
        span = parameter.scale.span() if parameter and not parameter.is_slot else ""
        say(f"{number:>3}  {target!s:{width}}  {span}".rstrip())
    if len(found) > _OFFERED:
        say(f"     and {len(found) - _OFFERED} more")
    return offered
