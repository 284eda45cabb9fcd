"""A forward leaves as it came, live and recorded. The bytes are liblo's, or laid out by OSC 1.0."""

import contextlib
import socket
import subprocess
import threading
from collections import deque

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridge.engine.engine import Engine
from bridge.faults import BridgeError, ignore
from bridge.files.disk import decode_text
from bridge.live.osc.sockets import open_osc
from bridge.osc.packets import decode, describe, packet_of, parse_text
from bridge.replay.events import read_events
from tests.commands import output
from tests.desk import mapping_of
from tests.live.osc.rig import PATIENCE, bundle

RIG = """
ports: {a: {osc: "127.0.0.1:8000"}, b: {reply: "127.0.0.1:9000"}}
rules: [{from: a, to: b}]
"""


def liblo(*words):
    return subprocess.run(["oscsend", "-", "/a", *words], capture_output=True, check=True).stdout


def padded(data):
    return data + bytes(4 - len(data) % 4)


def laid_out(tags, data=""):
    return b"/a\0\0" + padded(b"," + tags.encode()) + bytes.fromhex(data)


@pytest.fixture(scope="module")
def texts():
    """Each packet, by its event text."""
    return {
        "/a 0.5": liblo("f", "0.5"),
        "/a 0.5 1 0.5": liblo("fif", "0.5", "1", "0.5"),
        "/a ,d 0.1": liblo("d", "0.1"),
        "/a ,h 5": liblo("h", "5"),
        "/a 5000000000 nil": liblo("hN", "5000000000"),
        "/a ,m <00904060>": liblo("m", "00904060"),
        '/a ,cSITi "A" "sym" 7': liblo("cSITi", "A", "sym", "7"),
        '/a "e\\u0301\\u2026"': liblo("s", "e\u0301…"),
        "/a ,rt <FF8000FF> <0000000000000001>": laid_out("rt", "FF8000FF 0000000000000001"),
        "/a <C0DB0A> <>": laid_out("bb", "00000003 C0DB0A00 00000000"),
        "/a ,b 0x000000010AFFFFFF": laid_out("b", "00000001 0AFFFFFF"),
        "/a ,[i[f]][] 1 1.0": laid_out("[i[f]][]", "00000001 3F800000"),
        "/a nan": laid_out("f", "7FC00000"),
        "/a ,f 0x7FA00001": laid_out("f", "7FA00001"),
        "/a ,fif 0.5 1 0xFF800001": laid_out("fif", "3F000000 00000001 FF800001"),
        "/a ,d 0x7FF0000000000123": laid_out("d", "7FF0000000000123"),
        "/a ,cs 0x000020AC 0xE9000000": laid_out("cs", "000020AC E9000000"),
        "/a untyped": b"/a\0\0",
    }


@pytest.mark.parametrize("transport", ["udp", "tcp"])
@pytest.mark.linux
def test_through_a_socket_and_the_engine(texts, transport):
    engine, sent, lock = Engine(mapping_of(RIG)), deque(), threading.Lock()
    arrived = threading.Semaphore(0)
    engine.plug_osc("b", lambda packet, but=None: (sent.append(packet), arrived.release()), 0)
    engine.start(0)
    port = engine.mapping.ports["a"]._replace(listen=("127.0.0.1", 0), transport=transport)
    with (
        contextlib.closing(open_osc(port, lock, engine.osc_handler("a"), ignore, ignore)) as opened,
        socket.socket(type=socket.SOCK_STREAM if transport == "tcp" else socket.SOCK_DGRAM) as tablet,
    ):
        tablet.connect(opened.listen)
        for packet in [*texts.values(), bundle(*texts.values())]:
            tablet.send(len(packet).to_bytes(4) * (transport == "tcp") + packet)
        for _ in range(2 * len(texts)):
            assert arrived.acquire(timeout=PATIENCE)
    assert list(sent) == [*texts.values()] * 2


@pytest.mark.linux
def test_through_event_text(texts, tmp_path):
    assert [describe(*decode(packet)[0]) for packet in texts.values()] == list(texts)
    night = "".join(f"1.000 a {text}\n" for text in texts)
    events = read_events(decode_text(night.encode(), "-"), "-", mapping_of(RIG))
    assert [packet_of(*event.payload) for event in events] == list(texts.values())
    (rig := tmp_path / "rig.yaml").write_text(RIG)
    assert output("simulate", rig, "-", input=night) == [f"1.000 b {text}" for text in texts]


def field(tag):
    if tag in "sS":
        text = st.text(st.sampled_from('a" #\\\n\u0301\u0338\xa0…é\u2028<=')).map(str.encode)
        return (text | st.binary()).map(lambda data: padded(data.replace(b"\0", b"")))
    if tag == "b":
        return st.binary().map(lambda data: len(data).to_bytes(4) + data + bytes(-len(data) % 4))
    size = 8 if tag in "hdt" else 0 if tag in "TFNI" else 4
    return st.binary(min_size=size, max_size=size)


@given(st.text('a" #…\u0301=,1', max_size=5), st.text("ifsbhtdScrmTFNI", max_size=8), st.data())
def test_any_message_comes_back_from_a_saved_line(address, tags, data):
    packet = padded(f"/{address}".encode()) + padded(f",{tags}".encode())
    packet += b"".join(data.draw(field(tag)) for tag in tags)
    line = f"1.000 a {describe(*decode(packet)[0])}\n"
    (event,) = read_events(decode_text(line.encode(), "-"), "-", mapping_of(RIG))
    assert packet_of(*event.payload) == packet


@pytest.mark.parametrize(
    "text",
    [
        ",d",
        ",d 1 2",
        ",x 1",
        ",i 0.5",
        ",i 5000000000",
        ",m <00>",
        ',c "ab"',
        ",[i 1",
        ",f 0x1",
        ",f 1e99",
        ",s 1",
    ],
)
def test_types_that_do_not_fit_their_values_say_what_to_do(text):
    with pytest.raises(BridgeError, match="; "):
        parse_text(f"/a {text}")
