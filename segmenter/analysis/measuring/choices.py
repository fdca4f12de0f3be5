"""`measure`'s options, checked once."""

import math
from dataclasses import dataclass

from segmenter.analysis.measuring.columns import SETTINGS
from segmenter.errors import SegmenterError
from segmenter.options import Options

MOST_POINTS = 100


@dataclass(frozen=True)
class Choices(Options):
    syllable_tier: str = "syllables"
    phone_tier: str = "phones"
    within: str | None = None
    min_pause: float = 0.3
    acoustics: bool = False
    points: int | None = None
    pitch_floor: float | None = None
    pitch_ceiling: float | None = None
    formant_ceiling: float | None = None
    jobs: int | None = 1
    task: str | None = None

    @property
    def needs_praat(self) -> bool:
        return self.acoustics or bool(self.points) or self.task == "vowel"

    @property
    def settings(self) -> dict[str, float]:
        """Those for pitch and formants that the user chose."""
        return {name: float(value) for name in SETTINGS if (value := getattr(self, name)) is not None}

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 0 <= self.min_pause < math.inf:
            raise SegmenterError("min_pause must be seconds, zero or more")
        if self.points is not None and self.points not in range(1, MOST_POINTS + 1):
            raise SegmenterError(f"points must be a whole number from 1 to {MOST_POINTS}")
        if self.task not in (None, "vowel", "ddk"):
            raise SegmenterError(f"the task must be vowel or ddk, not {self.task!r}")
        if self.task == "vowel" and (self.speakers or self.turns):
            raise SegmenterError(
                "sustained vowels are one speaker's; --within measures marked stretches apart"
            )
        if self.settings and not self.needs_praat:
            raise SegmenterError("the pitch and formant settings need --acoustics (acoustics=True)")
