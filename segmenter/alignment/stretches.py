"""From a transcript's cues to the stretches that are decoded: for each speaker, or all in one line."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from segmenter.alignment.evidence import Stretch, Token
from segmenter.decoding.frame_scores import ScoreStore
from segmenter.decoding.own_tiers import lead_of, shifted
from segmenter.io.transcripts.cues import Cue, Transcript
from segmenter.io.transcripts.turns import turns_in
from segmenter.text.languages.words import Word, as_aside


class Line(NamedTuple):
    cue: Cue
    tokens: list[Token]


def on_recordings_clock(transcript: Transcript, duration: float) -> Transcript:
    if not transcript.grid or not (lead := lead_of(transcript.grid, duration)):
        return transcript
    cues = [cue._replace(start=cue.start - lead, end=cue.end - lead) for cue in transcript.cues]
    return replace(transcript, cues=cues, grid=shifted(transcript.grid, -lead))


def lines_of(cues: list[Cue], read: Callable[[Cue, str], list[Word]]) -> list[Line]:
    """The cues that have words."""
    has_names, lines = len({cue.speaker for cue in cues}) > 1, []
    for cue, turns in zip(cues, turns_in([cue.text for cue in cues]), strict=True):
        tokens = [
            Token(word, cue.speaker if has_names else name or cue.speaker)
            for name, text, is_aside in turns
            for word in (as_aside(read(cue, text)) if is_aside else read(cue, text))
        ]
        if tokens:
            lines.append(Line(cue, tokens))
    return lines


def split_voices(lines: list[Line], together: bool) -> dict[str, list[Line]]:
    """Each speaker's lines. Speakers who are searched for `together`, in one order, come under ""."""
    voices: dict[str, list[Line]] = {}
    for line in lines:
        voices.setdefault("" if together else line.cue.speaker, []).append(line)
    return voices


def speakers_overlap(lines: list[Line], roughness: float) -> bool:
    """Whether speakers talk at once. A cue whose start is only its neighbour's says nothing of that."""
    return any(
        a.speaker != b.speaker
        and a.start < b.start
        and min(a.end, b.end) - b.start > roughness
        and a.end != b.end
        for a, b in pairwise(sorted((line.cue for line in lines), key=lambda cue: cue.start))
    )


def activity(lines: list[Line], store: ScoreStore) -> np.ndarray:
    active = np.zeros(store.frames, bool)
    for cue, _ in lines:
        active[store.frame_at(cue.start) : store.frame_at(cue.end)] = True
    return active


def windows_of(lines: list[Line], roughness: float, store: ScoreStore) -> np.ndarray:
    """For each word, the first and the last frame that its cue allows."""
    seconds = np.array([(cue.start - roughness, cue.end + roughness) for cue, _ in lines])
    return np.repeat(store.frame_at(seconds), [len(line.tokens) for line in lines], axis=0)


def stretches_of(lines: list[Line], roughness: float, store: ScoreStore, is_whole: bool) -> list[Stretch]:
    """Cues that run into each other are joined. With `is_whole`, what lies between cues is searched too."""
    tokens = [token for line in lines for token in line.tokens]
    windows = np.maximum.accumulate(windows_of(lines, roughness, store))
    if is_whole:
        return [Stretch(tokens, 0, store.frames, windows)]
    cuts = [0, *np.flatnonzero(windows[1:, 0] >= windows[:-1, 1]) + 1, len(tokens)]
    return [Stretch(tokens[a:b], windows[a, 0], windows[b - 1, 1], windows[a:b]) for a, b in pairwise(cuts)]
