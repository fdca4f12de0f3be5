"""Tiers and doubts in the form that the viewer's scripts take, in the app and in reports."""

from collections.abc import Iterable
from typing import Any

from segmenter.doubts import Doubt, text_of
from segmenter.records import Interval, Segmentation, tiers_of_kind
from segmenter.tier_names import DOUBTS, SPEECH_KINDS


def shown_intervals(intervals: Iterable[Interval]) -> list[tuple[float, float, str]]:
    return [(interval.start, interval.end, interval.label) for interval in intervals]


def shown_tiers(grid: Segmentation) -> list[dict[str, Any]]:
    """`kind` is empty for a tier that is not ours, which is shown and never edited."""
    roles = {
        id(tier): (kind, voice.name)
        for kind in (*SPEECH_KINDS, DOUBTS)
        for voice, tier in tiers_of_kind(grid, kind).items()
    }
    shown = []
    for tier in grid.tiers:
        kind, speaker = roles.get(id(tier), ("", ""))
        shown.append(
            {"name": tier.name, "kind": kind, "speaker": speaker, "items": shown_intervals(tier.intervals)}
        )
    return shown


def shown_doubt(doubt: Doubt) -> dict[str, Any]:
    return {name: getattr(doubt, name) for name in ("start", "end", "rank", "speaker")} | {
        "text": text_of(doubt)
    }
