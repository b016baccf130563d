"""What one command leaves for the next about the server it started."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

from kinband.cypher.local.folders import write_whole
from kinband.cypher.local.ports import LOOPBACK, Ports


@dataclass(frozen=True)
class Record:
    ports: Ports
    has_browser: bool
    ready_pid: int | None = None
    """The process that accepted our password. None while the server is starting or stopping."""
    stopping: bool = False

    @property
    def bolt_uri(self) -> str:
        return f"bolt://{LOOPBACK}:{self.ports.bolt}"

    @property
    def browser_url(self) -> str | None:
        return browser_url(self.ports) if self.has_browser else None

    def save(self, path: Path) -> None:
        write_whole(path, json.dumps(asdict(self)))

    @classmethod
    def load(cls, path: Path) -> "Record | None":
        """None when the file is absent or damaged: nothing in it is needed to start afresh."""
        try:
            fields = json.loads(path.read_bytes())
            ports = Ports(*map(int, fields["ports"]))
            pid = fields["ready_pid"]
            pid = None if pid is None else int(pid)
            record = cls(ports, bool(fields["has_browser"]), pid, bool(fields.get("stopping")))
        except (OSError, ValueError, KeyError, TypeError):
            return None
        return record if all(0 < port < 65536 for port in ports) else None


def browser_url(ports: Ports) -> str:
    # Browser loads guides and styles from `localhost` but not from 127.0.0.1.
    return f"http://localhost:{ports.http}/browser/"
