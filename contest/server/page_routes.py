"""The pages. A private link leaves its token in a cookie, and is then gone from the address."""

import hmac
import time
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlsplit

from fastapi import APIRouter, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import FileResponse, HTMLResponse, RedirectResponse, Response
from markupsafe import Markup
from starlette.datastructures import UploadFile

from contest.base.files import BUNDLED, sha256
from contest.server.api_routes import declared_size
from contest.server.desk import UPLOADS_PER_MINUTE, Desk, Refusal
from contest.server.files import published_path
from contest.server.records import Author
from contest.server.rendering import render

COOKIE = "contest_token"
COOKIE_SECONDS = 180 * 24 * 3600
FORM_BYTES = 2048  # what a form adds to its file

_STARTER = {
    "starter.c": "entrants/template/starter.c",
    "cnf.h": "harness/cnf.h",
    "sat.h": "harness/sat.h",
}


def _form_secret(request: Request) -> str:
    """Only a page of ours can know it, since no script can read the cookie."""
    return hmac.new(request.cookies.get(COOKIE, "").encode(), b"form", "sha256").hexdigest()


def _require_own_site(request: Request, desk: Desk) -> None:
    origin = urlsplit(request.headers.get("origin", "")).netloc  # "null" has none
    hosts = ("", request.headers.get("host"), urlsplit(desk.config.serve.url or "").netloc)
    if request.headers.get("sec-fetch-site", "same-origin") != "same-origin" or origin not in hosts:
        raise Refusal(403, "This request came from another site.")


def _require_own_form(request: Request, secret: object) -> None:
    if not hmac.compare_digest(
        str(secret).encode(errors="replace"), _form_secret(request).encode()
    ):
        raise Refusal(403, "This form is not from your present visit; load the page again.")


def _download(content: bytes, name: str) -> Response:
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name)}"}
    return Response(content, media_type="application/octet-stream", headers=headers)


def page_routes(desk: Desk) -> APIRouter:
    router = APIRouter()

    def author_of(request: Request) -> Author:
        return desk.author_with(request.cookies.get(COOKIE))

    def page(request: Request, author: Author, name: str, **values: Any) -> Response:
        """An open page asks every few seconds, and is mostly told that nothing has changed."""
        html = render(
            name, desk, author=author, form_secret=_form_secret(request), **values
        ).encode(errors="replace")
        headers = {"ETag": f'"{sha256(html)[:32]}"'}
        if request.headers.get("if-none-match") == headers["ETag"]:
            return Response(status_code=304, headers=headers)
        return HTMLResponse(html, headers=headers)

    @router.get("/join/{token}")
    def join(request: Request, token: str) -> Response:
        desk.author_with(token)
        response = RedirectResponse("/", 303)
        secure = request.url.scheme == "https" or (desk.config.serve.url or "").startswith("https")
        response.set_cookie(
            COOKIE, token, COOKIE_SECONDS, httponly=True, samesite="lax", secure=secure
        )
        return response

    @router.get("/")
    def home(request: Request) -> Response:
        author = author_of(request)
        own = desk.records.submissions_of(author.name)
        return page(
            request,
            author,
            "home",
            submissions=[desk.described(author, each, in_full=each is own[0]) for each in own],
            quota_left=desk.quota_left(author),
        )

    @router.get("/rules")
    def rules(request: Request) -> Response:
        return page(request, author_of(request), "rules", uploads_per_minute=UPLOADS_PER_MINUTE)

    @router.get("/board")
    def board(request: Request) -> Response:
        author = author_of(request)
        return page(
            request,
            author,
            "board",
            boards=[(name, Markup(html)) for name, html in desk.board()["html"]],
        )

    @router.get("/results")
    def results(request: Request) -> Response:
        author_of(request)
        if not desk.is_published:
            raise Refusal(404, "The organiser has not published the results yet.")
        # The page has a stricter policy of its own, which names its scripts by their hashes.
        return FileResponse(
            published_path(desk.folder),
            headers={"Content-Security-Policy": "frame-ancestors 'none'"},
        )

    @router.get("/starter/{name}")
    def starter(request: Request, name: str) -> Response:
        author_of(request)
        if name not in _STARTER:
            raise Refusal(404, "There is no such file.")
        own: Path = desk.folder / name
        return _download((own if own.is_file() else BUNDLED / _STARTER[name]).read_bytes(), name)

    @router.post("/submissions")
    async def upload(request: Request) -> Response:
        author = await run_in_threadpool(author_of, request)
        _require_own_site(request, desk)
        await run_in_threadpool(desk.admit_upload, author, declared_size(request) - FORM_BYTES)
        async with request.form(max_files=1, max_fields=2) as form:
            arrived_at, file = time.time(), form.get("file")
            _require_own_form(request, form.get("secret"))
            if not isinstance(file, UploadFile) or not file.filename:
                raise Refusal(400, "Choose a file first.")
            await desk.in_turn(desk.accept, author, file.filename, await file.read(), arrived_at)
        return RedirectResponse("/", 303)

    @router.get("/submissions/{number}")
    def submission(request: Request, number: int) -> Response:
        author = author_of(request)
        described = desk.described(author, desk.submission(author, number), in_full=True)
        return page(request, author, "submission", submission=described)

    @router.get("/submissions/{number}/file")
    def file(request: Request, number: int) -> Response:
        own = desk.submission(author_of(request), number)
        return _download(desk.records.content(own), own.file_name)

    @router.get("/submissions/{number}/formulas/{finding}")
    def formulas(request: Request, number: int, finding: int) -> Response:
        check = desk.records.check_of(desk.submission(author_of(request), number))
        if not check or finding not in range(len(check["findings"])):
            raise Refusal(404, "There is no such finding.")
        return _download(check["findings"][finding]["formulas"].encode(), "formulas.txt")

    @router.post("/submissions/{number}/choose")
    async def choose(request: Request, number: int) -> Response:
        author = await run_in_threadpool(author_of, request)
        _require_own_site(request, desk)
        if declared_size(request) > FORM_BYTES:
            raise Refusal(413, "This form is too long.")
        _require_own_form(request, (await request.form(max_files=0)).get("secret"))
        await desk.in_turn(desk.choose, author, number)
        return RedirectResponse("/", 303)

    return router
