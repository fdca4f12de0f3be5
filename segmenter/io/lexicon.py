"""Pronunciation dictionaries, syllabified lexicons, word counts and phone sets."""

import math
import os
import re
import tomllib
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import takewhile
from typing import NamedTuple

from phone_models.phoneset import PhoneSet
from segmenter.errors import SegmenterError
from segmenter.io.files import PathLike, read_text
from segmenter.io.table_reader import read_table

_WORD_HEADINGS = ("word", "words", "spelling", "orthography", "headword", "token", "form", "entry", "lemma")
_PHONE_HEADINGS = ("phones", "phonemes", "pronunciation", "transcription", "pron", "ipa", "arpabet", "sampa")
_COUNT_HEADINGS = ("count", "counts", "frequency", "freq", "occurrences", "tokens")
_PROBABILITY = re.compile(r"\d*[.,]\d+(?:[eE]-?\d+)?|\d+(?:[eE]-\d+)?")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' \u2019])\d{3}(?:\1\d{3})*(?:(?!\1)[.,](\d+))?")
_PLAIN = re.compile(r"\+?\d{1,30}(?:[.,]\d{1,30})?(?:[eE][-+]?\d\d?)?")
_ENCLOSED = r"/[^/]+/|\[(?![a-z]{4,}\])[^\[\]A-Z]+\]"  # IPA, and not a mark such as [noise]
_ENCLOSED_FORMS = re.compile(rf"(?:(?:{_ENCLOSED})[,;~ ]*)+")
_ARPABET = re.compile(
    r"(?:(?:a[aehowy]|e[hry]|i[hy]|o[wy]|u[hw])[012]?|[bdfgklmnprstvwyz.]|[cdhjstz]h|ng)", re.IGNORECASE
)


class Entry(NamedTuple):
    """`phones` as the file has them, with any `.` between syllables and any stress marks.

    IPA that the file encloses in slashes or brackets is one item, between slashes.
    """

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
    """A table of spellings and phones; CMUdict's and the Montreal Forced Aligner's forms, too."""
    table = read_table(path, (_WORD_HEADINGS, _PHONE_HEADINGS), _may_be_entry)
    one_phone_a_cell = table.is_spaced or not any(" " in cell for row in table.rows for cell in row.cells[1:])
    entries = []
    for line, (spelling, *cells) in table.rows:
        cells = _without_probabilities([cell for cell in cells if cell], table.is_spaced)
        phones = " ".join(cells if one_phone_a_cell else cells[:1]).partition(" # ")[0].split()
        if not spelling or not set(phones) - {"."}:
            problem = f"{spelling[:40]!r} has no phones" if spelling else "phones with no word"
            raise SegmenterError(f"{path}: line {line}: {problem}")
        word, said = re.sub(r"(?<=.)\(\d+\)$", "", spelling), " ".join(phones)
        if _ENCLOSED_FORMS.fullmatch(said):
            entries += [Entry(word, (f"/{form[1:-1]}/",)) for form in re.findall(_ENCLOSED, said)]
        else:
            entries.append(Entry(word, tuple(phones)))
    if all(len(entry.phones) == 1 for entry in entries) and 2 * sum(" " in e.spelling for e in entries) > len(
        entries
    ):
        raise SegmenterError(
            f"{path}: the phones seem to come first; put them second, or add a header: phones, word"
        )
    used = {phone for entry in entries for phone in entry.phones} - {"spn", "sil"}
    # A vowel such as `ae1` or `ih` tells lower-case ARPAbet from IPA.
    if all(map(_ARPABET.fullmatch, used)) and any(phone[0] in "aeiou" for phone in used):
        return [Entry(s, tuple(p.upper() if p in used else p for p in phones)) for s, phones in entries]
    return entries


def _may_be_entry(cells: list[str]) -> bool:
    phones = " ".join(cells[1:]).split()
    return bool(phones) and not any(
        len(phone) > 3 and phone.isascii() and phone.isalnum() for phone in phones[:2]
    )


def _without_probabilities(cells: list[str], is_spaced: bool) -> list[str]:
    """SAMPA has phones that are digits, so among spaces whole numbers count only in other alphabets."""
    numbers = len(list(takewhile(_PROBABILITY.fullmatch, cells[:-1])))
    if numbers and cells[0].isdecimal() and cells[0] not in ("0", "1"):
        return cells
    phones = cells[numbers:]
    if is_spaced and " ".join(phones).isascii() and not all(map(_ARPABET.fullmatch, phones)):
        return cells[max((at + 1 for at in range(numbers) if not cells[at].isdecimal()), default=0) :]
    return phones


def read_counts(path: PathLike) -> dict[str, float]:
    """A table of words and their counts."""
    table = read_table(
        path, (_WORD_HEADINGS, _COUNT_HEADINGS), lambda cells: any(c[:1].isdigit() for c in cells[1:2])
    )
    figures = [(" ".join(cells[1:]) if table.is_spaced else "".join(cells[1:2])) for _, cells in table.rows]
    # `12.000` is twelve thousand, unless other figures show that this mark is the decimal one.
    decimal_marks = {
        m for f in figures for m in ".," if m in f and _PLAIN.fullmatch(f) and not _GROUPED.fullmatch(f)
    }
    counts: dict[str, float] = {}
    for (line, cells), figure in zip(table.rows, figures, strict=True):
        if (grouped := _GROUPED.fullmatch(figure)) and grouped[1] not in decimal_marks:
            figure = figure.replace(grouped[1], "")
        if not _PLAIN.fullmatch(figure) or not cells[0]:
            raise SegmenterError(f"{path}: line {line}: expected a word and its count, found {figure[:40]!r}")
        word, count = cells[0].lower(), float(figure.replace(",", "."))
        if not (
            word in ("total", "sum")
            and line == table.rows[-1].line
            and math.isclose(count, sum(counts.values()))
        ):
            counts[word] = counts.get(word, 0.0) + count
    return counts


def read_phoneset(path: PathLike) -> PhoneSet:
    try:
        return PhoneSet(**tomllib.loads(unicodedata.normalize("NFC", read_text(path))))
    except (ValueError, TypeError, AttributeError) as error:
        raise SegmenterError(f"{path}: not a usable phone set: {error}") from error
