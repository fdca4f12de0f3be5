"""Tables as people and spreadsheets save them: any delimiter, quotes, titles, headers and empty rows."""

import csv
import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import NamedTuple

from segmenter.errors import SegmenterError
from segmenter.io.files import PathLike, read_text, visible_lines

_COMMENTS = (";;;", "# ", "##")
_ROWS_TO_SAMPLE, _MOST_ROWS_ABOVE = 200, 6
_SPACES = " "


class Row(NamedTuple):
    line: int
    cells: list[str]


class Table(NamedTuple):
    """With a header, each row has just the wanted columns, in the order wanted."""

    rows: list[Row]
    has_header: bool
    is_spaced: bool  # its cells are parted by spaces, so one value may fill several


def split_rows(text: str, delimiter: str) -> list[Row]:
    """The rows that hold anything. A quoted cell may run over several lines."""
    lines, rows, at = visible_lines(text), [], 0
    while at < len(lines):
        line, number = lines[at], at + 1
        at += 1
        if line.lstrip().startswith(_COMMENTS) or re.fullmatch(r'"?sep=.?"?[,;\t]*', line.strip(" ")):
            continue
        if delimiter == _SPACES:
            cells = line.split()
        elif '"' not in line:
            cells = line.split(delimiter)
        else:
            cells, used = _quoted_cells(lines[at - 1 : at + 20], delimiter)
            at += used - 1
        if any(cells := [" ".join(cell.split()) for cell in cells]):
            rows.append(Row(number, cells))
    return rows


def _quoted_cells(lines: list[str], delimiter: str) -> tuple[list[str], int]:
    """A quote that no spreadsheet would write, such as SAMPA's stress mark, is plain text."""
    padding = rf'(?<=") +(?={delimiter}|$)'
    reader = csv.reader(
        (re.sub(padding, "", line) + "\n" for line in lines),
        delimiter=delimiter,
        strict=True,
        skipinitialspace=True,
    )
    try:
        cells = next(reader)
    except csv.Error:
        return lines[0].split(delimiter), 1
    swallowed_rows = reader.line_num > 1 and any("\t" in cell for cell in cells)
    return (lines[0].split(delimiter), 1) if swallowed_rows else (cells, reader.line_num)


def read_table(
    path: PathLike, headings: Sequence[Sequence[str]], is_entry: Callable[[list[str]], bool]
) -> Table:
    """`headings` lists each wanted column's usual names. `is_entry` tells a row of data from a title."""
    text = unicodedata.normalize("NFC", read_text(path))
    delimiter = delimiter_of(text)
    rows = split_rows(text, delimiter)
    if delimiter == "\t":  # hand-made files mix tabs and spaces
        rows = [Row(n, cells if len(cells) > 1 else cells[0].split(" ", 1)) for n, cells in rows]
    for at, row in enumerate(rows[:_MOST_ROWS_ABOVE]):
        if (columns := _columns(row.cells, headings)) and (delimiter != _SPACES or len(row.cells) == 2):
            body = [(n, cells + [""] * len(row.cells)) for n, cells in rows[at + 1 :] if cells != row.cells]
            if delimiter == _SPACES:
                return _filled(path, Table(rows[at + 1 :], False, True))
            if long := next((n for n, cells in body if any(cells[len(row.cells) :])), None):
                raise SegmenterError(f"{path}: line {long}: more cells than the header has")
            return _filled(
                path, Table([Row(n, [cells[c] for c in columns]) for n, cells in body], True, False)
            )
    margin = 0
    while rows and all(len(row.cells) > margin and not row.cells[margin] for row in rows):
        margin += 1
    rows = [Row(n, cells[margin:]) for n, cells in rows]
    return _filled(path, Table(rows[_title_rows(rows, is_entry) :], False, delimiter == _SPACES))


def _title_rows(rows: list[Row], is_entry: Callable[[list[str]], bool]) -> int:
    """A title is no entry and has an empty line below it; any other odd row is an error to report."""
    for at, row in enumerate(rows[:_MOST_ROWS_ABOVE]):
        if is_entry(row.cells):
            return at if at and row.line > rows[at - 1].line + 1 else 0
    return 0


def _filled(path: PathLike, table: Table) -> Table:
    if not table.rows:
        raise SegmenterError(f"{path}: the file has no entries")
    return table


def delimiter_of(text: str) -> str:
    if declared := re.match(r'\s*"?sep=([,;|\t])', text):
        return declared[1]
    sample = "\n".join(text.split("\n", _ROWS_TO_SAMPLE)[:_ROWS_TO_SAMPLE])
    shares = {}
    for delimiter in "\t;,|":
        rows = split_rows(sample, delimiter)
        parted = [sum(map(bool, row.cells)) > 1 for row in rows]
        below_title = parted[parted.index(True) :] if True in parted[:_MOST_ROWS_ABOVE] else parted
        shares[delimiter] = sum(below_title) / max(1, len(below_title))
    best = max(shares, key=lambda delimiter: round(shares[delimiter], 1))
    return best if shares[best] > 0.6 else "\t" if shares["\t"] else _SPACES


def _columns(cells: list[str], headings: Sequence[Sequence[str]]) -> list[int] | None:
    names = [re.sub(r"[\W_]+", " ", re.sub(r"\(.*\)", "", cell)).strip().casefold() for cell in cells]
    found = [next((names.index(name) for name in usual if name in names), None) for usual in headings]
    if found[0] is None and found[1]:  # the words' column may be called anything
        found[0] = next(at for at, cell in enumerate(cells) if cell)
    columns = [column for column in found if column is not None]
    return columns if len(set(columns)) == len(headings) else None
