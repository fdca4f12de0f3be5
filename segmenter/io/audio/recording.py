"""Audio from files and arrays, in blocks, as one channel at any rate."""

import os
from collections.abc import Iterator
from contextlib import closing
from copy import copy
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import soxr

from segmenter.errors import SegmenterError
from segmenter.io.audio.blocks import BLOCK_VALUES, RawBlocks, as_float
from segmenter.io.audio.formats import CONTAINER_SUFFIXES, file_blocks
from segmenter.io.files import PathLike, naming

AUDIO_SUFFIXES = CONTAINER_SUFFIXES | frozenset(
    ".wav .wave .rf64 .w64 .flac .mp3 .ogg .oga .opus .aif .aiff .aifc .sph .nist .au .caf".split()
)
MIN_RATE, MAX_RATE = 4_000, 768_000
MAX_CHANNELS = 64
_LOUDEST = 1e10  # room for 32-bit integers kept as floats; squares of it still fit a float32
_OPPOSITE_PHASE = -0.3  # correlation below which a channel is inverted before mixing

Audio = PathLike | np.ndarray


class Recording:
    """A file or an array. `duration` is known once `blocks` has been read to its end."""

    def __init__(self, audio: Audio, sample_rate: float | None = None, channel: int | None = None) -> None:
        self.channel = channel
        self.duration = 0.0
        self.notes: list[str] = []  # for the user, once it has been read; shared by its channels
        self._audio: Path | np.ndarray
        if isinstance(audio, str | os.PathLike):
            self.name, self._audio = str(audio), Path(audio)
            if sample_rate is not None:
                raise SegmenterError(f"{audio}: sample_rate is for arrays; a file has its own")
        else:
            self.name, self._audio = "the samples", _as_columns(audio)
            if sample_rate is None:
                raise SegmenterError("an array of samples needs sample_rate")
        self._sample_rate = round(sample_rate or 0)

    @property
    def channels(self) -> int:
        with closing(self._raw_blocks()) as blocks:
            return next((int(block.shape[1]) for block, _ in blocks), 1)

    @property
    def rate(self) -> int:
        with closing(self._raw_blocks()) as blocks:
            return next((rate for _, rate in blocks), MIN_RATE)

    def measured_duration(self) -> float:
        """Headers can be wrong, so it is read to its end."""
        for _ in self.blocks(self.rate):
            pass
        return self.duration

    def on_channel(self, channel: int | None) -> "Recording":
        other = copy(self)
        other.channel = channel
        return other

    def each_channel(self) -> "list[Recording]":
        return [self.on_channel(number) for number in range(1, self.channels + 1)]

    def blocks(self, rate: int, keeps_channels: bool = False) -> Iterator[np.ndarray]:
        """Float32 blocks at `rate`: mono, or else shaped (samples, channels)."""
        seconds = 0.0
        # Files that were joined may change their rate or their channels on the way.
        for (own_rate, _), run in groupby(self._raw_blocks(), lambda item: (item[1], item[0].shape[1])):
            resampler, mixer, frames = None, _Mixer(), 0
            for block, _ in run:
                self._check(block, own_rate, round(seconds * own_rate) + frames)
                frames += len(block)
                self.duration = seconds + frames / own_rate
                if not keeps_channels:
                    block = mixer.mix(block) if self.channel is None else block[:, self.channel - 1]
                block = np.ascontiguousarray(block)
                if own_rate != rate:
                    resampler = resampler or soxr.ResampleStream(own_rate, rate, block[0].size)
                    block = resampler.resample_chunk(block)
                yield block
            seconds = self.duration
            if resampler:
                yield resampler.resample_chunk(block[:0], last=True)
        if not seconds:
            raise SegmenterError(f"{self.name}: empty: there are no samples")

    def read(self, rate: int, start: float = 0.0, end: float = np.inf) -> np.ndarray:
        """One stretch, without holding the rest of a long file."""
        return self.read_spans(rate, [(start, end)])[0]

    def read_spans(self, rate: int, spans: list[tuple[float, float]]) -> list[np.ndarray]:
        """Several, in one pass."""
        kept, position = [[np.zeros(0, np.float32)] for _ in spans], 0
        for block in self.blocks(rate):
            for pieces, (start, end) in zip(kept, spans, strict=True):
                first, last = (
                    max(0, round(start * rate) - position),
                    round(min(len(block), end * rate - position)),
                )
                if first < last:
                    pieces.append(block[first:last].copy())
            position += len(block)
            if position > max(end for _, end in spans) * rate:
                break
        return list(map(np.concatenate, kept))

    def _check(self, block: np.ndarray, rate: int, position: int) -> None:
        if not MIN_RATE <= rate <= MAX_RATE:
            raise SegmenterError(
                f"{self.name}: a sample rate of {rate} Hz is outside {MIN_RATE} to {MAX_RATE} Hz"
            )
        if self.channel is not None and not 1 <= self.channel <= block.shape[1]:
            raise SegmenterError(
                f"{self.name}: no channel {self.channel}; it has {block.shape[1]}, counted from 1"
            )
        if not np.abs(block).max() < _LOUDEST:
            bad = int(np.argmin((np.abs(block) < _LOUDEST).all(axis=1)))
            raise SegmenterError(f"{self.name}: NaN or infinite samples at {(position + bad) / rate:.3f} s")

    def _raw_blocks(self) -> RawBlocks:
        if isinstance(self._audio, Path):
            with naming(self._audio):
                yield from file_blocks(self._audio, self.notes)
            return
        step = BLOCK_VALUES // self._audio.shape[1]
        for start in range(0, len(self._audio), step):
            yield as_float(self._audio[start : start + step]), self._sample_rate


class _Mixer:
    """Averages channels, inverting those that would cancel the loudest one."""

    def __init__(self) -> None:
        self._covariance: Any = 0.0

    def mix(self, block: np.ndarray) -> np.ndarray:
        if block.shape[1] == 1:
            return block[:, 0]
        centred = block - block.mean(axis=0)
        self._covariance = self._covariance + (centred.T @ centred).astype(np.float64)
        power = np.diag(self._covariance)
        loudest = power.argmax()
        opposed = self._covariance[loudest] < _OPPOSITE_PHASE * np.sqrt(power * power[loudest])
        signs = np.where(opposed == opposed[0], 1, -1)  # the first channel never changes sign
        return np.asarray(block @ (signs / len(signs)).astype(np.float32))


def _as_columns(audio: Any) -> np.ndarray:
    samples = np.asarray(audio)
    if samples.dtype.kind not in "fiu" or samples.ndim not in (1, 2):
        raise SegmenterError("audio must be a path, or numbers shaped (samples,) or (samples, channels)")
    if samples.ndim == 1 or not samples.size:
        return samples.reshape(-1, 1)
    if samples.shape[0] < samples.shape[1]:
        samples = samples.T
    if samples.shape[1] > MAX_CHANNELS:
        raise SegmenterError(f"the samples: more than {MAX_CHANNELS} channels")
    return samples
