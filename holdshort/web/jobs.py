"""Starting the console's jobs, and finding out how they stand: also those that an earlier console started."""

import json
import subprocess
import sys
import threading
import uuid
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Literal, TypedDict, cast

from game.recording.lock import is_being_written
from holdshort.study.folder import SCRATCH
from holdshort.web import child
from holdshort_base.errors import InputError

# Neither Ctrl+C nor closing the console's window may reach a job.
_APART_ON_WINDOWS = 0
if sys.platform == "win32":
    _APART_ON_WINDOWS = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP


class Started(TypedDict):
    id: str


class JobState(TypedDict, total=False):
    """What a job has told so far, and its `status`."""

    id: str
    status: Literal["running", "done", "failed"]
    about: Mapping[str, object]
    began_unix_s: float
    progress: tuple[str, int, int]
    warnings: list[str]
    result: Mapping[str, object] | None
    error: str
    killed: bool


def module_command(name: str) -> list[str]:
    """With -P, a lab's script in the study cannot be taken for one of our packages."""
    return [sys.executable, "-P", "-m", name]


class Jobs:
    """Each has a name, and one of a name runs at a time."""

    def __init__(self, study: Path) -> None:
        self._study, self._folder = study, study / SCRATCH / "jobs"
        self._read: dict[str, tuple[object, JobState]] = {}

    def start(
        self,
        name: str,
        function: str,
        arguments: Mapping[str, object],
        about: Mapping[str, object] | None = None,
        leave_out: Sequence[str] = (),
    ) -> Started:
        """Call a public function in the study's folder. `about` is kept with the job, for the page."""
        (folder := self._folder / name).mkdir(parents=True, exist_ok=True)
        request = child.Request(
            id=uuid.uuid4().hex, function=function, arguments=dict(arguments), about=about or {}, leave_out=leave_out
        )
        process = subprocess.Popen(
            [*module_command(child.__name__), str(folder)],
            cwd=self._study,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            start_new_session=True,
            creationflags=_APART_ON_WINDOWS,
        )
        threading.Thread(target=process.wait, daemon=True).start()
        assert process.stdin and process.stdout
        with suppress(OSError), process.stdin:
            process.stdin.write(json.dumps(request) + "\n")
        line = ""
        with process.stdout:
            for line in map(str.strip, process.stdout):
                if line == child.STARTED:
                    return {"id": request["id"]}
        if line != child.BUSY:
            raise InputError(f"Holdshort could not be started again, for `{function}`: {line}")
        raise InputError("This is already running. Wait until it has finished.")

    def running(self, name: str) -> bool:
        return self.state(name).get("status") == "running"

    def summaries(self) -> dict[str, JobState]:
        """Every job without its result, which can be large."""
        states = {path.parent.name: self.state(path.parent.name) for path in self._folder.glob(f"*/{child.NEWS}")}
        return {name: state | {"result": None} for name, state in states.items() if state}

    def state(self, name: str) -> JobState:
        """Empty if there never was such a job."""
        if not (news := self._news(name)):
            return {}
        if not {"result", "error"} & news.keys():
            if is_being_written(self._folder / name):
                return news | {"status": "running"}
            news = self._news(name)  # It may have finished this instant.
        if "result" in news:
            return news | {"status": "done"}
        if error := news.get("error") or self._crash(name):
            return news | {"status": "failed", "error": error}
        return news | {"status": "failed", "error": "It stopped before it had finished.", "killed": True}

    def _news(self, name: str) -> JobState:
        path, news = self._folder / name / child.NEWS, JobState(warnings=[])
        with suppress(OSError, ValueError):  # What follows a torn line is yet to be written.
            stamp = (stat := path.stat()).st_size, stat.st_mtime_ns
            if name in self._read and self._read[name][0] == stamp:
                return self._read[name][1]
            for item in map(json.loads, path.read_bytes().splitlines()):
                told = [item.pop("warning")] if "warning" in item else item.get("result", {}).get("warnings", [])
                news |= cast(JobState, item) | {"warnings": list(dict.fromkeys(news["warnings"] + told))}
            self._read[name] = stamp, news if "id" in news else {}
        return news if "id" in news else {}

    def _crash(self, name: str) -> str | None:
        path = self._folder / name / child.OUTPUT
        text = path.read_text(encoding="utf-8", errors="replace").strip() if path.is_file() else ""
        return f"It crashed ({text.splitlines()[-1]}). The details are in {path}." if "Traceback" in text else None
