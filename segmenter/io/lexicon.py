"""Pronunciation dictionaries, syllabified lexicons, word counts and phone sets."""

import os
import re
import tomllib
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from phone_models.phoneset import PhoneSet
from segmenter.errors import SegmenterError
from segmenter.io.files import PathLike, numbered_lines, read_text

_PROBABILITIES = re.compile(r"^(?:\d*\.\d+\s+)+")
_HEADERS = ("phones", "pronunciation", "transcription", "count", "frequency")


class Entry(NamedTuple):
    """`phones` as the file has them, with any `.` between syllables and any stress marks."""

    spelling: str
    phones: tuple[str, ...]


Lexicon = PathLike | Iterable[tuple[str, str | Sequence[str]]]


def as_entries(lexicon: Lexicon) -> list[Entry]:
    if isinstance(lexicon, str | os.PathLike):
        return read_lexicon(lexicon)
    return [
        Entry(spelling, tuple(unicodedata.normalize("NFC", p if isinstance(p, str) else " ".join(p)).split()))
        for spelling, p in lexicon
    ]


def read_lexicon(path: PathLike) -> list[Entry]:
    """Lines of `spelling<TAB>phones`; CMUdict's and the Montreal Forced Aligner's forms, too."""
    entries = []
    for number, spelling, rest in _rows(path):
        phones = _PROBABILITIES.sub("", rest).partition(" # ")[0].split()
        if not set(phones) - {"."}:
            raise SegmenterError(f"{path}: line {number}: {spelling[:40]!r} has no phones")
        entries.append(Entry(re.sub(r"(?<=.)\(\d+\)$", "", spelling), tuple(phones)))
    return entries


def read_counts(path: PathLike) -> dict[str, float]:
    """Lines of `word<TAB>count`."""
    counts: dict[str, float] = {}
    for number, word, count in _rows(path):
        if not re.fullmatch(r"\d{1,30}(\.\d+)?([eE][-+]?\d\d?)?", count):
            raise SegmenterError(f"{path}: line {number}: expected a word and its count")
        counts[word.lower()] = counts.get(word.lower(), 0.0) + float(count)
    return counts


def _rows(path: PathLike) -> list[tuple[int, str, str]]:
    rows: list[tuple[int, str, str]] = []
    for number, line in numbered_lines(path):
        if line.startswith((";;;", "# ", "##")):
            continue
        line = unicodedata.normalize("NFC", line)
        fields = [_unquoted(f.strip()) for f in line.split("\t")] if "\t" in line else line.split()
        rest = " ".join(fields[1:]).strip()
        if (rows or rest.lower() not in _HEADERS) and any(fields):
            rows.append((number, fields[0], rest))
    if not rows:
        raise SegmenterError(f"{path}: the file has no entries")
    return rows


def _unquoted(field: str) -> str:
    """Spreadsheets quote the cells that they save."""
    quoted = len(field) > 1 and field[0] == field[-1] == '"'
    return field[1:-1].replace('""', '"') if quoted else field


def read_phoneset(path: PathLike) -> PhoneSet:
    try:
        return PhoneSet(**tomllib.loads(unicodedata.normalize("NFC", read_text(path))))
    except (ValueError, TypeError, AttributeError) as error:
        raise SegmenterError(f"{path}: not a usable phone set: {error}") from error
