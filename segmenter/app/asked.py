"""The values of a request, each checked as it is taken."""

import math
from typing import Any

from segmenter.errors import SegmenterError

_LONGEST_TEXT = 20_000  # letters, of anything but a transcript
_LARGEST_NUMBER = 1e9


class Asked:
    def __init__(self, values: Any) -> None:
        if not isinstance(values, dict):
            raise SegmenterError("the request is not a JSON object")
        self._values = values

    def has(self, name: str) -> bool:
        return self._values.get(name) not in (None, "")

    def text(self, name: str) -> str:
        value = self._values.get(name) or ""
        if not isinstance(value, str) or len(value) > _LONGEST_TEXT or "\0" in value:
            raise SegmenterError(f"{name} must be text of at most {_LONGEST_TEXT:,} letters")
        return value

    def number(self, name: str, low: float = -_LARGEST_NUMBER, high: float = _LARGEST_NUMBER) -> float:
        try:
            value = float(self._values[name])
        except (LookupError, TypeError, ValueError, OverflowError):
            value = math.nan
        if not low <= value <= high:
            raise SegmenterError(f"{name} must be a number from {low:,.0f} to {high:,.0f}")
        return value

    def span(self, longest: float = _LARGEST_NUMBER) -> tuple[float, float]:
        start, end = self.number("start"), self.number("end")
        if not 0 < end - start <= longest:
            raise SegmenterError(
                f"select a stretch of at most {longest:,.0f} s" if end > start else "select a stretch"
            )
        return start, end

    def flag(self, name: str) -> bool:
        return self._values.get(name) in (True, "true")

    def one_of(self, name: str, choices: Any) -> str:
        if (value := self.text(name)) not in choices:
            raise SegmenterError(f"{name} must be one of: {', '.join(filter(None, choices))}")
        return value

    def texts(self, name: str, most: int) -> list[str]:
        values = self._values.get(name)
        if not isinstance(values, list) or len(values) > most or not all(isinstance(v, str) for v in values):
            raise SegmenterError(f"{name} must be a list of at most {most} names")
        return values
