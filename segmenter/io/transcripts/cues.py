"""What every transcript format is read as."""

import math
import re
import unicodedata
from dataclasses import dataclass
from typing import NamedTuple

from segmenter.records import Segmentation


class Cue(NamedTuple):
    """Text, and the stretch of the recording in which it is said."""

    text: str
    start: float = 0.0
    end: float = math.inf
    speaker: str = ""


@dataclass(frozen=True)
class Transcript:
    """With `rough` times, a word may lie a little outside its cue.

    `grid` holds the file's own tiers. With `by_default`, nobody said that they are all speech.
    `recognised_in` is the language, if a recogniser wrote it.
    """

    cues: list[Cue]
    rough: bool = False
    grid: Segmentation | None = None
    by_default: bool = False
    warnings: tuple[str, ...] = ()
    recognised_in: str | None = None


def seconds_of(clock: str) -> float | None:
    """`83.5`, `83,5`, `1:23.5` or `00:01:23,500`."""
    clock = unicodedata.normalize("NFKC", clock).strip()
    if not re.fullmatch(r"(?:\d{1,4}:){0,2}\d{1,9}(?:[.,]\d{0,20})?(?:[eE][-+]?0?\d)?", clock):
        return None
    parts = clock.replace(",", ".").split(":")
    return sum(float(part) * 60**place for place, part in enumerate(reversed(parts)))
