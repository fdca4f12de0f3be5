"""Any table of times and text: FAVE's, Audacity's labels, ELAN's export, Whisper's, or one with a header."""

import math
import re
from pathlib import Path
from statistics import median
from typing import NamedTuple

from segmenter.errors import SegmenterError
from segmenter.io.table_reader import Row, split_rows
from segmenter.io.transcripts.cues import Cue, Transcript, all_timed, seconds_of

_HEADINGS = {
    "start": r"(?:start|begin|beginning|onset)(?: ?time)?|from|t?min|xmin|time ?(?:stamp|code)?",
    "end": r"(?:end|stop|offset)(?: ?time)?|to|t?max|xmax",
    "duration": r"duration|dur|length",
    "speaker": r"speaker(?: (?:name|id|label))?|participant|talker|who|name|tier",
    "text": r"text|transcript(?:ion)?|utterance|sentence|words?|annotation|content|speech|dialogue|label",
}
_UNIT = re.compile(r"\(.*\)|\[.*\]| - .*|[ _](?:s|secs?|seconds|ms|msec|milliseconds)$")
_MILLISECONDS = re.compile(r"(?<![a-z.])(?:ms|msec|milliseconds)\b")
_MOST_ROWS_ABOVE = 6  # titles and a header
_LONGEST_CUE = 120  # seconds, for most of a table's; whole numbers further apart are milliseconds


class _Columns(NamedTuple):
    start: int
    end: int | None
    duration: int | None
    speakers: list[int]  # the last that is filled names the speaker
    text: slice
    in_milliseconds: bool = False
    are_tiers: bool = False  # so that some may not be speech


def read_timed_table(path: Path, text: str) -> Transcript | None:
    """None if the text is no such table."""
    for delimiter in "\t;,":
        # Below a label, Audacity may give its band of frequencies.
        rows = [row for row in split_rows(text, delimiter) if row.cells[0] != "\\"]
        if found := _by_header(rows) or _by_content(rows, delimiter):
            return _transcript(path, *found, delimiter)
    return None


def _by_header(rows: list[Row]) -> tuple[list[Row], _Columns] | None:
    for at, row in enumerate(rows[:_MOST_ROWS_ABOVE]):
        names = [_UNIT.sub("", cell.casefold()).replace("_", " ").strip(" *:") for cell in row.cells]
        found = {
            kind: next((n for n, name in enumerate(names) if re.fullmatch(pattern, name)), None)
            for kind, pattern in _HEADINGS.items()
        }
        start, text = found["start"], found["text"]
        if start is not None and text is not None:
            body = [other for other in rows[at + 1 :] if other.cells != row.cells]
            is_last = not any(row.cells[text + 1 :])
            return body, _Columns(
                start,
                found["end"],
                found["duration"],
                [] if found["speaker"] is None else [found["speaker"]],
                slice(text, None if is_last else text + 1),
                in_milliseconds=bool(_MILLISECONDS.search(row.cells[start].casefold())),
                are_tiers="tier" in names,
            )
    return None


def _by_content(rows: list[Row], delimiter: str) -> tuple[list[Row], _Columns] | None:
    """Two or more columns of times in a row, then the text; what stands before them names the speaker."""
    width = max((len(row.cells) for row in rows[: 10 * _MOST_ROWS_ABOVE]), default=0)
    values = [[seconds_of(_cell(row, column)) for row in rows] for column in range(min(width, 16))]
    first_row = next((at for at in range(len(rows)) if sum(v[at] is not None for v in values) > 1), len(rows))
    if first_row > _MOST_ROWS_ABOVE or first_row == len(rows):
        return None
    timed = [
        n for n, own in enumerate(values) if 2 * sum(v is not None for v in own) >= len(rows) - first_row
    ]
    opening = next((n for n in timed if n + 1 in timed), None)
    if opening is None:
        return None
    times = list(range(opening, next(n for n in range(opening, width + 1) if n not in timed)))
    if times[-1] == width - 1:  # the text is figures, or there is none
        times.pop()
    text = slice(times[-1] + 1, None)
    # ELAN may give each time in several forms, and row numbers are no times.
    exact = [n for n in times if any(re.search("[.,:]", _cell(row, n)) for row in rows[first_row:])]
    times = exact if len(exact) > 1 else times[-2:]
    speakers = [n for n in range(opening) if n not in timed or n == opening - 1]
    is_prose = delimiter != "\t" and not (speakers and opening > 1) and (len(rows) < 2 or not exact)
    if len(times) < 2 or is_prose:
        return None
    both = {n: zip(values[times[0]], values[n], strict=True) for n in times}
    pairs = {n: [(a, b) for a, b in own if a is not None and b is not None] for n, own in both.items()}
    second = next((n for n in times if any(abs(a - b) > 1e-3 for a, b in pairs[n])), times[1])
    is_duration = 2 * sum(b < a for a, b in pairs[second]) > max(2, len(pairs[second]))
    end, duration = (None, second) if is_duration else (second, None)
    # A row above with a figure for a time is no title, but an entry with a slip in it.
    first_row = next(at for at in range(len(rows)) if any(values[n][at] is not None for n in times))
    return rows[first_row:], _Columns(times[0], end, duration, speakers, text, are_tiers=len(times) > 2)


def _cell(row: Row, column: int) -> str:
    return row.cells[column] if column < len(row.cells) else ""


def _transcript(path: Path, rows: list[Row], columns: _Columns, delimiter: str) -> Transcript:
    cues = [_cue(path, row, columns, delimiter) for row in rows]
    figures = [_cell(row, n) for row in rows for n in (columns.start, columns.end) if n is not None]
    lengths = [cue.end - cue.start for cue in cues if cue.end > cue.start]
    are_whole = all(":" not in figure and (seconds_of(figure) or 0) % 1 == 0 for figure in figures)
    if columns.in_milliseconds or (are_whole and median(lengths or [0]) > _LONGEST_CUE):
        cues = [cue._replace(start=cue.start / 1000, end=cue.end / 1000) for cue in cues]
    cues = [cue for cue in cues if cue.text]
    is_open = any(math.isnan(cue.end) for cue in cues)
    # Whisper's times are a recogniser's, and its table has no speakers.
    is_rough = is_open or (not columns.speakers and are_whole)
    return Transcript(all_timed(cues) if is_open else cues, rough=is_rough, by_default=columns.are_tiers)


def _cue(path: Path, row: Row, columns: _Columns, delimiter: str) -> Cue:
    """Where only its start is marked, its end is not a number."""

    def time(column: int) -> float:
        cell = _cell(row, column)
        if (seconds := seconds_of(cell.strip("[]()#"))) is None:
            raise SegmenterError(
                f"{path}: line {row.line}: expected a time in column {column + 1}, found {cell[:40]!r}"
            )
        return seconds

    start = end = time(columns.start)
    if columns.end is not None:
        end = time(columns.end)
    elif columns.duration is not None:
        end = start + time(columns.duration)
    if end < start:
        raise SegmenterError(f"{path}: line {row.line}: it ends at {end:g}, before its start at {start:g}")
    speaker = next(filter(None, (_cell(row, column) for column in reversed(columns.speakers))), "")
    text = f"{delimiter} ".join(filter(None, row.cells[columns.text]))
    return Cue(text, start, end if end > start else math.nan, speaker.strip("*: "))
