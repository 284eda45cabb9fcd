"""A bridge with a page, and ways to talk to it. Every connection goes to 127.0.0.1."""

import contextlib
import http.client
import re
from pathlib import Path
from urllib.parse import urlsplit

from tests.programs import midi_bridge
from tests.tablet import free_udp_port
from tests.waiting import PATIENCE, wait_for


def link_of(bridge):
    bridge.wait_for_text("stage page: ")
    port, path = re.search(r"stage page: http://[0-9.]+:([0-9]+)(\S+)", bridge.text).groups()
    return f"http://127.0.0.1:{port}{path}"


@contextlib.contextmanager
def serving(*arguments, **options):
    """The running command, with its page's address as `link`."""
    with midi_bridge(*arguments, **options) as bridge:
        bridge.link = link_of(bridge)
        yield bridge


def demo(at="0", **options):
    return serving("demo", "--osc", free_udp_port(), "--web-at", at, **options)


def status_of(link, path=None, **headers):
    address = urlsplit(link)
    connection = http.client.HTTPConnection("127.0.0.1", address.port, timeout=PATIENCE)
    with contextlib.closing(connection):
        connection.request(
            "GET", path or address.path, headers={k.replace("_", "-"): v for k, v in headers.items()}
        )
        return connection.getresponse().status


def server_of(bridge):
    """The id of the bridge's one child process."""

    def children():
        with contextlib.suppress(OSError):  # a thread may end while they are listed
            lists = Path(f"/proc/{bridge.pid}/task").glob("*/children")
            return [int(pid) for each in lists for pid in each.read_text().split()]

    [pid] = wait_for(children, what="the page's server")
    return pid


def has_ended(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2].startswith("Z")
    except OSError:
        return True
