"""A stretch where a transcript does not fit, and how it is told."""

from dataclasses import dataclass, field

from segmenter.records import Interval

_SHORTEST_SHOWN = 0.02  # seconds; Praat cannot show an interval of no length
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
            causes.append(f"{self.untranscribed:.1f} s of speech is not in the transcript")
        if self.unspoken:
            causes.append(f"not heard: {_quoted(self.unspoken)}")
        if self.poor:
            causes.append(f"a poor fit: {_quoted(self.poor)}")
        return "; ".join(causes)

    def __str__(self) -> str:
        return f"{self.start:.2f}-{self.end:.2f} s: {self.causes}"


def _quoted(words: list[str]) -> str:
    if len(words) <= _MOST_WORDS_SHOWN:
        return f'"{" ".join(words)}"'
    return f'"{" ".join(words[:4])} ... {" ".join(words[-3:])}" ({len(words)} words)'


def doubt_intervals(doubts: list[tuple[str, Doubt]], duration: float) -> list[Interval]:
    """One tier serves all speakers, so doubts that overlap share an interval."""
    intervals: list[Interval] = []
    for speaker, doubt in sorted(doubts, key=lambda item: item[1].start):
        start = max(0.0, min(doubt.start, duration - _SHORTEST_SHOWN))
        end = min(duration, max(doubt.end, start + _SHORTEST_SHOWN))
        label = f"{speaker}: {doubt.causes}" if speaker else doubt.causes
        if intervals and start < intervals[-1].end:
            last = intervals.pop()
            start, end, label = last.start, max(last.end, end), f"{last.label} | {label}"
        intervals.append(Interval(start, end, label))
    return intervals
