"""A doubt about a stretch of a result, and the only code that writes or reads its label.

A label lists the doubts that hold there, apart by " | ". Each opens with a speaker's name and ": " if it is
about one speaker. Its cause follows, with any words in quotes. Earlier releases also put several causes in
one doubt, apart by "; ".
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

POOR_FIT, WRONG_WORD, NOT_HEARD = "a poor fit", "a wrong word", "not heard"
NO_TEXT, GUESSED = "speech without text", "a guessed pronunciation"
OVERLAP, UNSURE_SPEAKER, HARD_SOUND = "overlap", "an unsure speaker", "a hard recording"
NOTE = "a note"  # whatever a user typed into the tier

# How much of the speech under a doubt of each cause may be wrong. They only put doubts in order.
_WEIGHTS = {
    UNSURE_SPEAKER: 1.0, OVERLAP: 1.0, WRONG_WORD: 1.0, NOT_HEARD: 1.0, NOTE: 1.0,
    POOR_FIT: 0.7, NO_TEXT: 0.5, HARD_SOUND: 0.3, GUESSED: 0.2,
}  # fmt: skip
_SECONDS_A_WORD = 0.3  # for words that were not heard, and so have no length of their own
_MOST_WORDS_SHOWN = 8
_NOT_WRITTEN, _FROM_SOUND = "of speech is not in the transcript", ", so the sound was used"
_NAMED_CAUSES = "|".join(cause for cause in _WEIGHTS if cause != NOTE)
_CAUSE = re.compile(
    rf"(?:(?P<seconds>[\d.]+ s) {_NOT_WRITTEN}|(?P<cause>{_NAMED_CAUSES})(?:{_FROM_SOUND})?"
    r'(?:: (?P<detail>".*?"(?: \(\d+ words\))?|[^";|]+?))?)(?P<next>$|; | \| )',
    re.DOTALL,
)
_SPEAKER = re.compile(r"((?:(?! \| ).)+?): ")


@dataclass(frozen=True, slots=True)
class Doubt:
    """A stretch that should be checked by ear.

    Attributes
    ----------
    start, end : float
        Its times, in seconds.
    cause : str
        One of "a wrong word", "not heard", "a poor fit", "speech without text", "a guessed pronunciation",
        "overlap", "an unsure speaker" and "a hard recording"; or "a note", for text that a user typed.
    speaker : str
        Whose speech it is about. It is empty if there is one speaker, or if it is about all of them.
    detail : str
        The words that it is about, in quotes; the length of the speech without text; the likely reason why
        a recording is hard; or the note.
    rank : int
        1 for the doubt that can change the result most, 2 for the next, and so on.
    """

    start: float
    end: float
    cause: str
    speaker: str = ""
    detail: str = ""
    rank: int = 0

    def __str__(self) -> str:
        return f"{self.start:.2f}-{self.end:.2f} s: {text_of(self)}"


class DoubtLabel(str):
    """A label that keeps the records it was made from, so that only a file's labels are ever parsed."""

    doubts: tuple[Doubt, ...]


def label_of(doubts: Iterable[Doubt]) -> str:
    records = tuple(doubts)
    label = DoubtLabel(" | ".join(map(text_of, records)))
    label.doubts = records
    return label


def doubts_in(intervals: Iterable[tuple[float, float, str]]) -> list[Doubt]:
    """From a tier's starts, ends and labels. A doubt goes on for as long as the labels repeat it."""
    doubts: list[Doubt] = []
    latest: dict[tuple[str, str, str], int] = {}  # where each stands in `doubts`
    for start, end, label in intervals:
        for doubt in label.doubts if isinstance(label, DoubtLabel) else _parsed(label.strip()):
            key = (doubt.cause, doubt.speaker, doubt.detail)
            if key in latest and doubts[latest[key]].end >= start:
                doubts[latest[key]] = replace(doubts[latest[key]], end=end)
            else:
                latest[key] = len(doubts)
                doubts.append(replace(doubt, start=start, end=end))
    return doubts


def is_a_doubt(warning: str) -> bool:
    """A result's `warnings` repeat its doubts as text, which earlier programs rely on."""
    return bool(re.match(r"(?:channel \d+: )?-?\d+\.\d\d--?\d+\.\d\d s: ", warning)) and any(
        doubt.cause != NOTE for doubt in _parsed(warning.partition(" s: ")[2])
    )


def quoted(words: list[str]) -> str:
    if len(words) <= _MOST_WORDS_SHOWN:
        return f'"{" ".join(words)}"'
    return f'"{" ".join(words[:4])} ... {" ".join(words[-3:])}" ({len(words)} words)'


def ranked(doubts: list[Doubt]) -> list[Doubt]:
    """In the same order, each with its rank."""
    order = sorted(range(len(doubts)), key=lambda at: -seconds_at_stake(doubts[at]))
    ranks = {at: rank for rank, at in enumerate(order, 1)}
    return [replace(doubt, rank=ranks[at]) for at, doubt in enumerate(doubts)]


def seconds_at_stake(doubt: Doubt) -> float:
    if doubt.cause != NOT_HEARD:
        return _WEIGHTS[doubt.cause] * (doubt.end - doubt.start)
    counted = re.search(r"\((\d+) words\)$", doubt.detail)
    return _WEIGHTS[NOT_HEARD] * _SECONDS_A_WORD * (int(counted[1]) if counted else len(doubt.detail.split()))


def text_of(doubt: Doubt) -> str:
    if doubt.cause == NOTE:
        return doubt.detail
    if doubt.cause == NO_TEXT and doubt.detail:
        text = f"{doubt.detail} {_NOT_WRITTEN}"
    else:
        cause = doubt.cause + _FROM_SOUND if doubt.cause == WRONG_WORD else doubt.cause
        text = f"{cause}: {doubt.detail}" if doubt.detail else cause
    return f"{doubt.speaker}: {text}" if doubt.speaker else text


def _parsed(label: str) -> list[Doubt]:
    doubts, at, speaker = [], 0, ""
    while at < len(label):
        found = _CAUSE.match(label, at)
        if not found and (named := _SPEAKER.match(label, at)) and (found := _CAUSE.match(label, named.end())):
            speaker = named[1]
        if found:
            detail = found["detail"] or found["seconds"] or ""
            doubts.append(Doubt(0.0, 0.0, found["cause"] or NO_TEXT, speaker, detail))
            at, speaker = found.end(), speaker if found["next"] == "; " else ""
        else:
            note = label[at:].partition(" | ")[0]
            doubts.append(Doubt(0.0, 0.0, NOTE, detail=note))
            at, speaker = at + len(note) + len(" | "), ""
    return doubts
