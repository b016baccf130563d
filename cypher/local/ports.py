"""Choosing the server's two ports."""

import os
import socket
from contextlib import ExitStack
from typing import NamedTuple

LOOPBACK = "127.0.0.1"


class Ports(NamedTuple):
    bolt: int
    http: int


USUAL_PORTS = Ports(bolt=7687, http=7474)
ANY_PORTS = Ports(bolt=0, http=0)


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
