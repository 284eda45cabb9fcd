"""Keeping services announced as networks come and go. Only the announcer's process imports this."""

import asyncio
import contextlib
import socket
import sys
from collections.abc import Callable, Sequence

from zeroconf import Error, ServiceInfo
from zeroconf.asyncio import AsyncZeroconf

from bridge.live.addresses import network_addresses
from bridge.live.osc.services import Service

_LOOK = 2.0  # seconds between looks at the machine's addresses
_IP_MULTICAST_ALL = 49


class _Network:
    """Each has a Zeroconf of its own, so that a tablet is given only an address that it can reach."""

    def __init__(self, address: str) -> None:
        self._address = address
        self._zeroconf: AsyncZeroconf | None = None
        self._announced: dict[Service, ServiceInfo] = {}

    def name_of(self, service: Service) -> str | None:
        info = self._announced.get(service)
        return info.get_name() if info else None

    async def announce(self, services: Sequence[Service]) -> None:
        zeroconf = self._zeroconf or await self._open()
        for service in [each for each in self._announced if each not in services]:
            await (await zeroconf.async_unregister_service(self._announced.pop(service)))
        for service in [each for each in services if each not in self._announced]:
            kind = f"_osc._{service.protocol}.local."
            # Not the computer's own name: the system answers for that, and our goodbye would withdraw it.
            server = f"midi-bridge-{self._address.replace('.', '-')}-{service.number}.local."
            info = ServiceInfo(
                kind,
                f"{service.name}.{kind}",
                service.number,
                server=server,
                parsed_addresses=[self._address],
            )
            repeats = await zeroconf.async_register_service(info, allow_name_change=True)
            self._announced[service] = info
            await repeats  # so that none can follow a goodbye

    async def _open(self) -> AsyncZeroconf:
        self._zeroconf = opened = AsyncZeroconf(interfaces=[self._address])
        await opened.zeroconf.async_wait_for_start()
        if not opened.zeroconf.engine.senders:
            await self.close()
            raise OSError("it carries no multicast")
        if sys.platform == "linux":  # which would hand over the questions of every other network too
            for reader in opened.zeroconf.engine.readers:
                with contextlib.suppress(OSError):
                    reader.sock.setsockopt(socket.IPPROTO_IP, _IP_MULTICAST_ALL, 0)
        return opened

    async def close(self) -> None:
        if self._zeroconf:
            with contextlib.suppress(OSError, Error):
                await self._zeroconf.async_close()
        self._zeroconf, self._announced = None, {}


class Networks:
    """`report` is told a service's name at each of its addresses when that changes, and why one failed."""

    def __init__(self, report: Callable[[dict[str, object]], None]) -> None:
        self._report = report
        self._wanted: Sequence[Service] = ()
        self._changed = asyncio.Event()
        self._networks: dict[str, _Network] = {}
        self._reported: dict[Service, dict[str, str]] = {}
        self._failed: set[str] = set()

    def want(self, services: Sequence[Service]) -> None:
        self._wanted = services
        self._changed.set()

    async def keep_up(self) -> None:
        """Until it is cancelled, and then says goodbye."""
        try:
            while True:
                self._changed.clear()
                await self._update()
                with contextlib.suppress(TimeoutError):
                    async with asyncio.timeout(_LOOK):
                        await self._changed.wait()
        finally:
            await asyncio.gather(*(network.close() for network in self._networks.values()))

    async def _update(self) -> None:
        present = network_addresses()
        places = {service: service.addresses(present) for service in self._wanted}
        used = {address for addresses in places.values() for address in addresses}
        for address in self._networks.keys() - used:
            await self._networks[address].close()
            del self._networks[address]
        self._failed &= used
        await asyncio.gather(*(self._announce(at, [s for s in places if at in places[s]]) for at in used))
        before, self._reported = self._reported, {}
        for service, addresses in places.items():
            names = {at: name for at in addresses if (name := self._networks[at].name_of(service))}
            self._reported[service] = names
            if names != before.get(service) and (names or not addresses):
                self._report({"service": service, "names": names})

    async def _announce(self, address: str, services: Sequence[Service]) -> None:
        """A network that fails is tried again at each look, and holds up no other."""
        try:
            await self._networks.setdefault(address, _Network(address)).announce(services)
        except (OSError, Error) as error:
            if address not in self._failed:
                self._failed.add(address)
                reason = getattr(error, "strerror", None) or str(error) or type(error).__name__
                self._report({"why": f"announcing failed on the network of {address} ({reason})"})
