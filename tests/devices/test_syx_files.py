import pytest

from bridge.devices.library import load_device
from bridge.devices.syx import read_syx, rest_after, writes_in
from bridge.faults import BridgeError
from tests.commands import output, plug_in, refusal, run

# From Roland's manuals.
DISTORTION = bytes.fromhex("F0 41 10 00 00 7B 12 00 20 10 01 03 4C F7")
REQUEST = bytes.fromhex("F0 41 10 00 00 7B 11 00 20 20 00 00 00 00 1A 26 F7")
REVERB = bytes.fromhex("F0 41 10 42 12 40 01 30 03 0C F7")
TEXT = f"# café\r\n{DISTORTION.hex(' ')}\r\n" + ", ".join(f"0x{byte:02X}" for byte in DISTORTION)

LONG_BLOCK = """
name: Long
model: 16
address-bytes: 3
pace: din
packet: 16
packet-rest: 50ms
blocks:
  - at: 01 00 00
    size: 40
    parameters:
      wide: {at: 0E, bytes: 4}
"""


@pytest.fixture
def file(tmp_path):
    def write(data):
        (tmp_path / "file.syx").write_bytes(data)
        return tmp_path / "file.syx"

    return write


@pytest.mark.parametrize(
    "data",
    [
        DISTORTION * 2,
        b"\xfe" + DISTORTION[:5] + b"\xf8\xfe" + DISTORTION[5:] + b"\xfe" + DISTORTION + b"\xf8",
        DISTORTION * 2 + b"\0\0\x1a",
        *(TEXT.encode(each) for each in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
    ],
)
def test_every_form_of_a_file_reads_the_same(file, data):
    assert read_syx(file(data)) == [DISTORTION, DISTORTION]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (DISTORTION + DISTORTION[:-3], "message 2 (F0 41 10 00 00 7B 12 00 20 10 01 ...) is cut short"),
        (DISTORTION[:-1] + DISTORTION, "message 1 (F0 41 10 00 00 7B 12 00 20 10 01 03 ...) is damaged"),
        (DISTORTION + DISTORTION[1:], "message 2 is damaged"),
        (DISTORTION[4:] + DISTORTION, "message 1 is damaged"),
        (DISTORTION + DISTORTION.replace(b"\x4c", b"\x4d"), "message 2 has a bad checksum"),
        (DISTORTION + REVERB, "message 2 is for the FP-3, not the TB-3"),
        (DISTORTION + bytes.fromhex("F0 43 10 4C 00 00 7E 00 F7"), "message 2 (F0 43 10 4C"),
        (DISTORTION + b"\x91\x24\x40", "message 2 (91 24 40) is no data for the TB-3"),
        (DISTORTION + REQUEST, "message 2 is a request"),
        (DISTORTION + bytes.fromhex("F0 41 10 00 00 7B 12 7F 00 00 00 01 00 F7"), "at 7F 00 00 00, outside"),
        (b"\xf0" + bytes(70_000) + b"\xf7", "longer than any instrument's"),
        (b"", "no messages"),
        (b"MThd\0\0\0\6", "MIDI song file"),
        (b"F0 41\n<html>", "file.syx:2: this is not SysEx"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_before_a_byte_is_sent(file, monkeypatch, data, words):
    cable = plug_in(monkeypatch, "tb-3")
    assert words in refusal("restore", "tb-3", file(data))
    assert cable.sent == []


def test_writes_go_to_the_device_id_asked_for(file):
    assert writes_in(file(DISTORTION), load_device("tb-3"), 0x11) == [b"\xf0\x41\x11" + DISTORTION[3:]]


def test_a_file_from_newer_firmware_is_refused(file):
    reverb = bytes.fromhex("F0 41 10 00 00 00 4B 12 03 00 04 00 00 79 F7")
    assert writes_in(file(reverb), load_device("td-17")) == [reverb]
    with pytest.raises(BridgeError, match=r"message 1 .* needs firmware 2\.00"):
        writes_in(file(reverb), load_device("td-17").at_firmware("1.02"))


def test_a_long_block_travels_in_packets_cut_between_values(file, tmp_path, monkeypatch):
    (path := tmp_path / "long.yaml").write_text(LONG_BLOCK)
    whole = bytes.fromhex("F0 41 10 16 12 01 00 00") + bytes([1] * 40) + bytes((128 - 41, 0xF7))
    writes = writes_in(file(whole), load_device(str(path)))
    assert [(write[7], len(write) - 10) for write in writes] == [(0, 14), (14, 16), (30, 10)]
    assert rest_after(load_device(str(path)), writes[0]) == pytest.approx(24 * 0.00032 + 0.05)

    cable = plug_in(monkeypatch, path)
    output("restore", path, file(whole))
    output("backup", path, tmp_path / "back.syx")
    assert (tmp_path / "back.syx").read_bytes() == b"".join(writes)
    assert not cable.emulator.complaints


def test_decode_shows_what_it_can_of_a_damaged_file_and_fails(file):
    result = run("decode", file(DISTORTION.replace(b"\x4c", b"\x4d") + DISTORTION + REVERB))
    assert result.exit_code == 1
    assert "message 1 has a bad checksum" in result.stderr
    assert result.stdout.splitlines()[:2] == ["# bad checksum at 00 20 10 01", "distortion.type = Blues OD"]
    assert result.stdout.splitlines()[2].startswith("# message 3 is not the TB-3's")


def test_a_file_for_no_known_instrument_says_so(file):
    assert "--device" in refusal("decode", file(bytes.fromhex("F0 43 10 4C 00 00 7E 00 F7")))
