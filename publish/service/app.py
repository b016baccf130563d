"""The web application: its routes, its pages, and kinband's errors as HTTP statuses."""

import re
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path
from typing import Annotated, Any

import jinja2
from fastapi import APIRouter, FastAPI, Query, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import HTMLResponse, JSONResponse, RedirectResponse
from starlette.exceptions import HTTPException

from kinband.cypher import GraphUnavailableError, NotFoundError
from kinband.cypher.pedigree import caveat
from kinband.engine.errors import InputError, KinbandError
from kinband.engine.reporting import SILENT, Reporter
from kinband.publish.report.libraries import LibrariesMissingError
from kinband.publish.service.access import check_token
from kinband.publish.service.answers import answer_routes
from kinband.publish.service.brapi import brapi_routes
from kinband.publish.service.guard import HEALTH, RETRY_LATER, Guard, refusal
from kinband.publish.service.origins import checked_origin
from kinband.publish.service.parameters import InVersion
from kinband.publish.service.source import Source

TIMEOUT = 30.0

_JSON: dict[str, Any] = {"application/json": {}}
_REFUSALS: dict[int | str, dict[str, Any]] = {
    "4XX": {
        "description": "400 a bad parameter, 401 no token, 403 a foreign host, 404 no such thing.",
        "content": _JSON,
    },
    503: {"description": "Neo4j is down or took too long, or a download failed. Try again later.", "content": _JSON},
}


def create_app(
    source: Source,
    *,
    token: str | None = None,
    loopback: bool = True,
    timeout: float = TIMEOUT,
    allow_origin: str | Iterable[str] = (),
    reporter: Reporter = SILENT,
) -> FastAPI:
    """An ASGI application. With `loopback` it answers only to this computer's names; without, it needs a `token`.

    Web pages of the origins in `allow_origin` may call it from a browser.
    """
    origins = set(map(checked_origin, [allow_origin] if isinstance(allow_origin, str) else allow_origin))
    if token is not None or not loopback:
        check_token(token or "")
    app = FastAPI(
        title="kinband",
        version=version("kinband"),
        description=f"Read-only pedigrees. {caveat(source.selection.accepted, 'markers')}",
        # FastAPI's own pages load their scripts from another site.
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        responses=_REFUSALS,
    )
    for router in (_page_routes(source), brapi_routes(source), answer_routes(source)):
        app.include_router(router)
    _explain_errors(app, reporter)
    app.add_middleware(Guard, token=token, loopback=loopback, timeout=timeout, origins=origins)
    if token:
        schema = app.openapi()
        schema.setdefault("components", {})["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
        schema["security"] = [{"token": []}]
        schema["paths"][HEALTH]["get"]["security"] = []
    return app


def _page_routes(source: Source) -> APIRouter:
    router = APIRouter(tags=["The report and the service"])
    templates = jinja2.Environment(loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True)

    @router.get("/report", response_class=HTMLResponse)
    def report(query: Annotated[InVersion, Query()]) -> HTMLResponse:
        """A version's report, as one web page."""
        return HTMLResponse(source.report(query.selection))

    @router.get(HEALTH)
    def health() -> JSONResponse:
        """200 while Neo4j answers, and 503 while it does not. It needs no token."""
        source.graph()
        return JSONResponse({"status": "ok"})

    @router.get("/docs", include_in_schema=False)
    async def docs(request: Request) -> HTMLResponse:
        return HTMLResponse(templates.get_template("docs.html").render(api=request.app.openapi()))

    @router.get("/", include_in_schema=False)
    async def home() -> RedirectResponse:
        return RedirectResponse("docs")

    return router


def _explain_errors(app: FastAPI, reporter: Reporter) -> None:
    told: set[str] = set()

    @app.exception_handler(RequestValidationError)
    async def invalid(request: Request, error: RequestValidationError) -> Response:
        problems = [
            f"{problem['loc'][-1]}: {'No such parameter' if problem['type'] == 'extra_forbidden' else problem['msg']}."
            for problem in error.errors()
        ]
        return refusal(request.scope, 400, " ".join(problems))

    @app.exception_handler(HTTPException)
    async def no_route(request: Request, error: HTTPException) -> Response:
        message = f"{error.detail}. This service is read-only, and /docs lists its routes."
        return refusal(request.scope, error.status_code, message, error.headers)

    @app.exception_handler(InputError)
    async def refused(request: Request, error: InputError) -> Response:
        message = re.sub(r"with --(collection|run)\b", r"with the parameter \1", str(error))
        return refusal(request.scope, 404 if isinstance(error, NotFoundError) else 400, message)

    @app.exception_handler(KinbandError)
    async def unavailable(request: Request, error: KinbandError) -> Response:
        # The reason names addresses and folders, so it goes to the keeper of the service and not to its callers.
        if str(error) not in told:
            told.clear()
            told.add(str(error))
            reporter.warn(str(error))
        if isinstance(error, LibrariesMissingError):
            message = "The service could not download the report's libraries. Its log tells its keeper what to do."
            return refusal(request.scope, 503, message, RETRY_LATER)
        state = "is not answering" if isinstance(error, GraphUnavailableError) else "cannot answer this at present"
        return refusal(request.scope, 503, f"The database {state}. Try again later.", RETRY_LATER)
