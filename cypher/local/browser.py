"""Neo4j Browser with kinband's guide, style and favourites added."""

import shutil
import zipfile
from pathlib import Path

OUR_FILES = Path(__file__).parent.parent / "browser"


def bundle(browser_jar: Path, target: Path, our_files: Path = OUR_FILES) -> None:
    """Copy Browser's jar and add our files: Neo4j serves `browser/` from one classpath entry only."""
    shutil.copyfile(browser_jar, target)
    with zipfile.ZipFile(target, "a", strict_timestamps=False) as jar:
        for path in sorted(our_files.rglob("*")):
            if path.is_file() and "__pycache__" not in path.parts:
                jar.write(path, f"browser/kinband/{path.relative_to(our_files).as_posix()}")


def commands_on_connect(browser_url: str, our_files: Path = OUR_FILES) -> str:
    # `autoComplete` is "Connect result nodes", which would draw every version's edges at once.
    commands = ["config {autoComplete: false}"]
    for command, name in (("style", "style.grass"), ("play", "guide.html")):
        if (our_files / name).is_file():
            commands.append(f"{command} {browser_url}kinband/{name}")
    return "; ".join(commands)
