"""Neo4j Browser with kinband's guide, style and favourites added."""

import html
import json
import re
import shutil
import zipfile
from collections.abc import Mapping
from pathlib import Path

from kinband.cypher.local.folders import write_whole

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


def preset_guide(parent: Path, parameters: Mapping[str, object]) -> None:
    """Give the guide that `unpack` put under `parent` these values in place of the demo's, until the next start."""
    values = ", ".join(f"{name}: {json.dumps(value, ensure_ascii=False)}" for name, value in parameters.items())
    line = html.escape(f":param {{{values}}}", quote=False)
    guide = re.sub(r":param \{.*\}", lambda _: line, (OUR_FILES / "guide.html").read_text("utf-8"))
    for file in parent.glob("*/browser/kinband/guide.html"):
        write_whole(file, guide)


def commands_on_connect(browser_url: str) -> str:
    # `autoComplete` is "Connect result nodes", which would draw every version's edges at once.
    # The style goes inline: fetched, it would arrive after the guide and cover it.
    return f"config {{autoComplete: false}}; style {_style_json()}; play {browser_url}kinband/guide.html"


def _style_json() -> str:
    rules = re.findall(r"^(\S+) \{\n(.*?)^\}", (OUR_FILES / "style.grass").read_text("utf-8"), re.DOTALL | re.MULTILINE)
    return json.dumps({selector: dict(re.findall(r"(\S+): '?(.*?)'?;", body)) for selector, body in rules})
