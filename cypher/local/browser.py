"""Neo4j Browser with kinband's guide, style and favourites added."""

import shutil
import zipfile
from pathlib import Path

OUR_FILES = Path(__file__).parent.parent / "browser"


def unpack(browser_jar: Path, parent: Path, our_files: Path = OUR_FILES) -> Path:
    """A classpath folder under `parent` that holds Browser, and our files as they are now.

    Neo4j serves `browser/` from one classpath entry only, and from no jar whose path is not ASCII.
    """
    folder = parent / browser_jar.stem
    if not folder.exists():
        draft = parent / "browser.part"
        with zipfile.ZipFile(browser_jar) as jar:
            jar.extractall(draft)
        draft.rename(folder)
    ours = folder / "browser" / "kinband"
    if ours.exists():
        shutil.rmtree(ours)
    # File by file, since copying a read-only installation's permissions would block the next removal.
    for path in our_files.rglob("*"):
        if path.is_file() and "__pycache__" not in path.parts:
            target = ours / path.relative_to(our_files)
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, target)
    return folder


def commands_on_connect(browser_url: str, our_files: Path = OUR_FILES) -> str:
    # `autoComplete` is "Connect result nodes", which would draw every version's edges at once.
    commands = ["config {autoComplete: false}"]
    for command, name in (("style", "style.grass"), ("play", "guide.html")):
        if (our_files / name).is_file():
            commands.append(f"{command} {browser_url}kinband/{name}")
    return "; ".join(commands)
