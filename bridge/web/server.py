"""The page's own process. The bridge is on its standard input and output, and it ends when the input does."""

import asyncio
import contextlib
import json
import os
import sys
from importlib import resources
from pathlib import PurePath

from aiohttp import WSMsgType, web
from aiohttp.typedefs import Handler

from bridge import limits
from bridge.faults import BridgeError
from bridge.live.own_process import line_of
from bridge.web.access import Access
from bridge.web.hub import Browser, Hub
from bridge.web.process import Message

# Not the system's table, which on Windows may call a script plain text.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_HEARTBEAT = 10.0  # frees the place of a phone that has left the network
_NICENESS = 5


class _Site:
    def __init__(self, access: Access, hub: Hub) -> None:
        self._access, self._hub = access, hub
        folder = resources.files("bridge.web") / "static"
        self._files = {
            file.name: (file.read_bytes(), kind)
            for file in folder.iterdir()
            if (kind := _TYPES.get(PurePath(file.name).suffix))
        }

    def application(self) -> web.Application:
        application = web.Application(middlewares=[self._guard])
        application.router.add_get(f"{self._access.path}live", self._live)
        application.router.add_get(self._access.path + "{name:[^/]*}", self._file)
        return application

    @web.middleware
    async def _guard(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        reached_at, *_ = request.get_extra_info("sockname") or ("127.0.0.1",)
        host, origin = request.headers.get("Host", ""), request.headers.get("Origin")
        if refusal := self._access.refusal(request.path, host, origin, reached_at):
            raise web.HTTPForbidden(text=refusal)
        return await handler(request)

    async def _file(self, request: web.Request) -> web.Response:
        name = request.match_info["name"] or "index.html"
        if name not in self._files:
            raise web.HTTPNotFound
        body, kind = self._files[name]
        headers = {
            # Older Safari does not count a WebSocket as 'self'.
            "Content-Security-Policy": f"default-src 'self'; connect-src 'self' ws://{request.host}; "
            "frame-ancestors 'none'; base-uri 'none'; form-action 'none'",
            "Referrer-Policy": "no-referrer",
            "X-Content-Type-Options": "nosniff",
            "Cache-Control": "no-store",
        }
        return web.Response(body=body, content_type=kind, charset="utf-8", headers=headers)

    async def _live(self, request: web.Request) -> web.WebSocketResponse:
        if "Origin" not in request.headers:
            raise web.HTTPForbidden(text="Only the stage page may connect here.")
        socket = web.WebSocketResponse(
            heartbeat=_HEARTBEAT, max_msg_size=limits.PAGE_MESSAGE_BYTES, compress=False
        )
        await socket.prepare(request)
        if len(self._hub.browsers) >= limits.PAGE_BROWSERS:
            why = f"{limits.PAGE_BROWSERS} pages are open already. Close one of them."
            await socket.close(code=1013, message=why.encode())
            return socket
        peer, reached_at = request.get_extra_info("peername"), request.get_extra_info("sockname")
        browser = self._hub.join(bool(peer and reached_at) and self._access.may_edit(peer[0], reached_at[0]))
        sender = asyncio.create_task(_keep_told(socket, browser))
        try:
            async for message in socket:
                if message.type is WSMsgType.TEXT:
                    with contextlib.suppress(ValueError, RecursionError):
                        self._hub.from_browser(browser, json.loads(message.data))
                await asyncio.sleep(0)  # a browser that floods must leave the others their turn
        finally:
            sender.cancel()
            self._hub.leave(browser)
        return socket


async def _keep_told(socket: web.WebSocketResponse, browser: Browser) -> None:
    with contextlib.suppress(ConnectionError):
        while True:
            await socket.send_json(await browser.next_update())
            await browser.drawn.wait()


def _to_bridge(*messages: Message) -> None:
    sys.stdout.buffer.write(b"".join(map(line_of, messages)))
    sys.stdout.buffer.flush()


async def _pass_requests(hub: Hub) -> None:
    while True:
        await asyncio.to_thread(_to_bridge, *await hub.next_requests())
        await asyncio.sleep(1 / limits.PAGE_ROUNDS)


async def _serve() -> None:
    access, hub = Access(**json.loads(sys.stdin.buffer.readline())), Hub()
    listener = access.listen()
    access = access._replace(port=listener.getsockname()[1])
    runner = web.AppRunner(_Site(access, hub).application(), access_log=None)
    await runner.setup()
    await web.SockSite(runner, listener).start()
    _to_bridge({"do": "start", "port": access.port, "greeting": access.greeting()})
    passing = asyncio.create_task(_pass_requests(hub))
    # On a thread, as Windows cannot wait for a pipe and a socket together.
    while not passing.done() and (line := await asyncio.to_thread(sys.stdin.buffer.readline)):
        hub.from_bridge(json.loads(line))


def main() -> None:
    try:
        if sys.platform != "win32":
            os.nice(_NICENESS)
        asyncio.new_event_loop().run_until_complete(_serve())
    except Exception as error:
        why = str(error) if isinstance(error, BridgeError) else f"{error!r}; please report this"
        _to_bridge({"do": "fail", "why": why})
    finally:
        os._exit(0)  # with the bridge gone, no browser or thread is worth waiting for


if __name__ == "__main__":
    main()
