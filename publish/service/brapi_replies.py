"""BrAPI's envelope, with the warnings that go in it."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from fastapi.responses import JSONResponse
from pydantic import BaseModel, ConfigDict

from kinband.cypher.pedigree import Pedigree, caveat
from kinband.cypher.transaction import Row
from kinband.engine.reporting import listed
from kinband.publish.service.parameters import LARGEST_PAGE, Paged

T = TypeVar("T")


class Lenient(BaseModel):
    # BrAPI clients send parameters of other versions, so these get a warning and not a refusal.
    model_config = ConfigDict(extra="allow")


class Listing(Paged, Lenient):
    model_config = Lenient.model_config


def reply(
    result: Row,
    query: Lenient,
    pedigree: Pedigree | None = None,
    pagination: Row | None = None,
    warnings: Sequence[str] = (),
) -> JSONResponse:
    if query.model_extra:
        warnings = [*warnings, f"These parameters are unknown, and were ignored: {listed(query.model_extra)}."]
    status = [{"messageType": "WARNING", "message": warning} for warning in warnings if warning]
    if pedigree:
        status.append(
            {
                "messageType": "INFO",
                "message": f"From {pedigree.version}. {caveat(pedigree.version.accepted, pedigree.markers)}",
            }
        )
    single = {"currentPage": 0, "pageSize": 1, "totalCount": 1, "totalPages": 1}
    metadata = {"datafiles": [], "status": status, "pagination": pagination or single}
    return JSONResponse({"metadata": metadata, "result": result})


def page_reply(
    query: Listing,
    rows: Sequence[T],
    show: Callable[[Sequence[T]], Iterable[object]] = iter,
    pedigree: Pedigree | None = None,
    warnings: Sequence[str] = (),
    **beside: str,
) -> JSONResponse:
    page, pagination = query.cut(rows)
    capped = [f"pageSize is at most {LARGEST_PAGE}."] * (query.pageSize > LARGEST_PAGE)
    return reply({"data": list(show(page)), **beside}, query, pedigree, pagination, [*capped, *warnings])
