"""The web application: its routes, the headers of every response, and how it refuses."""

import logging

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import HTMLResponse, JSONResponse, Response
from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from contest.base.errors import ContestError
from contest.server.api_routes import api_routes
from contest.server.desk import Desk, Refusal
from contest.server.page_routes import page_routes
from contest.server.rendering import render, script, style_sheet
from contest.views.plain import printable

log = logging.getLogger(__name__)

_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; connect-src 'self'; "
    "style-src 'self' 'unsafe-inline'; img-src data:; form-action 'self'; base-uri 'none'; "
    "frame-ancestors 'none'",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def _with_headers(app: ASGIApp) -> ASGIApp:
    async def wrapped(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        await app(scope, receive, send_with_headers)

    return wrapped


def _as_refusal(error: Exception) -> Refusal:
    if isinstance(error, Refusal):
        return error
    if isinstance(error, HTTPException):
        return Refusal(error.status_code, f"{error.detail}.")
    if isinstance(error, ContestError | OSError):
        log.warning("could not answer a request: %s", error)
        return Refusal(
            503, "The server has a problem of its own. Nothing was taken; try again.", 10
        )
    return Refusal(400, "This request makes no sense here.")


def make_app(desk: Desk) -> ASGIApp:
    app = FastAPI(openapi_url=None, redirect_slashes=False)  # its own docs load from other hosts
    app.include_router(api_routes(desk))
    app.include_router(page_routes(desk))

    @app.get("/style.css")
    async def style() -> Response:
        return Response(
            style_sheet(), media_type="text/css", headers={"Cache-Control": "max-age=600"}
        )

    @app.get("/refresh.js")
    async def refresh() -> Response:
        return Response(
            script(), media_type="text/javascript", headers={"Cache-Control": "max-age=600"}
        )

    def refuse(request: Request, error: Exception) -> Response:
        refusal = _as_refusal(error)
        if request.url.path.startswith("/api/"):
            headers = refusal.headers | (
                {"WWW-Authenticate": "Bearer"} if refusal.status == 401 else {}
            )
            return JSONResponse({"error": printable(str(refusal))}, refusal.status, headers)
        html = render("refusal", desk, author=None, message=str(refusal), status=refusal.status)
        return HTMLResponse(html, refusal.status, refusal.headers)

    for kind in (
        Refusal,
        HTTPException,
        RequestValidationError,
        ClientDisconnect,
        ContestError,
        OSError,
    ):
        app.add_exception_handler(kind, refuse)
    return _with_headers(app)
