"""What is played, and the rules that it is played through."""

import itertools
import random
import struct

KICK, SNARE, HIHAT, TOMS, CRASH = 36, 38, 42, (48, 45, 43), 49
KNOBS = ("cutoff", "resonance", "accent", "effect", "env-mod.x", "env-mod.y", "decay", "volume")
CONTROLLERS = range(8, 120)
_NOTE_LENGTH = 0.1  # as a TD-17's

# Every kind of cleaning, set so that even hits all pass.
CLEANING = """
    pads:
      all: {threshold: 8, retrigger: 20ms, crosstalk: 30%, velocity: {range: [20, 127], curve: log}}
      hihat: {stomp-guard: true}"""


def osc_float(address, value):
    name = address.encode()
    return name + bytes(4 - len(name) % 4) + b",f\0\0" + struct.pack(">f", value)


def drum_take(seconds, seed=1):
    """(time, message): a rock beat at 120 with sixteenths on the hi-hat, a fill, and a little slop."""
    chance, events = random.Random(seed), []
    for step in range(int(seconds * 8)):
        beat = [
            HIHAT,
            *[KICK] * (step % 8 in (0, 3)),
            *[SNARE] * (step % 8 == 4),
            *[CRASH] * (step % 32 == 0),
        ]
        for note in [TOMS[step // 2 % 3]] if step % 32 >= 26 else beat:
            at = step / 8 + chance.uniform(0, 0.01)
            events.append((at, bytes([0x99, note, chance.randint(50, 127)])))
            events.append((at + _NOTE_LENGTH, bytes([0x89, note, 64])))
    return sorted(events)


def sweeps(seconds, seed=1):
    """(time, message): controllers 16 to 23 all going from end to end and back, about a second each way."""
    chance, events = random.Random(seed), []
    for knob in range(len(KNOBS)):
        step, values = chance.uniform(0.8, 1.2) / 127, itertools.cycle([*range(127), *range(127, 0, -1)])
        events += [(n * step, bytes([0xB0, 16 + knob, next(values)])) for n in range(int(seconds / step))]
    return sorted(events)


def knob_rules():
    return "".join(f"  - {{from: knobs cc {16 + n}, to: tb3 {name}}}\n" for n, name in enumerate(KNOBS))


def controls(count):
    """That many different (port, channel, controller)."""
    ports = (f"desk{n}" for n in itertools.count(1))
    every = ((port, channel, cc) for port in ports for channel in range(1, 17) for cc in CONTROLLERS)
    return list(itertools.islice(every, count))


def desk_ports(count):
    """The lines under `ports:` for `desk_rules`."""
    ports = dict.fromkeys(port for port, _, _ in controls(count))
    return "".join(f"  {port}: {{midi: {port}}}\n" for port in ports)


def desk_rules(count):
    """A rule a line, each from a control of its own to the port `tb3`."""
    shapes = itertools.cycle(["", ", curve: exp", ", range: [100, 10]"])
    return "".join(
        f"  - {{from: {port} ch {channel} cc {cc}, to: tb3 {name}{shape}}}\n"
        for (port, channel, cc), name, shape in zip(controls(count), itertools.cycle(KNOBS), shapes)
    )
