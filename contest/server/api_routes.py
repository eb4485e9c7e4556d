"""The API. It takes a token only as `Authorization: Bearer`, which no other site can send."""

import time
from typing import Any

from fastapi import APIRouter, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse

from contest.server.desk import Desk, Refusal
from contest.server.records import Author


def declared_size(request: Request) -> int:
    """The HTTP server reads no more than this."""
    length = request.headers.get("content-length", "")
    if not length.isdecimal() or "transfer-encoding" in request.headers:
        raise Refusal(411, "An upload must say how long it is.")
    return int(length)


def api_routes(desk: Desk) -> APIRouter:
    router = APIRouter(prefix="/api")

    def author_of(request: Request) -> Author:
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        return desk.author_with(token.strip() if scheme.lower() == "bearer" else None)

    @router.get("/leaderboard")
    def leaderboard(request: Request) -> JSONResponse:
        return JSONResponse(desk.leaderboard(author_of(request)))

    @router.get("/me")
    def me(request: Request) -> dict[str, Any]:
        author, config = author_of(request), desk.config.serve
        left = desk.quota_left(author)
        return {"name": author.name, "quota_left": left, "max_upload": int(config.max_upload)}

    @router.get("/submissions")
    def submissions(request: Request) -> list[dict[str, Any]]:
        author = author_of(request)
        return [
            desk.described(author, each, in_full=False)
            for each in desk.records.submissions_of(author.name)
        ]

    @router.get("/submissions/{number}")
    def submission(request: Request, number: int) -> dict[str, Any]:
        author = author_of(request)
        return desk.described(author, desk.submission(author, number), in_full=True)

    @router.post("/submissions", status_code=201)
    async def submit(request: Request, name: str = "") -> dict[str, Any]:
        author = await run_in_threadpool(author_of, request)
        await run_in_threadpool(desk.admit_upload, author, declared_size(request))
        content = await request.body()
        accepted = await desk.in_turn(desk.accept, author, name, content, time.time())
        return await run_in_threadpool(desk.described, author, accepted, in_full=False)

    return router
