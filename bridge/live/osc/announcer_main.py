"""The announcer's process. Each line of its input lists the services, and it ends when its input does."""

import contextlib
import json
import os
import sys
import threading

from bridge.live.osc.services import Service


def _give_way() -> None:
    """A bridge that was started with real-time priority would pass it on."""
    with contextlib.suppress(OSError):
        if sys.platform == "linux":
            os.sched_setscheduler(0, os.SCHED_OTHER, os.sched_param(0))
        if sys.platform != "win32":
            os.nice(5)


def _report(message: object) -> None:
    with contextlib.suppress(OSError):  # the bridge was killed, and the goodbye is still to be said
        os.write(sys.stdout.fileno(), json.dumps(message).encode() + b"\n")


def main() -> None:
    _give_way()  # before the imports, which are most of this process's work
    import asyncio

    from bridge.live.osc.networks import Networks

    async def serve() -> None:
        loop, networks = asyncio.get_running_loop(), Networks(_report)
        work = asyncio.create_task(networks.keep_up())

        def read() -> None:
            with contextlib.suppress(OSError, ValueError), open(os.dup(0), "rb") as lines:
                for line in lines:
                    loop.call_soon_threadsafe(networks.want, [Service(*each) for each in json.loads(line)])
            loop.call_soon_threadsafe(work.cancel)

        threading.Thread(target=read, daemon=True).start()
        with contextlib.suppress(asyncio.CancelledError):
            await work

    # Windows' usual loop stops reading a UDP socket after its first error.
    with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
        runner.run(serve())


if __name__ == "__main__":
    main()
