"""The committed list of the jars that make up the server, with their sizes and checksums."""

from dataclasses import dataclass
from pathlib import Path

NEO4J_VERSION = "5.26.30"
BROWSER_VERSION = "5.24.0"
BROWSER_PATH = f"org/neo4j/client/neo4j-browser/{BROWSER_VERSION}/neo4j-browser-{BROWSER_VERSION}.jar"
JAR_LIST = Path(__file__).with_name("jars.txt")


@dataclass(frozen=True)
class Jar:
    sha256: str
    size: int
    path: str
    """Its place in a Maven repository."""

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]


def listed_jars() -> list[Jar]:
    """Every jar, in classpath order."""
    rows = (line.split() for line in JAR_LIST.read_text("ascii").splitlines() if not line.startswith("#"))
    return [Jar(sha256, int(size), path) for sha256, size, path in rows]
