"""Placing words in a stretch of sound, by one exact search in a corridor around the anchors."""

from collections.abc import Callable

import numpy as np

from phone_models.frontend import FRAME_RATE
from segmenter.alignment.anchors import find_anchors
from segmenter.alignment.evidence import Placement, Stretch, read_placement
from segmenter.alignment.heard import HEARD, Heard, Row, rows_of
from segmenter.alignment.levels import Extra, TranscriptLevels
from segmenter.alignment.thresholds import Costs, Thresholds
from segmenter.decoding.best_path import path_along
from segmenter.decoding.model import Model
from segmenter.hmm.corridor import Corridor, decode_in_corridor
from segmenter.hmm.graph import flatten

_WORDS_AT_ONCE = 600  # in one graph, so that memory does not grow with the transcript


class Search:
    """`crowd` flags the frames in which another speaker talks. There the sound cannot correct the text."""

    def __init__(
        self, model: Model, levels: TranscriptLevels, heard: Heard, crowd: np.ndarray, limits: Thresholds
    ) -> None:
        self._model, self._levels, self._heard, self._crowd, self._limits = (
            model,
            levels,
            heard,
            crowd,
            limits,
        )

    def place(self, stretches: list[Stretch], costs: Costs) -> Placement:
        whole = Placement()
        for stretch in stretches:
            rows = self._best_path(stretch, costs)
            whole.extend(
                read_placement(rows, stretch, self._model, self._heard.store, self._crowd, self._limits)
            )
        return whole

    def _best_path(self, stretch: Stretch, costs: Costs) -> list[Row]:
        """A long stretch is decoded in pieces that overlap. Each starts at a word that the last placed."""
        words, windows = self._corridor(stretch)
        rows: list[Row] = []
        first, frame = 0, stretch.first
        nudges = {}  # at the seams, where a piece does not see the phone before its first
        while first + _WORDS_AT_ONCE < len(words):
            piece = slice(first, first + _WORDS_AT_ONCE)
            found = self._decode(
                stretch, words[piece], windows[piece], range(frame, windows[piece][-1, 1]), costs
            )
            # A word is settled if it must end before the piece's last word can begin.
            openings = [(at, row) for at, row in enumerate(found) if row.depth < 1 and row.lies_in("word")]
            numbers = words.searchsorted([row.levels[1].value for _, row in openings])
            settled = np.flatnonzero((numbers > first) & (windows[numbers, 1] <= windows[piece][-1, 0]))
            if not len(settled):
                settled = np.flatnonzero(numbers > first)[: max(1, len(numbers) // 2)]
            if len(settled):
                at, row = openings[settled[-1]]
                rows += found[:at]
                first, frame = numbers[settled[-1]], row.start
                nudges[frame] = row.nudge
            else:  # none of its words was said
                first += _WORDS_AT_ONCE // 2
        rows += self._decode(stretch, words[first:], windows[first:], range(frame, stretch.end), costs)
        return [row._replace(nudge=nudges[row.start]) if row.start in nudges else row for row in rows]

    def _corridor(self, stretch: Stretch) -> tuple[np.ndarray, np.ndarray]:
        """The numbers of the words that are searched for, and the first and last frame for each."""
        limits, heard, words = self._limits, self._heard, np.arange(len(stretch.tokens))
        if len(words) <= limits.widest_corridor:
            return words, stretch.windows
        span, phoneset = range(stretch.first, stretch.end), self._model.hmms.phoneset
        anchors = find_anchors(
            [token.word for token in stretch.tokens], stretch.windows, heard, phoneset, span
        )
        anchored = np.concatenate([[-1], anchors.words, [len(words)]])
        frames = np.maximum.accumulate(np.concatenate([[stretch.first], anchors.starts, [stretch.end]]))
        phones = heard.phone_starts.searchsorted(frames)
        # Where there are far more words than heard phones, those in the middle cannot have been said.
        after = anchored.searchsorted(words)
        room = (phones[after] - phones[after - 1]) // 2 + limits.widest_corridor
        words = words[np.minimum(words - anchored[after - 1], anchored[after] - words) <= room]
        anchored, numbers = np.append(-1, words.searchsorted(anchored[1:])), np.arange(len(words))
        earliest = frames[(anchored.searchsorted(numbers - limits.anchor_margin) - 1).clip(0)]
        latest = frames[anchored.searchsorted(numbers + limits.anchor_margin).clip(max=len(frames) - 1)]
        # Between anchors that lie far apart, the corridor follows an even pace through the heard phones.
        # Its width is added in phones too, or words beside an unspoken passage would have no room.
        phone_starts = np.append(heard.phone_starts, stretch.end)
        behind, ahead = (
            phone_starts.take(np.interp(numbers + step, anchored, phones).astype(int) + step, mode="clip")
            for step in (-limits.widest_corridor, limits.widest_corridor)
        )
        earliest = np.where(numbers > limits.widest_corridor, np.maximum(earliest, behind), earliest)
        margin = round(limits.roughness * FRAME_RATE)
        timed = stretch.windows[words]
        earliest = np.clip(earliest - margin, timed[:, 0], timed[:, 1])
        latest = np.clip(np.minimum(latest, ahead) + margin, earliest, timed[:, 1])
        return words, np.column_stack(
            [np.minimum.accumulate(earliest[::-1])[::-1], np.maximum.accumulate(latest)]
        )

    def _decode(
        self, stretch: Stretch, words: np.ndarray, windows: np.ndarray, span: range, costs: Costs
    ) -> list[Row]:
        hmms, store = self._model.hmms, self._heard.store
        if not span:
            return []
        numbered = {number: stretch.tokens[number].word for number in words.tolist()}
        is_too_short = len(stretch.tokens) < self._limits.fewest_unspoken  # to be judged
        is_crowded = bool(self._crowd[span.start : span.stop].any())
        is_literal = self._limits.is_literal or is_too_short or is_crowded
        costs = self._limits.wary if is_crowded else costs
        graph = flatten(
            self._levels.believed(numbered, self._limits, costs, is_literal, span.start > stretch.first)
        )
        # A word's states, and what may come before it, are open from the earliest frame of the word before.
        is_word_start = graph.labels == self._levels.label(Extra.WORD_START)
        is_past_a_word = graph.labels == self._levels.label(Extra.PASSED_OVER)
        windows = (windows - span.start).clip(0, len(span))
        first = np.append(0, windows[:, 0])[is_word_start.cumsum()]
        last = np.append(windows[:, 1], len(span))[is_past_a_word.cumsum()]
        columns = np.append(hmms.columns, len(hmms.log_prior) + np.arange(len(Extra)))[graph.labels]
        is_junction = graph.labels >= self._levels.label(Extra.JUNCTION)
        corridor, scores = Corridor(first, last), self._scores_from(span.start, costs)
        steps, _ = decode_in_corridor(graph, columns, is_junction, corridor, len(span), scores)
        path = path_along(hmms, graph, store.between(span.start, span.stop), steps)
        rows = []
        for row, end in zip(
            rows_of(path, graph.paths, span.start), path.starts[1:] + span.start, strict=True
        ):
            rows += self._heard.rows_within(row, end) if row.levels[-1].name == HEARD else [row]
        return rows

    def _scores_from(self, offset: int, costs: Costs) -> Callable[[int, int], np.ndarray]:
        heard, limits, hmms = self._heard, self._limits, self._model.hmms

        def scores(first: int, end: int) -> np.ndarray:
            frames = slice(offset + first, offset + end)
            blocks = [block for block, _ in heard.store.between(frames.start, frames.stop)]
            of_model = np.concatenate([np.zeros((0, len(hmms.log_prior)), np.float32), *blocks])
            best, contrast, is_speech = of_model.max(axis=1), hmms.scorer.contrast, heard.is_speech[frames]
            is_sound = heard.is_sound[frames]
            as_heard = best - contrast * heard.shortfall[frames]
            extra = np.zeros((len(of_model), len(Extra)), np.float32)
            extra[:, Extra.ANY_SOUND] = best - contrast * limits.mark_frame
            extra[:, Extra.STRAY] = as_heard - contrast * costs.sound_frame * is_sound
            extra[:, Extra.PASSAGE] = as_heard - contrast * costs.passage_frame * is_sound
            in_a_word = np.where(is_speech, costs.sound_frame, limits.wary.sound_frame)
            extra[:, Extra.OTHER_WORD] = as_heard - contrast * in_a_word
            extra[:, Extra.FIRST_OF_OTHER_WORD] = np.where(is_speech, extra[:, Extra.OTHER_WORD], -np.inf)
            extra[:, Extra.SYLLABLE_EDGE] = np.where(heard.ends_syllable[frames], 0, -np.inf)
            if first == 0 and not heard.ends_syllable[offset - 1]:  # half a syllable must not be taken
                extra[:1, [Extra.STRAY, Extra.PASSAGE, Extra.FIRST_OF_OTHER_WORD]] = -np.inf
            return np.hstack([of_model, extra])

        return scores
