"""What surrounds every request: the checks on its caller, its time limit, and refusals as JSON."""

import asyncio
from collections.abc import Container, Mapping
from dataclasses import dataclass

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import JSONResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from kinband.publish.service.access import names_this_computer, presents
from kinband.publish.service.origins import is_preflight, preflight_headers

HEALTH = "/health"
RETRY_LATER = {"Retry-After": "5"}
LARGEST_BODY = 500_000

_ALWAYS = {"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff", "X-Frame-Options": "DENY"}


def refusal(scope: Scope, status: int, message: str, headers: Mapping[str, str] | None = None) -> Response:
    """BrAPI defines an error as a JSON string."""
    return JSONResponse(message if scope["path"].startswith("/brapi/") else {"detail": message}, status, headers)


@dataclass
class Guard:
    app: ASGIApp
    token: str | None
    loopback: bool
    timeout: float
    origins: Container[str] = ()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        begun = asyncio.Event()
        origin = Headers(scope=scope).get("origin", "")
        shared = {"Access-Control-Allow-Origin": origin, "Vary": "Origin"} if origin in self.origins else {}

        async def reply(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_ALWAYS | shared)
                begun.set()
            await send(message)

        # Neo4j's own time limit is no help when Neo4j has frozen, or when a reply takes many queries.
        answering = asyncio.ensure_future((self._own_reply(scope) or self.app)(scope, _limited(receive), reply))
        await asyncio.wait([answering], timeout=self.timeout)
        if answering.done() or begun.is_set():
            await answering
            return
        # A cancelled route still waits for its thread, so the refusal goes first.
        answering.cancel()
        late = f"There was no answer within {self.timeout:g} seconds. Try again later."
        await refusal(scope, 503, late, RETRY_LATER)(scope, receive, reply)
        await asyncio.wait([answering])

    def _own_reply(self, scope: Scope) -> Response | None:
        headers = Headers(scope=scope)
        if self.loopback and not names_this_computer(headers.get("host", "")):
            return refusal(scope, 403, "This service answers only to localhost or a loopback address.")
        # A browser sends no token with a preflight.
        if headers.get("origin", "") in self.origins and is_preflight(scope["method"], headers):
            return Response(status_code=204, headers=preflight_headers(headers))
        if self.token and scope["path"] != HEALTH and not presents(self.token, headers.get("authorization", "")):
            message = "Send the header `Authorization: Bearer TOKEN`. In a web browser, give the token as the password."
            response = refusal(scope, 401, message, {"WWW-Authenticate": 'Bearer realm="kinband"'})
            response.headers.append("WWW-Authenticate", 'Basic realm="kinband"')
            return response
        return None


def _limited(receive: Receive) -> Receive:
    size = 0

    async def limited() -> Message:
        nonlocal size
        message = await receive()
        if (size := size + len(message.get("body", b""))) > LARGEST_BODY:
            raise HTTPException(413, f"A search may have {LARGEST_BODY:,} bytes")
        return message

    return limited
