"""Praat's long TextGrid form, in UTF-8.

The `textgrid` package builds a whole grid in memory and refuses overlaps that Praat accepts, so it
could neither write ten hours nor copy a user's tiers exactly.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

from segmenter.records import Segmentation


def textgrid_bytes(segmentation: Segmentation) -> Iterator[bytes]:
    parts = _parts(segmentation)
    while text := "".join(islice(parts, 1000)):
        yield text.encode(errors="replace")


def _parts(grid: Segmentation) -> Iterator[str]:
    yield (
        'File type = "ooTextFile"\nObject class = "TextGrid"\n\n'
        f"xmin = {_time(grid.start)} \nxmax = {_time(grid.end)} \ntiers? <exists> \n"
        f"size = {len(grid.tiers)} \nitem []: \n"
    )
    for number, tier in enumerate(grid.tiers, 1):
        kind, items = ("TextTier", "points") if tier.is_point_tier else ("IntervalTier", "intervals")
        yield (
            f'    item [{number}]:\n        class = "{kind}" \n        name = {_quoted(tier.name)} \n'
            f"        xmin = {_time(tier.start)} \n        xmax = {_time(tier.end)} \n"
            f"        {items}: size = {len(tier.intervals)} \n"
        )
        for index, item in enumerate(tier.intervals, 1):
            if tier.is_point_tier:
                body = f"number = {_time(item.start)} \n            mark"
            else:
                body = f"xmin = {_time(item.start)} \n            xmax = {_time(item.end)} \n            text"
            yield f"        {items} [{index}]:\n            {body} = {_quoted(item.label)} \n"


@lru_cache(maxsize=256)  # most times come up again, in the next interval and in the next tier
def _time(seconds: float) -> str:
    return repr(float(seconds)).removesuffix(".0")


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
