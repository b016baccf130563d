"""Where the service gets its answers: the connection, the version that a request means, and whole reads of it."""

import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import asdict, dataclass
from typing import Generic, TypeVar

import pandas as pd

from kinband.cypher import (
    Graph,
    GraphUnavailableError,
    NotFoundError,
    Version,
    choose_collection,
    find_version,
    list_runs,
)
from kinband.cypher.decision_notices import decision_notice
from kinband.cypher.pedigree import Pedigree
from kinband.cypher.whole import IncompleteRunError, VersionGoneError, read_whole
from kinband.engine.errors import InputError
from kinband.engine.marker_words import noun_of
from kinband.publish.report.libraries import LibrariesMissingError
from kinband.publish.reviews import reviewed_pedigree

T = TypeVar("T")

FRESH_SECONDS = 5
MOST_KEPT = 4
ATTEMPTS = 4


class NoRunsError(NotFoundError):
    """A collection has no runs yet."""


@dataclass(frozen=True)
class Selection:
    """A version, as far as it is named. `find_version` fills in the rest."""

    collection: str | None = None
    run: str | None = None
    threshold: float | None = None
    accepted: bool | None = None


class Source:
    """`connect` is called until it succeeds, so the service can start before Neo4j does.

    A collection in `selection` is the only one served. Its run, threshold and `accepted` are the defaults.
    """

    def __init__(self, connect: Callable[[], Graph], selection: Selection | None = None) -> None:
        self.selection = selection or Selection()
        self._connect = connect
        self._graph: Graph | None = None
        self._adopting = threading.Lock()
        self._pedigrees: _Recent[Pedigree] = _Recent()
        self._reports: _Recent[str] = _Recent()

    def graph(self) -> Graph:
        """The connection, just checked: a query on a dead one would spend seconds on the driver's retries."""
        if self._graph is None:
            opened = self._connect()
            with self._adopting:
                self._graph = self._graph or opened
            if self._graph is not opened:
                opened.close()
        try:
            self._graph.check()
        except GraphUnavailableError:
            # The first failure may only be a pooled connection from before a restart.
            self._graph.check()
        return self._graph

    def close(self) -> None:
        if self._graph:
            self._graph.close()

    def runs(self, collection: str | None) -> pd.DataFrame:
        graph, name = self.graph(), self._served(collection)
        return _persistently(lambda: list_runs(graph, name)).dropna(subset=["collection", "name", "created"])

    def markers(self, version: Version | None = None) -> str:
        """What a version was scored from, or else all the runs that are served, as `noun_of` names it."""
        rows = self.graph().read(
            """MATCH (r:Run {kinband: true})
            WHERE r.collection = coalesce($collection, r.collection) AND r.name = coalesce($run, r.name)
            UNWIND coalesce(r.markers, ['bands']) AS kind RETURN DISTINCT kind""",
            collection=(version or self.selection).collection,
            run=version and version.run,
        )
        return noun_of([row["kind"] for row in rows])

    def version(self, asked: Selection) -> Version:
        return self._on_version(asked, lambda graph, version: version)

    def ask(self, asked: Selection, question: Callable[[Graph, Version], T]) -> tuple[Version, T]:
        def read(graph: Graph, version: Version) -> tuple[Version, T]:
            return version, read_whole(graph, version, lambda: question(graph, version))

        return self._on_version(asked, read)

    def pedigree(self, asked: Selection) -> Pedigree:
        return self._kept(self._pedigrees, asked, reviewed_pedigree)

    def notice(self, version: Version) -> str:
        """Where the curator's decisions and this version are at odds."""
        return decision_notice(self.graph(), version, "The parameter accepted=true")

    def report(self, asked: Selection) -> str:
        from kinband.publish.report.document import report_html

        def read(graph: Graph, version: Version) -> str:
            return report_html(graph, version)

        return self._kept(self._reports, asked, read)

    def _kept(self, recent: "_Recent[T]", asked: Selection, read: Callable[[Graph, Version], T]) -> T:
        def kept(graph: Graph, version: Version) -> T:
            # A deleted run's name can be used again.
            stamp = graph.read(
                """MATCH (r:Run {collection: $collection, name: $run, kinband: true})
                RETURN elementId(r), r.created, r.digest, r.parameters, r.support_version,
                    COUNT { (:Decision {collection: $collection}) },
                    COUNT { (:Decision {collection: $collection, status: 'standing'}) }""",
                **asdict(version),
            )
            return recent.get((version, repr(stamp)), lambda: read(graph, version))

        return self._on_version(asked, kept)

    def _served(self, collection: str | None) -> str | None:
        only = self.selection.collection
        if only is not None and collection not in (None, only):
            raise NoRunsError(f"This service has only the collection {only!r}.")
        return only if collection is None else collection

    def _on_version(self, asked: Selection, read: Callable[[Graph, Version], T]) -> T:
        graph = self.graph()
        return _persistently(lambda: read(graph, self._find(graph, asked)))

    def _find(self, graph: Graph, asked: Selection) -> Version:
        served = self._served(asked.collection)
        try:
            collection = choose_collection(graph, served)
        except NotFoundError as several:
            raise InputError(str(several)) from None
        run = self.selection.run if asked.run is None else asked.run
        threshold = self.selection.threshold if asked.threshold is None else asked.threshold
        # Asked first, since find_version's own refusal would name collections that may not be served.
        if graph.read("MATCH (r:Run {collection: $name, kinband: true}) RETURN 1 LIMIT 1", name=collection):
            version = find_version(graph, collection, run, threshold)
            accepted = self.selection.accepted if asked.accepted is None else asked.accepted
            return version.as_accepted() if accepted else version
        raise (NoRunsError if run is None else NotFoundError)(f"The collection {collection!r} has no runs.")


def _persistently(read: Callable[[], T]) -> T:
    """A run that is deleted under a reader can break it in any way, and the next attempt finds the run before it."""
    for _ in range(ATTEMPTS - 1):
        try:
            return read()
        except VersionGoneError:
            continue
        except (InputError, GraphUnavailableError, IncompleteRunError, LibrariesMissingError):
            raise
        except Exception:
            time.sleep(0.05)
    return read()


class _Recent(Generic[T]):
    """A few results, kept for a few seconds, so that many pages and many clients share one reading."""

    def __init__(self) -> None:
        self._kept: dict[Hashable, tuple[float, T]] = {}
        self._reading = threading.Lock()

    def get(self, key: Hashable, read: Callable[[], T]) -> T:
        if not (found := self._fresh().get(key)):
            with self._reading:
                if not (found := self._fresh().get(key)):
                    result = read()
                    found = time.monotonic(), result
                    self._kept = dict([*self._fresh().items(), (key, found)][-MOST_KEPT:])
        return found[1]

    def _fresh(self) -> dict[Hashable, tuple[float, T]]:
        return {key: found for key, found in self._kept.items() if time.monotonic() - found[0] < FRESH_SECONDS}
