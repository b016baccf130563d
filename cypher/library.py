"""The `.cypher` files in `queries/`, which the CLI, the Python API and Neo4j Browser all run unchanged."""

import io
import zipfile
from functools import cache
from pathlib import Path

from kinband.engine.errors import InputError
from kinband.engine.reporting import listed

FOLDER = Path(__file__).parent / "queries"


def query_names() -> list[str]:
    return sorted(path.stem for path in FOLDER.glob("*.cypher"))


@cache
def query_text(name: str) -> str:
    """A file's first line is its title, and its `// :param` line gives example parameters for the demo."""
    if name not in query_names():
        raise InputError(f"There is no query {name!r}. Choose from {listed(query_names())}.")
    return (FOLDER / f"{name}.cypher").read_text("utf-8")


def query_title(name: str) -> str:
    return query_text(name).splitlines()[0].removeprefix("// ")


def favourites() -> bytes:
    """The library as a zip file that Neo4j Browser imports when it is dropped on the window."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name in query_names():
            archive.writestr(f"kinband/{name}.cypher", query_text(name))
    return content.getvalue()
