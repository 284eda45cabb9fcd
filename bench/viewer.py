"""Asks of the stage page all that a browser would, and leaves the cores to the bridge by drawing nothing."""

import asyncio
import sys

import aiohttp

from bridge import limits


async def watch(link):
    async with (
        aiohttp.ClientSession() as session,
        session.ws_connect(f"{link}live", origin=link.rstrip("/")) as socket,
    ):
        async for message in socket:
            if rig := message.json().get("rig"):
                keys = rig["parameters"][: limits.PAGE_VALUES]
                await socket.send_json({"do": "watch", "keys": keys, "monitor": True})
            await socket.send_json({"do": "next"})
            print("drawn", flush=True)


if __name__ == "__main__":
    asyncio.run(watch(sys.argv[1]))
