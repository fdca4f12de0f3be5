"""The options of `segment`, `align` and `measure`, checked once and carried inward as one record."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from os import PathLike
from typing import Any, Literal, Self

from segmenter.errors import SegmenterError

MOST_SPEAKERS = 20
Channel = int | Literal["each"] | None


def language_with(spelling: object, language: str | None, model: object) -> str | None:
    """A table of letters is for a language of the user's own, so English is not its default."""
    return "any" if spelling and not language and model in (None, "precise") else language


@dataclass(frozen=True)
class Options:
    """The public functions' docstrings describe them."""

    sample_rate: float | None = None
    language: str | None = None
    model: Any = None  # a Model, a name or a path
    channel: Channel = None
    ipa: bool = False
    confidence_tier: bool = False
    doubts_tier: bool = False
    keep_tiers: bool = False
    speakers: int | None = None
    turns: str | None = None
    syllabifier: Any = "auto"  # a Syllabifier, a name or a path
    dictionary: str | PathLike[str] | None = None
    spelling: str | PathLike[str] | None = None
    transcript_tier: str | Sequence[str] | None = None
    partial: bool = False
    strict: bool = False
    literal: bool = False
    across_words: bool = False
    recognise: bool | str | PathLike[str] = False
    between: tuple[float, float] | None = None

    @classmethod
    def among(cls, values: Mapping[str, Any]) -> Self:
        """From a function's arguments or a command's, of which it takes those that it knows."""
        return cls(**{field.name: values[field.name] for field in fields(cls) if field.name in values})

    @property
    def tiers(self) -> list[str]:
        """The transcript's tiers that were chosen."""
        return (
            [self.transcript_tier]
            if isinstance(self.transcript_tier, str)
            else list(self.transcript_tier or ())
        )

    @property
    def one_channel(self) -> int | None:
        return self.channel if isinstance(self.channel, int) else None

    def __post_init__(self) -> None:
        object.__setattr__(self, "language", language_with(self.spelling, self.language, self.model))
        is_each = self.channel == "each"
        if isinstance(self.channel, str) and not is_each:
            raise SegmenterError(f"channel must be a number from 1 or 'each', not {self.channel!r}")
        if is_each and (self.speakers or self.turns):
            raise SegmenterError(
                "speakers and turns are for one channel; channel 'each' has a speaker for each"
            )
        if self.speakers is not None and self.speakers not in range(1, MOST_SPEAKERS + 1):
            raise SegmenterError(f"speakers must be a whole number from 1 to {MOST_SPEAKERS}")
        if is_each and self.recognise:
            raise SegmenterError("recognition takes one channel at a time: give its number, or mix them")
        if self.partial and self.strict:
            raise SegmenterError("choose partial or strict, not both")
        if self.between is not None:
            if not -math.inf < self.between[0] < self.between[1]:
                raise SegmenterError("a stretch needs a start before its end, in seconds")
            if is_each or self.speakers or self.turns or self.recognise or self.tiers:
                raise SegmenterError(
                    "a stretch is aligned again with the words and speakers of its own tiers"
                )
