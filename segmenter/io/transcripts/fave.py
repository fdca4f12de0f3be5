"""FAVE's table: a speaker's code and name, start, end and text."""

from pathlib import Path

from segmenter.errors import SegmenterError
from segmenter.io.table_reader import Row, split_rows
from segmenter.io.transcripts.cues import Cue, Transcript, seconds_of

_MOST_ROWS_ABOVE = 4  # a title and a header


def read_fave(path: Path, text: str) -> Transcript | None:
    """None if the text is no such table."""
    for delimiter in "\t;,":
        rows = split_rows(text, delimiter)
        cues = [_cue(row, delimiter) for row in rows]
        first = next((at for at, cue in enumerate(cues[: _MOST_ROWS_ABOVE + 1]) if cue), None)
        if first is None or 2 * sum(map(bool, cues)) < len(rows) - first:
            continue
        # A row above with a figure for a time is no header, but an entry with a slip in it.
        first = next((at for at in range(first) if any(map(seconds_of, rows[at].cells[2:4]))), first)
        for row, cue in zip(rows[first:], cues[first:], strict=True):
            if not cue or cue.end < cue.start:
                raise SegmenterError(f"{path}: line {row.line}: expected a code, a name, start, end and text")
        return Transcript([cue for cue in cues if cue and cue.text])
    return None


def _cue(row: Row, delimiter: str) -> Cue | None:
    if len(row.cells) < 4:
        return None
    code, name, *times = row.cells[:4]
    start, end = map(seconds_of, times)
    if start is None or end is None or (delimiter != "\t" and code.isdecimal() and name.isdecimal()):
        return None
    return Cue(f"{delimiter} ".join(filter(None, row.cells[4:])), start, end, name or code)
