"""Which of an instrument's blocks answer, and with how many bytes."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from bridge.devices.device import Device
from bridge.devices.parameter import Block
from bridge.devices.requests import TRIES, whole_kit
from bridge.live import clock
from bridge.live.jobs.doctor.interview import Interview
from bridge.live.jobs.doctor.switchboard import Heard
from bridge.live.midi.port_names import SystemPort
from bridge.midi.sysex import DIN_BYTE, DT1, EVERY_ID, Pace

_REPLY_WAIT = 0.02  # before the next block is asked for, as in the running bridge
_SAMPLE = 6  # blocks that must all be silent before the rest are spared
_LOSSY_TRIES = 8


@dataclass(eq=False)
class Probe:
    """One request, and what came of it."""

    block: Block
    size: int  # as the device file has it
    span: int  # the addresses that an answer's packets may start at
    got: set[int] = field(default_factory=set)
    tries: int = 0
    asked_at: float = 0
    seconds: float = 0  # until the answer began
    lost: int = 0  # tries before the one that brought the answer

    @property
    def is_whole(self) -> bool:
        return len(self.got) >= self.size


def probes_for(device: Device) -> list[Probe]:
    """Everything outside the kits, and the first kit, also in the way that a backup asks for it."""
    kit = device.kit_blocks(1)
    blocks = [block for block in (*device.blocks, *kit) if device.can_read(block)]
    probes = [Probe(block, block.size, block.size) for block in blocks]
    if device.kits and device.kits.bulk is not None:
        probes.append(Probe(whole_kit(device.kits, 1), sum(block.size for block in kit), device.kits.stride))
    return probes


class Survey:
    def __init__(self, interview: Interview, device: Device, unit: int, pace: Pace, back: SystemPort) -> None:
        self.probes = probes_for(device)
        self.damaged = 0  # packets with a wrong checksum
        self.stopped = False  # it answered, and then nothing more
        self._interview, self._device, self._unit, self._pace = interview, device, unit, pace
        self._back = back
        self._news_at = clock.now()

    @property
    def answered(self) -> list[Probe]:
        return [probe for probe in self.probes if probe.got]

    def take(self, tries: int, lossy: bool) -> None:
        """`tries` is for a sample. Only if some of that answers is every block asked for."""
        sample = self.probes[:: len(self.probes) // _SAMPLE + 1]
        while tries and not self.answered:
            self._ask(sample)
            tries -= 1
        if not self.answered:
            return
        self._ask(probe for probe in self.probes if not probe.tries)
        while True:
            lossy = lossy or any(probe.lost for probe in self.probes)
            most = _LOSSY_TRIES if lossy else TRIES
            missing = [probe for probe in self.probes if not probe.is_whole]
            again = [probe for probe in missing if probe.tries < most]
            self.stopped = bool(missing) and not self._still_answers()
            if self.stopped or not again:
                return
            self._ask(again)

    def _still_answers(self) -> bool:
        """Tells silent blocks from a pulled cable, by asking again for one that has answered."""
        known = min(self.answered, key=lambda probe: probe.size)
        control = Probe(known.block, len(known.got), known.span)
        while not control.got and control.tries < _LOSSY_TRIES:
            self._ask([control])
        return bool(control.got)

    def _ask(self, probes: Iterable[Probe]) -> None:
        interview, asked = self._interview, list[Probe]()
        for probe in probes:
            for heard in interview.rest():
                self._take_in(heard, asked)
            request = self._device.model.rq1(probe.block.address, probe.block.size, self._unit)
            probe.asked_at = self._news_at = interview.ask(request, self._pace.of(len(request)))
            probe.tries += 1
            asked.append(probe)
            for heard in interview.heard_until(probe.asked_at + _REPLY_WAIT + DIN_BYTE * probe.size):
                self._take_in(heard, asked)
                if probe.is_whole:
                    break
        while not all(probe.is_whole for probe in asked):
            if not (last := next(interview.heard_until(self._news_at + interview.patience), None)):
                return
            self._take_in(last, asked)

    def _take_in(self, heard: Heard, asked: list[Probe]) -> None:
        frame = self._device.model.parse(heard.message)
        if not (frame and frame.command == DT1 and heard.input == self._back):
            return
        self.damaged += not frame.intact
        if not frame.intact or self._unit not in (frame.unit, EVERY_ID):
            return
        for probe in asked:
            at = frame.address - probe.block.address
            # An answer starts at the block's start. A lone value from within it is an edit on the panel.
            if at == 0 or (probe.got and 0 < at < probe.span):
                if news := set(range(at, at + len(frame.data))) - probe.got:
                    if not probe.got:
                        probe.seconds = heard.at - probe.asked_at
                    probe.got |= news
                    probe.lost, self._news_at = probe.tries - 1, heard.at
                return
