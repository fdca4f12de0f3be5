"""Reading tiers off one best path."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from segmenter.decoding.best_path import LOUDNESS, ROLE_POSTERIOR, BestPath
from segmenter.hmm.levels import Level
from segmenter.records import GARBAGE, Interval

QUIET = -5.0  # log mel power of hiss at about -60 dB full scale; below it, garbage is a pause
_MOST_FRAMES = 40  # of one phone or pause that count towards doubt


@dataclass
class PathTiers:
    """`words` holds, by the word's position in the transcript, its first and last phone's."""

    phones: list[Interval] = field(default_factory=list)
    syllables: list[Interval] = field(default_factory=list)
    words: dict[Any, tuple[int, int]] = field(default_factory=dict)
    tones: list[Interval] = field(default_factory=list)  # of the syllables that have one


def read_tiers(path: BestPath, paths: Sequence[tuple[Level, ...]], times: list[float]) -> PathTiers:
    """`paths` has the levels of each of the path's leaves."""
    tiers = PathTiers()
    spans: list[list[int]] = []  # each syllable's first and last phone
    tones: list[str | None] = []
    labels: list[str | None] = []
    loud = (path.evidence[:, LOUDNESS] > QUIET).tolist()
    for index, (leaf, depth) in enumerate(zip(path.leaves.tolist(), path.depths.tolist(), strict=True)):
        levels = paths[leaf]
        names = [level.name for level in levels]
        label = levels[-1].value
        if "word" in names:
            position = levels[names.index("word")].value
            tiers.words[position] = (tiers.words.get(position, (index,))[0], index)
        if "syllable" not in names:
            is_whole_word = "word" in names and "recording" not in names  # else the sound's own pauses stay
            label = GARBAGE if label and (loud[index] or is_whole_word) else ""
        elif names.index("syllable") > depth:
            spans.append([index, index])
            tones.append(levels[names.index("syllable")].value)
        else:
            spans[-1][1] = index
        labels.append(label)
        if label is None:  # a further part of the phone before
            tiers.phones[-1] = Interval(tiers.phones[-1].start, times[index + 1], tiers.phones[-1].label)
        elif label == GARBAGE and labels[-2:-1] == [GARBAGE]:
            tiers.phones[-1] = Interval(tiers.phones[-1].start, times[index + 1], GARBAGE)
        elif label:
            tiers.phones.append(Interval(times[index], times[index + 1], label))
    tiers.syllables = [
        Interval(times[first], times[last + 1], " ".join(filter(None, labels[first : last + 1])), confidence)
        for (first, last), confidence in zip(spans, _confidences(path, spans), strict=True)
    ]
    tiers.tones = [
        Interval(s.start, s.end, tone) for s, tone in zip(tiers.syllables, tones, strict=True) if tone
    ]
    return tiers


def with_garbage(intervals: list[Interval], phones: list[Interval]) -> list[Interval]:
    return sorted(intervals + [p for p in phones if p.label == GARBAGE], key=lambda i: i.start)


def _confidences(path: BestPath, spans: list[list[int]]) -> list[float]:
    """The chance that both edges are within 50 ms, by a logistic curve fitted to labelled speech.

    Its evidence is the expected number of frames, in the syllable and the phone on either side, that
    have another role than they were given; and the edges that border on a pause.
    """
    if not spans:
        return []
    first, last = np.array(spans).T
    frames = np.minimum(np.diff(path.starts), _MOST_FRAMES)
    doubtful = np.append(0, np.pad((1 - path.evidence[:, ROLE_POSTERIOR]).clip(0) * frames, 1).cumsum())
    apart = np.concatenate([[1], first[1:] > last[:-1] + 1, [1]])
    log_odds = 4.0 - np.sqrt(doubtful[last + 3] - doubtful[first]) - 0.7 * (apart[:-1] + apart[1:])
    return list((1 / (1 + np.exp(-log_odds))).round(3).tolist())
