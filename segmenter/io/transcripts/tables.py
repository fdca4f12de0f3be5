"""Any table of speech, from Word, a spreadsheet, FAVE, Audacity, ELAN or a recogniser."""

import math
import re
from pathlib import Path
from statistics import median

from segmenter.errors import SegmenterError
from segmenter.io.table_reader import Row, split_rows
from segmenter.io.transcripts.columns import Columns, cell, find_columns
from segmenter.io.transcripts.cues import FRAME_CODE, Cue, Transcript, all_timed, times_in
from segmenter.io.transcripts.limits import check_text

_LONGEST_CUE = 120  # seconds, for most of a table's; whole numbers further apart are milliseconds
_FRAME_RATES = (25, 30, 50, 60, 100)  # a frame code does not say which; the highest frame tells
_LETTERS_JUDGED = 200_000  # to find the delimiter and the columns
_DROP_FRAME_CODE = re.compile(r"(?<![\d;])\d\d;\d\d;\d\d;\d\d(?![\d;])")  # its semicolons part no cells
_NO_TIME = re.compile(r"(?i)\W*(?:n/?a|nan|null|none)?\W*")
_RULE = re.compile(r"(?::?-{3,}:?)+")  # below the header of a table in Markdown


def read_table(path: Path, text: str, is_a_table: bool) -> Transcript | None:
    """None if the text is no such table. `is_a_table` says that its format is one of tables."""
    check_text(text, path)
    text, found = _DROP_FRAME_CODE.sub(lambda code: code[0].replace(";", ":"), text), {}
    for delimiter in "\t;,|":
        if columns := find_columns(_rows(text[:_LETTERS_JUDGED], delimiter), delimiter, is_a_table):
            found[delimiter] = columns
    if not found:
        return None
    # Speech has commas and semicolons too. The right delimiter explains the most.
    best = max(found, key=lambda delimiter: _explained(found[delimiter]))
    return _transcript(path, _rows(text, best), found[best], best)


def _explained(columns: Columns) -> tuple[int, bool, bool]:
    return columns.known_headings, bool(columns.speakers), columns.start is not None


def _rows(text: str, delimiter: str) -> list[Row]:
    """Below a label, Audacity may give its band of frequencies."""
    rows = split_rows(text, delimiter)
    return [row for row in rows if row.cells[0] != "\\" and not _RULE.fullmatch("".join(row.cells))]


def _transcript(path: Path, rows: list[Row], columns: Columns, delimiter: str) -> Transcript:
    header = rows[columns.first_row - 1].cells if columns.first_row else None  # it may recur on each page
    rows = [row for row in rows[columns.first_row :] if row.cells != header]
    rows = [row for row in rows if Path(cell(row, columns.file)).stem == path.stem] or rows
    figures = [cell(row, n) for row in rows for n in (columns.start, columns.end) if times_in(cell(row, n))]
    frames = [int(code[2]) for figure in figures for code in FRAME_CODE.finditer(figure)]
    frame_rate = next((rate for rate in _FRAME_RATES if rate > max(frames, default=0)), _FRAME_RATES[-1])
    cues, speaker = list[Cue](), ""
    for row in rows:
        if _stands_alone(row, columns):
            cues.append(Cue(f"({' '.join(row.cells).strip(' ()')})", math.nan, math.nan, speaker))
            continue
        speaker = next(filter(None, (cell(row, n).strip("*: ") for n in reversed(columns.speakers))), speaker)
        said = f"{delimiter} ".join(filter(None, row.cells[columns.text]))
        cues.append(Cue(said, *_span(path, row, columns, frame_rate), speaker))
    in_table = [
        cue for cue, row in zip(cues, rows, strict=True) if cue.text and not _stands_alone(row, columns)
    ]
    is_open = any(math.isnan(cue.end) for cue in in_table)
    # Among exact times, a line that has none is a title or a note. Elsewhere the sound decides.
    cues = [cue for cue in cues if cue.text] if is_open else in_table
    lengths = [cue.end - cue.start for cue in cues if cue.end > cue.start]
    are_whole = all(":" not in figure and times_in(figure)[0] % 1 == 0 for figure in figures)
    if columns.in_milliseconds or (are_whole and median(lengths or [0]) > _LONGEST_CUE):
        cues = [cue._replace(start=cue.start / 1000, end=cue.end / 1000) for cue in cues]
    # Whisper's times are a recogniser's, and its table has no speakers. A range is typed, or a subtitle's.
    is_rough = (
        is_open or bool(frames) or (not columns.speakers and are_whole) or columns.end is columns.duration
    )
    return Transcript(all_timed(cues) if is_open else cues, rough=is_rough, by_default=columns.are_tiers)


def _stands_alone(row: Row, columns: Columns) -> bool:
    """A line below or inside the table, such as "End of interview"."""
    is_one_cell = bool(row.cells[0]) and not any(row.cells[1:])
    is_a_name = 0 in columns.speakers and len(row.cells) > 1 and len(row.cells[0].split()) < 3
    return is_one_cell and columns.text.start > 0 and not is_a_name and not times_in(row.cells[0])


def _span(path: Path, row: Row, columns: Columns, frame_rate: int) -> tuple[float, float]:
    """A time that is not given is not a number."""

    def times(column: int | None) -> list[float]:
        text = cell(row, column)
        if not (found := times_in(text, frame_rate)) and re.search(r"\w", text):
            raise SegmenterError(
                f"{path}: line {row.line}: expected a time in column {(column or 0) + 1}, found {text[:40]!r}"
            )
        return found

    if all(_NO_TIME.fullmatch(cell(row, n)) for n in (columns.start, columns.end, columns.duration)):
        return math.nan, math.nan
    start, *rest = times(columns.start) or [math.nan]
    end = [*times(columns.end), *rest, *(start + length for length in times(columns.duration)), math.nan][0]
    if end < start:
        raise SegmenterError(f"{path}: line {row.line}: it ends at {end:g}, before its start at {start:g}")
    return start, end if end > start else math.nan
