"""The page, and the requests that it makes."""

import mimetypes
import os
import traceback
from collections.abc import Awaitable, Callable
from functools import partial
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import TypeVar

from pydantic import Field, ValidationError
from pydantic_core import to_json
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Mount, Route

from plotplan.editor import answers
from plotplan.editor.answers import Json
from plotplan.editor.edits import Edit, Move
from plotplan.editor.pin_keys import pin_keys, pinned_plant
from plotplan.editor.session import ConflictError, Session
from plotplan.editor.state import Selection
from plotplan.errors import InputError, PlotplanError
from plotplan.plant.records.quantities import Record
from plotplan.report.html import viewer
from plotplan.results.folder import Folder

Body = TypeVar("Body", bound=Record)
MOST_BYTES = 2**21  # of a request
JSON = "application/json"
SCRIPTS = (
    "link.js",
    "notices.js",
    "costs.js",
    "overlay.js",
    "rules.js",
    "drag.js",
    "tools.js",
    "dialogs.js",
    "editor.js",
)


class _Asking(Record):
    view: str | None = None
    """The key of the viewer's data that the page has."""


class _Poll(_Asking):
    version: int | None = None


class _Change(_Asking):
    revision: int


class _Editing(_Change):
    edit: Edit


class _Dragging(_Change):
    edit: Move


class _Selecting(_Asking):
    selection: Selection


class _Solving(_Change):
    selection: Selection = Selection()
    seconds: float = Field(gt=0, le=3600)


class _Saving(_Change):
    note: str = Field("", max_length=10_000)


def app_of(session: Session, token: str) -> Starlette:
    def changing(change: Callable[[Body], object]) -> Callable[[Body], Json]:
        def answer(body: Body) -> Json:
            change(body)
            return answers.of_session(session, getattr(body, "view", None))

        return answer

    def poll(body: _Poll) -> Json | None:
        is_known = body.version == session.version and not session.solving
        return None if is_known else answers.of_session(session, body.view)

    def select(body: _Selecting) -> Json | None:
        return answers.of_selection(session.shown.now, body.selection) if body.selection else None

    own, theirs = files(__package__) / "page", files("plotplan.report.html")
    scripts = [*(theirs / name for name in viewer.SCRIPTS), *(own / name for name in SCRIPTS)]
    routes = [
        _file("/", "text/html", own / "editor.html"),
        _file("/editor.js", "text/javascript", *scripts),
        _file("/editor.css", "text/css", *(theirs / name for name in viewer.STYLES), own / "editor.css"),
        _call("/state", _Poll, poll),
        _call("/selection", _Selecting, select),
        _call("/drag", _Dragging, lambda body: answers.of_drag(session.at(body.revision), body.edit)),
        _call("/pins", _Asking, lambda _: {"keys": pin_keys(session.plant, session.shown.now)}),
        _call("/plant", _Asking, lambda _: {"text": pinned_plant(session.plant, session.shown.now)}),
        Route("/reports/{run_id}/{name}", partial(_of_a_report, Folder(session.out))),
        _call("/edit", _Editing, changing(lambda body: session.edit(body.revision, body.edit))),
        _call("/undo", _Change, changing(lambda body: session.step(body.revision, -1))),
        _call("/redo", _Change, changing(lambda body: session.step(body.revision, 1))),
        _call("/solve", _Solving, changing(lambda body: session.solve(body.revision, body.selection, body.seconds))),
        _call("/stop", _Asking, changing(lambda _: session.stop())),
        _call("/save", _Saving, changing(lambda body: session.save(body.revision, body.note))),
    ]
    return Starlette(routes=[Mount(f"/{token}", routes=routes)])


def _file(path: str, media_type: str, *parts: Traversable) -> Route:
    def read(request: Request) -> Response:
        return Response("\n".join(part.read_text(encoding="utf-8") for part in parts), media_type=media_type)

    return Route(path, read)


def _of_a_report(folder: Folder, request: Request) -> Response:
    """A page may not link to a file on the disk. The report has a policy of its own, which names its one script."""
    try:
        content = folder.report_file(**request.path_params)
    except PlotplanError as error:
        return PlainTextResponse(str(error), 404)
    name = request.path_params["name"]
    headers = {"Content-Security-Policy": "frame-ancestors 'none'"} if name == "report.html" else {}
    return Response(content, headers=headers, media_type=mimetypes.guess_type(name)[0] or "application/octet-stream")


def _call(path: str, model: type[Body], answer: Callable[[Body], Json | None]) -> Route:
    return Route(path, _endpoint(model, answer), methods=["POST"])


def _endpoint(model: type[Body], answer: Callable[[Body], Json | None]) -> Callable[[Request], Awaitable[Response]]:
    def respond(content: bytes) -> Response:
        try:
            body = model.model_validate_json(content)
        except ValidationError as error:
            faults = (f"{'.'.join(map(str, each['loc'])) or 'the request'}: {each['msg']}" for each in error.errors())
            return _refusal(400, next(faults))
        try:
            return Response(to_json(answer(body), inf_nan_mode="null"), media_type=JSON)
        except PlotplanError as error:
            status = 409 if isinstance(error, ConflictError) else 422 if isinstance(error, InputError) else 500
            return _refusal(status, str(error))
        except Exception as error:
            if os.environ.get("PLOTPLAN_DEBUG"):
                traceback.print_exc()
            return _refusal(500, f"plotplan failed: {type(error).__name__}: {error}. PLOTPLAN_DEBUG=1 shows where.")

    async def endpoint(request: Request) -> Response:
        try:
            return await run_in_threadpool(respond, await _content(request))
        except HTTPException as error:
            return _refusal(error.status_code, error.detail)

    return endpoint


async def _content(request: Request) -> bytes:
    # No form on another site can send this type.
    if request.headers.get("content-type", "").partition(";")[0].strip() != JSON:
        raise HTTPException(415, f"The request must be {JSON}.")
    content = bytearray()
    try:
        async for chunk in request.stream():
            content += chunk
            if len(content) > MOST_BYTES:
                raise HTTPException(413, "The request is too large.")
    except ClientDisconnect:
        raise HTTPException(400, "The request was cut short.") from None
    return bytes(content)


def _refusal(status: int, words: str) -> Response:
    return Response(to_json({"error": words}), status, media_type=JSON)
