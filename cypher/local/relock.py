"""Rewrite jars.txt for the versions in jars.py: `python -m kinband.cypher.local.relock`. Needs Maven."""

import hashlib
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from kinband.cypher.local.jars import BROWSER_VERSION, JAR_LIST, NEO4J_VERSION

POM = f"""<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>kinband</groupId><artifactId>server</artifactId><version>1</version>
  <dependencies>
    <dependency>
      <groupId>org.neo4j</groupId><artifactId>neo4j</artifactId><version>{NEO4J_VERSION}</version>
    </dependency>
    <dependency>
      <groupId>org.neo4j.client</groupId><artifactId>neo4j-browser</artifactId>
      <version>{BROWSER_VERSION}</version>
    </dependency>
  </dependencies>
</project>
"""
HEADER = "# SHA-256, bytes, path in Maven Central. Written by `python -m kinband.cypher.local.relock`.\n"


def main() -> None:
    maven = shutil.which("mvn")
    if maven is None:
        raise SystemExit("Maven works out which jars Neo4j needs. Install it, so that `mvn` is on PATH.")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        # An empty repository, so that no jar left on this computer can enter the list.
        repository = folder / "repository"
        (folder / "pom.xml").write_text(POM)
        command = [
            maven,
            "--batch-mode",
            "--quiet",
            "--strict-checksums",
            f"-Dmaven.repo.local={repository}",
            "-DincludeScope=runtime",
            "-Dmdep.outputFile=classpath",
            "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:build-classpath",
        ]
        subprocess.run(command, cwd=folder, check=True)
        jars = map(Path, (folder / "classpath").read_text().split(os.pathsep))
        JAR_LIST.write_text(HEADER + "".join(_line(jar, repository) for jar in jars), newline="\n")


def _line(jar: Path, repository: Path) -> str:
    content = jar.read_bytes()
    return f"{hashlib.sha256(content).hexdigest()} {len(content)} {jar.relative_to(repository).as_posix()}\n"


if __name__ == "__main__":
    main()
