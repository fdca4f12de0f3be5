"""Placing words in a stretch of sound. The text is believed unless the evidence is overwhelming."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from phone_models.frontend import FRAME_RATE
from phone_models.phoneset import UNKNOWN
from segmenter.decoding.alignment import anchors, strict
from segmenter.decoding.alignment.placement import Placement, Token, misfit, read_placement
from segmenter.decoding.alignment.transcript_levels import (
    PASSAGE,
    STRAY,
    Filler,
    TranscriptLevels,
)
from segmenter.decoding.alignment.troubles import Trouble
from segmenter.decoding.best_path import BestPath, find_best_path
from segmenter.decoding.boundary_times import boundary_times
from segmenter.decoding.frame_scores import ScoreStore
from segmenter.decoding.model import Model
from segmenter.decoding.path_reading import read_tiers
from segmenter.decoding.segmenting import FREE_BEAM
from segmenter.hmm.graph import Graph, flatten
from segmenter.text.languages.catalogue import Language
from segmenter.text.phones.stand_ins import stand_ins_of

CHANCE = 3.6  # the misfit of words that have nothing to do with the sound
_BEAM, _WIDE_BEAM = 200.0, 2000.0
_FEW_WORDS = 80  # few enough for the wide beam, and for a skip from any word to any other
_SUSPECT_WORDS, _SUSPECT_MISFIT, _SUSPECT_STRAY = 3, 3.0, 1.0  # a run of words; seconds
_MARGIN = 4  # runs at each end of a chain that are decoded with the jump beside it
_FEWEST_REPLACED = 12  # words
_REPLACEMENT = Filler(PASSAGE.opening, 2.8)
_QUICKEST_PHONE = 4  # frames, on average


class Stretch(NamedTuple):
    tokens: list[Token]
    first: int  # frames
    end: int
    is_exact: bool = False  # somebody listened, and set its edges


class _Cut(NamedTuple):
    token: int
    frame: int
    heard: int  # phones before it
    written: int


class Placer:
    def __init__(
        self, model: Model, levels: TranscriptLevels, store: ScoreStore, language: Language | None
    ) -> None:
        self._model, self._levels, self._store, self._language = model, levels, store, language

    def place(self, stretch: Stretch) -> Placement:
        believed = self._decode(stretch)
        if not _is_suspect(believed, stretch):
            return believed
        if stretch.is_exact and stretch.end - stretch.first < 30 * FRAME_RATE:
            written = sum(len(token.word.usual_phones) for token in stretch.tokens)
            cannot_fit = not believed.complete or (
                misfit(believed.words) > CHANCE
                and (written - 12) * _QUICKEST_PHONE > stretch.end - stretch.first
            )
            return self._decode(stretch, skips=True) if cannot_fit else believed
        cuts = self._cuts(stretch)
        if len(cuts) == 2:
            return self._reconsidered(stretch, believed, cuts[1].heard, cuts[1].written, is_anchored=False)
        result = Placement()
        for number, (a, b) in enumerate(pairwise(cuts)):
            piece = stretch._replace(tokens=stretch.tokens[a.token : b.token], first=a.frame, end=b.frame)
            placed = self._decode(piece)
            if not placed.complete or (number % 2 == 0 and _is_suspect(placed, piece)):
                placed = self._reconsidered(piece, placed, b.heard - a.heard, b.written - a.written, True)
            result.extend(placed)
        return result

    def strict_troubles(self, stretch: Stretch) -> list[Trouble]:
        words = [token.word for token in stretch.tokens if not token.word.optional]
        graph = flatten(strict.sceptical(self._levels, words))
        path, times = self._path(graph, stretch, 160.0)
        return strict.serious_troubles(path, times, words, read_tiers(path, graph, times).words)

    def _reconsidered(
        self, stretch: Stretch, believed: Placement, heard: int, written: int, is_anchored: bool
    ) -> Placement:
        """Text is left out, or speech passed over, only if there is plainly too much of it."""
        margins = min(heard, written, 4 * anchors.RUN * is_anchored)
        heard, written = heard - margins, written - margins
        if not believed.complete or written > 1.5 * heard + 6:
            skipping = self._decode(stretch, skips=True)
            if misfit(skipping.words) <= CHANCE or not is_anchored:
                return skipping
        elif heard > 1.5 * written + 10:
            believed = self._decode(stretch, [PASSAGE])
        poor = sum(word.shortfall > CHANCE * word.frames for word in believed.words)
        if not believed.complete or (
            is_anchored and poor >= max(_FEWEST_REPLACED / 2, len(believed.words) / 3)
        ):
            return self._decode(stretch, [_REPLACEMENT], skips=True)
        return believed

    def _decode(self, stretch: Stretch, fillers: Sequence[Filler] = (), skips: bool = False) -> Placement:
        tokens, half = stretch.tokens, _FEW_WORDS // 2
        cut = half if skips and len(tokens) > _FEW_WORDS else None
        middle = tokens[half:-half] if cut else []
        tokens = tokens[:half] + tokens[-half:] if cut else tokens
        graph = flatten(
            self._levels.believed([token.word for token in tokens], [STRAY, *fillers], skips, cut)
        )
        path, times = self._path(graph, stretch, _WIDE_BEAM if len(tokens) <= _FEW_WORDS else _BEAM)
        placement = read_placement(path, graph, times, tokens, self._model.hmms)
        if middle:
            _restore(placement, tokens, middle, times[0])
        return placement

    def _path(self, graph: Graph, stretch: Stretch, beam: float) -> tuple[BestPath, list[float]]:
        model, store = self._model, self._store
        path = find_best_path(model.hmms, graph, store.between(stretch.first, stretch.end), beam)
        path = path._replace(starts=path.starts + stretch.first)
        end = store.duration if stretch.end >= store.frames else stretch.end / FRAME_RATE
        return path, boundary_times(path, model.hmms, model.aligned_offsets, end).tolist()

    def _cuts(self, stretch: Stretch) -> list[_Cut]:
        """Both ends, and a word's start near each end of each chain: every other piece holds a jump."""
        phoneset = self._model.hmms.phoneset
        classes, stand_ins = anchors.broad_classes(phoneset), stand_ins_of(phoneset)
        path, _ = self._path(self._model.graph_for(self._language), stretch, FREE_BEAM)
        is_phone = path.units > UNKNOWN
        heard = [classes[phoneset.units[unit].phone] for unit in path.units[is_phone]]
        frames = path.starts[:-1][is_phone].tolist()
        by_token = [
            [classes[p] for label in t.word.usual_phones for p in stand_ins(label)] for t in stretch.tokens
        ]
        starts = np.cumsum([0, *map(len, by_token)]).tolist()
        token_at = {start: token for token, start in reversed(list(enumerate(starts)))}
        cuts = [_Cut(0, stretch.first, 0, 0)]
        for chain in anchors.find_chains(heard, [phone for own in by_token for phone in own]):
            inside = [
                _Cut(token_at[written + step], frames[at + step], at + step, written + step)
                for at, written in chain[_MARGIN:-_MARGIN].tolist()
                for step in (2, 3, 4)
                if written + step in token_at
            ]
            if (
                inside
                and cuts[-1].token < inside[0].token < inside[-1].token
                and cuts[-1].frame < inside[0].frame < inside[-1].frame
            ):
                cuts += [inside[0], inside[-1]]
        return [*cuts, _Cut(len(stretch.tokens), stretch.end, len(heard), starts[-1])]


def _is_suspect(placement: Placement, stretch: Stretch) -> bool:
    words = placement.words
    runs = (words[at : at + _SUSPECT_WORDS] for at in range(len(words) - _SUSPECT_WORDS + 1))
    return (
        not placement.complete
        or any(token.word.unintelligible for token in stretch.tokens)
        or any(stray.duration > _SUSPECT_STRAY for stray in placement.strays)
        or any(misfit(run) > _SUSPECT_MISFIT for run in runs)
    )


def _restore(placement: Placement, tokens: list[Token], middle: list[Token], start: float) -> None:
    """Put the words that were never in the graph into the passage that was left out around them."""
    texts = [token.word.text for token in middle if not token.word.is_mark]
    before = sum(not (token.word.is_mark or token.word.optional) for token in tokens[: len(tokens) // 2])
    said = [
        word.span.end for word in placement.words if not (word.token.word.is_mark or word.token.word.optional)
    ]
    for passage in placement.unspoken:
        at = before - sum(end <= passage.start for end in said)
        if at <= len(passage.unspoken):
            passage.unspoken[max(0, at) : max(0, at)] = texts
            return
        before -= len(passage.unspoken)
    placement.unspoken.append(Trouble(start, start, unspoken=texts))
