"""What a stretch of drumming shows about the pads and the pedal, and the settings that would mend it."""

import itertools
import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from bridge.devices.device import Device
from bridge.devices.pads import PadNotes
from bridge.engine.inputs.drums import HIHAT, drum_of
from bridge.engine.inputs.stomp_guard import FOOT, StompGuard
from bridge.midi.messages import CC, NOTE_ON

BARS, PLAIN_BARS = " ▁▂▃▄▅▆▇█", " .:-=+*#@"
_BIN = 4  # velocities or positions to a bar

# A player's own flams, rolls and ghost notes look like faults now and then, so only a habit counts.
_FEWEST, _HABIT = 3, 0.05
_DOUBLE_WITHIN, _DOUBLE_SHARE = 0.035, 0.75
_CROSSTALK_WITHIN, _CROSSTALK_SHARE, _CROSSTALK_HABIT = 0.012, 0.35, 0.2
_STOMP_WITHIN, _STOMP_HARDEST = 0.06, 22
_RESTING_HARDEST, _PLAYED_SOFTEST = 14, 25  # a stick that rests on a pad, and a stroke that is meant
_FULL_STROKE, _FAIR_SAMPLE = 100, 20
_LEAST_TRAVEL, _TREMOR = 40, 2
_OPEN_BOW = "hihat.bow.open"


class Hit(NamedTuple):
    time: float
    pad: str
    velocity: int


class Finding(NamedTuple):
    text: str
    pad: str = ""  # with `setting`, what to write under `pads:`; with none, the setting is the pedal's
    setting: str = ""


class Calibration:
    def __init__(self, device: Device, channel: int | None = None) -> None:
        self.hits: list[Hit] = []
        self.positions: list[int] = []
        self._strays: dict[int, list[int]] = defaultdict(list)  # the velocities of notes that are no pad
        self._facts, self.channel = device.facts, device.own_channel(channel)
        self._pads = PadNotes(device, {}).pads

    def hear(self, time: float, message: bytes) -> None:
        """Give it each whole message, in order."""
        kind = message[0] & 0xF0
        if self.channel not in (None, (message[0] & 15) + 1):
            return
        if kind == CC and message[1] == self._facts.pedal:
            self.positions.append(message[2])
        elif kind == NOTE_ON and message[2] and message[1] in self._pads:
            self.hits.append(Hit(time, self._pads[message[1]], message[2]))
        elif kind == NOTE_ON and message[2]:
            self._strays[message[1]].append(message[2])

    @property
    def heard_any(self) -> bool:
        return bool(self.hits or self.positions or self._strays)

    def report(self, bars: str = BARS) -> Iterator[str]:
        findings = list(self.findings())
        yield from self._charts(bars)
        yield ""
        yield from (finding.text for finding in findings)
        if not any(finding.pad for finding in findings):
            yield "No sign of double triggers, crosstalk or false hi-hat notes."
        yield ""
        yield "Paste this under the drum module's port, below its 'device':"
        yield from (f"    {line}" for line in self._block(findings))

    def findings(self) -> Iterator[Finding]:
        """All that seems wrong. A hit that one finding explains is not counted for the next."""
        hits = self.hits
        for find in _double_triggers, _false_hihats, _crosstalk, _resting_sticks:
            explained: set[Hit] = set()
            for finding, false in find(hits):
                explained.update(false)
                yield finding
            hits = [hit for hit in hits if hit not in explained]
        yield from _weak_drums(hits)
        for note in sorted(self._strays):
            yield Finding(
                f"Note {note} is no pad of a {self._facts.name} as it leaves the factory. "
                f"If a pad sends it, give that pad 'note: {note}'."
            )
        if self._facts.pedal is not None:
            yield from _pedal_findings(self.positions)

    def _charts(self, bars: str) -> Iterator[str]:
        rows: dict[str, list[int]] = {pad: [] for pad in self._facts.pads}
        for hit in self.hits:
            rows[hit.pad].append(hit.velocity)
        rows |= {f"note {note}": self._strays[note] for note in sorted(self._strays)}
        rows["pedal position"] = self.positions
        width = max(map(len, rows))
        yield f"{'':{width}}  count  least  usual   most  0{'127':>{128 // _BIN + 1}}"
        for name, values in rows.items():
            if values:
                figures = len(values), min(values), statistics.median_low(values), max(values)
                yield f"{name:{width}}{''.join(f'{n:7}' for n in figures)}  |{_chart(values, bars)}|"

    def _block(self, findings: Iterable[Finding]) -> Iterator[str]:
        settings: dict[str, list[str]] = defaultdict(list)
        for finding in findings:
            if finding.setting:
                settings[finding.pad].append(finding.setting)
        pedal = settings.pop("", [])
        if self._facts.other_parts and self.channel != self._facts.channel:
            yield f"channel: {self.channel}"
        yield "pads:" if settings else "pads: {}"
        yield from (f"  {pad}: {{{', '.join(each)}}}" for pad, each in settings.items())
        if self._facts.pedal is not None:
            yield "pedal:" if pedal else "pedal: {}"
            yield from (f"  {setting}" for setting in pedal)


Explained = Iterator[tuple[Finding, Sequence[Hit]]]


def _chart(values: Iterable[int], bars: str) -> str:
    counts = Counter(value // _BIN for value in values)
    step = max(counts.values()) / (len(bars) - 1)
    return "".join(bars[math.ceil(counts[n] / step)] for n in range(128 // _BIN))


def _is_habit(count: int, chances: int, share: float = _HABIT) -> bool:
    return count >= max(_FEWEST, share * chances)


def _by_drum(hits: Iterable[Hit]) -> dict[str, list[Hit]]:
    drums = defaultdict(list)
    for hit in hits:
        drums[drum_of(hit.pad)].append(hit)
    return drums


def _double_triggers(hits: Sequence[Hit]) -> Explained:
    for drum, own in _by_drum(hits).items():
        gaps = {
            hit: math.ceil(round((hit.time - before.time) * 1000, 3))
            for before, hit in itertools.pairwise(own)
            if hit.time - before.time <= _DOUBLE_WITHIN and hit.velocity <= _DOUBLE_SHARE * before.velocity
        }
        if _is_habit(len(gaps), len(own)):
            longest = max(gaps.values())
            text = (
                f"Likely double triggers on {drum}: {len(gaps)} of its {len(own)} hits "
                f"are much softer than one up to {longest} ms before."
            )
            yield Finding(text, drum, f"retrigger: {longest + 2}ms"), list(gaps)


def _false_hihats(hits: Sequence[Hit]) -> Explained:
    guard, after = StompGuard(), []
    hats = [hit for hit in hits if hit.pad.startswith(HIHAT)]
    for hit in hats:
        if guard.doubt(hit.pad, hit.velocity, hit.time):
            after.append(hit)
        else:
            guard.hear(hit.pad, hit.velocity, hit.time)
    stomps = sum(hit.pad == FOOT for hit in hats)
    if _is_habit(len(after), stomps or len(hats)):
        text = f"Likely false hi-hat notes: {len(after)} come just after a stomp or an edge stroke."
        yield Finding(text, HIHAT, "stomp-guard: true"), after
    before = [
        hit
        for hit, stomp in itertools.pairwise(hats)
        if (hit.pad, stomp.pad) == (_OPEN_BOW, FOOT)
        and hit.velocity <= _STOMP_HARDEST
        and stomp.time - hit.time <= _STOMP_WITHIN
    ]
    if _is_habit(len(before), stomps):
        text = f"Likely false hi-hat notes: {len(before)} soft open ones come just before a stomp."
        yield Finding(text, _OPEN_BOW, f"threshold: {max(hit.velocity for hit in before) + 1}"), before


def _crosstalk(hits: Sequence[Hit]) -> Explained:
    shares: dict[str, dict[str, dict[Hit, float]]] = defaultdict(lambda: defaultdict(dict))
    latest: dict[str, Hit] = {}
    for hit in hits:
        drum = drum_of(hit.pad)
        for other, cause in latest.items():
            share = hit.velocity / cause.velocity
            if other != drum and hit.time - cause.time <= _CROSSTALK_WITHIN and share <= _CROSSTALK_SHARE:
                shares[drum][other][hit] = share
        latest[drum] = hit
    counts = Counter(drum_of(hit.pad) for hit in hits)
    for drum, causes in shares.items():
        usual = [other for other in causes if _is_habit(len(causes[other]), counts[other], _CROSSTALK_HABIT)]
        if false := {hit: share for other in usual for hit, share in causes[other].items()}:
            percent = max(false.values()) * 100
            text = (
                f"Likely crosstalk on {drum} from {' and '.join(usual)}: {len(false)} of its "
                f"{counts[drum]} hits come with one there, at up to {percent:.0f}% of its strength."
            )
            yield Finding(text, drum, f"crosstalk: {int(round(percent, 3) // 5 + 1) * 5}%"), list(false)


def _resting_sticks(hits: Sequence[Hit]) -> Explained:
    """Very soft hits, but only if far softer than the rest, as ghost notes can be as soft."""
    for drum, own in _by_drum(hits).items():
        soft = [hit for hit in own if hit.velocity < _PLAYED_SOFTEST]
        if _FEWEST <= len(soft) < len(own) and (top := max(h.velocity for h in soft)) <= _RESTING_HARDEST:
            text = f"Likely stray touches on {drum}: {len(soft)} hits of {top} or less, far below the rest."
            yield Finding(text, drum, f"threshold: {top + 1}"), soft


def _weak_drums(hits: Sequence[Hit]) -> Iterator[Finding]:
    """Only the player knows whether the playing was soft, so this is advice and not a setting."""
    for drum, own in _by_drum(hits).items():
        hardest = max(hit.velocity for hit in own)
        if len(own) >= _FAIR_SAMPLE and hardest < _FULL_STROKE:
            curve = f"[[0, 0], [{max(round((hardest - 1) / 126, 2), 0.01)}, 1]]"
            yield Finding(
                f"The hardest hit on {drum} is {hardest}. If that was full strength, "
                f"give it 'velocity: {{curve: {curve}}}'."
            )


def _pedal_findings(positions: Sequence[int]) -> Iterator[Finding]:
    low, high = min(positions, default=0), max(positions, default=0)
    if high - low < _LEAST_TRAVEL:
        yield Finding("The pedal moved too little to measure. Open it fully and press it shut a few times.")
        return
    text = f"The pedal travels from {low} to {high}, provided that it was both fully open and pressed shut."
    yield Finding(text, setting=f"input: [{low}, {high}]")
    steps = [after - before for before, after in itertools.pairwise(positions) if after != before]
    # A foot turns back too, but not by a step or two and then straight on again.
    tremors = [
        abs(step)
        for before, step, after in zip(steps, steps[1:], steps[2:], strict=False)
        if abs(step) <= _TREMOR and before * step < 0 and step * after < 0
    ]
    if _is_habit(len(tremors), len(steps)):
        text = f"The pedal jitters: {len(tremors)} of its {len(steps)} moves are a tremble to and fro."
        yield Finding(text, setting=f"jitter: {max(tremors) + 1}")
