"""The JavaScript libraries that the report inlines, from their makers' packages on npm."""

import re
import tarfile
from dataclasses import dataclass
from pathlib import Path

from kinband.cypher.local.artifacts import Artifact, Repository
from kinband.cypher.local.download import DownloadError, fetch
from kinband.cypher.local.folders import cache_folder
from kinband.engine.errors import KinbandError
from kinband.engine.reporting import SILENT, Reporter


@dataclass(frozen=True)
class Package(Artifact):
    repository = Repository("the npm registry", "https://registry.npmjs.org", "KINBAND_NPM_URL")
    part_of = "the report"

    script: str
    """Its build for browsers, which holds all that it depends on."""


# D3 draws, pans and zooms, and dagre lays out families. `npm pack NAME` gives a later release's file to pin.
PACKAGES = (
    Package(
        "f0c1d2c2479907a6e3265370d0fd715f7aef0f561cdd2b415df385ba7df9d1aa",
        236072,
        "d3/-/d3-7.9.2.tgz",
        "dist/d3.min.js",
    ),
    Package(
        "dc352ee4e09d57d057d1770426dde7a3e5a736cbf6b82dda228e8abf5929df89",
        367566,
        "@dagrejs/dagre/-/dagre-3.1.5.tgz",
        "dist/dagre.min.js",
    ),
)


class LibrariesMissingError(KinbandError):
    """The report's libraries are not in the cache, and could not be put there."""


@dataclass(frozen=True)
class Library:
    title: str
    licence: str
    script: str
    """Safe between `<script>` tags."""


def load_libraries(reporter: Reporter = SILENT) -> list[Library]:
    """From the cache, after downloading any that is absent or damaged."""
    folder = cache_folder() / "report"
    try:
        files = fetch(PACKAGES, folder, title="Downloading the report's libraries (only once)", reporter=reporter)
    except DownloadError as error:
        addresses = "".join(f"\n  {package.repository.url}/{package.path}" for package in PACKAGES)
        raise LibrariesMissingError(
            f"{error}\nOnly the first report needs the internet. "
            f"Or save these files with any computer's browser, and put them, still packed, in {folder}:{addresses}"
        ) from error
    except OSError as error:
        raise LibrariesMissingError(
            f"Cannot keep the report's libraries in {folder}: {error.strerror or error}. "
            "It needs room and permission to write there; KINBAND_CACHE chooses another folder."
        ) from error
    return [unpacked(package, file) for package, file in zip(PACKAGES, files, strict=True)]


def unpacked(package: Package, file: Path) -> Library:
    with tarfile.open(file) as archive:
        licence, script = (_text(archive, name) for name in ("LICENSE", package.script))
    return Library(" ".join(file.stem.rsplit("-", 1)), licence, _inlinable(script))


def _text(archive: tarfile.TarFile, name: str) -> str:
    member = archive.extractfile(f"package/{name}")
    assert member, "the checksum pins what a package holds"
    return member.read().decode()


def _inlinable(script: str) -> str:
    """Without its pointer to a source map, or the text by which HTML would end the script early or never."""
    script = re.sub(r"(?m)^//# sourceMappingURL=.*", "", script)
    return re.sub(r"(?i)<(?=/script|!--)", r"\\x3C", script)
