"""Answers for what a user takes away: the spot check, the results, and files."""

from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from segmenter.analysis import spot_check
from segmenter.analysis.measuring.choices import Choices
from segmenter.analysis.measuring.tables import TABLES
from segmenter.app.asked import Asked
from segmenter.app.correcting import document_of
from segmenter.app.results import Results, results_of
from segmenter.app.work import Piece
from segmenter.app.workplace import Workplace
from segmenter.errors import SegmenterError
from segmenter.io.files import read_bytes
from segmenter.io.labels import label_bytes

_LARGEST_SAMPLE = 2000  # syllables


class Download(NamedTuple):
    name: str
    content: bytes


def check(place: Workplace, asked: Asked) -> dict[str, Any]:
    """Tells where it stands. Before that it may draw a sample of `size`, or take a `verdict`."""
    name, grid = asked.text("recording"), document_of(place, asked).grid
    stored = place.notes(name).spot_check
    if asked.has("size") or asked.has("number"):
        with place.changing_notes(name) as notes:
            if asked.has("size"):
                drawn = spot_check.draw(grid, int(asked.number("size", 1, _LARGEST_SAMPLE)))
                notes.spot_check = asdict(drawn)
            elif notes.spot_check:
                verdicts = notes.spot_check["verdicts"]
                number = int(asked.number("number", 0, len(verdicts) - 1))
                verdicts[number] = asked.one_of("verdict", ("right", "wrong", ""))
            stored = notes.spot_check
    if not stored:
        return {"syllables": []}
    sample = spot_check.Sample(**stored)
    return stored | {"estimate": spot_check.estimate(sample), "sentence": spot_check.sentence(sample, grid)}


def _wanted(place: Workplace, asked: Asked) -> tuple[tuple[Any, ...], Path, Choices]:
    name, document = asked.text("recording"), document_of(place, asked)
    document.refresh()
    task = asked.one_of("task", ("", "vowel", "ddk")) or None
    choices = Choices(**place.options(name, document.path), acoustics=asked.flag("acoustics"), task=task)
    return (name, document.revision, choices), document.path, choices


def results(place: Workplace, asked: Asked) -> dict[str, Any]:
    """Those of the labels as they are now. If they are not at hand, `start` has them made."""
    key, labels, choices = _wanted(place, asked)
    if found := place.results.get(key):
        return {"findings": found.findings}
    if asked.flag("start"):
        name = asked.text("recording")
        place.folder.check_neighbours(recording := place.folder.recording(name))

        def keep(made: Results) -> str:
            place.results = {key: made}
            return ""

        call = partial(results_of, name, recording, labels, choices)
        place.work.add(Piece(name, "results", call, keep, place.seconds(name)))
    return {}


def download(place: Workplace, asked: Asked) -> Download:
    what, document = asked.one_of("what", ("TextGrid", "eaf", *TABLES)), document_of(place, asked)
    if what in TABLES:
        if not (found := place.results.get(_wanted(place, asked)[0])):
            raise SegmenterError("the labels have changed; open the results again")
        return Download(f"{document.path.stem} {what}.csv", found.tables[what])
    document.refresh()
    if document.path.suffix.lower() == f".{what.lower()}":
        return Download(document.path.name, read_bytes(document.path))
    recording = place.folder.recording(asked.text("recording"))
    grid, path = replace(document.grid, source=str(recording)), recording.with_suffix(f".{what}")
    return Download(path.name, b"".join(label_bytes(grid, path)))
