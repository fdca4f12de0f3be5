"""Praat TextGrids in long, short, chronological and binary form, read as Praat reads them."""

import math
import re
import struct
from dataclasses import replace

from segmenter.errors import SegmenterError
from segmenter.io.files import PathLike, decode_text, read_bytes
from segmenter.records import Interval, Segmentation, Tier

MAX_ITEMS = 50_000_000
_BINARY_MARK = b"ooBinaryFile"
# Praat reads strings, numbers and <flags>, and passes over other words and comments.
_TOKEN = re.compile(r'"((?:[^"]++|"")*+)("?)|![^\n]*|([-+\d<]\S*)|\S+')


class _Malformed(Exception):
    pass


class _TextFields:
    def __init__(self, text: str) -> None:
        self._text = text
        self._tokens = (m for m in _TOKEN.finditer(text) if m.lastindex)
        self._ahead = next(self._tokens, None)

    def at_end(self) -> bool:
        return self._ahead is None

    def _take(self, group: int, wanted: str) -> str:
        token, self._ahead = self._ahead, next(self._tokens, None)
        if token is None or token[2] == "":
            raise _Malformed(f"truncated: it ends where {wanted} should be")
        if token[group] is None:
            line = self._text.count("\n", 0, token.start()) + 1
            raise _Malformed(f"line {line}: expected {wanted}, found {token[0][:40]!r}")
        return token[group]

    def string(self) -> str:
        return self._take(1, "a quoted text").replace('""', '"')

    class_name = string

    def number(self) -> float:
        token = self._take(3, "a number")
        try:
            return float(token)
        except ValueError:
            raise _Malformed(f"{token[:40]!r} is not a number") from None

    count = number

    def flag(self) -> bool:
        return self._take(3, "<exists>") != "<absent>"


class _BinaryFields:
    def __init__(self, data: bytes) -> None:
        self._data, self._position = data, len(_BINARY_MARK)

    def _take(self, size: int) -> bytes:
        self._position += size
        if self._position > len(self._data):
            raise _Malformed("truncated: it ends before its last tier does")
        return self._data[self._position - size : self._position]

    def class_name(self) -> str:
        return self._take(self._take(1)[0]).decode("latin-1")

    def string(self) -> str:
        length = int.from_bytes(self._take(2))
        if length != 0xFFFF:
            return self._take(length).decode("latin-1")
        characters = []
        for _ in range(int.from_bytes(self._take(2))):  # counts characters, not UTF-16 units
            unit = self._take(2)
            characters.append(unit + self._take(2) if 0xD8 <= unit[0] <= 0xDB else unit)
        return b"".join(characters).decode("utf-16-be", errors="replace")

    def number(self) -> float:
        return float(struct.unpack(">d", self._take(8))[0])

    def count(self) -> float:
        return int.from_bytes(self._take(4), signed=True)

    def flag(self) -> bool:
        return self._take(1) != b"\0"


_Fields = _TextFields | _BinaryFields


def read_textgrid(path: PathLike) -> Segmentation:
    """Read a TextGrid in any form and encoding that Praat saves."""
    return parse_textgrid(read_bytes(path), str(path))


def parse_textgrid(data: bytes, source: str) -> Segmentation:
    try:
        if data.startswith(_BINARY_MARK):
            return _read_grid(_BinaryFields(data), source)
        text = decode_text(data, source, by_praat=True)
        if "Praat chronological TextGrid" in text[:100]:
            return _read_chronological(_TextFields(text), source)
        if "ooTextFile" not in text[:100]:
            raise _Malformed("not a TextGrid" if text.strip() else "the file is empty")
        fields = _TextFields(text)
        fields.string()
        return _read_grid(fields, source)
    except _Malformed as error:
        raise SegmenterError(f"{source}: {error}") from None


def _read_grid(fields: _Fields, source: str) -> Segmentation:
    if (kind := fields.class_name()).split()[:1] != ["TextGrid"]:
        raise _Malformed(f"a Praat {kind[:40]!r} file, not a TextGrid")
    start, end = _span(fields)
    tiers = []
    for _ in range(_count(fields, "tiers") if fields.flag() else 0):
        tier = _tier_head(fields)
        tiers.append(_with_items(tier, [_item(fields, tier) for _ in range(_count(fields, "intervals"))]))
    return Segmentation(tuple(tiers), start, end, source)


def _read_chronological(fields: _TextFields, source: str) -> Segmentation:
    fields.string()
    start, end = _span(fields)
    heads = [_tier_head(fields) for _ in range(_count(fields, "tiers"))]
    items: list[list[Interval]] = [[] for _ in heads]
    while not fields.at_end():
        number = _count(fields, "tiers")
        if not 1 <= number <= len(heads):
            raise _Malformed(f"an interval belongs to tier {number}, which does not exist")
        items[number - 1].append(_item(fields, heads[number - 1]))
    return Segmentation(tuple(map(_with_items, heads, items)), start, end, source)


def _tier_head(fields: _Fields) -> Tier:
    kind = fields.class_name()
    if kind not in ("IntervalTier", "TextTier"):
        raise _Malformed(f"unknown kind of tier {kind[:40]!r}")
    name = fields.string()
    return Tier(name, (), *_span(fields), is_point_tier=kind == "TextTier")


def _with_items(head: Tier, items: list[Interval]) -> Tier:
    return replace(head, intervals=tuple(sorted(items, key=lambda item: item.start)))


def _item(fields: _Fields, tier: Tier) -> Interval:
    start, end = (_time(fields),) * 2 if tier.is_point_tier else _span(fields)
    return Interval(start, end, fields.string())


def _span(fields: _Fields) -> tuple[float, float]:
    start, end = _time(fields), _time(fields)
    if end < start:
        raise _Malformed(f"an interval or tier ends at {end} s, before its start at {start} s")
    return start, end


def _time(fields: _Fields) -> float:
    if not math.isfinite(time := fields.number()):
        raise _Malformed("a time is not a finite number")
    return time


def _count(fields: _Fields, what: str) -> int:
    count = fields.count()
    if not 0 <= count <= MAX_ITEMS or count % 1:
        raise _Malformed(f"claims {count:,.0f} {what}; the limit is {MAX_ITEMS:,}")
    return int(count)
