"""One note on one channel of an output. Every note-on gets a note-off, as MIDI 1.0 asks."""

from bridge.engine.outputs.midi_output import MidiOutput
from bridge.midi.messages import NOTE_OFF, NOTE_ON


class Voice:
    """`holders` has an entry for each note-on that is still owed its note-off: whoever holds it, or once
    they have let go, the note-off that waits for the others."""

    __slots__ = ("channel", "holders", "key", "note", "output")

    def __init__(self, output: MidiOutput, channel: int, note: int) -> None:
        self.output, self.channel, self.note = output, channel, note
        self.key = NOTE_OFF | channel, note
        self.holders = output.context.held.hold(output.port.name, self.key, [*self.key, 0]).holders

    def start(self, holder: object, velocity: int) -> None:
        self.output.send([NOTE_ON | self.channel, self.note, velocity])
        self.holders.append(holder)

    def stop(self, holder: object, kind: int = NOTE_OFF, velocity: int = 0, gently: bool = False) -> None:
        """The note-off waits while another input holds the note, or `gently`, while anything does."""
        holders, off = self.holders, [kind | self.channel, self.note, velocity]
        if was_held := holder in holders:
            holders.remove(holder)
        holding = [each for each in holders if not isinstance(each, list)]
        if any(gently or each is not holder for each in holding):
            holders += [off] * was_held
            return
        if not holding:
            for waiting in holders:
                assert isinstance(waiting, list)
                self.output.send(waiting)
            holders.clear()
        self.output.send(off)
