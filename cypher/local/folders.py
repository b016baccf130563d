"""Where the server's files live, and how to write one so that a crash leaves it whole or absent."""

import os
from dataclasses import dataclass
from pathlib import Path

import platformdirs


def default_home() -> Path:
    return Path(os.environ.get("KINBAND_HOME") or platformdirs.user_data_path("kinband", appauthor=False))


def cache_folder() -> Path:
    chosen = os.environ.get("KINBAND_CACHE") or platformdirs.user_cache_path("kinband", appauthor=False)
    return Path(chosen).expanduser().resolve()


@dataclass(frozen=True)
class Layout:
    """The files of one server. They share a subfolder, since a user may name any folder as the home."""

    home: Path

    @property
    def root(self) -> Path:
        return self.home / "neo4j"

    @property
    def data(self) -> Path:
        return self.root / "data"

    @property
    def password(self) -> Path:
        return self.root / "password"

    @property
    def log(self) -> Path:
        return self.root / "logs" / "server.log"

    @property
    def run(self) -> Path:
        """What a start can make anew."""
        return self.root / "run"

    @property
    def record(self) -> Path:
        return self.run / "server.json"

    @property
    def lock(self) -> Path:
        return self.root / "lock"


def write_whole(path: Path, text: str) -> None:
    """Replace `path` in one step with a file that only its owner can read."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(path.name + ".part")
    draft.unlink(missing_ok=True)
    with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
        file.write(text.encode())
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)
