from fnmatch import fnmatchcase

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridge.osc.patterns import is_pattern, matcher


@pytest.mark.parametrize(
    ("pattern", "hits", "misses"),
    [
        ("/1/fader?", "/1/fader1", "/1/fader /1/fader10"),
        ("/*", "/ /a /abc", "/a/b"),
        ("/a?b", "/a-b /aéb", "/a/b"),
        ("/*/f*r", "/1/fr /2/fader", "/1/faders /1/2/fr"),
        ("/[1-3x]", "/1 /3 /x", "/4 /- /11"),
        ("/[!1-3]", "/4 /!", "/2 /"),
        ("/[a!-]", "/a /! /-", "/b"),
        ("/{a,ab,}c", "/ac /abc /c", "/bc"),
        ("/a+b(.*", "/a+b(. /a+b(.x", "/aab(. /a+b(x"),
    ],
)
def test_patterns(pattern, hits, misses):
    assert is_pattern(pattern)
    assert list(filter(matcher(pattern), f"{hits} {misses}".split())) == hits.split()


def test_a_plain_address_is_no_pattern():
    assert not is_pattern("/tb3/env-mod/x,!")


@pytest.mark.parametrize("pattern", ["/[a", "/a]", "/{a", "/a}", "/{a,{b}}", "/{a/b}", "/[]"])
def test_a_malformed_pattern_matches_nothing(pattern):
    assert not any(map(matcher(pattern), [pattern, "/", "/a", "/b", "/a/b"]))


@pytest.mark.parametrize("piece", ["*a", "{,a}", "*?"])
def test_patterns_that_would_backtrack_for_ever_finish(piece):
    matches = matcher("/" + piece * 60 + "b")
    assert not matches("/" + "a" * 255)
    assert matches("/" + "a" * 60 + "b")


@given(
    st.lists(st.sampled_from(["a", "b", "*", "?", "[a-b]", "[!a]"]), max_size=5), st.text("abc", max_size=4)
)
def test_one_level_matches_as_file_names_do(pieces, name):
    pattern = "".join(pieces)
    assert matcher("/" + pattern)("/" + name) == fnmatchcase(name, pattern)
