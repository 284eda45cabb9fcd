"""The fuzzer's checks, on a seeded sample of damaged inputs."""

import mido
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridge.midi.stream import StreamParser
from tests import parsers

_JUNK = st.binary(max_size=4) | st.sampled_from(
    [*(bytes([c]) for c in b" \n\t#:,.-=/[]{}&*!\"'09"), b"..", b"cc"]
)
_EDITS = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 6), _JUNK), max_size=3)
_MESSAGES = st.one_of(
    st.builds(mido.Message, st.just("note_on"), channel=st.integers(0, 1), note=st.integers(0, 127)),
    st.builds(mido.Message, st.just("program_change"), program=st.integers(0, 127)),
    st.builds(mido.Message, st.just("sysex"), data=st.lists(st.integers(0, 127), max_size=5)),
    st.builds(mido.Message, st.sampled_from(["songpos", "tune_request", "quarter_frame"])),
)


@pytest.mark.parametrize("parser", parsers.SEEDS, ids=lambda parser: parser.__name__)
@given(data=st.data())
def test_damaged_input_is_read_soundly_or_refused(parser, data):
    damaged = bytearray(data.draw(st.sampled_from(parsers.SEEDS[parser])))
    for share, cut, junk in data.draw(_EDITS):
        at = int(share * len(damaged))
        damaged[at : at + cut] = junk
    parser(bytes(damaged))


@given(st.binary(max_size=9), st.lists(_MESSAGES, min_size=1), st.lists(st.integers(0, 30)))
def test_messages_survive_stray_bytes_running_status_and_clock(stray, messages, clocks):
    sent, stream, running = [bytes(message.bytes()) for message in messages], bytearray(), None
    for message in sent:
        stream += message[1:] if message[0] == running and running < 0xF0 else message
        running = message[0]
    for at in clocks:
        stream.insert(at, 0xF8)
    parser = StreamParser()
    parser.feed(stray)
    heard = parser.feed(stream)
    assert [message for message in heard if message != b"\xf8"] == sent
    assert heard.count(b"\xf8") == len(clocks)
