"""A connection from 127.0.0.2 stands for a phone."""

import asyncio

import aiohttp
import pytest

from bridge.web.access import Access
from tests.tablet import free_udp_port
from tests.waiting import PATIENCE
from tests.web.stage import serving

RULE = "  - {from: pad /stop, to: panic}\n"


async def delete_the_rule(link, source):
    """Whether the page was told that it may edit, and the bridge's replies."""
    connector = aiohttp.TCPConnector(local_addr=(source, 0))
    async with aiohttp.ClientSession(connector=connector) as session, asyncio.timeout(PATIENCE):
        origin, claims = "/".join(link.split("/")[:3]), {"X-Forwarded-For": "127.0.0.1"}
        page, seen = await session.ws_connect(f"{link}live", origin=origin, headers=claims), {}

        async def until(is_there):
            while not is_there():
                seen.update(await page.receive_json())
                await page.send_json({"do": "next"})

        await page.send_json({"do": "view", "rules": True})
        await until(lambda: "rules" in seen)
        await page.send_json({"do": "delete", "version": seen["rules"]["version"], "rule": 0})
        for count in 1, 2, 3:  # each takes a tick, so an edit that got through is answered by the end
            await page.send_json({"do": "panic"})
            await until(lambda: seen["panics"] == count)  # noqa: B023 (called at once)
        return seen["rig"]["mayEdit"], len(seen.get("replies", ()))


@pytest.mark.linux
@pytest.mark.parametrize(
    ("source", "options", "edits"),
    [("127.0.0.1", [], True), ("127.0.0.2", [], False), ("127.0.0.2", ["--web-edit"], True)],
)
def test_only_this_computer_edits_unless_the_player_allows_more(tmp_path, source, options, edits):
    ports = f"ports: {{pad: {{osc: '127.0.0.1:{free_udp_port()}'}}}}\nrules:\n"
    (path := tmp_path / "rig.yaml").write_text(ports + RULE, "utf-8")
    with serving("run", path, "--web-at", "0", *options) as bridge:
        assert asyncio.run(delete_the_rule(bridge.link, source)) == (edits, edits)
    assert path.read_text("utf-8") == ports + RULE * (not edits)


def test_this_computer_is_known_by_its_network_address_too():
    access = Access.at("0.0.0.0:8303")
    assert access.may_edit("192.168.1.5", reached_at="192.168.1.5")
    assert not access.may_edit("192.168.1.6", reached_at="192.168.1.5")
