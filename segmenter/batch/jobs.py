"""One file's work in a batch: check, make, note, write."""

import json
import os
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from statistics import fmean
from typing import Any, Literal

import segmenter
from segmenter.batch.tasks import Task
from segmenter.batch.telling import lines_to_tell
from segmenter.errors import SegmenterError
from segmenter.io import ledger
from segmenter.io.files import replacing
from segmenter.io.labels import label_bytes
from segmenter.io.listings import is_listing
from segmenter.records import Segmentation

Status = Literal["written", "current", "kept", "failed"]
OUTDATED_SUFFIX = ".outdated"


@dataclass(frozen=True, slots=True)
class Job:
    source: Path
    output: Path
    task: Task
    overwrite: bool


@dataclass(frozen=True, slots=True)
class Outcome:
    status: Status
    reason: str = ""
    facts: dict[str, Any] = field(default_factory=dict)


def run_job(job: Job) -> Outcome:
    try:
        old = ledger.look_at(job.output)
        if job.task.has_slow_inputs and old.record is None and (reason := _protection(job, old)):
            return Outcome("kept", reason)  # before the slow part
        inputs = job.task.inputs(job.source, job.output)
        # An input that is replaced by the output lives on only there, so it stays the user's.
        others = [
            path for path in inputs if not (job.output.exists() and path.resolve() == job.output.resolve())
        ]
        key = _made_from(job, others)
        if old.record and old.record.get("key") == key:
            return Outcome("current", facts=old.record.get("facts", {}))
        if reason := _protection(job, old):
            return Outcome("kept", reason)
        made = job.task.make(inputs)
        result = job.task.with_what_it_replaces(made, inputs, job.output)
        facts = _facts(result)
        old = ledger.look_at(job.output)  # a long file leaves time for an edit
        if reason := _protection(job, old):
            return Outcome("kept", reason)
        record = {"key": key, "facts": facts, "in_place": others != inputs or result is not made}
        record["options"] = {name: value for name, value in job.task.options.items() if value}
        copy = _write(result, old, record)
        return Outcome("written", facts=facts | {"copy": str(copy)} if copy else facts)
    except SegmenterError as error:
        retire(job)
        return Outcome("failed", str(error))


def retire(job: Job) -> None:
    """After a failure, an earlier output of ours must not pass for this run's."""
    with suppress(OSError, SegmenterError):
        if (
            job.output.exists()
            and not job.task.may_read_its_output
            and not ledger.look_at(job.output).protection
        ):
            os.replace(job.output, job.output.with_name(job.output.name + OUTDATED_SUFFIX))


def _protection(job: Job, old: ledger.Standing) -> str | None:
    return None if job.overwrite else old.protection


def _made_from(job: Job, sources: list[Path]) -> str:
    options = job.task.options | {
        name: ledger.shared_file_digest(p) for name, p in job.task.shared_files().items()
    }
    parts = [
        segmenter.__version__,
        job.task.name,
        options,
        [ledger.shared_file_digest(s) if is_listing(s) else ledger.file_digest(s) for s in sources],
    ]
    return ledger.digest([json.dumps(parts, sort_keys=True).encode()])


def _facts(result: Segmentation) -> dict[str, Any]:
    rated = [(i.confidence, i.start) for t in result.tiers for i in t.intervals if i.confidence is not None]
    confidences = [confidence for confidence, _ in rated]
    facts: dict[str, Any] = {
        "seconds": round(result.end - result.start, 3),
        "syllables": len(confidences),
        "confidence": round(fmean(confidences), 3) if confidences else None,
        "least_confident_at": min(rated)[1] if rated else None,
        "doubts": len(result.doubts),
        "speakers": [name for name in result.speakers if name],
        "warnings": result.warnings,
        "guessed_words": result.guessed_words,
    }
    if (told := lines_to_tell(result.warnings, result)) != list(result.warnings):
        facts["told"] = told
    return {name: value for name, value in facts.items() if value}


def _write(result: Segmentation, old: ledger.Standing, record: ledger.Record) -> Path | None:
    """Returns the copy that was kept of the old file, if it needed one."""
    with replacing(old.output) as file:

        def written(part: bytes) -> bytes:
            file.write(part)
            return part

        content = ledger.digest(map(written, label_bytes(result, old.output)))
        file.flush()
        copy = ledger.keep_copy(old)
        ledger.note(old, content, record)
    return copy
