"""A language's letters with their sounds: a plain table, a CLDF orthography profile, or Elpis's file."""

import re
import unicodedata
from typing import NamedTuple

from segmenter.errors import SegmenterError
from segmenter.io.files import PathLike, read_text
from segmenter.io.table_reader import Row, delimiter_of, split_rows

_LETTER_HEADINGS = r"graphemes?|letters?|spelling|orthography|orth|characters?|graphs?"
_SOUND_HEADINGS = r"ipa|mapping|phones?|phonemes?|sounds?|pronunciation|x?-?sampa"
_NO_SOUND = frozenset({"NULL", "∅", "-", "+", "_", "#"})  # CLDF's word, and the marks between morphemes
_MOST_ROWS_ABOVE, _MOST_ROWS, _LONGEST_SPELLING = 6, 20_000, 40


class Rule(NamedTuple):
    """`letters` may open with ^ or end in $, for a word's edge. `sounds` are as they were written."""

    letters: str
    sounds: tuple[str, ...]
    line: int


def read_spelling_table(path: PathLike) -> list[Rule]:
    text = re.sub(r"(?m)^[ \t]*#(?![\t,;]).*$", "", unicodedata.normalize("NFC", read_text(path)))
    if text.count("\n") > _MOST_ROWS:
        raise SegmenterError(f"{path}: over the limit of {_MOST_ROWS:,} lines; give words as --dictionary")
    delimiter = delimiter_of(text)
    rows = split_rows(text, delimiter)
    if delimiter == "\t":  # hand-made files mix tabs and spaces
        rows = [Row(line, cells if len(cells) > 1 else cells[0].split(" ", 1)) for line, cells in rows]
    rules = []
    for line, (letters, sounds) in _letters_and_sounds(rows, delimiter):
        if len(letters) > _LONGEST_SPELLING or (not letters and sounds not in _NO_SOUND):
            raise SegmenterError(f"{path}: line {line}: expected letters, and then their sounds")
        # In CLDF, "á/a" is what the source has, and then the sound.
        items = [item.strip("/[]").rpartition("/")[2] for item in sounds.partition(" #")[0].split()]
        if letters.strip("^$"):
            rules.append(Rule(letters, tuple(item for item in items if item and item not in _NO_SOUND), line))
    if not any(rule.sounds for rule in rules):
        raise SegmenterError(f"{path}: found no letters with their sounds; give one of each on every line")
    return rules


def _letters_and_sounds(rows: list[Row], delimiter: str) -> list[Row]:
    for at, row in enumerate(rows[:_MOST_ROWS_ABOVE]):
        names = [re.sub(r"\(.*\)", "", name).strip().casefold() for name in row.cells]
        letters, sounds = (
            next((n for n, name in enumerate(names) if re.fullmatch(pattern, name)), None)
            for pattern in (_LETTER_HEADINGS, _SOUND_HEADINGS)
        )
        if letters is None or len(names) < 2:
            continue
        sounds = names.index("ipa") if "ipa" in names else letters + 1 if sounds is None else sounds
        if delimiter == " ":
            return _letters_and_sounds(rows[at + 1 :], delimiter)
        padded = [Row(line, cells + [""] * (len(names) + 1)) for line, cells in rows[at + 1 :]]
        return [Row(line, [cells[letters], cells[sounds]]) for line, cells in padded]
    if len(rows) > 1 and rows[1].line > rows[0].line + 1 and len(rows[0].cells[0]) > 4:  # a title
        rows = rows[1:]
    return [
        Row(line, [cells[0], " ".join(cells[1:] if delimiter == " " else cells[1:2])]) for line, cells in rows
    ]
