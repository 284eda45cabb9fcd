import math
import struct
import subprocess
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pythonosc.osc_message import OscMessage

from bridge import limits
from bridge.faults import BridgeError
from bridge.osc.packets import BadPacket, decode, describe, encode, float_head, parse_text
from tests.live.osc.rig import bundle, message

texts = st.text(st.characters(exclude_characters="\0", exclude_categories=["Cs"]), max_size=20)
addresses = texts.map("/".__add__)
arguments = st.lists(
    st.none() | st.booleans() | st.integers(-(2**63), 2**63 - 1) | st.floats(width=32) | texts | st.binary(),
    max_size=6,
).map(tuple)


def liblo(*words):
    return subprocess.run(["oscsend", "-", *words], capture_output=True, check=True).stdout


def nested(depth):
    return bundle(nested(depth - 1)) if depth else message("/a", 1)


@pytest.mark.linux
def test_every_type_that_liblo_sends():
    packet = liblo("/a", "cihfdsSmTFNIi", "A", "5", "-5000000000", "0.5", "0.1", "hi", "sym", "00904060", "7")
    expected = (
        "A",
        5,
        -5_000_000_000,
        0.5,
        0.1,
        "hi",
        "sym",
        b"\x00\x90\x40\x60",
        True,
        False,
        None,
        True,
        7,
    )
    assert repr(decode(packet)) == repr([("/a", expected)])


def test_blobs_colours_time_tags_and_arrays_leave_later_arguments_in_place():
    packet = b"/a\0\0,br[t[i]]i\0\0" + b"\0\0\0\1x\0\0\0" + b"RGBA" + b"12345678" + b"\0\0\0\1\0\0\0\2"
    assert decode(packet) == [("/a", (b"x", b"RGBA", b"12345678", 1, 2))]


def test_old_senders_leave_out_the_type_tags():
    assert decode(b"/go\0") == [("/go", ())]


def test_bundles_are_flattened_in_order():
    packet = bundle(message("/a", 1), bundle(message("/b"), bundle(), seconds=9), message("/c", 0.5))
    assert decode(packet) == [("/a", (1,)), ("/b", ()), ("/c", (0.5,))]
    assert decode(nested(limits.OSC_BUNDLE_DEPTH)) == [("/a", (1,))]


BAD = {
    "it is empty": b"",
    "neither an address": b"hello\0\0\0",
    "not UTF-8": b"/\xe9\0\0",
    "cut short": b"/a\0\0,f\0\0",
    "it is cut short": b"/abc",
    "is cut short": b"/a\0\0,b\0\0\x7f\xff\xff\xff",
    "short": bundle(message("/a", 1), b"/a\0\0,f\0\0"),
    "not padded": b"/a\0x,\0\0\0",
    "no type tags": b"/a\0\0f\0\0\0\0\0\0\0",
    "more data": message("/a", 1) + bytes(4),
    "not an OSC type": b"/a\0\0,x\0\0",
    "brackets": b"/a\0\0,][\0",
    "negative": bundle() + b"\xff\xff\xff\xfc",
    "is negative": b"/a\0\0,b\0\0\xff\xff\xff\xff",
    "nested": nested(limits.OSC_BUNDLE_DEPTH + 1),
    "address is longer": message("/" + "a" * limits.OSC_ADDRESS_LENGTH),
    "arguments": message("/a", *[1] * (limits.OSC_ARGUMENTS + 1)),
    "it is longer": message("/a", bytes(limits.OSC_PACKET_BYTES)),
}


@pytest.mark.parametrize("why", BAD)
def test_bad_packets_say_why(why):
    with pytest.raises(BadPacket, match=why):
        decode(BAD[why])


@pytest.mark.parametrize("values", [(0.5,), (0.25, 3), (1.0, 2.0, 3.0)])
def test_a_familiar_message_is_read_as_strictly_as_a_new_one(values):
    decode(message("/known", *[value * 2 for value in values]))
    packet = message("/known", *values)
    assert decode(packet) == [("/known", values)]
    for wrong in packet[:-4], packet[:-1], packet + b"\0", packet + bytes(4), packet + bytes(8):
        with pytest.raises(BadPacket):
            decode(wrong)


@given(addresses, arguments, st.integers(0, 80), st.binary(max_size=4), st.integers(0, 4))
def test_damage_raises_nothing_but_bad_packet(address, values, at, junk, cut):
    packet = bundle(encode(address, *values))
    with suppress(BadPacket):
        assert all(found.startswith("/") for found, _ in decode(packet[:at] + junk + packet[at + cut :]))


@pytest.mark.linux
def test_encode_gives_the_bytes_that_liblo_does():
    expected = liblo("/é", "ihfdsTFN", "-1", "5000000000", "0.1", "1e300", "four")
    assert encode("/é", -1, 5_000_000_000, 0.1, 1e300, "four", True, False, None) == expected
    assert OscMessage(encode("/a", b"abcde", b"", 1)).params == [b"abcde", b"", 1]


@pytest.mark.parametrize("count", range(5))
def test_float_head_lacks_only_the_floats(count):
    assert float_head("/xy", count) + struct.pack(">f", 0.5) * count == message("/xy", *[0.5] * count)


@given(addresses, arguments)
def test_bytes_and_text_both_come_back(address, values):
    assert repr(decode(encode(address, *values))) == repr([(address, values)])
    text = describe(address, values)
    assert text.isprintable() and " #" not in text
    assert repr(parse_text(text)) == repr((address, values))


@pytest.mark.parametrize(
    ("address", "values", "text"),
    [
        ("/3/xy1", (0.25, 1.0), "/3/xy1 0.25 1.0"),
        ("/a", (1, True, False, None, b"\n\xff"), "/a 1 true false nil <0AFF>"),
        ("/a", (0.10000000149011612, 100.0, -0.0, 1e300), "/a 0.1 100.0 -0.0 1e+300"),
        ("/a", (math.nan, -math.inf, 3.4028234663852886e38), "/a nan -inf 3.4028235e+38"),
        ("/größe", ('a "b" \\ \n\x1b', ""), r'/größe "a \"b\" \\ \n\u001b" ""'),
        ("/my fader", ("no #1",), r'"/my fader" "no \u00231"'),
    ],
)
def test_event_text(address, values, text):
    assert describe(address, values) == text
    assert repr(parse_text(text)) == repr((address, values))


def test_text_as_people_type_it():
    assert parse_text(' /a#1\t007 +.5 TRUE "no #1"  # a "remark') == ("/a#1", (7, 0.5, True, "no #1"))


@pytest.mark.parametrize(
    "text",
    [
        *("", "a 1", "/a\0", "/" + "a" * 256, "/a" + " 1" * 65, "/a 0,5", "/a 1_0", "/a ٣", "/a <0>"),
        *("/a “b”", '/a "b', '/a "b"c', r'/a "\q"', r'/a "\u0000"', r'/a "\ud800"', "/a " + "9" * 5000),
    ],
    ids=lambda text: ascii(text[:12]),
)
def test_bad_text_says_what_to_do(text):
    with pytest.raises(BridgeError, match="; "):
        parse_text(text)
