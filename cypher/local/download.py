"""Fill the cache with jars. A jar gets its name there only once its checksum has matched."""

import hashlib
import os
import queue
import shutil
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from kinband.cypher.local.jars import Jar
from kinband.cypher.local.locking import exclusively
from kinband.engine.errors import KinbandError
from kinband.engine.reporting import SILENT, Reporter

if TYPE_CHECKING:
    import httpx

MAVEN_CENTRAL = "https://repo.maven.apache.org/maven2"
CONNECTIONS = 6
PAUSES_BEFORE_ATTEMPTS = (0, 0.3, 1.5)
MEND = (
    "Check the internet connection and run the command again; what has arrived is kept. "
    "Behind a proxy set HTTPS_PROXY, or name a mirror of Maven Central in KINBAND_MAVEN_URL."
)


class DownloadError(KinbandError):
    """A jar could not be had."""

    def __init__(self, jar: Jar, cause: str) -> None:
        self.cause = cause
        super().__init__(f"Could not download {jar.name}, a part of the Neo4j database: {cause}. {MEND}")


class _AttemptFailed(Exception):
    """One try at one jar went wrong; the next may not."""


def fetch(jars: Sequence[Jar], folder: Path, *, title: str, reporter: Reporter = SILENT) -> list[Path]:
    """The jars' files in `folder`, after downloading those that are absent or damaged."""
    if _wanting(jars, folder):
        folder.mkdir(parents=True, exist_ok=True)
        with exclusively(folder / "lock", reporter, "Waiting for another kinband command's download"):
            if wanting := _wanting(jars, folder):
                with reporter.task(title, total=sum(jar.size for jar in wanting)) as advance:
                    _download_all(wanting, folder, advance)
    return [folder / jar.name for jar in jars]


def _wanting(jars: Sequence[Jar], folder: Path) -> list[Jar]:
    return [jar for jar in jars if not _matches(jar, folder / jar.name)]


def _matches(jar: Jar, path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest() == jar.sha256
    except OSError:
        return False


def _download_all(jars: Sequence[Jar], folder: Path, advance: Callable[[float], None]) -> None:
    # Workers queue their progress, so that the reporter is only ever called from the caller's thread.
    arrived: queue.SimpleQueue[int] = queue.SimpleQueue()
    abandoned = threading.Event()
    with _client() as client, ThreadPoolExecutor(CONNECTIONS) as pool:
        downloader = _Downloader(client, folder, arrived.put, abandoned)
        pending = {pool.submit(downloader.obtain, jar) for jar in sorted(jars, key=lambda jar: -jar.size)}
        try:
            while pending:
                done, pending = wait(pending, timeout=0.1, return_when=FIRST_EXCEPTION)
                advance(sum(arrived.get() for _ in range(arrived.qsize())))
                for future in done:
                    future.result()
        finally:
            abandoned.set()
            pool.shutdown(cancel_futures=True)


def _client() -> "httpx.Client":
    import ssl

    import httpx

    try:
        # httpx trusts SSL_CERT_FILE or its own bundle; institutions put their authority in the system's.
        trust = httpx.create_ssl_context()
        with suppress(ssl.SSLError):
            trust.load_default_certs()
        return httpx.Client(
            base_url=os.environ.get("KINBAND_MAVEN_URL") or MAVEN_CENTRAL,
            verify=trust,
            follow_redirects=True,
            timeout=httpx.Timeout(30, connect=8),
        )
    except (httpx.InvalidURL, ImportError, OSError, ValueError) as error:
        raise KinbandError(
            f"Could not prepare the download of Neo4j: {error}. "
            "Check the variables KINBAND_MAVEN_URL, HTTPS_PROXY, ALL_PROXY and SSL_CERT_FILE."
        ) from error


class _Downloader:
    def __init__(
        self,
        client: "httpx.Client",
        folder: Path,
        advance: Callable[[int], None],
        abandoned: threading.Event,
    ) -> None:
        self._client = client
        self._folder = folder
        self._advance = advance
        self._abandoned = abandoned

    def obtain(self, jar: Jar) -> None:
        draft = self._folder / f"{jar.name}.part"
        try:
            if self._copy_from_maven(jar, draft) or self._download(jar, draft):
                draft.replace(self._folder / jar.name)
        finally:
            draft.unlink(missing_ok=True)

    def _copy_from_maven(self, jar: Jar, draft: Path) -> bool:
        source = Path("~/.m2/repository", jar.path).expanduser()
        if not _matches(jar, source):
            return False
        shutil.copyfile(source, draft)
        self._advance(jar.size)
        return True

    def _download(self, jar: Jar, draft: Path) -> bool:
        """False when the download was given up because of another jar, or Ctrl-C."""
        cause = ""
        for pause in PAUSES_BEFORE_ATTEMPTS:
            if self._abandoned.wait(pause):
                return False
            try:
                self._save(jar, self._chunks(jar), draft)
            except _AttemptFailed as failure:
                cause = str(failure)
            else:
                return True
        raise DownloadError(jar, cause)

    def _chunks(self, jar: Jar) -> Iterator[bytes]:
        import httpx

        # The host alone is named, since a mirror's address may hold a password.
        host = self._client.base_url.host or "KINBAND_MAVEN_URL"
        try:
            with self._client.stream("GET", jar.path) as response:
                if not response.is_success:
                    cause = f"{host} answered {response.status_code} {response.reason_phrase}"
                    if response.is_server_error or response.status_code in (408, 429):
                        raise _AttemptFailed(cause)
                    raise DownloadError(jar, cause)
                yield from response.iter_bytes()
        except httpx.HTTPError as error:
            raise _AttemptFailed(f"the connection to {host} failed ({error})") from error

    def _save(self, jar: Jar, chunks: Iterable[bytes], draft: Path) -> None:
        size = 0
        try:
            with draft.open("wb") as file:
                for chunk in chunks:
                    if self._abandoned.is_set() or size + len(chunk) > jar.size:
                        break
                    size += file.write(chunk)
                    self._advance(len(chunk))
            if not _matches(jar, draft):
                raise _AttemptFailed("what arrived does not have the expected checksum, so it was discarded")
        except _AttemptFailed:
            self._advance(-size)
            raise
