"""A batch's machine-readable report."""

import json
from pathlib import Path
from typing import Any

from segmenter.batch.jobs import Job, Outcome
from segmenter.io.files import naming, refuse_existing, replacing

_KIND, _VERSION = "segmenter-report", 1


def refuse_foreign(path: Path, overwrite: bool) -> None:
    """An earlier report, JSON or HTML, may be replaced; any other file is the user's."""
    if path.is_file():
        with naming(path), path.open("rb") as file:
            overwrite |= _KIND.encode() in file.read(200)
    refuse_existing(path, overwrite)


def report_row(job: Job, outcome: Outcome) -> dict[str, Any]:
    row = {"source": str(job.source), "output": str(job.output), "status": outcome.status}
    return row | {"reason": outcome.reason, **outcome.facts}


def write_report(path: Path, task: str, counts: dict[str, int], outcomes: list[tuple[Job, Outcome]]) -> None:
    head = json.dumps({"kind": _KIND, "version": _VERSION, "task": task, "counts": counts})
    with replacing(path) as file:
        file.write(f'{head[:-1]}, "files": ['.encode())
        for index, (job, outcome) in enumerate(outcomes):
            separator = "," if index else ""
            file.write(f"{separator}\n{json.dumps(report_row(job, outcome))}".encode())
        file.write(b"\n]}\n")
