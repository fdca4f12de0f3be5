"""What every transcript format is read as."""

import math
import re
import unicodedata
from dataclasses import dataclass
from typing import NamedTuple

from segmenter.records import Segmentation

_CLOCK_STEP = 1.0  # seconds; a start that is typed may have been rounded down
FRAME_CODE = re.compile(r"(\d\d?[:;]\d\d[:;]\d\d)[:;](\d\d)")
_RANGE = re.compile(r"(?<![eE])\s*(?:-->|[-–—]|\bto\b)\s*(?=\d+[:.,;hms]|\d+$)")
_WITH_UNITS = re.compile(r"(?:(\d{1,4})h ?)?(?:(\d{1,4})m(?:in)? ?)?(?:(\d{1,9}(?:[.,]\d{1,9})?) ?s)?")
_TIME_OF_DAY = re.compile(r"(\d\d?)(:\d\d)(:\d\d)? ?([AaPp])[Mm]")
_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[T, ]+(?=\d\d?:)")


class Cue(NamedTuple):
    """Text, and the stretch of the recording in which it is said."""

    text: str
    start: float = 0.0
    end: float = math.inf
    speaker: str = ""
    language: str = ""  # if a recogniser heard several


@dataclass(frozen=True)
class Transcript:
    """With `rough` times, a word may lie a little outside its cue.

    `grid` holds the file's own tiers. With `by_default`, nobody said that they are all speech.
    `recognised_in` is the language, if a recogniser wrote it: "any" for several.
    """

    cues: list[Cue]
    rough: bool = False
    grid: Segmentation | None = None
    by_default: bool = False
    warnings: tuple[str, ...] = ()
    recognised_in: str | None = None
    is_exact: bool = False  # its times hold, whatever the sound says


def seconds_of(clock: str) -> float | None:
    """`83.5`, `83,5`, `1:23.5` or `00:01:23,500`."""
    clock = unicodedata.normalize("NFKC", clock).strip()
    if not re.fullmatch(r"(?:\d{1,4}:){0,2}\d{1,9}(?:[.,]\d{0,20})?(?:[eE][-+]?0?\d)?", clock):
        return None
    parts = clock.replace(",", ".").split(":")
    return sum(float(part) * 60**place for place, part in enumerate(reversed(parts)))


def times_in(text: str, frame_rate: int = 25) -> list[float]:
    """The time, or the two of a range, that is all of the text; else none."""
    times = []
    for part in _RANGE.split(_DATE.sub("", text[:80]).strip("[]()# "), maxsplit=1):
        code = FRAME_CODE.fullmatch(part)
        seconds = seconds_of(code[1].replace(";", ":") if code else _as_a_clock(part))
        if seconds is None:
            return []
        times.append(seconds + (int(code[2]) / frame_rate if code else 0))
    if (
        len(times) == 2 and text.count(":") == 2 and re.search(r":\d\d-\d\W?$", text)
    ):  # f4's tenths: 00:01:02-5
        return [times[0] + times[1] / 10]
    return times


def _as_a_clock(time: str) -> str:
    """`1m5s` and `2:01:05 PM` become `0:1:5` and `14:01:05`."""
    if time and (parts := _WITH_UNITS.fullmatch(time)):
        return ":".join(parts.groups("0"))
    if parts := _TIME_OF_DAY.fullmatch(time):
        hour = int(parts[1]) % 12 + (12 if parts[4] in "Pp" else 0)
        return f"{hour}{parts[2]}{parts[3] or ':00'}"
    return time.removesuffix("s")


def all_timed(cues: list[Cue]) -> list[Cue]:
    """A cue whose times are not numbers lies somewhere between its neighbours."""
    timed, before, after = list(cues), 0.0, math.inf
    for at, cue in enumerate(cues):
        if math.isnan(cue.start):
            timed[at] = cue._replace(start=before)
        else:
            before = cue.start
    for at in reversed(range(len(cues))):
        if math.isnan(cues[at].end):
            timed[at] = timed[at]._replace(end=max(after, timed[at].start))
            if cues[at].start > 0:  # it has a start of its own
                after = cues[at].start + _CLOCK_STEP
        else:
            after = cues[at].end
    return timed
