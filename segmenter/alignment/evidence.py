"""Plain records of where words lie and how well they fit, and reading them off a best path."""

from bisect import bisect_left
from dataclasses import dataclass, field, replace
from enum import Enum
from itertools import groupby
from typing import NamedTuple

import numpy as np

from segmenter.alignment.heard import HEARD, Row
from segmenter.alignment.thresholds import Thresholds
from segmenter.decoding.best_path import LOUDNESS, SHORTFALL, SURPRISE, BestPath
from segmenter.decoding.boundary_times import KINDS, boundary_times, unit_kinds
from segmenter.decoding.frame_scores import ScoreStore
from segmenter.decoding.model import Model
from segmenter.decoding.path_reading import QUIET, read_tiers
from segmenter.hmm.levels import Level
from segmenter.records import GARBAGE, Interval
from segmenter.text.languages.words import Word

_VOWEL, _SONORANTS = KINDS.index("vowel"), [KINDS.index("nasal"), KINDS.index("liquid")]
_ROUNDING = 1e-3  # of a difference of running sums
_UNSAID_LENGTH = 0.02  # seconds that a word which was not heard gets in the tier of words
_STRAY_WORD = Word(GARBAGE, [])


class Token(NamedTuple):
    word: Word
    speaker: str


class Stretch(NamedTuple):
    """Words, and the frames in which to look for them. `windows` has each word's own first and last frame."""

    tokens: list[Token]
    first: int
    end: int
    windows: np.ndarray


class Fit(Enum):
    SAID = "as it is written"
    WRONG = "something else was said"
    UNSAID = "nothing was said"
    STRAY = "speech without text"


class PlacedWord(NamedTuple):
    """Of `BestPath.evidence`, `shortfall` is summed over its frames and `surprise` over its phones."""

    token: Token
    span: Interval
    fit: Fit
    phone_count: int = 0
    frames: int = 0
    shortfall: float = 0.0
    surprise: float = 0.0
    needs_host: bool = False  # it has nothing that could be a syllable's nucleus

    @property
    def is_read(self) -> bool:
        """A mark, or a word with no pronunciation, takes any sound and is no evidence."""
        return bool(self.token.word.readings)


class Unspoken(NamedTuple):
    """A passage that is left out of the tiers."""

    time: float
    words: list[str]


@dataclass
class Placement:
    words: list[PlacedWord] = field(default_factory=list)
    syllables: list[Interval] = field(default_factory=list)
    tones: list[Interval] = field(default_factory=list)
    phones: list[Interval] = field(default_factory=list)
    unspoken: list[Unspoken] = field(default_factory=list)
    hidden: list[Interval] = field(default_factory=list)  # speech under a pause or a drawn-out phone

    def extend(self, later: "Placement") -> None:
        for name in ("words", "syllables", "tones", "phones", "unspoken", "hidden"):
            getattr(self, name).extend(getattr(later, name))


def read_placement(
    rows: list[Row], stretch: Stretch, model: Model, store: ScoreStore, crowd: np.ndarray, limits: Thresholds
) -> Placement:
    if not rows:
        return _with_missing_words(Placement(), {}, stretch, [store.time_of(stretch.first)] * 2, limits)
    starts = np.array([*(row.start for row in rows), stretch.end])
    _, _, depths, units, evidence, nudges = zip(*rows, strict=True)
    path = BestPath(starts, np.arange(len(rows)), *map(np.array, (depths, units, evidence, nudges)))
    times = boundary_times(path, model.hmms, model.aligned_offsets, store.time_of).tolist()
    levels, strays = _without_other_voices(rows, starts, crowd, limits.is_literal)
    tiers = read_tiers(path, levels, times)
    frames, kinds = np.diff(starts), unit_kinds(model.hmms)[path.units]
    nuclei = (kinds == _VOWEL) + np.isin(kinds, _SONORANTS) * np.diff(times) / limits.shortest_hum
    by_phone = [frames, frames * path.evidence[:, SHORTFALL], path.evidence[:, SURPRISE], nuclei]
    running = np.vstack([np.zeros(len(by_phone)), np.column_stack(by_phone).cumsum(axis=0)])
    placed = {}
    for number, (first, last) in tiers.words.items():
        token = stretch.tokens[number]
        own_frames, shortfall, surprise, peaks = (running[last + 1] - running[first]).tolist()
        span = Interval(times[first], times[last + 1], token.word.text)
        fit = Fit.SAID
        if token.word.readings and rows[first].lies_in(HEARD):
            fit = Fit.WRONG if any(row.lies_in("syllable") for row in rows[first : last + 1]) else Fit.UNSAID
        needs_host = peaks < 1 - _ROUNDING and bool(token.word.readings)
        placed[number] = PlacedWord(
            token, span, fit, last + 1 - first, round(own_frames), shortfall, surprise, needs_host
        )
    placement = Placement(list(placed.values()), tiers.syllables, tiers.tones, tiers.phones)
    for at in np.flatnonzero(
        (path.evidence[:, SHORTFALL] > limits.no_pause) & (path.evidence[:, LOUDNESS] > QUIET)
    ):
        is_drawn_out = rows[at].lies_in("syllable") and times[at + 1] - times[at] > limits.longest_misfit
        if (is_drawn_out or rows[at].lies_in("gap")) and not crowd[starts[at] : starts[at + 1]].any():
            placement.hidden.append(Interval(times[at], times[at + 1], ""))
    spans = [Interval(times[first], times[end], GARBAGE) for first, end in strays]
    placement.words += _with_nearest_speakers(spans, placement.words, stretch.tokens[0].speaker)
    return _with_missing_words(placement, placed, stretch, times, limits)


def _without_other_voices(
    rows: list[Row], starts: np.ndarray, crowd: np.ndarray, is_literal: bool
) -> tuple[list[tuple[Level, ...]], list[tuple[int, int]]]:
    """Each row's levels, and the runs of rows that are speech without text.

    Such speech is a pause where it may be another speaker's. In a literal result, it is garbage.
    """
    levels, strays = [row.levels for row in rows], list[tuple[int, int]]()
    for first, row in enumerate(rows):
        if not (row.lies_in(HEARD) and row.lies_in("syllable")):
            continue
        depth = [level.name for level in row.levels].index("syllable")
        if row.depth >= depth:
            continue  # it is not the syllable's first
        end = next((at for at in range(first + 1, len(rows)) if rows[at].depth < depth), len(rows))
        is_stray, outer = not row.lies_in("word"), row.levels[: depth - 1]
        if is_stray and crowd[starts[first] : starts[end]].any():
            levels[first:end] = [outer[:-1]] * (end - first)
            continue
        if is_literal:
            levels[first:end] = [outer] * (end - first)
        if is_stray:
            strays.append((strays.pop()[0] if strays and strays[-1][1] == first else first, end))
    return levels, strays


def _with_nearest_speakers(
    strays: list[Interval], words: list[PlacedWord], otherwise: str
) -> list[PlacedWord]:
    ends, placed = np.array([word.span.end for word in words]), []
    for span in strays:
        following = int(ends.searchsorted(span.start, "right"))
        beside = words[max(0, following - 1) : following + 1]
        distances = [max(word.span.start - span.end, span.start - word.span.end) for word in beside]
        speaker = beside[int(np.argmin(distances))].token.speaker if beside else otherwise
        placed.append(PlacedWord(Token(_STRAY_WORD, speaker), span, Fit.STRAY))
    return placed


def _with_missing_words(
    placement: Placement,
    placed: dict[int, PlacedWord],
    stretch: Stretch,
    times: list[float],
    limits: Thresholds,
) -> Placement:
    """A passage that was not heard is left out.

    A word or two stay, in a sliver taken from their neighbour.
    """
    reached, slivers = times[0], []
    for is_placed, numbers in groupby(range(len(stretch.tokens)), placed.__contains__):
        if is_placed:
            reached = placed[max(numbers)].span.end
            continue
        tokens = [stretch.tokens[number] for number in numbers]
        missing = [token for token in tokens if not (token.word.optional or token.word.is_mark)]
        if len(missing) >= limits.fewest_unspoken or (missing and not placed):
            placement.unspoken.append(Unspoken(reached, [token.word.text for token in missing]))
        elif missing:
            slivers.append((reached, missing))
    words = placement.words
    words.sort(key=lambda word: word.span.start)
    for time, missing in reversed(slivers):
        at = bisect_left(words, time, key=lambda word: word.span.start)
        length = _UNSAID_LENGTH * len(missing)
        if at == 0:
            time = max(time, words[0].span.start - length)
        room = (words[at].span.start if at < len(words) else times[-1]) - time
        if room < length - _ROUNDING:
            giver = max(at - 1, 0)
            span = words[giver].span
            length = min(length, span.duration / 2)
            time = span.end - length if at else span.start
            words[giver] = words[giver]._replace(
                span=replace(span, end=time) if at else replace(span, start=time + length)
            )
            end = span.end if at else time + length
        else:
            end = time + min(length, room)
        edges = np.linspace(time, end, len(missing) + 1).tolist()
        spans = map(Interval, edges, edges[1:], (token.word.text for token in missing))
        words[at:at] = [
            PlacedWord(token, span, Fit.UNSAID) for token, span in zip(missing, spans, strict=True)
        ]
    return placement
