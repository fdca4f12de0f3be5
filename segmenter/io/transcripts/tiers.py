"""Which tiers of a TextGrid or an ELAN file are speakers."""

import re
from collections.abc import Sequence

from segmenter.errors import SegmenterError
from segmenter.io.transcripts.cues import Cue, Transcript
from segmenter.io.trigraphs import from_trigraphs
from segmenter.records import Interval, Segmentation, Tier, filled_tier, tiers_of_kind
from segmenter.tier_names import TierName

_USUAL = ("utterances", "utterance", "transcript", "transcription", "sentences", "sentence", "text")
_NOT_SPEECH = re.compile(
    r"(?i)(?<![a-z])(?:notes?|comments?|remarks?|translations?|gloss(?:es)?|gestures?|gaze|events?|noises?|"
    r"tasks?|topics?|codes?|coding|pos|tones?|ft)(?![a-z])"
)


def from_tiers(grid: Segmentation, chosen: Sequence[str]) -> Transcript:
    speakers = [grid.tier(name) for name in dict.fromkeys(chosen)] or _speakers(grid)
    cues = [
        Cue(from_trigraphs(interval.label), interval.start, interval.end, _speaker_of(tier))
        for tier in speakers
        for interval in tier.intervals
        if interval.label.strip()
    ]
    others = [] if chosen else [t for t in _written_in(grid) if t not in speakers and may_be_speech(t)]
    are_ours = all(_speaker_of(tier) != tier.name.strip() for tier in speakers)
    warnings = tuple(passed_over(tier.name) for tier in others)
    return Transcript(cues, grid=grid, by_default=not (chosen or are_ours), warnings=warnings)


def may_be_speech(tier: Tier) -> bool:
    """Not so for the tiers that an aligner writes, ours or another. A lone `word` may be a user's list."""
    name = TierName.parse(tier.name)
    return not (name.is_ours or (name.speaker and name.kind in ("words", "syllables", "phones")))


def _speaker_of(tier: Tier) -> str:
    name = TierName.parse(tier.name)
    return name.voice.name if name.kind == "words" and name.voice.name else tier.name.strip()


def as_tiers(transcript: Transcript, duration: float) -> Segmentation:
    """A tier of utterances for each speaker."""
    intervals: dict[str, list[Interval]] = {}
    for text, start, end, speaker, _ in sorted(transcript.cues, key=lambda cue: cue.start):
        of_speaker, label = intervals.setdefault(speaker or "utterances", []), " ".join(text.split())
        start, end = min(start, duration), min(end, duration)
        if of_speaker and (start < of_speaker[-1].end or start == end):
            last = of_speaker.pop()
            start, end, label = last.start, max(last.end, end), f"{last.label} {label}"
        of_speaker.append(Interval(start if start < end else 0.0, end or duration, label))
    return Segmentation(
        tuple(filled_tier(n, of_speaker, 0.0, duration) for n, of_speaker in intervals.items()), 0.0, duration
    )


def passed_over(name: str) -> str:
    return f"the tier {name!r} does not seem to be speech, and was passed over; --transcript-tier chooses"


def _written_in(grid: Segmentation) -> list[Tier]:
    return [t for t in grid.tiers if not t.is_point_tier and any(i.label.strip() for i in t.intervals)]


def _speakers(grid: Segmentation) -> list[Tier]:
    tiers = [tier for tier in _written_in(grid) if not (tier._origin and tier._origin.is_dependent)]
    if usual := [tier for name in _USUAL for tier in tiers if tier.name.strip().casefold() == name]:
        return usual[:1]
    speakers = [tier for tier in tiers if may_be_speech(tier) and not _NOT_SPEECH.search(tier.name)]
    if not speakers:
        speakers = [tier for tier in tiers_of_kind(grid, "words").values() if tier in tiers]
    if not speakers and len(tiers) == 1 and may_be_speech(tiers[0]):
        speakers = tiers  # whatever it is called
    if len({tier.name.strip() for tier in speakers}) < len(speakers) or (tiers and not speakers):
        listed = ", ".join(repr(tier.name) for tier in tiers)
        raise SegmenterError(f"{grid.source}: choose the transcript with --transcript-tier; tiers: {listed}")
    return speakers
