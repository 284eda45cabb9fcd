"""The check of an OSC port: whether it can be listened on. Nothing is sent, and no name is looked up."""

import threading
from ipaddress import ip_address

from bridge.faults import BridgeError, ignore
from bridge.live.addresses import network_addresses
from bridge.live.jobs.doctor.findings import FINE, PROBLEM, WARNING, Finding, Section
from bridge.live.osc.sockets import open_osc
from bridge.mapping.ports import OscPort


def check_osc(port: OscPort) -> Section:
    return Section(f"{port.name}, OSC", _findings(port))


def _findings(port: OscPort) -> list[Finding]:
    listen, reply = _by_number(port.listen), _by_number(port.reply)
    if port.listen and not listen:
        return [
            Finding(WARNING, "not checked, as 'osc:' has a host's name; write its address, or the port alone")
        ]
    if port.reply and not (listen or reply):
        return [Finding(FINE, f"it only sends, to port {port.reply[1]} of a host that is not looked up")]
    try:
        open_osc(port._replace(listen=listen, reply=reply), threading.Lock(), ignore, ignore, ignore).close()
    except BridgeError as error:
        return [Finding(PROBLEM, error.message.removeprefix(f"{port.name}: "))]
    if not listen:
        return [Finding(FINE, "it only sends, and nothing was sent to try it")]
    findings = [
        Finding(FINE, f"port {listen[1]} is free; nothing was sent, so try the other end once the set runs")
    ]
    if not listen[0] and not network_addresses():
        findings.append(Finding(WARNING, "this computer is on no network; join the tablet's"))
    return findings


def _by_number(address: tuple[str, int] | None) -> tuple[str, int] | None:
    """None if only a name server could tell the host."""
    if not address or not address[0]:
        return address
    host = "127.0.0.1" if address[0] == "localhost" else address[0]
    try:
        ip_address(host)
    except ValueError:
        return None
    return host, address[1]
