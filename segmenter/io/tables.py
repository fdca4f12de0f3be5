"""CSV that R, pandas and Excel all read rightly."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence

from segmenter.io.files import PathLike, write_bytes

Row = Mapping[str, object]


def _as_text(value: object) -> object:
    """A spreadsheet would run a cell that starts like a formula; an apostrophe stops it."""
    is_formula = isinstance(value, str) and value.lstrip().startswith(tuple("=+-@＝＋－＠"))
    return f"'{value}" if is_formula else value


def csv_text(rows: Iterable[Row], columns: Sequence[str]) -> str:
    text = io.StringIO()
    plain = csv.writer(text, lineterminator="\n")
    quoted = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    plain.writerow(columns)
    for row in rows:
        cells = [_as_text(row[column]) for column in columns]
        # In some locales Excel also splits at a semicolon or a tab.
        risky = any(isinstance(cell, str) and not set(cell).isdisjoint(";\t\r") for cell in cells)
        (quoted if risky else plain).writerow(cells)
    return text.getvalue()


def csv_bytes(rows: Iterable[Row], columns: Sequence[str]) -> bytes:
    """Excel reads UTF-8 only after a byte-order mark, so text beyond ASCII gets one."""
    text = csv_text(rows, columns)
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", "backslashreplace")


def write_csv(path: PathLike, rows: Iterable[Row], columns: Sequence[str]) -> None:
    write_bytes(path, csv_bytes(rows, columns))
