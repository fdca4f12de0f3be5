"""From a transcript's cues to the stretches that are decoded: for each speaker, or all in one line."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from phone_models.frontend import FRAME_RATE
from segmenter.alignment.evidence import Stretch, Token
from segmenter.alignment.thresholds import USUAL
from segmenter.decoding.own_tiers import lead_of, shifted
from segmenter.io.transcripts.cues import Cue, Transcript
from segmenter.io.transcripts.turns import turns_in
from segmenter.text.languages.words import Word

Voice = list[tuple[Cue, list[Token]]]
_LATEST = 1e9  # seconds, in place of no end


def on_recordings_clock(transcript: Transcript, duration: float) -> Transcript:
    if not transcript.grid or not (lead := lead_of(transcript.grid, duration)):
        return transcript
    cues = [cue._replace(start=cue.start - lead, end=cue.end - lead) for cue in transcript.cues]
    return replace(transcript, cues=cues, grid=shifted(transcript.grid, -lead))


def split_voices(transcript: Transcript, read: Callable[[Cue, str], list[Word]]) -> dict[str, Voice]:
    """Each speaker's cues with their words. Speakers who have only one order, and no times, come under ""."""
    cues, voices = transcript.cues, dict[str, Voice]()
    has_names = len({cue.speaker for cue in cues}) > 1
    in_one_line = transcript.rough and not (has_names and _overlaps(cues))
    for cue, turns in zip(cues, turns_in([cue.text for cue in cues]), strict=True):
        tokens = [
            Token(
                replace(word, optional=True) if is_preface else word,
                cue.speaker if has_names else name or cue.speaker,
            )
            for name, text, is_preface in turns
            for word in read(cue, text)
        ]
        if tokens:
            voices.setdefault("" if in_one_line else cue.speaker, []).append((cue, tokens))
    return {name: sorted(own, key=lambda item: item[0].start) for name, own in voices.items()}


def _overlaps(cues: list[Cue]) -> bool:
    """Whether speakers talk at once. A cue whose start is only its neighbour's says nothing of that."""
    return any(
        a.speaker != b.speaker
        and a.start < b.start
        and min(a.end, b.end) - b.start > USUAL.roughness
        and a.end != b.end
        for a, b in pairwise(sorted(cues, key=lambda cue: cue.start))
    )


def frames_of(cue: Cue, margin: float = 0.0) -> tuple[int, int]:
    start, end = cue.start - margin, min(cue.end + margin, _LATEST)
    return max(0, round(start * FRAME_RATE)), max(0, round(end * FRAME_RATE))


def activity(cues: list[Cue], frames: int) -> np.ndarray:
    active = np.zeros(frames, bool)
    for cue in cues:
        active[slice(*frames_of(cue))] = True
    return active


def stretches_of(own: Voice, rough: bool, frames: int) -> list[Stretch]:
    """Cues that run into each other are joined."""
    stretches: list[Stretch] = []
    for cue, tokens in own:
        first, end = (min(frame, frames) for frame in frames_of(cue, USUAL.roughness if rough else 0.0))
        if stretches and first < stretches[-1].end:
            stretches[-1].tokens.extend(tokens)
            stretches[-1] = stretches[-1]._replace(end=max(end, stretches[-1].end))
        else:
            stretches.append(Stretch(list(tokens), first, end))
    return stretches
