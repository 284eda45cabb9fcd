import asyncio

import pytest

from bridge import limits
from bridge.web.hub import Hub

KEYS = [f"tb3 p{n}" for n in range(100)]


@pytest.fixture
def hub():
    hub = Hub()
    hub.from_bridge({"rig": {"parameters": KEYS, "scenes": ["verse", "chorus"]}})
    return hub


def next_round(hub):
    return [request for request in asyncio.run(hub.next_requests()) if request["do"] != "watch"]


def move(key, position):
    return {"do": "set", "key": key, "position": position}


@pytest.mark.parametrize(
    "junk",
    [
        *(move(KEYS[0], at) for at in (-0.1, 1.1, float("nan"), float("inf"), 10**400, "1", None, [1])),
        *(move(key, 1) for key in ("tb3 unlisted", "", None, [], {})),
        {"do": "scene", "name": "bridge"},
        {"do": "scene", "name": ["verse"]},
        {"do": "watch", "keys": [[], {}], "monitor": True},
        {"do": "start", "port": 1},
        {"do": []},
        [],
        None,
    ],
    ids=lambda junk: repr(junk)[:60],
)
def test_only_sound_requests_reach_the_bridge(hub, junk):
    hub.from_browser(hub.join(), junk)
    assert next_round(hub) == []


def test_a_flood_becomes_its_last_values_in_order(hub):
    browser, scene = hub.join(), {"do": "scene", "name": "chorus"}
    for request in move(KEYS[0], 0), move(KEYS[1], 1), scene, *(move(KEYS[0], n / 1000) for n in range(501)):
        hub.from_browser(browser, request)
    assert next_round(hub) == [move(KEYS[1], 1), scene, move(KEYS[0], 0.5)]


def test_a_round_is_bounded_loses_nothing_and_puts_panic_first(hub):
    browser, moves = hub.join(), [move(key, 1) for key in KEYS]
    for request in *moves, {"do": "panic"}:
        hub.from_browser(browser, request)
    passed = []
    while len(passed) <= len(moves):
        passed += (requests := next_round(hub))
        assert len(requests) <= limits.PAGE_REQUESTS
    assert passed == [{"do": "panic"}, *moves]


def test_a_slow_browser_skips_to_the_present(hub):
    browser = hub.join()
    hub.from_browser(browser, {"do": "watch", "keys": KEYS, "monitor": True})
    hub.from_bridge({"values": dict.fromkeys(KEYS, "first")})
    for n in range(1000):
        hub.from_bridge({"scene": n, "values": {KEYS[0]: n}, "lines": [n]})
    update = asyncio.run(browser.next_update())
    assert update["scene"] == 999 and update["lines"] == list(range(900, 1000))
    assert list(update["values"].values()) == [999] + ["first"] * (limits.PAGE_VALUES - 1)


def test_the_bridge_is_told_when_nobody_is_looking(hub):
    browser = hub.join()
    hub.from_browser(browser, {"do": "watch", "keys": KEYS[:1], "monitor": True})
    assert asyncio.run(hub.next_requests()) == [
        {"do": "watch", "keys": KEYS[:1], "monitor": True, "browsers": 1, "rules": False, "editing": False}
    ]
    hub.leave(browser)
    assert asyncio.run(hub.next_requests()) == [
        {"do": "watch", "keys": [], "monitor": False, "browsers": 0, "rules": False, "editing": False}
    ]


DELETE = {"do": "delete", "version": "v", "rule": 0}
CHANGE = {**DELETE, "do": "change", "part": 0, "range": ["1", "2"], "curve": None, "mode": "hold"}


@pytest.mark.parametrize("has_file", [False, True])
@pytest.mark.parametrize("may_edit", [False, True])
def test_an_edit_needs_leave_and_a_file(hub, may_edit, has_file):
    hub.from_bridge({"rig": {"parameters": [], "hasFile": has_file}})
    browser = hub.join(may_edit)
    hub.from_browser(browser, {**CHANGE, "browser": 99, "path": "other.yaml"})
    assert next_round(hub) == [{**CHANGE, "browser": browser.number}] * (may_edit and has_file)


@pytest.mark.parametrize(
    "junk",
    [
        *({**DELETE, "rule": rule} for rule in (-1, True, 0.0, "0", None, limits.RULES)),
        *({**CHANGE, "range": ends} for ends in ("12", ["1"], [1, 2], [["1"], "2"], ["1", "2" * 201])),
        {**CHANGE, "curve": {"a": 1}},
        {"do": "undo"},
        {"do": "save", "version": "v", "name": ["a"]},
        {"do": "find", "text": "x" * (limits.PAGE_TEXT + 1)},
        {"do": "add", "version": "v", "control": "a"},
    ],
    ids=lambda junk: repr(junk)[-60:],
)
def test_only_sound_edits_reach_the_bridge(hub, junk):
    hub.from_bridge({"rig": {"parameters": [], "hasFile": True}})
    hub.from_browser(hub.join(may_edit=True), junk)
    assert next_round(hub) == []


def test_each_browser_gets_all_of_its_own_replies_and_no_others(hub):
    one, other = hub.join(), hub.join()
    for reply in "first", "first":
        hub.from_bridge({"replies": [[one.number, reply]]})
    assert asyncio.run(one.next_update())["replies"] == ["first", "first"]
    assert "replies" not in asyncio.run(other.next_update())
