"""The shipped clean-up against false hits added to real drumming. `pytest -s` prints the figures."""

import random
from collections import Counter

from tests.drumming import answers, is_hit, left_on, shipped

STOMP, EDGES, OPEN, CLOSED = 44, (22, 26), 46, 42
SEED = 17
# Each kind's cause, its note, its milliseconds from the cause, and its velocity or share of the cause's.
# One owner's measurements of a TD-17 with a VH-10, with "about" taken as 10 ms either way.
KINDS = {
    "open, before a stomp": ((STOMP,), OPEN, (-40, -20), (7, 22)),
    "open, after a stomp": ((STOMP,), OPEN, (3, 8), (48, 94)),
    "closed, after a stomp": ((STOMP,), CLOSED, (0, 250), (22, 36)),
    "pedal, after a stomp": ((STOMP,), STOMP, (100, 120), (16, 20)),
    "closed, after an edge stroke": (EDGES, CLOSED, (73, 93), (0.35, 0.56)),
}


def with_false_hits(messages, chance, dice):
    """(time, message, kind), where only an added hit has a kind. Each is released as the module would."""
    mixed = [(time, message, None) for time, message in messages]
    for time, cause in messages:
        for kind, (causes, note, delay, (low, high)) in KINDS.items():
            if is_hit(cause) and cause[1] in causes and dice.random() < chance:
                at = max(time + dice.uniform(*delay) / 1000, 0)
                velocity = dice.randint(low, high) if low > 1 else round(cause[2] * dice.uniform(low, high))
                mixed += [
                    (at, bytes([0x99, note, max(velocity, 1)]), kind),
                    (at + 0.1, bytes([0x89, note, 64]), None),
                ]
    return sorted(mixed, key=lambda each: each[0])


def tally(performances, chance):
    """How many hits of each kind went in, and how many of them were removed."""
    dice, played, removed = random.Random(SEED), Counter(), Counter()
    for messages in performances.values():
        mixed = with_false_hits(messages, chance, dice)
        each, sent = answers(shipped("td-17-to-sampler"), [(time, message) for time, message, _ in mixed])
        assert not left_on(sent)
        for (_, message, kind), answer in zip(mixed, each, strict=True):
            if is_hit(message):
                recorded = "recorded, 30 or more" if message[2] >= 30 else "recorded, under 30"
                for row in (kind, "added") if kind else (recorded,):
                    played[row] += 1
                    removed[row] += not any(map(is_hit, answer))
    for row in sorted(played):
        print(f"{row:30}{removed[row]:6} of{played[row]:6}{removed[row] / played[row]:9.2%}")
    return played, {row: removed[row] / played[row] for row in played}


def test_false_hits_go_and_recorded_ones_stay(performances):
    played, removed = tally(performances, chance=1)
    assert played["recorded, 30 or more"] == 22_776
    assert removed["added"] >= 0.95
    assert all(played[kind] > 2_000 and removed[kind] >= 0.95 for kind in KINDS)
    assert removed["recorded, 30 or more"] < 0.005


def test_recorded_hits_stay_when_nothing_is_added(performances):
    assert tally(performances, chance=0)[1]["recorded, 30 or more"] < 0.005
