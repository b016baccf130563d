"""The local server's life: status, start and stop."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

import psutil

from kinband.cypher.local import browser, first_start, java, process
from kinband.cypher.local.download import DownloadError, fetch
from kinband.cypher.local.folders import Layout, cache_folder, default_home, write_whole
from kinband.cypher.local.health import Health, check_disk_space, disk_space, probe
from kinband.cypher.local.jars import BROWSER_PATH, NEO4J_VERSION, listed_jars
from kinband.cypher.local.locking import exclusively
from kinband.cypher.local.login import USERNAME, new_password, saved_password, set_initial_password
from kinband.cypher.local.ports import ANY_PORTS, Ports, free_ports, wanted_ports
from kinband.cypher.local.readiness import PortTaken, check_login, wait_until_listening
from kinband.cypher.local.record import Record
from kinband.cypher.local.settings import configuration
from kinband.engine.errors import KinbandError
from kinband.engine.reporting import SILENT, Reporter


@dataclass(frozen=True)
class ServerStatus:
    running: bool
    """Whether it is ready for queries. One that is starting, or has a `problem`, has a `pid` but is not running."""
    bolt_uri: str | None
    browser_url: str | None
    """None when the server is not running, or Neo4j Browser could not be downloaded."""
    pid: int | None
    home: Path
    log: Path
    problem: str | None = None
    """Why a server that had started does not answer now, and what to do."""


class LocalServer:
    """The Neo4j server whose data is under `home`: by default KINBAND_HOME, else the user's data folder."""

    def __init__(self, home: Path | None = None, *, reporter: Reporter = SILENT) -> None:
        self._layout = Layout((home or default_home()).expanduser().resolve())
        self._reporter = reporter
        self.password_file: Path = self._layout.password

    def status(self) -> ServerStatus:
        """Look, without creating or changing anything."""
        status = self._recorded()
        health = self._health(status)
        if health is Health.HALTED:
            problem = f"{self._halted()} Once there is room, `kinband db start` restarts it, as other commands do."
        elif health is Health.SILENT:
            problem = "The local database does not answer. If that lasts, run `kinband db stop` and `kinband db start`."
        else:
            return status
        return replace(status, running=False, bolt_uri=None, browser_url=None, problem=problem)

    def _recorded(self) -> ServerStatus:
        """The status by the record and the list of processes, without asking the server."""
        layout = self._layout
        record = Record.load(layout.record)
        if record and record.ready_pid and process.server_with_pid(record.ready_pid, layout.root):
            return ServerStatus(True, record.bolt_uri, record.browser_url, record.ready_pid, layout.home, layout.log)
        starting = process.find_server(layout.root)
        return ServerStatus(False, None, None, starting.pid if starting else None, layout.home, layout.log)

    def start(self) -> ServerStatus:
        """Return once the server accepts `credentials()`, downloading, starting or restarting it if need be."""
        with self._file_errors_explained():
            if status := self._usable():
                return status
            self._layout.root.mkdir(mode=0o700, parents=True, exist_ok=True)
            with self._turn():
                if status := self._usable():
                    return status
                if self._health(self._recorded()) is Health.HALTED:
                    self._reporter.warn(f"{self._halted()} Restarting it.")
                if not self._resume():
                    self._start_afresh()
                status = self._recorded()
        self._reporter.say(
            "Started the local Neo4j database. It stays running after this command; `kinband db stop` stops it."
        )
        return status

    def stop(self) -> bool:
        """Shut the server down, and say whether there was one."""
        if not self._layout.root.is_dir():
            return False
        with self._file_errors_explained(), self._turn():
            return self._end()

    def credentials(self) -> tuple[str, str]:
        """The username and password."""
        with self._file_errors_explained():
            password = saved_password(self._layout)
        if password is None:
            raise KinbandError(f"There is no password in {self.password_file}. `kinband db start` makes one.")
        return USERNAME, password

    def preset_guide(self, parameters: Mapping[str, object]) -> None:
        """Have Neo4j Browser's guide offer these parameters, for as long as the server runs."""
        with self._file_errors_explained():
            browser.preset_guide(self._layout.run, parameters)

    def _usable(self) -> ServerStatus | None:
        status = self._recorded()
        return status if self._health(status) in (Health.ANSWERING, Health.SILENT) else None

    def _health(self, status: ServerStatus) -> Health | None:
        """None when there is no server to ask, or no password to ask with."""
        with self._file_errors_explained():
            password = saved_password(self._layout) if status.running else None
        return probe(status.bolt_uri, password) if status.bolt_uri and password else None

    def _halted(self) -> str:
        return (
            "The local database refuses all queries since a failure, as when it runs out of disk space. "
            f"{disk_space(self._layout.home)}"
        )

    def _resume(self) -> bool:
        """See through a start whose command was interrupted, and say whether that gave a server."""
        starting = process.find_server(self._layout.root)
        record = Record.load(self._layout.record)
        password = saved_password(self._layout)
        if not (starting and record and password and record.ready_pid is None and not record.stopping):
            return False
        try:
            self._see_through(starting, record, password)
        except KinbandError:
            return False
        return True

    def _start_afresh(self) -> None:
        heap = java.heap_limit()
        last = Record.load(self._layout.record)
        ports = wanted_ports(last.ports if last else None)
        check_disk_space(self._layout.home)
        jars, browser_jar = self._download()
        self._end()
        try:
            self._launch(jars, browser_jar, heap, ports)
        except PortTaken:
            self._launch(jars, browser_jar, heap, ANY_PORTS)

    def _download(self) -> tuple[list[Path], Path | None]:
        folder = cache_folder() / f"neo4j-{NEO4J_VERSION}"
        listed = listed_jars()
        needed = [jar for jar in listed if jar.path != BROWSER_PATH]
        optional = [jar for jar in listed if jar.path == BROWSER_PATH]
        jars = fetch(needed, folder, title="Downloading Neo4j (only once)", reporter=self._reporter)
        try:
            [browser_jar] = fetch(optional, folder, title="Downloading Neo4j Browser", reporter=self._reporter)
        except DownloadError as error:
            self._reporter.warn(
                f"Neo4j Browser could not be downloaded: {error.cause}. The database runs without it. "
                "To try again, run `kinband db stop` and then `kinband db start`."
            )
            return jars, None
        return jars, browser_jar

    def _launch(self, jars: list[Path], browser_jar: Path | None, heap: str, wanted: Ports) -> None:
        layout = self._layout
        for folder in (layout.run, layout.log.parent, layout.root / "import"):
            folder.mkdir(exist_ok=True)
        password = saved_password(layout)
        first_start.begin(layout, new_accounts=password is None)
        password = password or new_password(layout)
        set_initial_password(layout.data, password)
        if browser_jar:
            jars = [*jars, browser.unpack(browser_jar, layout.run)]
        java.write_classpath_jar(layout.run / "classpath.jar", jars)
        record = Record(free_ports(wanted), has_browser=browser_jar is not None)
        write_whole(layout.run / "neo4j.conf", configuration(record))
        record.save(layout.record)
        run = layout.run.relative_to(layout.root)
        command = java.server_command(run / "classpath.jar", run, heap)
        self._see_through(process.spawn(command, layout.root, layout.log), record, password)

    def _see_through(self, starting: psutil.Process, record: Record, password: str) -> None:
        try:
            with self._reporter.task("Starting the local database"):
                wait_until_listening(starting, self._layout)
                check_login(record.bolt_uri, password, self._layout)
        except KinbandError:
            self._end()
            raise
        first_start.finish(self._layout)
        replace(record, ready_pid=starting.pid).save(self._layout.record)

    def _end(self) -> bool:
        found = process.find_server(self._layout.root)
        if found is None:
            return False
        halted = self._health(self._recorded()) is Health.HALTED
        # From here on other commands must wait their turn, not connect to a server that is going down.
        if record := Record.load(self._layout.record):
            # A full disk must not keep the server from stopping.
            with suppress(OSError):
                replace(record, ready_pid=None, stopping=True).save(self._layout.record)
        with self._reporter.task("Stopping the local database"):
            if halted:
                # It can hang for the whole time allowed to shut down, and the next start recovers from its log anyway.
                with suppress(psutil.NoSuchProcess):
                    found.kill()
            process.end(found)
        return True

    @contextmanager
    def _turn(self) -> Iterator[None]:
        waiting = "Waiting for another kinband command to start or stop the database"
        with exclusively(self._layout.lock, self._reporter, waiting):
            yield

    @contextmanager
    def _file_errors_explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise KinbandError(
                f"The local database cannot use {error.filename or 'its files'}: {error.strerror or error}. "
                f"It needs room and permission to write in {self._layout.home} and {cache_folder()}; "
                "KINBAND_HOME and KINBAND_CACHE choose other folders."
            ) from error
