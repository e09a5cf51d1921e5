"""The page that runs a whole study."""

import json
import threading
from collections.abc import Callable
from pathlib import Path

from pydantic import ConfigDict, ValidationError, validate_call
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from holdshort.files.arguments import PathLike
from holdshort.lab.launcher import mend_launcher
from holdshort.web import models, results, scrubbing, setup, subjects
from holdshort.web.design import routes as design
from holdshort.web.guard import FILES
from holdshort.web.plain import for_the_page, without_flags
from holdshort.web.server import Served, as_json, serve
from holdshort.web.study import Study
from holdshort_base.errors import InputError
from holdshort_base.parts.trust import console_study
from holdshort_base.schema import describe

# Each is served at /api/ITS_NAME. It takes the study, and then the query's or the body's keys as its arguments.
QUESTIONS = (
    setup.overview, setup.protocol, setup.traces, subjects.pulse, subjects.job, subjects.roster, subjects.preview,
    subjects.state, subjects.erasure, models.models, models.model_names, results.made, scrubbing.timeline,
    scrubbing.frame, design.forms, design.part_form, design.design, design.translations, design.picture,
    design.sample_size,
)  # fmt: skip
ACTIONS = (
    setup.begin, setup.choose, setup.edit, setup.check, setup.displays, setup.streams, setup.doctor, setup.rehearse,
    subjects.start, subjects.resume, subjects.control, subjects.note, subjects.exclude, subjects.include,
    subjects.amend, subjects.trust, subjects.withdraw,
    design.change, design.create, design.undo, design.translate, design.try_it,
    models.calibrate, models.use, results.report, results.export, results.verify, results.rescore, scrubbing.explain,
)  # fmt: skip
_AS_WRITTEN = (design.design, design.translations)  # They hold the study's own words, under any key.
_MOST_BYTES = 2_000_000


def console(
    study: PathLike = ".",
    *,
    port: int | None = None,
    on_start: Callable[[Served], None] | None = None,
    stop: threading.Event | None = None,
) -> Served:
    """Serve the console for the folder `study` at 127.0.0.1, until Ctrl+C or `stop` is set.

    Args:
        study: The study's folder, new or old.
        port: The port to listen on; 0 takes any free one. By default 8765, or any free one if that is taken.
        on_start: Is given the result as soon as the page can be opened.
        stop: Ends the serving when it is set.

    Returns:
        url: The page's address, which holds its secret.
        folder: The study's folder, as a whole path.
        warnings: What the experimenter should know before starting.
    """
    if Path(study).is_file():
        raise InputError(f"{study}: this is a file. Give the study's folder.")
    opened = Study(Path(study))
    mend_launcher(opened.folder)
    routes = [
        *(_route(f"/api/{function.__name__}", "GET", function, opened) for function in QUESTIONS),
        *(_route(f"/api/{function.__name__}", "POST", function, opened) for function in ACTIONS),
        _route(FILES + "{name:path}", "GET", results.download, opened),
    ]
    return serve("console.html", routes, opened.folder, port=port, on_start=on_start, stop=stop)


def _route(path: str, method: str, function: Callable[..., object], study: Study) -> Route:
    checked = validate_call(config=ConfigDict(arbitrary_types_allowed=True, allow_inf_nan=False))(function)

    async def endpoint(request: Request) -> Response:
        arguments = await _body(request) if method == "POST" else request.path_params or dict(request.query_params)
        console_study.set(str(study.folder))
        try:
            answer = await run_in_threadpool(lambda: checked(study, **arguments))
        except ValidationError as error:
            raise InputError(describe(error)) from None
        except InputError as error:
            raise InputError(without_flags(str(error))) from None
        return (
            answer
            if isinstance(answer, Response)
            else as_json(answer if function in _AS_WRITTEN else for_the_page(answer))
        )

    return Route(path, endpoint, methods=[method])


async def _body(request: Request) -> dict[str, object]:
    body = b""
    async for chunk in request.stream():
        if len(body := body + chunk) > _MOST_BYTES:
            raise InputError(f"This is too long: the console takes {_MOST_BYTES / 1e6:g} MB at most.")
    try:
        if isinstance(content := json.loads(body), dict):
            return content
    except (ValueError, RecursionError):
        pass
    raise InputError("The request must be a JSON object.")
