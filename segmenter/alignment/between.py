"""Aligning one stretch of a TextGrid again, from the words that it has there now."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from phone_models.frontend import SAMPLE_RATE
from segmenter.decoding.own_tiers import lead_of, shifted
from segmenter.doubt_labels import DOUBTS
from segmenter.errors import SegmenterError
from segmenter.io.audio.recording import Recording
from segmenter.io.transcripts.cues import Cue, Transcript
from segmenter.io.trigraphs import from_trigraphs
from segmenter.records import Segmentation, Tier, filled_tier, speech_in, tier_kind, tier_name
from segmenter.text.phones.alphabets import detect_alphabet

_CONTEXT = 3.0  # seconds that the scorer hears on either side
_ROUNDING = 0.006  # seconds by which a typed time may miss the boundary that it means
_KINDS = ("words", "syllables", "tones", "phones", "confidence")
_PAUSES = frozenset({"sp", "sil", "SP", "SIL", "pau"})

AlignExcerpt = Callable[[np.ndarray, Transcript, bool], Segmentation]  # the last is whether to write IPA


def realigned(
    grid: Segmentation, recording: Recording, span: tuple[float, float], align_excerpt: AlignExcerpt
) -> Segmentation:
    """A word that reaches out of the `span` stays as it is, and so do all tiers but the aligner's."""
    start, end = span
    if not grid.start - _ROUNDING <= start < end or start >= grid.end:
        raise SegmenterError(f"{grid.source}: choose a stretch between {grid.start:g} and {grid.end:g} s")
    cues = [cue for tier in _word_tiers(grid) if (cue := _cue_in(tier, start, min(end, grid.end)))]
    if not cues:
        raise SegmenterError(f"{grid.source}: no whole word lies between {start:g} and {end:g} s")
    lead = lead_of(grid, recording.measured_duration()) if grid.start else 0.0
    first = max(0.0, round(start - lead - _CONTEXT, 2))
    channels = [own.read(SAMPLE_RATE, first, end - lead + _CONTEXT) for own in recording.each_channel()]
    offset = first + lead
    if len(channels[0]) < (max(cue.start for cue in cues) - offset) * SAMPLE_RATE + 1:
        raise SegmenterError(f"{grid.source}: the stretch lies past the end of {recording.name}")
    text = Transcript([cue._replace(start=cue.start - offset, end=cue.end - offset) for cue in cues])
    phones = [i.label for tier in grid.tiers if tier_kind(tier.name) == "phones" for i in speech_in(tier)]
    found = align_excerpt(np.column_stack(channels), text, bool(phones) and detect_alphabet(phones) == "ipa")
    new, tiers = shifted(found, offset), list(grid.tiers)
    for cue in cues:
        for kind in _KINDS:
            ours = tier_name(kind, cue.speaker if len(cues) > 1 else "")
            if new.has_tier(ours):
                tiers = _with_stretch(
                    tiers, grid, tier_name(kind, cue.speaker), new.tier(ours), cue, kind in _KINDS[:4]
                )
    whole = Cue("", min(cue.start for cue in cues), max(cue.end for cue in cues))
    doubts = new.tier(DOUBTS) if new.has_tier(DOUBTS) else Tier(DOUBTS, (), 0, 0)
    if len(cues) == 1 and cues[0].speaker:
        named = (replace(i, label=f"{cues[0].speaker}: {i.label}") for i in doubts.intervals if i.label)
        doubts = replace(doubts, intervals=tuple(named))
    tiers = _with_stretch(tiers, grid, DOUBTS, doubts, whole, new.has_tier(DOUBTS))
    warnings = [
        f"{i.start:.2f}-{i.end:.2f} s: {i.label}" for i in doubts.intervals if i.label and found.warnings
    ]
    return replace(
        grid,
        tiers=tuple(tiers),
        source=recording.name,
        warnings=tuple(warnings),
        guessed_words=found.guessed_words,
    )


def _word_tiers(grid: Segmentation) -> list[Tier]:
    tiers = [t for t in grid.tiers if t.name.rpartition(" - ")[2] == "words" and not t.is_point_tier]
    return tiers or [grid.tier("words")]


def _cue_in(tier: Tier, start: float, end: float) -> Cue | None:
    words = []
    for word in speech_in(tier, _PAUSES):
        if word.start >= start - _ROUNDING and word.end <= end + _ROUNDING:
            words.append(word)
            start, end = min(start, word.start), max(end, word.end)
        elif word.start < start < word.end + _ROUNDING:
            start = word.end
        elif word.start - _ROUNDING < end < word.end:
            end = word.start
    text = " ".join(from_trigraphs(word.label) for word in words)
    return Cue(text, start, end, tier.name.rpartition(" - ")[0]) if words else None


def _with_stretch(
    tiers: list[Tier], grid: Segmentation, name: str, new: Tier, cue: Cue, may_add: bool
) -> list[Tier]:
    if grid.has_tier(name) and not any(t.is_point_tier for t in tiers if t.name == name):
        old = grid.tier(name)
        return [_spliced(old, new, cue.start, cue.end) if tier is old else tier for tier in tiers]
    if grid.has_tier(name) or not may_add:
        return tiers
    added = _spliced(filled_tier(name, (), grid.start, grid.end), new, cue.start, cue.end)
    last = len(tiers) - 1 if tiers[-1].name == DOUBTS else len(tiers)
    return [*tiers[:last], added, *tiers[last:]]


def _spliced(old: Tier, new: Tier, start: float, end: float) -> Tier:
    """The decoder's edges are whole frames, so those near the stretch's are moved onto them."""

    def snapped(time: float) -> float:
        return start if time < start + _ROUNDING else end if time > end - _ROUNDING else time

    moved = [replace(i, start=snapped(i.start), end=snapped(i.end)) for i in new.intervals]
    inside = list(filled_tier("", (i for i in moved if i.end > i.start), start, end).intervals)
    before = [replace(i, end=min(i.end, start)) for i in old.intervals if i.start < start]
    after = [replace(i, start=max(i.start, end)) for i in old.intervals if i.end > end]
    boundaries = {interval.start for interval in old.intervals}
    # A pause that the stretch's edge cut in two is one again.
    if before and start not in boundaries and before[-1].label == inside[0].label == "":
        inside[0] = replace(inside[0], start=before.pop().start)
    if after and end not in boundaries and after[0].label == inside[-1].label == "":
        inside[-1] = replace(inside[-1], end=after.pop(0).end)
    return replace(old, intervals=(*before, *inside, *after))
