"""A recording's text. Only what our own model hears as speech is recognised, so noise gives no words."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from phone_models.frontend import SAMPLE_RATE
from segmenter.decoding.model import Model
from segmenter.decoding.segmenting import free_tiers
from segmenter.io.audio.recording import Recording
from segmenter.io.transcripts.cues import Cue, Transcript
from segmenter.recognition.whisper import WINDOW_SECONDS, load_whisper
from segmenter.records import Interval
from segmenter.text.languages.catalogue import ANY, ENGLISH, IPA, Language

_MARGIN = 0.25  # seconds kept on either side of speech
_ROOM = WINDOW_SECONDS - 1.0
_FEWEST_SYLLABLES = 2  # in a whole recording; a lone one among noise is most likely noise too


class Window(NamedTuple):
    spans: list[tuple[float, float]]  # played one after another
    syllables: int


def pack(syllables: list[Interval]) -> list[Window]:
    """Full windows, each cut at the longest pause in its second half."""
    if not syllables:
        return []
    windows, first = [], 0
    gaps = [b.start - a.end for a, b in zip(syllables, syllables[1:], strict=False)] + [np.inf]
    costs = np.cumsum(
        [0.0, *(s.duration + min(gap, 2 * _MARGIN) for s, gap in zip(syllables, gaps, strict=True))]
    )
    while first < len(syllables):
        end = max(first + 1, int(np.searchsorted(costs, costs[first] + _ROOM - 2 * _MARGIN)) - 1)
        end = max(
            range(end, (first + end) // 2, -1), key=lambda at: min(gaps[at - 1], 1.0) + (at == len(gaps))
        )
        spans: list[tuple[float, float]] = []
        for at in range(first, end):
            before, after = (min(_MARGIN, gap / 2) for gap in (gaps[at - 1], gaps[at]))
            start = max(0.0, syllables[at].start - before)
            start = spans.pop()[0] if spans and start <= spans[-1][1] + 1e-6 else start
            spans.append((start, syllables[at].end + after))
        windows.append(Window(spans, end - first))
        first = end
    return windows


def _sounds(recording: Recording, windows: list[Window]) -> Iterator[np.ndarray]:
    blocks, block, position = recording.blocks(SAMPLE_RATE), np.zeros(0, np.float32), 0
    for window in windows:
        parts = []
        for start, end in ((round(a * SAMPLE_RATE), round(b * SAMPLE_RATE)) for a, b in window.spans):
            while True:
                parts.append(block[max(0, start - position) : max(0, end - position)].copy())
                if position + len(block) >= end or (following := next(blocks, None)) is None:
                    break
                block, position = following, position + len(block)
        yield np.concatenate(parts)[: WINDOW_SECONDS * SAMPLE_RATE]


def recognise_speech(
    recording: Recording, model: Model, language: Language | None, recogniser: str
) -> Transcript:
    whisper = load_whisper(recogniser)
    syllables = free_tiers(model, language, recording).syllables
    is_stray = len(syllables) < _FEWEST_SYLLABLES and recording.duration > 3
    windows = [] if is_stray else pack(syllables)
    code, cues = None if language in (ANY, IPA) else (language or ENGLISH).code, []
    for window, samples in zip(windows, _sounds(recording, windows), strict=True):
        code = code or whisper.language_of(samples)
        if text := whisper.text_of(samples, code, window.syllables):
            cues.append(Cue(text, round(window.spans[0][0], 3), round(window.spans[-1][1], 3)))
    return Transcript(cues, rough=True, recognised_in=code or ENGLISH.code)
