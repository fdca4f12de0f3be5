"""One file's work in a batch: check, make, note, write."""

import json
import os
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from statistics import fmean
from typing import Any, Literal

import segmenter
from segmenter.batch import ledger
from segmenter.errors import SegmenterError
from segmenter.io.files import beside, read_bytes, replacing, write_bytes
from segmenter.io.shipped import model_path, syllabifier_path
from segmenter.io.textgrid_reader import read_textgrid
from segmenter.io.textgrid_writer import textgrid_bytes
from segmenter.io.transcripts.finding import find_transcript, read_cues, transcript_beside
from segmenter.io.transcripts.subtitles import is_outdated, recognised_vtt
from segmenter.records import Segmentation, tier_kind
from segmenter.text.languages.catalogue import model_for

Status = Literal["written", "current", "kept", "failed"]
OUTDATED_SUFFIX = ".outdated"


@dataclass(frozen=True)
class Recipe:
    """A public function's name, and the keyword arguments that every file gets."""

    function: str
    options: dict[str, Any]
    overwrite: bool


@dataclass(frozen=True, slots=True)
class Job:
    source: Path
    output: Path
    recipe: Recipe


@dataclass(frozen=True, slots=True)
class Outcome:
    status: Status
    reason: str = ""
    facts: dict[str, Any] = field(default_factory=dict)


def run_job(job: Job) -> Outcome:
    try:
        old = ledger.look_at(job.output)
        if job.recipe.options.get("recognise") and old.record is None and (reason := _protection(job, old)):
            return Outcome("kept", reason)  # before the slow part
        inputs = _inputs(job)
        # An input that is replaced by the output lives on only there, so it stays the user's.
        others = [
            path for path in inputs if not (job.output.exists() and path.resolve() == job.output.resolve())
        ]
        key = _made_from(job, others)
        if old.record and old.record.get("key") == key:
            return Outcome("current", facts=old.record.get("facts", {}))
        if reason := _protection(job, old):
            return Outcome("kept", reason)
        made = _make(job, inputs)
        result = _with_what_it_replaces(made, job, others != inputs)
        facts = _facts(result)
        old = ledger.look_at(job.output)  # a long file leaves time for an edit
        if reason := _protection(job, old):
            return Outcome("kept", reason)
        _write(result, old, {"key": key, "facts": facts, "in_place": others != inputs or result is not made})
        return Outcome("written", facts=facts)
    except SegmenterError as error:
        retire(job)
        return Outcome("failed", str(error))


def retire(job: Job) -> None:
    """After a failure, an earlier output of ours must not pass for this run's."""
    with suppress(OSError, SegmenterError):
        if job.output.exists() and not ledger.look_at(job.output).protection:
            os.replace(job.output, job.output.with_name(job.output.name + OUTDATED_SUFFIX))


def _protection(job: Job, old: ledger.Standing) -> str | None:
    return None if job.recipe.overwrite else old.protection


def _inputs(job: Job) -> list[Path]:
    inputs, options = [job.source], job.recipe.options
    if job.recipe.function == "align":
        inputs.append(_transcript(job))
    if options.get("keep_tiers") and (grid := beside(job.source, ".TextGrid")) and grid not in inputs:
        inputs.append(grid)
    return inputs


def _transcript(job: Job) -> Path:
    """The user's; or else the recognised one beside the output, which is made now if it has to be."""
    options, saved = job.recipe.options, job.output.with_suffix(".vtt")
    tiers = options.get("transcript_tier") or ()
    if not options.get("recognise"):
        return transcript_beside(job.source, tiers)
    if (found := find_transcript(job.source, tiers)) and found.resolve() != saved.resolve():
        return found
    from segmenter.decoding.alignment.aligning import recognised

    settings = [options[name] for name in ("language", "model", "channel", "recognise")]
    key = ledger.digest([json.dumps([ledger.file_digest(job.source), settings[0], *settings[2:]]).encode()])[
        :12
    ]
    if not saved.is_file() or is_outdated(saved, key):
        text = recognised(job.source, None, *settings)
        write_bytes(saved, recognised_vtt(text, Path(options["recognise"]).name, key).encode())
    return saved


def _with_what_it_replaces(result: Segmentation, job: Job, is_input: bool) -> Segmentation:
    """The TextGrid beside a recording may hold the only copy of its transcript, so the user's tiers stay."""
    from segmenter.decoding.own_tiers import with_own_tiers

    if job.recipe.function not in ("segment", "align") or job.recipe.options.get("keep_tiers"):
        return result
    if not (grid := beside(job.source, ".TextGrid")) or grid.resolve() != job.output.resolve():
        return result
    try:
        old = read_textgrid(grid)
    except SegmenterError as error:
        copy = grid.with_name(f"{grid.name}.unreadable-{ledger.file_digest(grid)[:8]}")
        write_bytes(copy, read_bytes(grid))
        return replace(result, warnings=(*result.warnings, f"{error}; it is kept as {copy.name}"))
    kept = [tier for tier in old.tiers if not tier_kind(tier.name)]
    if is_input:
        used = {cue.speaker for cue in read_cues(grid, job.recipe.options.get("transcript_tier") or ()).cues}
        kept = [tier for tier in old.tiers if tier in kept or tier.name.strip() in used]
    return with_own_tiers(result, replace(old, tiers=tuple(kept))) if kept else result


def _made_from(job: Job, sources: list[Path]) -> str:
    options = dict(job.recipe.options)
    if options.get("model"):
        options["model"] = model_for(options["model"], options.get("language"))
    paths = {"model": model_path, "syllabifier": syllabifier_path, "dictionary": Path, "classes": Path}
    for name, locate in paths.items():
        if options.get(name) not in (None, "auto"):
            options[name] = ledger.shared_file_digest(locate(options[name]))
    parts = [segmenter.__version__, job.recipe.function, options, [ledger.file_digest(s) for s in sources]]
    return ledger.digest([json.dumps(parts, sort_keys=True).encode()])


def _make(job: Job, inputs: list[Path]) -> Segmentation:
    options = dict(job.recipe.options)
    if job.recipe.function == "align":
        options["transcript"] = inputs[1]
    if job.recipe.function == "add_classes":
        return segmenter.SyllableClasses.load(options.pop("classes")).add_tier(job.source, **options)
    result: Segmentation = getattr(segmenter, job.recipe.function)(job.source, **options)
    return result


def _facts(result: Segmentation) -> dict[str, Any]:
    rated = [(i.confidence, i.start) for t in result.tiers for i in t.intervals if i.confidence is not None]
    confidences = [confidence for confidence, _ in rated]
    facts = {
        "seconds": round(result.end - result.start, 3),
        "syllables": len(confidences),
        "confidence": round(fmean(confidences), 3) if confidences else None,
        "least_confident_at": min(rated)[1] if rated else None,
        "warnings": result.warnings,
        "guessed_words": result.guessed_words,
    }
    return {name: value for name, value in facts.items() if value}


def _write(result: Segmentation, old: ledger.Standing, record: ledger.Record) -> None:
    with replacing(old.output) as file:

        def written(part: bytes) -> bytes:
            file.write(part)
            return part

        content = ledger.digest(map(written, textgrid_bytes(result)))
        file.flush()
        ledger.note(old, content, record)
