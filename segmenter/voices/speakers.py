"""Giving each voice its own tiers."""

from collections.abc import Callable
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from segmenter.doubts import OVERLAP, UNSURE_SPEAKER, Doubt
from segmenter.errors import SegmenterError
from segmenter.io.audio.recording import Recording
from segmenter.options import MOST_SPEAKERS
from segmenter.records import (
    Interval,
    Segmentation,
    Tier,
    filled_tier,
    group_within,
    speech_in,
    with_doubts,
)
from segmenter.tier_names import SPEECH_KINDS, TierName, Voice, tier_name
from segmenter.voices.grouping import UNKNOWN, group_voices
from segmenter.voices.turns import shares_of

UNMARKED = "unmarked"
_SLACK = 0.3  # seconds by which speech may lie outside the turn that was marked for it
_INSIDE = 0.5  # the share of a syllable or word that puts it in a turn


class Wanted(NamedTuple):
    """What a user asks for. With a number of `voices`, the `turns` are only examples."""

    voices: int | None
    turns: list[Interval]

    def __bool__(self) -> bool:
        return bool(self.voices or self.turns)


class _Attribution(NamedTuple):
    names: list[str]
    owners: np.ndarray  # for each unit, its place in `names`
    doubts: dict[str, np.ndarray]  # by cause, a flag for each unit
    warning: str | None = None


def with_speakers(
    result: Segmentation, wanted: Wanted, sound: Callable[[], Recording], lead: float = 0.0
) -> Segmentation:
    """One set of tiers, shared out among the speakers. The tiers' clock is `lead` ahead of the sound's."""
    units = _units(result)
    heard = [Interval(unit.start - lead, unit.end - lead, "") for unit in units]
    found = _by_sound(heard, wanted, sound()) if wanted.voices else _by_turns(heard, wanted.turns)
    edges = [-np.inf, *((a.end + b.start) / 2 for a, b in zip(units, units[1:], strict=False)), np.inf]
    realms = [Interval(a, b, "") for a, b in zip(edges, edges[1:], strict=False)]
    ours = [tier for tier in result.tiers if _is_speech_tier(tier)]
    tiers = []
    parts = [group_within([i for i in tier.intervals if i.label], realms) for tier in ours]
    for owner in dict.fromkeys([*found.owners.tolist(), *range(len(found.names))]):
        for tier, by_unit in zip(ours, parts, strict=True):
            of_voice = [interval for at in np.flatnonzero(found.owners == owner) for interval in by_unit[at]]
            tiers.append(
                filled_tier(tier_name(tier.name, Voice(found.names[owner])), of_voice, tier.start, tier.end)
            )
    tiers += [tier for tier in result.tiers if not _is_speech_tier(tier)]
    doubts = [
        Doubt(units[run[0]].start, units[run[-1]].end, cause)
        for cause, flags in found.doubts.items()
        for is_doubted, same in groupby(range(len(units)), flags.__getitem__)
        if is_doubted and (run := list(same))
    ]
    warnings = (*result.warnings, found.warning) if found.warning else result.warnings
    return with_doubts(replace(result, tiers=tuple(tiers), warnings=warnings), doubts)


def _is_speech_tier(tier: Tier) -> bool:
    return not tier.is_point_tier and TierName.parse(tier.name).kind in SPEECH_KINDS


def _units(result: Segmentation) -> list[Interval]:
    """What one speaker says whole: words, and syllables that lie outside any."""
    words = speech_in(result.tier("words")) if result.has_tier("words") else []
    syllables = speech_in(result.tier("syllables" if result.has_tier("syllables") else "phones"))
    in_words = {syllable for inside in group_within(syllables, words) for syllable in inside}
    return sorted(words + [s for s in syllables if s not in in_words], key=lambda unit: unit.start)


def _by_turns(units: list[Interval], turns: list[Interval]) -> _Attribution:
    names = list(dict.fromkeys(turn.label for turn in turns))
    inside, near = (shares_of(units, turns, names, margin) for margin in (0.0, _SLACK))
    owners, is_outside = (inside + near).argmax(axis=1), near.max(axis=1) == 0
    doubts = {OVERLAP: (inside > _INSIDE).sum(axis=1) > 1, UNSURE_SPEAKER: is_outside}
    if not is_outside.any():
        return _Attribution(names, owners, doubts)
    seconds = sum(unit.duration for unit, flag in zip(units, is_outside, strict=True) if flag)
    warning = (
        f"{seconds:.1f} s of speech lie in no turn, and went to {UNMARKED!r}; "
        "if the turns are only examples, give --speakers too"
    )
    return _Attribution([*names, UNMARKED], np.where(is_outside, len(names), owners), doubts, warning)


def _by_sound(units: list[Interval], wanted: Wanted, recording: Recording) -> _Attribution:
    from segmenter.voices.embedding import voice_sums  # numba is slow to import

    count, names = wanted.voices or 1, list(dict.fromkeys(turn.label for turn in wanted.turns))
    if len(names) > count:
        raise SegmenterError(
            f"{recording.name}: the turns name {len(names)} speakers ({', '.join(names[:MOST_SPEAKERS])}), "
            f"but --speakers says {count}"
        )
    is_in = shares_of(units, wanted.turns, names, 0.0) > _INSIDE
    known = np.full(len(units), UNKNOWN)
    for number in range(len(names)):
        known[is_in[:, number] & (is_in.sum(axis=1) == 1)] = number
    grouping = group_voices(units, voice_sums(recording, units), count, known)
    # Those without a name are numbered in order of first speaking.
    unnamed = [n for n in dict.fromkeys([*grouping.owners.tolist(), *range(count)]) if n >= len(names)]
    free = (f"S{number}" for number in range(1, 2 * count + 1) if f"S{number}" not in names)
    given = dict(zip(unnamed, free, strict=False))
    warning = None
    if not grouping.are_apart:
        advice = (
            "mark more turns of each" if names else "mark a few turns of each in a tier, and give --turns"
        )
        warning = f"the {count} voices do not separate well, so the tiers may mix them up; {advice}"
    doubts = {UNSURE_SPEAKER: grouping.is_unsure, OVERLAP: is_in.sum(axis=1) > 1}
    return _Attribution(
        names + [given[n] for n in range(len(names), count)], grouping.owners, doubts, warning
    )
