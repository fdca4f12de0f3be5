"""Typed text and spreadsheets: `.txt`, `.lab`, `.csv` and `.tsv`."""

from pathlib import Path

from segmenter.errors import SegmenterError
from segmenter.io.corpus import read_transcript
from segmenter.io.files import read_text
from segmenter.io.transcripts.cues import Cue, Transcript
from segmenter.io.transcripts.tables import read_table


def read_typed(path: Path) -> Transcript:
    text = read_transcript(path)
    return read_table(path, text, is_a_table=False) or Transcript([Cue(text)])


def read_spreadsheet(path: Path) -> Transcript:
    if table := read_table(path, read_text(path), is_a_table=True):
        return table
    raise SegmenterError(f"{path}: line 1: {_NO_SPEECH}")


def why_no_transcript(path: Path) -> str | None:
    """A spreadsheet beside a recording may as well hold facts about it, or our own measures."""
    text = read_text(path)
    header = text.partition("\n")[0].split(",")
    if header[0] == "file" and "duration" in header and {"label", "syllables"} & set(header):
        return "it is a table of measures"
    return None if read_table(path, text, is_a_table=True) else _NO_SPEECH


_NO_SPEECH = "found no column of speech; expected a header such as Speaker, Start, End, Text"
