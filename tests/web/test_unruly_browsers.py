import asyncio

import aiohttp

from bridge import limits
from tests.waiting import PATIENCE
from tests.web.stage import demo


async def misbehave(link):
    async with aiohttp.ClientSession() as session, asyncio.timeout(2 * PATIENCE):
        rowdy, greedy, *silent, extra = [
            await session.ws_connect(f"{link}live", origin=link.rstrip("/"))
            for _ in range(limits.PAGE_BROWSERS + 1)
        ]
        assert "Close one" in (await extra.receive()).extra
        assert "rig" in await rowdy.receive_json()  # until then, no parameter is known to the server

        await greedy.send_str(" " * (limits.PAGE_MESSAGE_BYTES + 1))
        async for _ in greedy:
            pass
        assert greedy.closed

        for junk in "{", "[" * 20_000, "9" * 5_000, '{"do": "set", "key": "tb3 volume", "position": NaN}':
            await rowdy.send_str(junk)
        await rowdy.send_json({"do": "watch", "keys": ["tb3 volume"], "monitor": False})
        for n in range(2_001):
            await rowdy.send_json({"do": "set", "key": "tb3 volume", "position": n / 2_000})
        update = {}
        while update.get("values", {}).get("tb3 volume", {}).get("position") != 1:
            await rowdy.send_json({"do": "next"})
            update = await rowdy.receive_json()

        # Those that never said that they had drawn held nobody up, and are still served.
        assert "rig" in await silent[0].receive_json()
        await silent[0].send_json({"do": "next"})
        assert len((await silent[0].receive_json())["ports"]) == 5


def test_junk_floods_and_crowds_leave_the_page_working():
    with demo() as bridge:
        asyncio.run(misbehave(bridge.link))
        assert bridge.stop() == 0
    assert "had 0 complaints" in bridge.text
    assert "started again" not in bridge.text and "failed" not in bridge.text
