"""A stretch where a transcript does not fit, and how it is told."""

from dataclasses import dataclass, field


@dataclass
class Trouble:
    start: float
    end: float
    unspoken: list[str] = field(default_factory=list)
    poor: list[str] = field(default_factory=list)
    untranscribed: float = 0.0
    serious: bool = False

    def absorb(self, later: "Trouble") -> None:
        self.end = max(self.end, later.end)
        self.unspoken += later.unspoken
        self.poor += later.poor
        self.untranscribed += later.untranscribed
        self.serious |= later.serious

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
    if len(words) <= 8:
        return f'"{" ".join(words)}"'
    return f'"{" ".join(words[:4])} ... {" ".join(words[-3:])}" ({len(words)} words)'
