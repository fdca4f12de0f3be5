"""Where the words of a stretch lie, and how well they fit, as read off a best path."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from phone_models.hmms import PhoneHmms
from segmenter.decoding.alignment.troubles import Trouble
from segmenter.decoding.best_path import LOUDNESS, SHORTFALL, SURPRISE, BestPath
from segmenter.decoding.boundary_times import KINDS, unit_kinds
from segmenter.decoding.path_reading import QUIET, read_tiers
from segmenter.hmm.graph import Graph
from segmenter.records import Interval, group_within
from segmenter.text.languages.words import Word

_VOWEL, _SONORANTS = KINDS.index("vowel"), [KINDS.index("nasal"), KINDS.index("liquid")]
_NO_PAUSE = 3.5  # in shortfall
_LONGEST_MISFIT = 40  # frames; a phone that fits as badly for longer was stretched over other speech
_SHORTEST_HUM = 0.08  # seconds of a sonorant that make a syllable without a vowel


class Token(NamedTuple):
    word: Word
    speaker: str


class PlacedWord(NamedTuple):
    """Of `BestPath.evidence`, `shortfall` is summed over its frames and `surprise` over its phones."""

    token: Token
    span: Interval
    phone_count: int
    frames: int
    shortfall: float
    surprise: float
    needs_host: bool  # it has nothing that could be a syllable's nucleus


@dataclass
class Placement:
    words: list[PlacedWord] = field(default_factory=list)
    syllables: list[Interval] = field(default_factory=list)
    tones: list[Interval] = field(default_factory=list)
    phones: list[Interval] = field(default_factory=list)
    strays: list[Interval] = field(default_factory=list)  # speech that has no text
    unspoken: list[Trouble] = field(default_factory=list)
    complete: bool = True

    def extend(self, later: "Placement") -> None:
        for name in ("words", "syllables", "tones", "phones", "strays", "unspoken"):
            getattr(self, name).extend(getattr(later, name))


def misfit(words: list[PlacedWord]) -> float:
    """How far the words fall behind the best states, for each frame."""
    spoken = [word for word in words if word.token.word.readings]
    return sum(word.shortfall for word in spoken) / max(1, sum(word.frames for word in spoken))


def read_placement(
    path: BestPath, graph: Graph, times: list[float], tokens: list[Token], hmms: PhoneHmms
) -> Placement:
    tiers = read_tiers(path, graph, times)
    placement = Placement([], tiers.syllables, tiers.tones, tiers.phones, complete=path.complete)
    frames, kinds = np.diff(path.starts), unit_kinds(hmms)[path.units]
    by_phone = [
        frames, frames * path.evidence[:, SHORTFALL], path.evidence[:, SURPRISE],
        (kinds == _VOWEL) + np.isin(kinds, _SONORANTS) * np.diff(times) / _SHORTEST_HUM,
    ]  # fmt: skip
    running = np.vstack([np.zeros(len(by_phone)), np.column_stack(by_phone).cumsum(axis=0)])
    # The filler, or a pause or noise that plainly is none.
    is_speech = (path.units >= len(hmms.phoneset.units)) | (path.evidence[:, SHORTFALL] > _NO_PAUSE)
    is_stray = is_speech & (path.evidence[:, LOUDNESS] > QUIET)
    reached, missing = times[0], None
    for position, token in enumerate(tokens):
        if position in tiers.words:
            first, last = tiers.words[position]
            own_frames, shortfall, surprise, peaks = (running[last + 1] - running[first]).tolist()
            span = Interval(times[first], reached := times[last + 1], token.word.text)
            needs_host = peaks < 0.999 and bool(token.word.readings)
            placement.words.append(
                PlacedWord(token, span, last + 1 - first, round(own_frames), shortfall, surprise, needs_host)
            )
            is_stray[first : last + 1] &= (frames[first : last + 1] > _LONGEST_MISFIT) & bool(
                token.word.readings
            )
            missing = None
        elif not (token.word.optional or token.word.is_mark):
            if missing is None:
                placement.unspoken.append(missing := Trouble(reached, reached))
            missing.unspoken.append(token.word.text)
    placement.strays = [Interval(times[at], times[at + 1], "") for at in np.flatnonzero(is_stray)]
    return placement


def with_hosts(syllables: list[Interval], words: list[PlacedWord]) -> list[Interval]:
    """A word with no nucleus, such as Czech "v", joins the syllable that it touches: the next if it can."""
    guests = [word.span for word in words if word.needs_host]
    bare = {own[0] for own in group_within(syllables, guests) if len(own) == 1}
    if not bare:
        return syllables
    result: list[Interval] = []
    is_waiting = False
    for syllable, following in zip(syllables, [*syllables[1:], None], strict=True):
        leans_on_next = syllable in bare and following is not None and following.start == syllable.end
        touches = bool(result) and result[-1].end == syllable.start
        if is_waiting or (syllable in bare and touches and not leans_on_next):
            last = result.pop()
            confidence = (last if syllable in bare else syllable).confidence
            result.append(Interval(last.start, syllable.end, f"{last.label} {syllable.label}", confidence))
        elif leans_on_next or syllable not in bare:
            result.append(syllable)
        is_waiting = leans_on_next
    return result


def on_syllables(tones: list[Interval], syllables: list[Interval]) -> list[Interval]:
    """The tones with the edges of syllables that were regrouped."""
    return [
        Interval(syllable.start, syllable.end, " ".join(tone.label for tone in own))
        for syllable, own in zip(syllables, group_within(tones, syllables), strict=True)
        if own
    ]
