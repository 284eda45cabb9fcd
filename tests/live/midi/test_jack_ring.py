from bridge import limits
from bridge.live.midi.jack_ring import Ring
from tests.live.midi.relay import numbered
from tests.waiting import wait_for


class Server:
    """RtMidi's ring, emptied by cycles that the test runs: 16,383 bytes, and four more for each message."""

    def __init__(self):
        self.now, self.written, self.used, self.most = 0, [], {}, 0

    def write(self, message):
        self.written.append(bytes(message))
        self.used[self.now] = self.used.get(self.now, 0) + len(message) + 4
        self.most = max(self.most, self.used[self.now] + self.used.get(self.now - 1, 0))

    def frame(self):
        return self.now

    def cycles_since(self, frame):
        return self.now - frame


def test_a_burst_waits_in_order_and_never_fills_the_ring():
    server = Server()
    ring = Ring(server.write, server)
    messages = [*numbered(5000), bytes([0xF0, *[1] * 16_000, 0xF7]), *numbered(500)]
    for message in messages:
        ring.send(message)

    def cycle():
        server.now += 1
        return not ring.waiting

    wait_for(cycle)
    assert server.written == messages
    assert server.most <= 16_383 and ring.error is None


def test_a_stuck_server_costs_bounded_memory_and_is_reported():
    server = Server()
    ring = Ring(server.write, server)
    for message in numbered(limits.WAITING_MESSAGES + 5000):
        ring.send(message)
    assert ring.waiting == limits.WAITING_MESSAGES and server.most <= 16_383
    assert "not taking messages" in ring.error
    ring.close()
    ring.send(b"\xf8")
    assert ring.waiting == 0 and b"\xf8" not in server.written
