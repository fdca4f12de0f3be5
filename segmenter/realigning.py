"""Aligning one stretch of a result again, from the words that it has there now."""

from collections.abc import Callable
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from phone_models.frontend import SAMPLE_RATE
from segmenter.alignment.transcripts import align_transcript
from segmenter.decoding.own_tiers import lead_of, shifted
from segmenter.doubts import GUESSED, HARD_SOUND, NOTE, Doubt
from segmenter.editing.tiers import inside, labelled, spliced, tiers_of, with_tiers
from segmenter.errors import SegmenterError
from segmenter.io.audio.recording import Audio, Recording
from segmenter.io.transcripts.cues import Cue, Transcript
from segmenter.io.trigraphs import from_trigraphs
from segmenter.options import Options
from segmenter.records import (
    GARBAGE,
    PAUSES_AMONG_WORDS,
    Interval,
    Segmentation,
    Tier,
    filled_tier,
    is_speech,
    tiers_of_kind,
    with_only_doubts,
)
from segmenter.text.phones.alphabets import detect_alphabet
from segmenter.tier_names import Voice, tier_name

_CONTEXT = 3.0  # seconds that the scorer hears on either side
_ROUNDING = 0.006  # seconds by which a typed time may miss the boundary that it means
_PHONES_TO_TELL_THE_ALPHABET = 500


class _Part(NamedTuple):
    """One voice's share of the stretch: the words that lie wholly inside, and the room that they have."""

    words: list[Interval]
    start: float
    end: float


def realigned(
    audio: Audio,
    grid: Segmentation,
    start: float,
    end: float,
    options: Options,
    only: Voice | None = None,
    read: Callable[[float, float], np.ndarray] | None = None,
) -> Segmentation:
    """A word that reaches out of the stretch stays as it is, and so do all tiers but the aligner's.

    With `only`, so do the other voices. `read` gives a stretch of all channels sooner than `audio` can.
    """
    if not grid.start - _ROUNDING <= start < grid.end:
        raise SegmenterError(f"{grid.source}: choose a stretch between {grid.start:g} and {grid.end:g} s")
    word_tiers = tiers_of_kind(grid, "words") or {Voice(): grid.tier("words")}
    parts = {
        voice: _part_of(tier, max(start, grid.start), min(end, grid.end))
        for voice, tier in word_tiers.items()
    }
    parts = {voice: part for voice, part in parts.items() if part.words and only in (None, voice)}
    if not parts:
        raise SegmenterError(f"{grid.source}: no whole word lies between {start:g} and {end:g} s")
    recording = Recording(audio, options.sample_rate)
    lead = lead_of(grid, recording.measured_duration()) if grid.start else 0.0
    first = max(0.0, round(start - lead - _CONTEXT, 2))
    last = end - lead + _CONTEXT
    samples = (
        read(first, last)
        if read
        else np.column_stack([one.read(SAMPLE_RATE, first, last) for one in recording.each_channel()])
    )
    offset = first + lead
    if len(samples) < (max(part.start for part in parts.values()) - offset) * SAMPLE_RATE + 1:
        raise SegmenterError(f"{grid.source}: the stretch lies past the end of {recording.name}")
    options = replace(
        options, sample_rate=SAMPLE_RATE, ipa=options.ipa or is_in_ipa(grid), confidence_tier=True
    )
    result, doubts, guessed = grid, list[Doubt](), list[str]()
    for channel in dict.fromkeys(voice.channel for voice in parts):
        voices = [voice for voice in parts if voice.channel == channel]
        cues = [cue for voice in voices for cue in _cues(voice, parts[voice], word_tiers)]
        text = Transcript(
            [c._replace(start=c.start - offset, end=c.end - offset) for c in cues], is_exact=True
        )
        on_channel = replace(options, channel=channel or options.channel)
        found = shifted(align_transcript(samples, text, on_channel, recording.name), offset)
        by_name = found.by_speaker()
        for voice in voices:
            new = by_name[voice.speaker or "unnamed"] if len(voices) > 1 else found
            result = _with_part(result, voice, new, parts[voice])
            doubts += [
                replace(doubt, speaker=voice.name) for doubt in new.doubts if doubt.cause != HARD_SOUND
            ]
        guessed += found.guessed_words
    said = [word for part in parts.values() for word in part.words]
    for voice in () if only else word_tiers.keys() - parts.keys():
        result = _without_orphans(result, voice, said)
    whole = Interval(min(part.start for part in parts.values()), max(part.end for part in parts.values()), "")
    kept = [doubt for doubt in grid.doubts if not _is_settled(doubt, whole, only)]
    result = with_only_doubts(result, kept + doubts, always=options.doubts_tier)
    warnings = tuple(str(doubt) for doubt in doubts if doubt.cause != GUESSED)
    return replace(
        result, source=recording.name, warnings=warnings, guessed_words=tuple(dict.fromkeys(guessed))
    )


def _is_settled(doubt: Doubt, stretch: Interval, only: Voice | None) -> bool:
    """A new alignment answers the doubts inside it, but not a user's note or one about the recording."""
    is_inside = stretch.start - _ROUNDING <= (doubt.start + doubt.end) / 2 <= stretch.end + _ROUNDING
    is_theirs = only is None or doubt.speaker in ("", only.name)
    return is_inside and is_theirs and doubt.cause not in (NOTE, HARD_SOUND)


def is_in_ipa(grid: Segmentation) -> bool:
    tiers = tiers_of_kind(grid, "phones").values()
    phones = [
        i.label for tier in tiers for i in tier.intervals[:_PHONES_TO_TELL_THE_ALPHABET] if is_speech(i.label)
    ]
    return bool(phones) and detect_alphabet(phones) == "ipa"


def _is_word(interval: Interval) -> bool:
    return interval.label.strip() not in PAUSES_AMONG_WORDS


def _part_of(tier: Tier, start: float, end: float) -> _Part:
    words = []
    for word in filter(_is_word, labelled(tier, start - _ROUNDING, end + _ROUNDING)):
        if word.start >= start - _ROUNDING and word.end <= end + _ROUNDING:
            words.append(word)
            start, end = min(start, word.start), max(end, word.end)
        elif word.start < start:
            start = word.end
        else:
            end = word.start
    return _Part([word for word in words if word.label != GARBAGE], start, end)


def _cues(voice: Voice, part: _Part, word_tiers: dict[Voice, Tier]) -> list[Cue]:
    """A cue for each turn. It takes in the pauses around it, as far as another speaker's words."""
    others = [
        word
        for other, tier in word_tiers.items()
        if other != voice and other.channel == voice.channel
        for word in filter(_is_word, labelled(tier, part.start, part.end))
    ]

    def room_before(word: Interval) -> float:
        return max(
            [part.start, *(min(other.end, word.start) for other in others if other.start < word.start)]
        )

    cues = []
    for _, turn in groupby(part.words, lambda word: sum(other.start < word.start for other in others)):
        words = list(turn)
        end = min(
            [part.end, *(max(other.start, words[-1].end) for other in others if other.end > words[-1].end)]
        )
        text = " ".join(from_trigraphs(word.label) for word in words)
        cues.append(Cue(text, room_before(words[0]), end, voice.speaker))
    return cues


def _with_part(grid: Segmentation, voice: Voice, new: Segmentation, part: _Part) -> Segmentation:
    """The decoder's edges are whole frames, so those near the stretch's are moved onto them."""

    def snapped(time: float) -> float:
        return (
            part.start if time < part.start + _ROUNDING else part.end if time > part.end - _ROUNDING else time
        )

    tiers = tiers_of(grid, voice)
    # Syllables for one stretch alone would pass for the whole file's, beside another aligner's phones.
    missing = ("tones",) if "phones" in tiers else ("syllables", "tones", "phones")
    for kind in missing:
        if kind not in tiers and new.has_tier(kind):
            tiers[kind] = filled_tier(tier_name(kind, voice), (), grid.start, grid.end)
    for kind, tier in tiers.items():
        source = "syllables" if kind == "canonical" else kind
        if new.has_tier(source):
            moved = [
                replace(i, start=snapped(i.start), end=snapped(i.end)) for i in new.tier(source).intervals
            ]
            tiers[kind] = spliced(tier, part.start, part.end, moved)
    return with_tiers(grid, voice, tiers)


def _without_orphans(grid: Segmentation, voice: Voice, said_by_others: list[Interval]) -> Segmentation:
    """Words that were moved to another speaker leave their syllables and phones behind."""
    tiers = tiers_of(grid, voice)
    start, end = min(word.start for word in said_by_others), max(word.end for word in said_by_others)
    for kind, tier in tiers.items():
        for interval in inside(tier, start, end) if kind != "words" else ():
            middle = (interval.start + interval.end) / 2
            has_word = any(map(_is_word, labelled(tiers["words"], middle - _ROUNDING, middle + _ROUNDING)))
            if not has_word:
                tiers[kind] = spliced(tiers[kind], interval.start, interval.end, ())
    return with_tiers(grid, voice, tiers)
