"""A stand-in for a tablet that speaks OSC."""

import socket
import struct
import time

from tests import ON_WINDOWS
from tests.waiting import PATIENCE


def free_udp_port():
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as udp:
        udp.bind(("127.0.0.1", 0))
        return udp.getsockname()[1]


class Tablet:
    """A UDP socket on loopback. Times are nanoseconds, and on Linux those of arrival are the kernel's."""

    _SO_TIMESTAMPNS = 35

    def __init__(self, host="127.0.0.1", port=0):
        self.socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        if not ON_WINDOWS:
            self.socket.setsockopt(socket.SOL_SOCKET, self._SO_TIMESTAMPNS, 1)
        self.socket.bind((host, port))
        self.port = self.socket.getsockname()[1]

    def send(self, packet, port):
        """Returns when it left."""
        left = time.time_ns()
        self.socket.sendto(packet, ("127.0.0.1", port))
        return left

    def receive(self, seconds=PATIENCE):
        """When the next packet arrived, and the packet."""
        self.socket.settimeout(seconds)
        if ON_WINDOWS:
            packet = self.socket.recv(65_535)
            return time.time_ns(), packet
        packet, [(_, _, stamp)], _, _ = self.socket.recvmsg(65_535, socket.CMSG_SPACE(16))
        whole, part = struct.unpack("ll", stamp)
        return whole * 1_000_000_000 + part, packet

    def close(self):
        self.socket.close()
