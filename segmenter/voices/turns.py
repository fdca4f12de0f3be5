"""Turns that somebody marked, or that another program found."""

import os
from pathlib import Path

import numpy as np

from segmenter.decoding.own_tiers import lead_of
from segmenter.errors import SegmenterError
from segmenter.io.audio.recording import Audio
from segmenter.io.files import beside
from segmenter.io.labels import read_labels
from segmenter.io.rttm import read_rttm
from segmenter.records import Interval, Segmentation, speech_in


def turns_file(audio: Audio | None, tier: str | None) -> Path | None:
    """The file beside a recording that gives its turns."""
    if not isinstance(audio, str | os.PathLike):
        return None
    return _file_with_tier(Path(audio), tier) if tier else beside(Path(audio), ".rttm")


def _file_with_tier(audio: Path, tier: str) -> Path | None:
    paths = [path for suffix in (".TextGrid", ".eaf") if (path := beside(audio, suffix))]
    if len(paths) > 1 and not read_labels(paths[0]).has_tier(tier):
        return paths[1]
    return paths[0] if paths else None


def marked_turns(
    audio: Audio | None, tier: str | None, grid: Segmentation | None, duration: float
) -> list[Interval]:
    """On the recording's clock, labelled with names; none if there is no `tier` and no `.rttm`."""
    path = turns_file(audio, tier)
    if not tier:
        return read_rttm(path) if path else []
    if grid is None or (path and not grid.has_tier(tier)):
        if not path:
            name = audio if isinstance(audio, str | os.PathLike) else "the samples"
            raise SegmenterError(f"{name}: no TextGrid or ELAN file beside it, to hold the tier {tier!r}")
        grid = read_labels(path)
    if not (turns := speech_in(grid.tier(tier), frozenset())):
        raise SegmenterError(f"{grid.source}: the tier {tier!r} has no labelled interval")
    names: dict[str, str] = {}  # one spelling for each
    lead = lead_of(grid, duration)
    return [
        Interval(turn.start - lead, turn.end - lead, names.setdefault(name.casefold(), name))
        for turn in turns
        for name in [" ".join(turn.label.split())]
    ]


def shares_of(units: list[Interval], turns: list[Interval], names: list[str], margin: float) -> np.ndarray:
    """(units, names): how much of each unit lies in each speaker's turns, widened by `margin` seconds."""
    starts, ends = (np.array([getattr(unit, edge) for unit in units]) for edge in ("start", "end"))
    shares = np.zeros((len(units), len(names)))
    for turn in turns:
        start, end = turn.start - margin, turn.end + margin
        near = slice(ends.searchsorted(start), starts.searchsorted(end))
        shared = np.minimum(ends[near], end) - np.maximum(starts[near], start)
        shares[near, names.index(turn.label)] += shared / np.maximum(ends[near] - starts[near], 1e-6)
    return shares.clip(max=1)
