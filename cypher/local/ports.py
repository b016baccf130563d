"""Choosing the server's two ports."""

import os
import re
import socket
from contextlib import ExitStack
from typing import NamedTuple

from kinband.engine.errors import InputError

LOOPBACK = "127.0.0.1"


class Ports(NamedTuple):
    bolt: int
    http: int


USUAL_PORTS = Ports(bolt=7687, http=7474)
ANY_PORTS = Ports(bolt=0, http=0)


def wanted_ports(last: Ports | None) -> Ports:
    """Those of KINBAND_PORTS; else the last ones, so that bookmarks and Browser's saved settings keep working."""
    text = os.environ.get("KINBAND_PORTS")
    if not text:
        return last or USUAL_PORTS
    match = re.fullmatch(r" *([0-9]{1,5}) *, *([0-9]{1,5}) *", text)
    bolt, http = map(int, match.groups()) if match else (-1, -1)
    if not (0 <= bolt < 65536 and 0 <= http < 65536) or bolt == http != 0:
        raise InputError(
            f"KINBAND_PORTS is {text!r}. Give two different ports, Bolt's and then Browser's, as in 7687,7474. "
            "0 stands for any free one."
        )
    return last if last and bolt == http == 0 else Ports(bolt, http)


def free_ports(wanted: Ports) -> Ports:
    """Each wanted port if it is free, and otherwise one that the system picks."""
    with ExitStack() as held:
        chosen = [port if port and _is_free(port) else 0 for port in wanted]
        # Both stay bound until the end, so that the system cannot pick the same one twice.
        return Ports(*(held.enter_context(_bound(LOOPBACK, port)).getsockname()[1] for port in chosen))


def _is_free(port: int) -> bool:
    try:
        # macOS and Windows let loopback be bound while another program has the port on all addresses.
        for address in (LOOPBACK, ""):
            _bound(address, port).close()
    except OSError:
        return False
    return True


def _bound(address: str, port: int) -> socket.socket:
    probe = socket.socket()
    try:
        if os.name == "posix" and port:
            # As Neo4j does, or the closed connections of the last run would make the port look taken.
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        probe.bind((address, port))
    except OSError:
        probe.close()
        raise
    return probe
