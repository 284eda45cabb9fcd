"""Where the page listens, and who may come in."""

import errno
import io
import re
import secrets
import socket
from ipaddress import IPv4Address
from typing import NamedTuple

from bridge.faults import BridgeError, quoted
from bridge.files import words
from bridge.files.disk import reason
from bridge.live.addresses import network_addresses
from bridge.mapping.port_reader import is_loopback

_USUAL_PORT = 8303
_LOOPBACK, _EVERY_INTERFACE = "127.0.0.1", "0.0.0.0"
_TOKEN_BYTES = 16


class Access(NamedTuple):
    host: str = _LOOPBACK
    port: int | None = None  # None: the usual one, or any if that is busy
    token: str = ""  # empty on loopback
    others_edit: bool = False  # and not only this machine

    @staticmethod
    def at(text: str) -> "Access":
        """Read `[HOST:]PORT`."""
        host, colon, number = text.lower().rpartition(":")
        try:
            host = str(IPv4Address(host)) if colon and host != "localhost" else _LOOPBACK
            port = words.whole(number, 0, 65535)
        except (ValueError, BridgeError):
            raise BridgeError(
                f"{quoted(text)} is not PORT or ADDRESS:PORT; write {_USUAL_PORT} for this machine alone, "
                f"or {_EVERY_INTERFACE}:{_USUAL_PORT} to let a phone in"
            ) from None
        return Access(host, port, "" if is_loopback(host) else secrets.token_urlsafe(_TOKEN_BYTES))

    def listen(self) -> socket.socket:
        try:
            return socket.create_server((self.host, _USUAL_PORT if self.port is None else self.port))
        except OSError as error:
            if self.port is None:
                return self._replace(port=0).listen()
            why = {
                errno.EADDRINUSE: "it is in use; close the program that has it, or choose another port",
                errno.EADDRNOTAVAIL: f"that is not this machine; write {_EVERY_INTERFACE}:{self.port}",
                errno.EACCES: "the system does not allow it; choose another port, above 1023",
            }.get(error.errno or 0, f"{reason(error)}; check the address and the network")
            raise BridgeError(f"the stage page cannot listen at {self.host}:{self.port}: {why}") from None

    @property
    def path(self) -> str:
        """The token is in the path, as a cookie would go to every other server on this machine too."""
        return f"/{self.token}/" if self.token else "/"

    @property
    def own_link(self) -> str:
        """For a browser on this machine."""
        return f"http://{_LOOPBACK if self.host == _EVERY_INTERFACE else self.host}:{self.port}{self.path}"

    def greeting(self) -> list[str]:
        hosts = network_addresses() if self.host == _EVERY_INTERFACE else [self.host]
        links = [f"http://{host}:{self.port}{self.path}" for host in hosts or [_LOOPBACK]]
        lines = [f"stage page: {link}" for link in links]
        if not self.token:
            return [*lines, f"only this machine can open it; for a phone, add --web-at 0.0.0.0:{self.port}"]
        if not hosts:
            return [*lines, "this machine has no network address; join the phone's network and start again"]
        can = "play the rig and edit its mapping" if self.others_edit else "play the rig"
        return [*lines, *_qr_code(links[0]), f"whoever has this link can {can} until the bridge stops"]

    def may_edit(self, peer: str, reached_at: str) -> bool:
        """A browser on this machine comes from the very address that it reaches, or from loopback."""
        return self.others_edit or peer in (reached_at, _LOOPBACK)

    def refusal(self, path: str, host: str, origin: str | None, reached_at: str) -> str:
        """Why a request is turned away; empty if it is not."""
        if re.sub(r":[0-9]+$", "", host.lower()) not in self._names(reached_at):
            return "This is not the bridge's address. Open the link that the bridge printed."
        if origin is not None and origin.lower() != f"http://{host.lower()}":
            return "Another site may not use the stage page."
        if not secrets.compare_digest(path[: len(self.path)].encode(errors="replace"), self.path.encode()):
            return "This link has no token, or an old one. Open the link that the bridge printed."
        return ""

    def _names(self, reached_at: str) -> list[str]:
        """The host names to accept. Any other could be a web site's, pointed here by DNS rebinding."""
        own = socket.gethostname().lower().partition(".")[0]
        by_name = [own, f"{own}.local"] if self.token else []
        return [reached_at, *["localhost"] * is_loopback(reached_at), *by_name]


def _qr_code(link: str) -> list[str]:
    import segno

    drawn = io.StringIO()
    segno.make_qr(link).terminal(drawn, border=2, compact=True)
    return drawn.getvalue().splitlines()
