"""The JSON routes for runs, ancestry and conflicts. Their rows are those of the commands' `--format json`."""

from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from typing import Annotated

import pandas as pd
from fastapi import APIRouter, Query
from fastapi.responses import JSONResponse
from pydantic import Field

from kinband import cypher
from kinband.cypher import Graph, Version
from kinband.cypher.pedigree import caveat
from kinband.cypher.questions import stored_conflicts
from kinband.cypher.support import support_notice
from kinband.publish.service.parameters import InVersion, Paged
from kinband.publish.service.source import Source
from kinband.publish.tables import plain_rows


class RunsQuery(Paged):
    collection: str | None = Field(None, description="Default: all that the service has.")


class VersionQuery(Paged, InVersion):
    pass


class AccessionQuery(VersionQuery):
    accession: str = Field(description="An identifier, a name or a synonym.")
    minSupport: float = Field(0, ge=0, le=1, description="Follow only the links with this much support.")


def answer_routes(source: Source) -> APIRouter:
    router = APIRouter(prefix="/api", tags=["Runs, ancestry and conflicts"])

    def answer(query: VersionQuery, question: Callable[[Graph, Version], pd.DataFrame]) -> JSONResponse:
        return page(query, *source.ask(query.selection, question))

    def page(query: Paged, version: Version, rows: pd.DataFrame) -> JSONResponse:
        notice = "support" in rows and support_notice(
            source.graph(), version.collection, version.run, accepted=version.accepted
        )
        about = {**asdict(version), "basis": caveat(version.accepted, source.markers(version))}
        return _page(query, about, rows, " ".join(text for text in (notice, source.notice(version)) if text))

    @router.get("/runs")
    def runs(query: Annotated[RunsQuery, Query()]) -> JSONResponse:
        """The stored runs and their thresholds, oldest first."""
        return _page(query, {}, source.runs(query.collection))

    @router.get("/run")
    def run(query: Annotated[InVersion, Query()]) -> JSONResponse:
        """How a run was made, and what each of its thresholds holds."""

        def describe(graph: Graph, version: Version) -> pd.DataFrame:
            return pd.DataFrame([cypher.describe_run(graph, version.run, collection=version.collection)])

        return JSONResponse(plain_rows(source.ask(query.selection, describe)[1])[0])

    @router.get("/parentage")
    def parentage(query: Annotated[VersionQuery, Query()]) -> JSONResponse:
        """Each accession's parents, or the plant on which it arose as a sport, with mu and support."""
        pedigree = source.pedigree(query.selection)
        return page(query, pedigree.version, pedigree.parentage_frame())

    @router.get("/ancestors")
    def ancestors(query: Annotated[AccessionQuery, Query()]) -> JSONResponse:
        """Each ancestor of an accession, at its nearest generation."""
        return answer(query, partial(cypher.ancestors, accession=query.accession, min_support=query.minSupport))

    @router.get("/descendants")
    def descendants(query: Annotated[AccessionQuery, Query()]) -> JSONResponse:
        """Each descendant of an accession, at its nearest generation."""
        return answer(query, partial(cypher.descendants, accession=query.accession, min_support=query.minSupport))

    @router.get("/founders")
    def founders(query: Annotated[VersionQuery, Query()]) -> JSONResponse:
        """The accessions that have no parent, and why."""
        return answer(query, cypher.founders)

    @router.get("/conflicts")
    def conflicts(query: Annotated[VersionQuery, Query()]) -> JSONResponse:
        """Each historical record's verdict and any decision on it. Open cases and strong refutations come first."""
        return answer(query, stored_conflicts)

    return router


def _page(query: Paged, about: dict[str, object], rows: pd.DataFrame, notice: str = "") -> JSONResponse:
    numbers, pagination = query.cut(range(len(rows)))
    if notice:
        about["notice"] = notice
    return JSONResponse({**about, "pagination": pagination, "data": plain_rows(rows.iloc[list(numbers)])})
