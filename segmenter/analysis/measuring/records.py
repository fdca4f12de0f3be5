"""The rows of the tables. A column is the field or property of its name; None is undefined."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import ClassVar, NamedTuple

from segmenter.records import Interval


class Point(NamedTuple):
    time: float
    f0: float | None
    f1: float | None
    f2: float | None
    f3: float | None


class Quality(NamedTuple):
    """Of a sustained vowel's steady middle."""

    steady_start: float
    steady_end: float
    f0_mean: float | None
    f0_sd: float | None
    jitter: float | None
    shimmer: float | None
    hnr: float | None
    cpps: float | None


@dataclass
class Row:
    start: float
    end: float
    label: str
    _: KW_ONLY
    f0: float | None = None
    f0_range: float | None = None
    f0_slope: float | None = None
    intensity: float | None = None
    formant_ceiling: float | None = None
    causes: set[str] = field(default_factory=set)  # of doubt

    @property
    def duration(self) -> float:
        return self.end - self.start

    @property
    def span(self) -> Interval:
        return Interval(self.start, self.end, self.label)


@dataclass(kw_only=True)
class Summary(Row):
    """One speaker, in the whole file or in one interval of it."""

    source: str
    syllables: int
    pauses: int
    phonation_time: float
    speech_rate: float | None
    articulation_rate: float | None
    mean_syllable_duration: float | None
    mean_length_of_run: float | None
    mean_pause: float | None
    pauses_per_minute: float | None
    percent_v: float | None
    delta_c: float | None
    varco_v: float | None
    npvi_v: float | None
    speaking_time: float
    turns: int
    turn_rate: float | None
    doubt_share: float | None = None
    filled_pauses: int | None = None
    pitch_floor: float | None = None
    pitch_ceiling: float | None = None
    longest_run: "RunRow | None" = None  # in a clinical task
    spans: list[Interval] = field(default_factory=list)  # of its runs


@dataclass(kw_only=True)
class Unit(Row):
    number: int  # among the speaker's units of its kind, from 1
    run: int | None = None
    position: str | None = None
    previous: str = ""
    next: str = ""
    within: str = ""
    f1: float | None = None
    f2: float | None = None
    f3: float | None = None
    f1_lobanov: float | None = None
    f2_lobanov: float | None = None
    f3_lobanov: float | None = None
    usual_pitch: float | None = None  # the voice's median
    points: list[Point] = field(default_factory=list)
    is_long: ClassVar[bool] = False

    @property
    def f0_semitones(self) -> float | None:
        return 12 * math.log2(self.f0 / self.usual_pitch) if self.f0 and self.usual_pitch else None

    @property
    def has_points(self) -> bool:
        return False

    @property
    def vowel(self) -> Interval | None:
        """Where its formants are measured."""
        return None


@dataclass(kw_only=True)
class RunRow(Unit):
    is_long: ClassVar[bool] = True
    syllables: int = 0
    rate: float | None = None
    timing_cv: float | None = None
    timing_npvi: float | None = None
    pause_after: float | None = None
    rate_change: float | None = None
    quality: Quality | None = None


@dataclass(kw_only=True)
class WordRow(Unit):
    syllable: int | None = None  # its first
    syllables: int = 0
    phones: str = ""
    stress: str = ""

    @property
    def word_number(self) -> int:
        return self.number


@dataclass(kw_only=True)
class PartOfWord(Unit):
    word: str = ""
    word_number: int | None = None
    stress: int | None = None
    tone: str = ""


@dataclass(kw_only=True)
class SyllableRow(PartOfWord):
    onset: str | None = None
    nucleus: str | None = None
    coda: str | None = None
    structure: str | None = None
    confidence: float | None = None
    peak: Interval | None = None  # the nucleus, if its phones have times
    has_vowel: bool = False

    @property
    def has_points(self) -> bool:
        return True

    @property
    def syllable(self) -> int:
        return self.number

    @property
    def nucleus_time(self) -> float | None:
        return (self.peak.start + self.peak.end) / 2 if self.peak else None

    @property
    def vowel(self) -> Interval | None:
        return self.peak if self.has_vowel else None


@dataclass(kw_only=True)
class PhoneRow(PartOfWord):
    syllable: int | None = None
    manner: str | None = None
    part: str | None = None

    @property
    def has_points(self) -> bool:
        return self.manner == "vowel"

    @property
    def phone(self) -> int:
        return self.number

    @property
    def vowel(self) -> Interval | None:
        return self.span if self.manner == "vowel" else None


@dataclass
class Tables:
    """One speaker's."""

    summaries: list[Summary] = field(default_factory=list)
    runs: list[RunRow] = field(default_factory=list)
    words: list[WordRow] = field(default_factory=list)
    syllables: list[SyllableRow] = field(default_factory=list)
    phones: list[PhoneRow] = field(default_factory=list)

    @property
    def units(self) -> dict[str, Sequence[Unit]]:
        return {"runs": self.runs, "words": self.words, "syllables": self.syllables, "phones": self.phones}
