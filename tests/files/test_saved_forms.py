"""Files as people really save and type them mean the same as clean ones."""

import codecs
import re
import unicodedata

import pytest

from bridge.mapping.loader import load_mapping
from tests import ROOT
from tests.desk import PORTS, tb3
from tests.reading import command, meaning


def outside_addresses(change):
    """OSC addresses, and the names of files, mind their case and their zeros."""
    return lambda text: "".join(p if "/" in p else change(p) for p in re.split(r"(\S*/\S*)", text)).encode()


SAVED = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-le"),
    "windows-1252": lambda text: f"# Café – 5 €\n{text}".encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "trailing space": lambda text: text.replace("\n", " \n").rstrip("\n").encode(),
    "a tab before a remark": lambda text: re.sub(r"(?<=[^\s#]) +#", "\t#", text).encode(),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "capitals": outside_addresses(str.upper),
    "cc74": lambda text: re.sub(r"\bcc (?=[0-9])", "cc", text).encode(),
    "leading zeros": lambda text: re.sub(r"\b(cc|ch|note|channel:|osc:) (?=[0-9])", r"\1 00", text).encode(),
    "on and off": lambda text: text.replace(": true", ": on").replace(": false", ": OFF").encode(),
    "curly quotes": lambda text: re.sub(r"(midi|virtual): ([\w -]*\w)", r"\1: “\2”", text).encode(),
}


@pytest.fixture(params=SAVED)
def save(request, tmp_path):
    def save(name, text):
        (tmp_path / name).write_bytes(SAVED[request.param](text))
        return tmp_path / name

    return save


def test_the_shipped_mappings(save):
    for path in sorted((ROOT / "mappings").glob("*.yaml")):
        saved = save(path.name, path.read_text("utf-8"))
        assert meaning(load_mapping(saved)[1:4]) == meaning(load_mapping(path)[1:4]), path.name


def test_a_device_file(save):
    path = save("gs.yaml", (ROOT / "examples/gs-module.yaml").read_text())
    assert command("encode", path, "master-volume = 100").stdout.startswith(
        "F0 41 10 42 12 40 00 04 64 58 F7"
    )


def test_a_drum_map(save):
    path = save("mine.yaml", "base: gm  # but for\nsnare.rim: D#2\nhihat.bow: {0: 46, 100: 42}\n")
    rule = load_mapping(
        path.with_name("set.yaml"), PORTS + "rules: {from: drums, to: daw, map: mine.yaml}"
    ).rules[0]
    notes = [rule.options.map.notes[pad] for pad in ("kick", "snare.rim", "hihat.bow.open")]
    assert notes == [((0, 36),), ((0, 39),), ((0, 46), (100, 42))]


def test_an_event_file(save):
    rules = "rules: [{from: knobs, to: daw}, {from: ipad /a, to: daw cc 1}]"
    events = save("events", "0 knobs b0 4a 7f  # hex\n1.5 knobs ch 2 cc 9 = 64\n3 ipad /a 0.5\n")
    result = command("simulate", save("set.yaml", PORTS + rules), events)
    sent = [line.split("  #")[0].upper() for line in result.stdout.splitlines() if "/" not in line]
    assert sent == ["0.000 DAW B0 4A 7F", "1.500 DAW B1 09 40", "3.000 DAW B0 01 40"]


def test_a_syx_file_as_text(save):
    path = save("a.syx", tb3("00 20 10 01", "03") + "  # from the manual\n")
    assert "distortion.type = Blues OD" in command("decode", path).stdout


def test_names_in_any_script_however_their_accents_are_stored(tmp_path):
    path = tmp_path / "set.yaml"
    text = "ports: {Flügel: {midi: Flügel ピアノ}}\nscenes: {Été: , 終わり: }\n"
    path.write_text(unicodedata.normalize("NFD", text) + "rules: {from: FLÜGEL cc 1, to: scene été}", "utf-8")
    mapping = load_mapping(path)
    assert (mapping.ports["Flügel"].in_name, list(mapping.scenes)) == ("Flügel ピアノ", ["Été", "終わり"])
    assert str(mapping.rules[0].target) == "scene Été"


def test_a_code_page_is_a_guess_that_check_owns_up_to(tmp_path):
    path = tmp_path / "set.yaml"
    path.write_text("ports: {a: {midi: Flügel}}\nrules: {from: a, to: a ch 2}", "cp1252")
    assert load_mapping(path).ports["a"].in_name == "Flügel"
    assert f"{path}:1:21: warning: the file is not UTF-8, so 'ü' is a guess" in command("check", path).stderr


def test_a_stray_byte_in_utf_8_is_named_and_garbles_nothing(tmp_path):
    path = tmp_path / "set.yaml"
    path.write_bytes("ports: {a: {midi: Flügel à queue}}\n".encode() + b"# \xe9")
    assert command("check", path).stderr == f"{path}:2: byte E9 is not text; save the file as UTF-8\n"
