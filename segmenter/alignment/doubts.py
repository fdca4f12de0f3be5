"""A stretch where a transcript does not fit, and how it is told."""

from dataclasses import dataclass, field

from segmenter.doubt_labels import NOT_HEARD, NOT_WRITTEN, POOR_FIT

_MOST_WORDS_SHOWN = 8


@dataclass
class Doubt:
    start: float
    end: float
    unspoken: list[str] = field(default_factory=list)
    poor: list[str] = field(default_factory=list)
    untranscribed: float = 0.0

    def absorb(self, later: "Doubt") -> None:
        self.end = max(self.end, later.end)
        self.unspoken += later.unspoken
        self.poor += later.poor
        self.untranscribed += later.untranscribed

    @property
    def causes(self) -> str:
        causes = []
        if self.untranscribed:
            causes.append(f"{self.untranscribed:.1f} s {NOT_WRITTEN}")
        if self.unspoken:
            causes.append(f"{NOT_HEARD}: {_quoted(self.unspoken)}")
        if self.poor:
            causes.append(f"{POOR_FIT}: {_quoted(self.poor)}")
        return "; ".join(causes)

    def __str__(self) -> str:
        return f"{self.start:.2f}-{self.end:.2f} s: {self.causes}"


def _quoted(words: list[str]) -> str:
    if len(words) <= _MOST_WORDS_SHOWN:
        return f'"{" ".join(words)}"'
    return f'"{" ".join(words[:4])} ... {" ".join(words[-3:])}" ({len(words)} words)'
