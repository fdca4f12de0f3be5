"""Edits of who speaks, of what they say, and of the doubts."""

from dataclasses import replace

from segmenter.doubts import OVERLAP, UNSURE_SPEAKER, Doubt
from segmenter.editing.tiers import SAME_TIME, inside, labelled, spliced, tiers_of, with_tiers
from segmenter.errors import SegmenterError
from segmenter.records import Interval, Segmentation, filled_tier, is_speech, voices_of, with_only_doubts
from segmenter.tier_names import DOUBTS, SPEECH_KINDS, TierName, Voice, tier_name

_LONGEST_NAME = 80  # letters


def whole_units(grid: Segmentation, voice: Voice, start: float, end: float) -> tuple[float, float]:
    """The words and syllables that have their middles in a stretch, widened until none of them is cut."""
    tiers = [tier for kind, tier in tiers_of(grid, voice).items() if kind != "phones"] or list(
        tiers_of(grid, voice).values()
    )
    chosen = inside(tiers[0], start, end) if tiers else []
    chosen = chosen or [interval for tier in tiers for interval in inside(tier, start, end)]
    if not chosen:
        raise SegmenterError(
            f"{voice.name or 'the speaker'} says nothing between {start:.2f} and {end:.2f} s"
        )
    while True:
        span = min(interval.start for interval in chosen), max(interval.end for interval in chosen)
        chosen = [interval for tier in tiers for interval in labelled(tier, *span)]
        if all(
            span[0] - SAME_TIME <= interval.start and interval.end <= span[1] + SAME_TIME
            for interval in chosen
        ):
            return span


def around_words(grid: Segmentation, voice: Voice, start: float, end: float) -> tuple[float, float]:
    """A stretch that cuts no word: those with their middles in it lie inside, and the others outside."""
    tiers = tiers_of(grid, voice)
    start, end = max(start, grid.start), min(end, grid.end)
    if not (tier := tiers.get("words") or tiers.get("syllables") or tiers.get("phones")):
        return start, end
    touched = labelled(tier, start, end)
    chosen = inside(tier, start, end) or touched
    for word in touched:
        if word in chosen:
            start, end = min(start, word.start), max(end, word.end)
        elif word.start < start:
            start = word.end
        else:
            end = word.start
    return start, end


def give_to_speaker(grid: Segmentation, voice: Voice, start: float, end: float, other: Voice) -> Segmentation:
    """Moves whole words, with their syllables and phones. A speaker who is new gets tiers."""
    if other == voice:
        return grid
    if other not in voices_of(grid):
        other = other._replace(speaker=_checked_name(other.speaker))
    start, end = whole_units(grid, voice, start, end)
    giving, taking = tiers_of(grid, voice), tiers_of(grid, other)
    if any(is_speech(interval.label) for tier in taking.values() for interval in labelled(tier, start, end)):
        raise SegmenterError(f"{other.name} already speaks between {start:.2f} and {end:.2f} s")
    for kind, tier in giving.items():
        theirs = taking.get(kind) or filled_tier(tier_name(kind, other), (), tier.start, tier.end)
        taking[kind] = spliced(theirs, start, end, inside(tier, start, end))
        giving[kind] = spliced(tier, start, end, ())
    doubts = []
    for doubt in grid.doubts:
        is_inside = start <= (doubt.start + doubt.end) / 2 <= end
        if not (is_inside and doubt.cause in (UNSURE_SPEAKER, OVERLAP)):
            doubts.append(
                replace(doubt, speaker=other.name) if is_inside and doubt.speaker == voice.name else doubt
            )
    result = with_only_doubts(with_tiers(with_tiers(grid, voice, giving), other, taking), doubts)
    if not voice.name:  # beside a second speaker, the first needs a name too
        return rename_speaker(result, voice, "unnamed")
    return result


def rename_speaker(grid: Segmentation, voice: Voice, name: str) -> Segmentation:
    renamed = voice._replace(speaker=_checked_name(name))
    if renamed != voice and renamed in voices_of(grid):
        raise SegmenterError(f"there is a speaker named {renamed.name!r} already")
    doubts = [
        replace(d, speaker=renamed.name) if d.speaker == voice.name and voice.name else d for d in grid.doubts
    ]
    tiers = []
    for tier in grid.tiers:
        old = TierName.parse(tier.name)
        kinds = (*SPEECH_KINDS, DOUBTS) if voice.channel else SPEECH_KINDS
        is_theirs = old.voice == voice and not old.copy and old.kind in kinds and not tier.is_point_tier
        tiers.append(replace(tier, name=str(replace(old, speaker=renamed.speaker))) if is_theirs else tier)
    return with_only_doubts(replace(grid, tiers=tuple(tiers)), doubts)


def _checked_name(name: str) -> str:
    name = " ".join(name.split())
    if not name or len(name) > _LONGEST_NAME or "|" in name or ":" in name:
        raise SegmenterError(f"a speaker's name needs 1 to {_LONGEST_NAME} letters, and no : or |")
    return name


def retype_words(grid: Segmentation, voice: Voice, start: float, end: float, text: str) -> Segmentation:
    """One interval of text in place of the words from `start` to `end`, ready to be aligned again."""
    if "words" not in (tiers := tiers_of(grid, voice)):
        tiers["words"] = filled_tier(tier_name("words", voice), (), grid.start, grid.end)
    tiers["words"] = spliced(tiers["words"], start, end, [Interval(start, end, " ".join(text.split()))])
    return with_tiers(grid, voice, tiers)


def accept_doubt(grid: Segmentation, doubt: Doubt) -> Segmentation:
    """Removes it: somebody has listened, and the labels stand."""
    others = [other for other in grid.doubts if replace(other, rank=0) != replace(doubt, rank=0)]
    return with_only_doubts(grid, others)
