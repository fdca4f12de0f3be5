"""Which address does what, and how answers and errors travel."""

import json
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any
from urllib.parse import quote

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, Response
from starlette.routing import Route

from segmenter.app import correcting, starting, taking, uploads
from segmenter.app.access import CODE_FOLDERS
from segmenter.app.asked import Asked
from segmenter.app.documents import ChangedElsewhereError
from segmenter.app.workplace import Workplace
from segmenter.errors import SegmenterError

Answer = Callable[[Workplace, Asked], Any]
Endpoint = Callable[[Request], Awaitable[Response]]

_READING: list[Answer] = [
    starting.recordings, starting.transcript, starting.work,
    correcting.labels, correcting.revision, correcting.samples, correcting.peaks, correcting.tracks,
    taking.download,
]  # fmt: skip
_ACTING: list[Answer] = [
    starting.rows, starting.example, starting.start, starting.cancel,
    correcting.edit, correcting.mark, correcting.warm_up,
    taking.check, taking.results,
]  # fmt: skip
_STATUSES = {ChangedElsewhereError: 409, uploads.ExistsError: 409, uploads.TooLargeError: 413}
_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}  # Windows guesses them wrong
_PACKAGE = Path(__file__).parents[1]
_LARGEST_REQUEST = 16 << 20  # bytes; the names of 100,000 recordings


def application(place: Workplace) -> Starlette:
    async def upload(request: Request) -> Response:
        asked = Asked(dict(request.query_params))
        size = int(request.headers.get("content-length", 0))
        said = await uploads.receive(
            place.folder, asked.text("name"), request.stream(), size, asked.flag("replace")
        )
        return _json({"message": said})

    def refuse(_: Request, error: Exception) -> Response:
        message = place.folder.shortened(error)
        return _json({"error": message}, _STATUSES.get(type(error), 400))  # type: ignore[arg-type]

    code = [
        path for folder in CODE_FOLDERS for path in (_PACKAGE / folder).iterdir() if path.suffix in _TYPES
    ]
    routes = [
        Route("/", _file(_PACKAGE / "app/page/index.html", "text/html")),
        *(
            Route(f"/{path.relative_to(_PACKAGE).as_posix()}", _file(path, _TYPES[path.suffix]))
            for path in code
        ),
        *(Route(f"/api/{answer.__name__}", _endpoint(place, answer)) for answer in _READING),
        *(Route(f"/api/{answer.__name__}", _endpoint(place, answer), methods=["POST"]) for answer in _ACTING),
        Route("/api/upload", upload, methods=["PUT"]),
    ]
    return Starlette(
        routes=routes, exception_handlers=dict.fromkeys((SegmenterError, OSError, ClientDisconnect), refuse)
    )


def _file(path: Path, media_type: str) -> Endpoint:
    async def send(_: Request) -> Response:
        return FileResponse(path, media_type=media_type)

    return send


def _endpoint(place: Workplace, answer: Answer) -> Endpoint:
    async def respond(request: Request) -> Response:
        values = await _body(request) if request.method == "POST" else dict(request.query_params)
        return await run_in_threadpool(lambda: _response(answer(place, Asked(values))))

    return respond


async def _body(request: Request) -> Any:
    content = bytearray()
    async for part in request.stream():
        content += part
        if len(content) > _LARGEST_REQUEST:
            raise uploads.TooLargeError("the request is too large")
    try:
        return json.loads(content)
    except (ValueError, RecursionError) as error:
        raise SegmenterError("the request is not JSON") from error


def _response(result: Any) -> Response:
    if isinstance(result, taking.Download):
        saved_as = f"attachment; filename*=UTF-8''{quote(result.name, safe='', errors='replace')}"
        return Response(result.content, 200, {"Content-Disposition": saved_as}, "application/octet-stream")
    return (
        Response(result, media_type="application/octet-stream")
        if isinstance(result, bytes)
        else _json(result)
    )


def _json(content: Any, status: int = 200) -> Response:
    return Response(json.dumps(content, separators=(",", ":")), status, media_type="application/json")
