"""Neo4j cannot recover from being killed while it creates its store, so an unfinished one is made anew."""

import shutil
from pathlib import Path

from kinband.cypher.local.folders import Layout


def begin(layout: Layout) -> None:
    """Call before each start."""
    if _marker(layout).exists() and layout.data.exists():
        # Nobody was told its address, so it should hold nothing. It is set aside all the same.
        aside = layout.data.with_name("data.unfinished")
        if aside.exists():
            shutil.rmtree(aside)
        layout.data.rename(aside)
    if not layout.data.exists():
        _marker(layout).touch()


def finish(layout: Layout) -> None:
    """Call once the server has opened its store, and before anyone is told where it listens."""
    _marker(layout).unlink(missing_ok=True)


def _marker(layout: Layout) -> Path:
    return layout.root / "first-start-unfinished"
