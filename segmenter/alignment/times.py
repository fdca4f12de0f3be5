"""How far a transcript's times can be believed. The anchors show any offset, drift or restart."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from segmenter.alignment.stretches import Line
from segmenter.alignment.thresholds import Thresholds
from segmenter.io.transcripts.cues import Transcript

TIMES_IGNORED = "the transcript's times do not fit the sound, and were ignored"

_CLOCK_STEP = 1.0  # seconds; typed times are rounded to this, up or down
_EDGE_ERROR = 0.1  # seconds by which an anchor may lie outside an exact cue
_SECONDS_A_PHONE = 0.09  # to reckon back from a cue's first anchor to its start
_MOVED_MARGIN = 1.0  # seconds by which that reckoning may be wrong, or an offset may go unnoticed
_FEWEST_ANCHORS, _FEWEST_MISSES = 4, 3  # in a cue, and cues in a file: fewer may be chance

# Takes lines and a roughness. Gives each anchor's word, counted through all lines, with its start and end.
Locate = Callable[[list[Line], float], tuple[np.ndarray, np.ndarray, np.ndarray]]


class Timing(NamedTuple):
    """With a `roughness` of 0 the times are exact, and hold. With an infinite one they are ignored."""

    voices: dict[str, list[Line]]
    roughness: float
    warning: str | None = None


def stated_roughness(transcript: Transcript, limits: Thresholds) -> float:
    """What the file's format and its figures say. Tiers were drawn beside the sound, so theirs are exact."""
    times = [time for cue in transcript.cues for time in (cue.start, cue.end) if 0 < time < math.inf]
    if (
        times
        and not (transcript.grid or transcript.is_exact)
        and all(time % _CLOCK_STEP == 0 for time in times)
    ):
        return limits.roughness + _CLOCK_STEP
    return limits.roughness if transcript.rough else 0.0


def checked_times(
    voices: dict[str, list[Line]], roughness: float, locate: Locate, limits: Thresholds
) -> Timing:
    """Each voice's lines in the order in which they are said, and moved to where they are heard."""
    ordered, offsets = {}, {}
    for name, lines in voices.items():
        by_time = sorted(lines, key=lambda line: line.cue.start)
        orders = [by_time] if by_time == lines else [by_time, lines]  # the clock may have restarted
        located = [(order, locate(order, roughness)) for order in orders]
        ordered[name], anchors = max(located, key=lambda item: len(item[1][0]))
        offsets[name] = _offsets(ordered[name], *anchors, roughness + _EDGE_ERROR)
    known = [of_voice[~np.isnan(of_voice)] for of_voice in offsets.values()]
    errors = np.abs(np.concatenate(known))
    are_off = np.count_nonzero(errors) >= max(_FEWEST_MISSES, limits.missed_share * len(errors))
    if not (are_off or roughness):
        return Timing(ordered, 0.0)
    changes = np.abs(np.concatenate([np.diff(of_voice) for of_voice in known]))
    if are_off and len(changes) and np.median(changes) > limits.useless_times:
        return Timing(ordered, math.inf, TIMES_IGNORED)
    moved = {name: _moved(lines, offsets[name]) for name, lines in ordered.items()}
    warning = None
    if are_off and errors.max() > roughness + 2 * _MOVED_MARGIN:
        warning = (
            f"the transcript's times are wrong by up to {errors.max():.0f} s, and were corrected by the sound"
        )
    return Timing(moved, roughness or limits.roughness, warning)


def _offsets(
    lines: list[Line], words: np.ndarray, starts: np.ndarray, ends: np.ndarray, slack: float
) -> np.ndarray:
    """Seconds to add to each line's times: 0 if they hold its anchors, and NaN if it has too few."""
    offsets, first_word = np.full(len(lines), np.nan), 0
    for number, (cue, tokens) in enumerate(lines):
        first, end = words.searchsorted([first_word, first_word + len(tokens)])
        if end - first >= _FEWEST_ANCHORS:
            # The outermost anchor may be chance, and the last ones reach into the next line.
            last = max(first, end - _FEWEST_ANCHORS - 2)
            holds = starts[first + 1] >= cue.start - slack and ends[last] <= cue.end + slack
            phones = sum(len(token.word.usual_phones) for token in tokens[: words[first + 1] - first_word])
            offsets[number] = (
                0.0 if holds else starts[first + 1] - _SECONDS_A_PHONE * (phones + 1) - cue.start
            )
        first_word += len(tokens)
    return offsets


def _moved(lines: list[Line], offsets: np.ndarray) -> list[Line]:
    """Each line covers its place by its own offset, and by those of the nearest anchored lines."""
    known, moved = np.flatnonzero(~np.isnan(offsets)), list[Line]()
    for number, (cue, tokens) in enumerate(lines):
        before, after = known.searchsorted(number), known.searchsorted(number, "right")
        near = offsets[known[max(0, before - 1) : after + 1]].tolist()
        if not before:  # a clock that restarts or drifts was right at the start
            near.append(0.0)
        start, end = cue.start + min(near) - _MOVED_MARGIN, cue.end + max(near) + _MOVED_MARGIN
        if moved and end < moved[-1].cue.start:  # the clock restarted, and no anchor says when
            end = math.inf
        moved.append(Line(cue._replace(start=start, end=end), tokens))
    return moved
