"""Placing words in a stretch of sound. The text is believed unless the evidence is overwhelming."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from phone_models.frontend import FRAME_RATE
from phone_models.phoneset import UNKNOWN
from segmenter.alignment import anchors, judgement
from segmenter.alignment.evidence import Placement, Stretch, Token, Unspoken, read_placement
from segmenter.alignment.levels import TranscriptLevels
from segmenter.alignment.thresholds import Thresholds
from segmenter.decoding.best_path import BestPath, find_best_path
from segmenter.decoding.boundary_times import boundary_times
from segmenter.decoding.frame_scores import ScoreStore
from segmenter.decoding.free_decoding import FREE_BEAM
from segmenter.decoding.model import Model
from segmenter.hmm.graph import Graph, flatten
from segmenter.text.languages.catalogue import Language
from segmenter.text.phones.stand_ins import stand_ins_of


class _Cut(NamedTuple):
    token: int
    frame: int
    heard: int  # phones before it
    written: int


class Search:
    def __init__(
        self,
        model: Model,
        language: Language | None,
        levels: TranscriptLevels,
        store: ScoreStore,
        limits: Thresholds,
    ) -> None:
        self._model, self._language, self._levels = model, language, levels
        self._store, self._limits = store, limits

    def place(self, stretch: Stretch) -> Placement:
        limits, believed = self._limits, self._decode(stretch)
        if not judgement.may_have_lost_its_place(believed, stretch, limits):
            return believed
        cuts = self._cuts(stretch)
        if len(cuts) == 2:
            return self._reconsidered(stretch, believed, cuts[1].heard, cuts[1].written, is_anchored=False)
        result = Placement()
        for number, (a, b) in enumerate(pairwise(cuts)):
            piece = stretch._replace(tokens=stretch.tokens[a.token : b.token], first=a.frame, end=b.frame)
            placed, holds_jump = self._decode(piece), number % 2 == 0
            if not placed.complete or (
                holds_jump and judgement.may_have_lost_its_place(placed, piece, limits)
            ):
                placed = self._reconsidered(piece, placed, b.heard - a.heard, b.written - a.written, True)
            result.extend(placed)
        return result

    def _reconsidered(
        self, stretch: Stretch, believed: Placement, heard: int, written: int, is_anchored: bool
    ) -> Placement:
        """Text is left out, or speech passed over, only if there is plainly too much of it."""
        limits = self._limits
        if is_anchored:  # its margins are known to match
            margins = min(heard, written, limits.anchor_margin * anchors.RUN)
            heard, written = heard - margins, written - margins
        if not believed.complete or judgement.has_too_much_text(heard, written, limits):
            skipping = self._decode(stretch, skips=True)
            if not (is_anchored and judgement.is_like_chance(skipping, limits)):
                return skipping
        elif judgement.has_too_much_speech(heard, written, limits):
            # Else the words beside a long stretch without text are drawn out into it.
            believed = self._decode(stretch, passages=True)
        if not believed.complete or (is_anchored and judgement.seems_replaced(believed, limits)):
            return self._decode(stretch, passages=True, skips=True)
        return believed

    def _decode(self, stretch: Stretch, passages: bool = False, skips: bool = False) -> Placement:
        limits, tokens, middle, cut = self._limits, stretch.tokens, [], None
        if skips and len(tokens) > limits.few_words:
            cut = limits.few_words // 2
            tokens, middle = tokens[:cut] + tokens[-cut:], tokens[cut:-cut]
        graph = flatten(self._levels.believed([token.word for token in tokens], limits, passages, skips, cut))
        beam = limits.wide_beam if len(tokens) <= limits.few_words else limits.beam
        path, times = self._path(graph, stretch, beam)
        placement = read_placement(path, graph, times, tokens, self._model.hmms, limits)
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
        cuts, margin = [_Cut(0, stretch.first, 0, 0)], self._limits.anchor_margin
        for chain in anchors.find_chains(heard, [phone for own in by_token for phone in own]):
            inside = [
                _Cut(token_at[written + step], frames[at + step], at + step, written + step)
                for at, written in chain[margin:-margin].tolist()
                for step in anchors.MIDDLE_OF_A_RUN
                if written + step in token_at
            ]
            if (
                inside
                and cuts[-1].token < inside[0].token < inside[-1].token
                and cuts[-1].frame < inside[0].frame < inside[-1].frame
            ):
                cuts += [inside[0], inside[-1]]
        return [*cuts, _Cut(len(stretch.tokens), stretch.end, len(heard), starts[-1])]


def _restore(placement: Placement, tokens: list[Token], middle: list[Token], start: float) -> None:
    """Put the words that were never in the graph into the passage that was left out around them."""
    texts = [token.word.text for token in middle if not token.word.is_mark]
    before = sum(not (token.word.is_mark or token.word.optional) for token in tokens[: len(tokens) // 2])
    said = [
        word.span.end for word in placement.words if not (word.token.word.is_mark or word.token.word.optional)
    ]
    for passage in placement.unspoken:
        at = before - sum(end <= passage.time for end in said)
        if at <= len(passage.words):
            passage.words[max(0, at) : max(0, at)] = texts
            return
        before -= len(passage.words)
    placement.unspoken.append(Unspoken(start, texts))
