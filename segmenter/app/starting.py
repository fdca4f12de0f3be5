"""Answers for the list of recordings, and for starting work on them."""

from functools import partial
from pathlib import Path
from typing import Any

from segmenter.app import settings
from segmenter.app.asked import Asked
from segmenter.app.uploads import MOST_BYTES, ExistsError, add_example
from segmenter.app.work import Piece
from segmenter.app.workplace import Workplace
from segmenter.batch.jobs import Job, Outcome, run_job
from segmenter.batch.tasks import Aligning, Segmenting
from segmenter.doubts import is_a_doubt
from segmenter.errors import SegmenterError
from segmenter.io import ledger
from segmenter.io.files import beside, read_text
from segmenter.io.labels import GRID_SUFFIXES, read_labels
from segmenter.io.transcripts.finding import (
    TRANSCRIPT_SUFFIXES,
    find_transcript,
    read_cues,
    why_none_is_usable,
)
from segmenter.io.transcripts.tiers import may_be_speech
from segmenter.io.transcripts.turns import turns_in
from segmenter.records import tiers_of_kind

_MOST_ROWS, _MOST_STARTED = 500, 100_000  # in one request
_TURNS_SHOWN, _LETTERS_SHOWN = 200, 600


def recordings(place: Workplace, _: Asked) -> dict[str, Any]:
    folder = place.folder
    folder.scan()
    return settings.offered() | {
        "folder": str(folder.root),
        "recordings": list(folder.labels),
        "labels_without_sound": folder.labels_without_sound,
        "is_cut_short": folder.is_cut_short,
        "most_bytes": MOST_BYTES["recording"],
    }


def rows(place: Workplace, asked: Asked) -> dict[str, Any]:
    return {name: place.row(name) for name in asked.texts("recordings", _MOST_ROWS)}


def example(place: Workplace, _: Asked) -> dict[str, Any]:
    return {"recording": add_example(place.folder)}


def _transcript_of(place: Workplace, name: str, chosen: str = "") -> Path | None:
    """Our own syllables are no transcript. A corpus's list counts only if it lies inside the folder."""
    recording = place.folder.recording(name)
    place.folder.check_neighbours(recording)
    if chosen:
        return place.folder.path_of(chosen)
    if not any(beside(recording, suffix) for suffix in TRANSCRIPT_SUFFIXES):
        return None
    path = find_transcript(recording)
    if path and place.folder.inside(path).suffix.lower() in GRID_SUFFIXES:
        grid = read_labels(path)
        return path if any(map(may_be_speech, grid.tiers)) or tiers_of_kind(grid, "words") else None
    return path


def transcript(place: Workplace, asked: Asked) -> dict[str, Any]:
    """How it was read. `typed` is the text itself, if the page may change it."""
    name = asked.text("recording")
    answer: dict[str, Any] = {
        "settings": place.notes(name).settings,
        "file": None,
        "turns": [],
        "speakers": [],
    }
    try:
        if not (path := _transcript_of(place, name, asked.text("transcript"))):
            reasons = why_none_is_usable(place.folder.recording(name))
            return answer | {"problem": place.folder.shortened("; ".join(reasons))}
        answer["file"] = place.folder.name_of(path)
        answer["typed"] = read_text(path) if path.suffix.lower() == ".txt" else None
        read = read_cues(path, (), place.folder.recording(name))
    except SegmenterError as error:
        return answer | {"problem": place.folder.shortened(error)}
    turns = [
        (cue.speaker or turn.speaker, cue.start or None, " ".join(turn.text.split()))
        for cue, of_cue in zip(read.cues, turns_in([cue.text for cue in read.cues]), strict=True)
        for turn in of_cue
        if turn.text.strip()
    ]
    return answer | {
        "turns": [(speaker, start, text[:_LETTERS_SHOWN]) for speaker, start, text in turns[:_TURNS_SHOWN]],
        "count": len(turns),
        "speakers": [speaker for speaker in dict.fromkeys(turn[0] for turn in turns) if speaker],
        "warnings": read.warnings,
    }


def start(place: Workplace, asked: Asked) -> dict[str, Any]:
    """Nothing starts if it would replace a correction, until the user has said so."""
    chosen, names = settings.chosen(asked), asked.texts("recordings", _MOST_STARTED)
    corrected = [name for name in names if (old := place.labels_of(name)) and ledger.look_at(old).protection]
    if corrected and not asked.flag("replace"):
        raise ExistsError(f"The labels of {corrected[0]} have been corrected, or come from elsewhere")
    for name in names:
        try:
            job = _job(
                place, name, chosen, asked.text("transcript") if len(names) == 1 else "", name in corrected
            )
        except SegmenterError as error:
            if len(names) == 1:
                raise
            place.work.pieces[name, "labels"] = Piece(name, "labels", str, str, None, "failed", str(error))
            continue
        finish = partial(_finished, place, name, job.output, chosen)
        place.work.add(Piece(name, "labels", partial(run_job, job), finish, place.seconds(name)))
    return {}


def _job(place: Workplace, name: str, chosen: settings.Settings, text: str, is_corrected: bool) -> Job:
    """The result goes where the recording's labels are, or else beside it."""
    recording, old = place.folder.recording(name), place.labels_of(name)
    output = old or beside(recording, ".TextGrid") or recording.with_suffix(".TextGrid")
    place.folder.check_neighbours(output)
    place.folder.check_neighbours(recording)
    if place.folder.owners.get(place.folder.name_of(output)) not in (None, name):
        raise SegmenterError(
            f"{name}: another recording has the same name and uses {output.name}; rename one"
        )
    words = _transcript_of(place, name, text) if chosen["words"] == "transcript" else None
    is_aligning = bool(words) or chosen["words"] == "recognise"
    options = settings.options_for(chosen, place.folder, is_aligning)
    task = (
        Aligning(options, keeps_own_tiers=True, transcript=words)
        if is_aligning
        else Segmenting(options, True)
    )
    # A file that holds only a transcript keeps all of its tiers, so it needs no question.
    return Job(recording, output, task, overwrite=is_corrected or (not old and output.exists()))


def _finished(place: Workplace, name: str, output: Path, chosen: settings.Settings, outcome: Outcome) -> str:
    if outcome.status == "kept":
        raise SegmenterError(f"{output.name} was corrected in the meantime, and stays as it is")
    if outcome.status == "failed":
        raise SegmenterError(outcome.reason)
    if (labels := place.folder.name_of(output)) not in place.folder.labels.setdefault(name, []):
        place.folder.labels[name].append(labels)
    with place.changing_notes(name) as notes:
        notes.settings, notes.labels = chosen, None
        notes.is_checked = notes.is_checked and outcome.status == "current"
    said = [text for text in outcome.facts.get("warnings", ()) if not is_a_doubt(text)]
    if copy := outcome.facts.get("copy"):
        said.append(f"The earlier labels are kept as {place.folder.name_of(Path(copy))}.")
    return " ".join(said)


def work(place: Workplace, _: Asked) -> dict[str, Any]:
    pieces = [
        {name: getattr(piece, name) for name in ("recording", "purpose", "state", "share")}
        | {"message": place.folder.shortened(piece.message)}
        for piece in [*place.work.pieces.values()]
    ]
    return {"pieces": pieces}


def cancel(place: Workplace, asked: Asked) -> dict[str, Any]:
    place.work.cancel(asked.text("recording") or None)
    return {}
