"""Speech packed into windows for Whisper. They hold only what our model hears, so noise gives no words."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from phone_models.frontend import SAMPLE_RATE
from segmenter.io.audio.recording import Recording
from segmenter.recognition.whisper import WINDOW_SECONDS
from segmenter.records import Interval

_MARGIN = 0.25  # seconds kept on either side of speech
_ROOM = WINDOW_SECONDS - 1.0
_LONG_PAUSE = 1.0  # seconds; any longer one is as good a place to cut
_SHORTEST_PAUSE = 0.12  # seconds; a shorter gap may be inside a word
_FEWEST_IN_A_HALF = 4  # syllables


class Window(NamedTuple):
    """Each syllable has its own piece of the sound, with the margins that are its."""

    syllables: list[Interval]
    pieces: list[Interval]
    sounds: list[np.ndarray]

    @property
    def span(self) -> Interval:
        return Interval(self.pieces[0].start, self.pieces[-1].end, "")

    @property
    def samples(self) -> np.ndarray:
        return np.concatenate(self.sounds)[: WINDOW_SECONDS * SAMPLE_RATE]

    def halves(self, anywhere: bool = False) -> list["Window"]:
        """Cut at a long pause near the middle; none if there is no pause, unless it may be cut `anywhere`."""
        count = len(self.syllables)
        gaps = {
            at: self.syllables[at].start - self.syllables[at - 1].end
            for at in range(_FEWEST_IN_A_HALF, count - _FEWEST_IN_A_HALF + 1)
        }
        places = [at for at, gap in gaps.items() if anywhere or gap >= _SHORTEST_PAUSE]
        if not places:
            return []
        cut = max(places, key=lambda at: (min(gaps[at], _LONG_PAUSE) + 0.01) * (at * (count - at)) ** 0.5)
        return [
            Window(self.syllables[part], self.pieces[part], self.sounds[part])
            for part in (slice(cut), slice(cut, None))
        ]


def pack(syllables: list[Interval], most_syllables: float = np.inf) -> list[list[Interval]]:
    """The pieces of full windows, each cut at the longest pause in its second half."""
    gaps = [b.start - a.end for a, b in zip(syllables, syllables[1:], strict=False)] + [np.inf]
    margins = [min(_MARGIN, gap / 2) for gap in gaps]
    pieces = [
        Interval(max(0.0, syllable.start - margins[at - 1]), syllable.end + margins[at], "")
        for at, syllable in enumerate(syllables)
    ]
    reached, windows, first = np.cumsum([0.0, *(piece.duration for piece in pieces)]), [], 0
    while first < len(syllables):
        fitting = min(np.searchsorted(reached, reached[first] + _ROOM) - 1, first + most_syllables)
        last = max(first + 1, int(fitting))
        ends = range(last, (first + last) // 2, -1)
        end = last if last == len(gaps) else max(ends, key=lambda at: min(gaps[at - 1], _LONG_PAUSE))
        windows.append(pieces[first:end])
        first = end
    return windows


def heard_windows(recording: Recording, syllables: list[Interval], most_syllables: float) -> Iterator[Window]:
    blocks, block, position, done = recording.blocks(SAMPLE_RATE), np.zeros(0, np.float32), 0, 0
    for pieces in pack(syllables, most_syllables):
        sounds = []
        for start, end in ((round(p.start * SAMPLE_RATE), round(p.end * SAMPLE_RATE)) for p in pieces):
            parts = []
            while True:
                parts.append(block[max(0, start - position) : max(0, end - position)].copy())
                if position + len(block) >= end or (following := next(blocks, None)) is None:
                    break
                block, position = following, position + len(block)
            sounds.append(np.concatenate(parts))
        yield Window(syllables[done : done + len(pieces)], pieces, sounds)
        done += len(pieces)
