"""The BrAPI 2.1 routes."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import Annotated, Literal, TypeVar

from fastapi import APIRouter, Body, Path, Query, Request
from fastapi.responses import JSONResponse

from kinband.cypher import NotFoundError
from kinband.cypher.pedigree import Pedigree, Plant, caveat
from kinband.cypher.transaction import Row
from kinband.engine.errors import InputError, KinbandError
from kinband.publish.service import germplasm as objects
from kinband.publish.service.brapi_programs import program_routes, selection_of
from kinband.publish.service.brapi_queries import (
    Choice,
    GermplasmQuery,
    GermplasmSearch,
    OneQuery,
    PedigreeQuery,
    PedigreeSearch,
    Relatives,
    Search,
    matching,
)
from kinband.publish.service.brapi_replies import Lenient, page_reply, reply
from kinband.publish.service.brapi_searches import Searches
from kinband.publish.service.source import NoRunsError, Source

S = TypeVar("S", bound=Search)

PREFIX = "/brapi/v2"
CALLS = (
    *("serverinfo", "germplasm", "germplasm/{germplasmDbId}", "pedigree"),
    *(f"germplasm/{{germplasmDbId}}/{part}" for part in ("pedigree", "progeny", "mcpd")),
    *(f"search/{what}{results}" for what in ("germplasm", "pedigree") for results in ("", "/{searchResultsDbId}")),
    *("commoncropnames", "programs", "trials", "studies"),
)
MOST_SIBLINGS = 200_000

ContentType = Literal["application/json", "text/csv", "text/tsv", "application/flapjack"]
Identifier = Annotated[str, Path(description="The accession's identifier.")]

_UNPAGED = {"currentPage": 0, "pageSize": 0, "totalCount": 0, "totalPages": 0}
"""BrAPI.js looks for a list of rows in any reply that has a pageSize."""


class OnePedigreeQuery(OneQuery):
    includeSiblings: bool = False


def brapi_routes(source: Source) -> APIRouter:
    router = APIRouter(prefix=PREFIX, tags=["BrAPI 2.1"])

    @router.get("/serverinfo")
    async def serverinfo(contentType: ContentType | None = None, dataType: ContentType | None = None) -> JSONResponse:
        """The calls that this service answers."""
        json = "application/json"
        offer = {"versions": ["2.1"], "contentTypes": [json], "dataTypes": [json]}
        calls = [
            {"service": call, "methods": ["POST" if call.startswith("search") and "{" not in call else "GET"], **offer}
            for call in CALLS
            if (contentType or dataType or json) == json
        ]
        markers = "markers"
        # This call answers also while the database is down.
        with suppress(KinbandError):
            markers = source.markers()
        description = f"Pedigrees. {caveat(source.selection.accepted, markers)}"
        return reply({"serverName": "kinband", "serverDescription": description, "calls": calls}, Lenient())

    @router.get("/germplasm")
    def germplasm(query: Annotated[GermplasmQuery, Query()]) -> JSONResponse:
        """The accessions of a run, oldest first. Filters add up."""
        return _plants(source, query)

    @router.get("/pedigree")
    def pedigree_nodes(query: Annotated[PedigreeQuery, Query()]) -> JSONResponse:
        """Accessions with their parents and progeny. FEMALE and MALE are arbitrary, and CLONAL marks a sport."""
        return _plants(source, query)

    @router.get("/pedigree/")
    def pedigree_for_viewers(query: Annotated[PedigreeQuery, Query()]) -> JSONResponse:
        """As BrAPI.js asks for it. A selfed parent is both FEMALE and MALE, and a sport's source also FEMALE."""
        return _plants(source, query, sexed=True)

    for more in (_plant_routes, _search_routes, program_routes):
        router.include_router(more(source))
    return router


def _plant_routes(source: Source) -> APIRouter:
    router = APIRouter()

    def one(pedigree: Pedigree, id_: str, query: OneQuery, show: Callable[[Pedigree, Plant], Row]) -> JSONResponse:
        if id_ not in pedigree.plants:
            raise NotFoundError(f"There is no germplasm {id_!r} in {pedigree.version}.")
        pagination = None if show is objects.germplasm else _UNPAGED
        return reply(
            show(pedigree, pedigree.plants[id_]), query, pedigree, pagination, [source.notice(pedigree.version)]
        )

    def part(request: Request, id_: str, query: OneQuery, show: Callable[[Pedigree, Plant], Row]) -> JSONResponse:
        """The path is decoded before it is routed, so its end may be that of an identifier such as `1%2Fprogeny`."""
        pedigree = source.pedigree(query.selection)
        end, plants = "/" + request.scope["path"].rpartition("/")[2], pedigree.plants
        if id_ + end in plants and not (id_ in plants and request.scope["raw_path"].endswith(end.encode())):
            return one(pedigree, id_ + end, query, objects.germplasm)
        return one(pedigree, id_, query, show)

    @router.get("/germplasm/{germplasmDbId:path}/pedigree")
    def one_pedigree(
        request: Request, germplasmDbId: Identifier, query: Annotated[OnePedigreeQuery, Query()]
    ) -> JSONResponse:
        """One accession's parents. A selfed parent is both FEMALE and MALE, and a sport's source also FEMALE."""
        return part(request, germplasmDbId, query, partial(objects.parents_node, siblings=query.includeSiblings))

    @router.get("/germplasm/{germplasmDbId:path}/progeny")
    def one_progeny(request: Request, germplasmDbId: Identifier, query: Annotated[OneQuery, Query()]) -> JSONResponse:
        """One accession's seedlings and sports."""
        return part(request, germplasmDbId, query, objects.progeny_node)

    @router.get("/germplasm/{germplasmDbId:path}/mcpd")
    def one_passport(request: Request, germplasmDbId: Identifier, query: Annotated[OneQuery, Query()]) -> JSONResponse:
        """One accession's multi-crop passport descriptors."""
        return part(request, germplasmDbId, query, objects.passport)

    @router.get("/germplasm/{germplasmDbId:path}")
    def one_germplasm(germplasmDbId: Identifier, query: Annotated[OneQuery, Query()]) -> JSONResponse:
        """One accession."""
        return one(source.pedigree(query.selection), germplasmDbId, query, objects.germplasm)

    return router


def _search_routes(source: Source) -> APIRouter:
    router = APIRouter(prefix="/search")
    germplasm, pedigrees = Searches[GermplasmSearch](), Searches[PedigreeSearch]()

    def post(kept: Searches[S], search: S, request: Request, query: Choice) -> JSONResponse:
        # Some clients read the rows at once, and BrAPI.js always fetches them by the search's identifier.
        search = _overridden(search, request, query)
        return _plants(source, search, key=kept.keep(search))

    @router.post("/germplasm")
    def search_germplasm(
        request: Request,
        query: Annotated[Choice, Query()],
        search: Annotated[GermplasmSearch | None, Body()] = None,
    ) -> JSONResponse:
        """The accessions that fit every list in the body, and a searchResultsDbId."""
        return post(germplasm, search or GermplasmSearch.model_validate({}), request, query)

    @router.get("/germplasm/{searchResultsDbId}")
    def germplasm_found(request: Request, searchResultsDbId: str, query: Annotated[Choice, Query()]) -> JSONResponse:
        """A page of a search's accessions."""
        return _plants(source, _overridden(germplasm.find(searchResultsDbId), request, query))

    @router.post("/pedigree")
    def search_pedigree(
        request: Request,
        query: Annotated[Choice, Query()],
        search: Annotated[PedigreeSearch | None, Body()] = None,
    ) -> JSONResponse:
        """The same with parents and progeny."""
        return post(pedigrees, search or PedigreeSearch.model_validate({}), request, query)

    @router.get("/pedigree/{searchResultsDbId}")
    def pedigree_found(request: Request, searchResultsDbId: str, query: Annotated[Choice, Query()]) -> JSONResponse:
        """A page of a search's pedigree."""
        return _plants(source, _overridden(pedigrees.find(searchResultsDbId), request, query))

    return router


def _overridden(search: S, request: Request, query: Choice) -> S:
    """By what the query string gives. FastAPI marks its defaults as given too."""
    return search.model_copy(update={name: value for name, value in query if name in request.query_params})


def _plants(source: Source, query: Choice, *, sexed: bool = False, key: str = "") -> JSONResponse:
    beside = {"searchResultsDbId": key} if key else {}
    try:
        pedigree = source.pedigree(selection_of(source, query))
    except NoRunsError as nothing:
        return page_reply(query, [], iter, None, [str(nothing)], **beside)

    def show(page: Sequence[Plant]) -> Iterable[Row]:
        if isinstance(query, Relatives):
            return _nodes(pedigree, page, query, sexed)
        return (objects.germplasm(pedigree, plant) for plant in page)

    return page_reply(query, matching(pedigree, query), show, pedigree, [source.notice(pedigree.version)], **beside)


def _nodes(pedigree: Pedigree, page: Sequence[Plant], query: Relatives, sexed: bool) -> Iterable[Row]:
    siblings = 0
    for plant in page:
        node = objects.pedigree_node(
            pedigree,
            plant,
            parents=query.includeParents,
            progeny=query.includeProgeny,
            siblings=query.includeSiblings,
            sexed=sexed,
        )
        siblings += len(node.get("siblings", ()))
        if siblings > MOST_SIBLINGS:
            raise InputError(f"This page would list more than {MOST_SIBLINGS:,} siblings. Ask for a smaller pageSize.")
        yield node
