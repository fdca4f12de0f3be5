"""Answers for one open recording: its labels, its sound, and edits."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from phone_models.frontend import SAMPLE_RATE
from segmenter.aligning import align
from segmenter.app import edits
from segmenter.app.asked import Asked
from segmenter.app.documents import Change, Document
from segmenter.app.workplace import Workplace
from segmenter.decoding.own_tiers import lead_of
from segmenter.display.report.shown import shown_doubt, shown_intervals, shown_tiers
from segmenter.doubts import NOT_HEARD
from segmenter.errors import SegmenterError
from segmenter.options import Options
from segmenter.realigning import is_in_ipa, realigned
from segmenter.records import Interval, Segmentation
from segmenter.text.languages.catalogue import find_language
from segmenter.tier_names import Voice

_LONGEST_SOUND, _LONGEST_TRACKS = 60.0, 20.0  # seconds in one request
_TRACK_MARGIN = 0.3  # seconds, so that the windows at a view's edges are full
_MOST_COLUMNS = 10_000
# Neither can be used by two threads at once. And each thread keeps the memory that it has once needed.
_praat, _aligner = ThreadPoolExecutor(1), ThreadPoolExecutor(1)


def document_of(place: Workplace, asked: Asked) -> Document:
    return place.document(asked.text("recording"), asked.text("labels"))


def labels(place: Workplace, asked: Asked) -> dict[str, Any]:
    name = asked.text("recording")
    sound = place.sound(name)  # it is decoded while the labels are read
    document = document_of(place, asked)
    with document.lock:
        document.refresh()
        grid, options = document.grid, place.options(name, document.path)
        return _state(place, document, grid) | {
            "labels": place.folder.name_of(document.path),
            "label_files": sorted(map(place.folder.name_of, place.label_files(name))),
            "start": grid.start,
            "end": grid.end,
            "lead": _lead(place, name, grid),
            "rate": sound.rate,
            "channels": sound.channels,
            "language": options.get("language") or ("" if is_in_ipa(grid) else "en"),
            "is_checked": place.notes(name).is_checked,
        }


def _lead(place: Workplace, name: str, grid: Segmentation) -> float:
    return lead_of(grid, place.sound(name).duration()) if grid.start else 0.0


def _state(place: Workplace, document: Document, change: Change) -> dict[str, Any]:
    state: dict[str, Any] = {
        "revision": document.revision,
        "doubts": list(map(shown_doubt, document.grid.doubts)),
        "undo": document.done[-1].name if document.done else None,
        "redo": document.undone[-1].name if document.undone else None,
        "kept_copy": place.folder.name_of(document.kept_copy) if document.kept_copy else None,
    }
    if isinstance(change, Segmentation):
        return state | {"tiers": shown_tiers(change)}
    return state | {"patches": [[*patch[:3], shown_intervals(patch.intervals)] for patch in change]}


def revision(place: Workplace, asked: Asked) -> dict[str, Any]:
    document = document_of(place, asked)
    document.refresh()
    return {"revision": document.revision}


def edit(place: Workplace, asked: Asked) -> dict[str, Any]:
    document, action = document_of(place, asked), asked.text("action")
    place.folder.check_neighbours(document.path)
    with document.lock:
        if action in ("undo", "redo"):
            step = document.step(asked.text("revision"), is_back=action == "undo")
            return _state(place, document, step.change) | {"place": step.place}
        name, realign = edits.NAMES[asked.one_of("action", edits.NAMES)], partial(_realigned, place, asked)
        change = document.edit(asked.text("revision"), name, lambda grid: edits.edited(grid, asked, realign))
        return _state(place, document, change)


def _realigned(
    place: Workplace, asked: Asked, grid: Segmentation, voice: Voice, start: float, end: float
) -> Segmentation:
    name, path = asked.text("recording"), document_of(place, asked).path
    if asked.has("language") and asked.text("language") != place.options(name, path).get("language"):
        with place.changing_notes(name) as notes:
            notes.settings["language"] = find_language(asked.text("language")).tag
    # Somebody has listened and typed these words, so the sound must not overrule them.
    options = replace(Options(**place.options(name, path)), partial=True, literal=True)
    if not options.language and is_in_ipa(grid):
        raise SegmenterError("choose the language of these words")
    read = partial(place.sound(name).at_rate, SAMPLE_RATE)
    result = _aligner.submit(
        realigned, place.folder.recording(name), grid, start, end, options, voice, read
    ).result()
    if any(f"{NOT_HEARD}: " in warning for warning in result.warnings):
        raise SegmenterError("these words do not fit into the selection; select a longer stretch")
    return result


def warm_up(place: Workplace, asked: Asked) -> dict[str, Any]:
    """Loads the aligner while the user types. Whatever goes wrong here is told when the words come."""
    name = asked.text("recording")
    options = place.options(name, document_of(place, asked).path)
    with suppress(SegmenterError):
        second = place.sound(name).at_rate(SAMPLE_RATE, 0, 1)
        _aligner.submit(align, second, "a", sample_rate=SAMPLE_RATE, partial=True, **options).result()
    return {}


def mark(place: Workplace, asked: Asked) -> dict[str, Any]:
    """As checked; or which of its files of labels is the one to show."""
    with place.changing_notes(asked.text("recording")) as notes:
        if asked.has("is_checked"):
            notes.is_checked = asked.flag("is_checked")
        if asked.has("choose"):
            notes.labels = asked.one_of("choose", place.folder.labels[asked.text("recording")])
    return {}


def _channel(asked: Asked) -> int | None:
    return int(asked.number("channel", 1)) if asked.has("channel") else None


def samples(place: Workplace, asked: Asked) -> bytes:
    """32-bit floats."""
    sound = place.sound(asked.text("recording"))
    return sound.mixed(*asked.span(_LONGEST_SOUND), _channel(asked)).astype("<f4").tobytes()


def peaks(place: Workplace, asked: Asked) -> bytes:
    columns = int(asked.number("columns", 1, _MOST_COLUMNS))
    return place.sound(asked.text("recording")).peaks(*asked.span(), columns).astype("<f4").tobytes()


def tracks(place: Workplace, asked: Asked) -> dict[str, Any]:
    """Pitch, and the formants of vowels, on the labels' clock."""
    from segmenter.display.tracks import formant_tracks, pitch_track, vowels_in

    name, grid, (start, end) = (
        asked.text("recording"),
        document_of(place, asked).grid,
        asked.span(_LONGEST_TRACKS),
    )
    sound, lead = place.sound(name), _lead(place, name, grid)
    first = max(lead, start - _TRACK_MARGIN)
    heard = sound.mixed(first - lead, end + _TRACK_MARGIN - lead, _channel(asked))
    if len(heard) < _TRACK_MARGIN * sound.rate:
        return {"pitch": [], "formants": [], "pitch_range": [75, 500]}
    vowels = [Interval(v.start - first, v.end - first, v.label) for v in vowels_in(grid, start, end)]
    pitch, used = _praat.submit(pitch_track, heard, sound.rate).result()
    formants = _praat.submit(formant_tracks, heard, sound.rate, vowels).result()

    def points(times: np.ndarray, values: np.ndarray) -> list[list[float]]:
        return list(np.column_stack([times + first, np.nan_to_num(values)]).round(3).tolist())

    return {"pitch": points(*pitch[:2]), "formants": points(*formants[:2]), "pitch_range": used[:2]}
