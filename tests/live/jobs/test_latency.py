import itertools

import pytest

from bridge.assist.spread import histogram, percentile, summary
from bridge.live.jobs.round_trips import round_trips


class Loop:
    """A line on a virtual clock. `fates` says what comes back for each message, and how much later."""

    def __init__(self, *fates):
        self.time = self.heard_at = 0.0
        self.fates, self.coming = list(fates), []

    def now(self):
        return self.time

    def send(self, message):
        self.coming += [(self.time + delay, back) for delay, back in self.fates.pop(0)(message)]

    def receive(self, timeout):
        if self.coming and min(self.coming)[0] <= self.time + timeout:
            self.coming.remove(first := min(self.coming))
            self.time = self.heard_at = first[0]
            return first[1]
        self.time += timeout
        return None


def trips(*fates):
    return list(itertools.islice(round_trips(Loop(*fates)), len(fates)))


def test_a_late_message_is_lost_and_is_not_taken_for_the_next():
    assert trips(lambda m: [(0.6, m)], lambda m: [(0.3, m)]) == [None, pytest.approx(0.3)]


def test_other_traffic_is_passed_over_and_the_channel_may_change():
    def busy(message):
        return [(0.001, b"\xc0\x00"), (0.002, b"\x99" + message[1:]), (0.003, b"\xa1" + message[1:])]

    assert trips(busy) == [pytest.approx(0.003)]


def test_percentiles_are_times_that_were_seen():
    times = list(range(200, 0, -1))
    assert [percentile(times, share) for share in (0, 50, 99, 100)] == [1, 100, 198, 200]
    assert summary([1.5])[1].split() == ["median", "1.50", "ms"]


def test_one_stall_does_not_flatten_the_histogram():
    rows = [row.split() for row in histogram([1.25] * 150 + [2.75] * 49 + [400])]
    assert rows[0] == ["1.20", "to", "1.40", "ms", "150", "#" * 40]
    assert rows[-2:] == [["2.60", "to", "2.80", "ms", "49", "#" * 14], ["2.80", "or", "more", "ms", "1", "#"]]


def test_a_loopback_cable(studio):
    cable = studio.thru("UM-ONE")
    latency = studio.run("latency", "--port", "um-one", "--count", 20, "--backend", "jack")
    assert latency.wait() == 0, latency.text
    assert latency.out[0].startswith("20 of 20 messages came back")
    assert {message[0] for message in cable.messages} == {0xAF}
    assert sum(int(row.split()[4]) for row in latency.out[8:]) == 20


def test_virtual_ports_wait_to_be_joined(studio):
    latency = studio.run("latency", "--count", 5, "--backend", "jack")
    latency.wait_for_text("Waiting")
    cable = studio.thru("cable")
    for name in studio.port_names():
        if name.endswith(":Latency"):
            cable.connect(name)
    assert latency.wait() == 0, latency.text
    assert latency.out[0].startswith("5 of 5")


def test_an_open_loop_says_what_to_do(studio):
    studio.instrument("UM-ONE")
    latency = studio.run("latency", "--port", "um-one", "--backend", "jack")
    assert latency.wait() == 1
    assert "cable its output to its input" in latency.text
    assert not latency.out
