"""This machine's network addresses, found without a packet or a name server."""

import socket
import sys
from contextlib import suppress


def network_addresses() -> list[str]:
    """IPv4 addresses that another device might reach, the likeliest first. Empty when off every network."""
    try:
        found = dict.fromkeys(_of_interfaces())
    except OSError:
        return []
    outward = [address for address in found if not address.startswith("127.")]
    # 172.x is mostly a container's bridge, and 169.254.x a cable with no router.
    return sorted(outward, key=lambda address: (address.startswith("169.254."), address.startswith("172.")))


if sys.platform == "win32":

    def _of_interfaces() -> list[str]:
        # Windows answers the empty name itself, with every address of the machine.
        return [str(found[4][0]) for found in socket.getaddrinfo("", 0, socket.AF_INET)]

else:

    def _of_interfaces() -> list[str]:
        import fcntl

        get_address = 0x8915 if sys.platform == "linux" else 0xC0206921  # SIOCGIFADDR
        found = []
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as asker:
            for _, name in socket.if_nameindex():
                with suppress(OSError):  # it has no IPv4 address
                    answer = fcntl.ioctl(asker, get_address, name.encode().ljust(64, b"\0"))
                    found.append(socket.inet_ntoa(answer[20:24]))
        return found
