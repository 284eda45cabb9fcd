import pytest
from hypothesis import given
from hypothesis import strategies as st
from pythonosc import slip

from bridge import limits
from bridge.osc.framing import BadStream, LengthFraming, SlipFraming

both = pytest.mark.parametrize("framing", [LengthFraming, SlipFraming])
packets = st.lists(st.sampled_from(b"\xc0\xdb\xdc\xdd\0a")).map(lambda body: b"/" + bytes(body))


@given(packets)
def test_frames(packet):
    assert SlipFraming.frame(packet) == slip.encode(packet)
    assert LengthFraming.frame(packet) == bytes([0, 0, 0, len(packet)]) + packet


@both
@given(st.lists(packets), st.integers(1, 20))
def test_packets_survive_any_split(framing, sent, size):
    stream, reader = b"".join(map(framing.frame, sent)), framing()
    assert [p for at in range(0, len(stream), size) for p in reader.feed(stream[at : at + size])] == sent


@both
def test_the_largest_packet_passes_and_empty_frames_are_skipped(framing):
    packet = b"\xc0" * limits.OSC_PACKET_BYTES
    assert list(framing().feed(framing.frame(b"") + framing.frame(packet))) == [packet]


def test_slip_with_one_end_between_frames():
    assert list(SlipFraming().feed(b"/a\xc0/b\xc0/c")) == [b"/a", b"/b"]


def test_a_slip_frame_that_never_ends_is_refused():
    reader = SlipFraming()
    with pytest.raises(BadStream, match="more than 65,535 bytes"):
        for _ in range(200):
            list(reader.feed(b"a" * 1000))


def test_packets_before_a_huge_frame_still_arrive():
    found = LengthFraming().feed(b"\0\0\0\2/a\0\1\0\0")
    assert next(found) == b"/a"
    with pytest.raises(BadStream, match="more than 65,535 bytes"):
        next(found)


@pytest.mark.parametrize(
    ("ours", "theirs", "cure"), [(LengthFraming, SlipFraming, "slip"), (SlipFraming, LengthFraming, "tcp")]
)
def test_the_wrong_framing_is_named(ours, theirs, cure):
    with pytest.raises(BadStream, match=f"transport: {cure}"):
        list(ours().feed(theirs.frame(b"/go\0")))
