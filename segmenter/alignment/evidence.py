"""Plain records of where words lie and how well they fit, and reading them off a best path."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from phone_models.hmms import PhoneHmms
from segmenter.alignment.thresholds import Thresholds
from segmenter.decoding.best_path import LOUDNESS, SHORTFALL, SURPRISE, BestPath
from segmenter.decoding.boundary_times import KINDS, unit_kinds
from segmenter.decoding.path_reading import QUIET, read_tiers
from segmenter.hmm.graph import Graph
from segmenter.records import Interval
from segmenter.text.languages.words import Word

_VOWEL, _SONORANTS = KINDS.index("vowel"), [KINDS.index("nasal"), KINDS.index("liquid")]
_ROUNDING = 1e-3  # of a difference of running sums


class Token(NamedTuple):
    word: Word
    speaker: str


class Stretch(NamedTuple):
    """Words, and the frames in which to look for them."""

    tokens: list[Token]
    first: int
    end: int


class PlacedWord(NamedTuple):
    """Of `BestPath.evidence`, `shortfall` is summed over its frames and `surprise` over its phones."""

    token: Token
    span: Interval
    phone_count: int
    frames: int
    shortfall: float
    surprise: float
    needs_host: bool  # it has nothing that could be a syllable's nucleus

    @property
    def is_read(self) -> bool:
        """A mark, or a word with no pronunciation, takes any sound and is no evidence."""
        return bool(self.token.word.readings)


class Unspoken(NamedTuple):
    """Words in a row that the path left out."""

    time: float
    words: list[str]


@dataclass
class Placement:
    words: list[PlacedWord] = field(default_factory=list)
    syllables: list[Interval] = field(default_factory=list)
    tones: list[Interval] = field(default_factory=list)
    phones: list[Interval] = field(default_factory=list)
    strays: list[Interval] = field(default_factory=list)  # speech that has no text
    unspoken: list[Unspoken] = field(default_factory=list)
    complete: bool = True  # whether the path reached the end of the text

    def extend(self, later: "Placement") -> None:
        for name in ("words", "syllables", "tones", "phones", "strays", "unspoken"):
            getattr(self, name).extend(getattr(later, name))


def read_placement(
    path: BestPath, graph: Graph, times: list[float], tokens: list[Token], hmms: PhoneHmms, limits: Thresholds
) -> Placement:
    tiers = read_tiers(path, graph, times)
    placement = Placement([], tiers.syllables, tiers.tones, tiers.phones, complete=path.complete)
    frames, kinds = np.diff(path.starts), unit_kinds(hmms)[path.units]
    nuclei = (kinds == _VOWEL) + np.isin(kinds, _SONORANTS) * np.diff(times) / limits.shortest_hum
    by_phone = [frames, frames * path.evidence[:, SHORTFALL], path.evidence[:, SURPRISE], nuclei]
    running = np.vstack([np.zeros(len(by_phone)), np.column_stack(by_phone).cumsum(axis=0)])
    is_filler = path.units >= len(hmms.phoneset.units)
    is_speech = is_filler | (path.evidence[:, SHORTFALL] > limits.no_pause)
    is_stray = is_speech & (path.evidence[:, LOUDNESS] > QUIET)
    reached, missing = times[0], None
    for position, token in enumerate(tokens):
        if position in tiers.words:
            first, last = tiers.words[position]
            own = slice(first, last + 1)
            own_frames, shortfall, surprise, peaks = (running[last + 1] - running[first]).tolist()
            reached, missing = times[last + 1], None
            span = Interval(times[first], reached, token.word.text)
            needs_host = peaks < 1 - _ROUNDING and bool(token.word.readings)
            placement.words.append(
                PlacedWord(token, span, last + 1 - first, round(own_frames), shortfall, surprise, needs_host)
            )
            is_stray[own] &= frames[own] > limits.longest_misfit if token.word.readings else False
        elif not (token.word.optional or token.word.is_mark):
            if missing is None:
                missing = Unspoken(reached, [])
                placement.unspoken.append(missing)
            missing.words.append(token.word.text)
    placement.strays = [Interval(times[at], times[at + 1], "") for at in np.flatnonzero(is_stray)]
    return placement
