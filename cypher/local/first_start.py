"""Neo4j cannot be trusted to recover from being killed while it creates a store.

So a marker stands for as long as one is being created, and a store found with its marker is made anew.
"""

import shutil
from pathlib import Path

from kinband.cypher.local.folders import Layout


def begin(layout: Layout, *, new_accounts: bool) -> None:
    """Call before each start. With `new_accounts` the server forgets its passwords and keeps its graph."""
    graph, accounts = _markers(layout)
    if graph.exists() and layout.data.exists():
        # Nobody was told its address, so it should hold nothing. It is set aside all the same.
        aside = layout.data.with_name("data.unfinished")
        _remove(aside)
        layout.data.rename(aside)
    if not layout.data.exists():
        graph.touch()
    elif new_accounts or accounts.exists():
        accounts.touch()
        # Accounts are in the `system` database, which Neo4j rebuilds when it is absent.
        _remove(layout.data / "transactions" / "system")
        _remove(layout.data / "databases" / "system")


def finish(layout: Layout) -> None:
    """Call once the server has opened its stores, and before anyone is told where it listens."""
    for marker in _markers(layout):
        marker.unlink(missing_ok=True)


def _markers(layout: Layout) -> tuple[Path, Path]:
    return layout.root / "creating-graph", layout.root / "creating-accounts"


def _remove(folder: Path) -> None:
    if folder.exists():
        shutil.rmtree(folder)
