"""The `.cypher` files in `queries/`, which the CLI, the Python API and Neo4j Browser all run unchanged."""

from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent / "queries"


def query_names() -> list[str]:
    return sorted(path.stem for path in FOLDER.glob("*.cypher"))


@cache
def query_text(name: str) -> str:
    """A file's first line is its title, and its `// :param` line gives example parameters for the demo."""
    return (FOLDER / f"{name}.cypher").read_text("utf-8")
