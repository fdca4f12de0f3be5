"""Video, m4a and the codecs that libsndfile lacks, through PyAV, on the container's clock."""

import io
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from segmenter.errors import SegmenterError
from segmenter.extras import require_extra
from segmenter.io.audio.blocks import BLOCK_VALUES, RawBlocks

_JITTER = 0.015  # seconds by which a time stamp may be off without a gap
_LONGEST_GAP, _LONGEST_OVERLAP = 3600.0, 1.0  # beyond these, the clock was reset
_BROADCAST_FORMATS = ("mpeg", "mpegts", "flv")  # their clocks start anywhere, and players count from there


def container_blocks(path: Path, file: BinaryIO | io.RawIOBase, notes: list[str]) -> RawBlocks:
    require_extra("video", ["av"], f"{path}: reading video, m4a, ALAC or Ogg FLAC")
    import av

    try:
        file.seek(0)
        # A playlist dressed as a video must not make FFmpeg open other files or hosts.
        with av.open(file, "r", options={"protocol_whitelist": "none"}, metadata_errors="replace") as media:
            if not media.streams.audio:
                raise SegmenterError(f"{path}: the file has no audio track")
            track = _chosen_track(av, list(media.streams.audio), notes)
            origin = (
                (media.start_time or 0) / av.time_base if media.format.name in _BROADCAST_FORMATS else 0.0
            )
            yield from _gathered(_on_the_clock(_float_frames(av, media.decode(track)), origin))
    except (av.FFmpegError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise SegmenterError(f"{path}: truncated, damaged or not audio ({reason})") from error


def _chosen_track(av: Any, tracks: list[Any], notes: list[str]) -> Any:
    """The one that a player would play."""
    track = next((track for track in tracks if track.disposition & av.stream.Disposition.default), tracks[0])
    number = tracks.index(track) + 1
    note = (
        f"it has {len(tracks)} audio tracks, and only number {number} was heard; save another alone to use it"
    )
    if len(tracks) > 1 and note not in notes:
        notes.append(note)
    return track


def _float_frames(av: Any, frames: Iterator[Any]) -> Iterator[tuple[np.ndarray, int, float | None]]:
    converters: dict[tuple, Any] = {}
    for frame in frames:
        kind = (frame.format.name, frame.layout.name, frame.sample_rate)
        if kind not in converters:
            converters[kind] = av.AudioResampler(format="flt")
        time, frame.pts = frame.time, None
        for part in converters[kind].resample(frame):
            yield part.to_ndarray().reshape(part.samples, -1), frame.sample_rate, time
            time = None


def _on_the_clock(frames: Iterator[tuple[np.ndarray, int, float | None]], origin: float) -> RawBlocks:
    """Gaps become silence, and what plays twice is dropped."""
    reached = 0.0
    for samples, rate, time in frames:
        gap = 0.0 if time is None else time - origin - reached
        if not -_LONGEST_OVERLAP < gap < _LONGEST_GAP:
            origin, gap = origin + gap, 0.0
        missing = round(gap * rate) if abs(gap) > _JITTER or (not reached and gap > 0.001) else 0
        step = max(1, BLOCK_VALUES // samples.shape[1])
        for start in range(0, missing, step):
            yield np.zeros((min(step, missing - start), samples.shape[1]), np.float32), rate
        if len(kept := samples[max(0, -missing) :]):
            yield kept, rate
        reached += (max(0, missing) + len(kept)) / rate


def _gathered(blocks: RawBlocks) -> RawBlocks:
    """A codec's frames are too small to work on one by one."""
    pending: list[np.ndarray] = []
    values = rate = 0
    for block, own_rate in blocks:
        if pending and (values >= BLOCK_VALUES or own_rate != rate or block.shape[1] != pending[0].shape[1]):
            yield np.concatenate(pending), rate
            pending, values = [], 0
        pending.append(block)
        values, rate = values + block.size, own_rate
    if pending:
        yield np.concatenate(pending), rate
