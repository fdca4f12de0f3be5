"""Speakers' turns in RTTM, as diarisers write them."""

from pathlib import Path

from segmenter.errors import SegmenterError
from segmenter.io.files import numbered_lines
from segmenter.io.transcripts.cues import seconds_of
from segmenter.records import Interval

_RECORDING, _START, _DURATION, _NAME = 1, 3, 4, 7  # columns


def read_rttm(path: Path) -> list[Interval]:
    """In order of time, labelled with the speaker. Of several recordings' turns, those of its own name."""
    by_recording: dict[str, list[Interval]] = {}
    for number, line in numbered_lines(path):
        cells = line.split()
        if cells[0].upper() != "SPEAKER":
            continue
        start, duration = (seconds_of(cells[n]) if len(cells) > _NAME else None for n in (_START, _DURATION))
        if start is None or duration is None:
            raise SegmenterError(
                f"{path}: line {number}: expected SPEAKER FILE 1 START DURATION <NA> <NA> NAME"
            )
        by_recording.setdefault(cells[_RECORDING], []).append(Interval(start, start + duration, cells[_NAME]))
    turns = next(iter(by_recording.values())) if len(by_recording) == 1 else by_recording.get(path.stem)
    if not turns:
        raise SegmenterError(f"{path}: it has no SPEAKER line for the recording {path.stem}")
    return sorted(turns, key=lambda turn: turn.start)
