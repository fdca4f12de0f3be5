"""Audio from files and arrays, in blocks, as one channel at any rate."""

import os
from collections.abc import Generator, Iterator
from contextlib import closing
from copy import copy
from pathlib import Path
from typing import Any

import numpy as np
import soundfile
import soxr

from segmenter.errors import SegmenterError
from segmenter.io.audio_headers import PatchedFile, open_checked, states_length, truncated
from segmenter.io.files import PathLike, naming

CONTAINER_SUFFIXES = frozenset(".m4a .aac .mp4 .mov .mkv .webm .avi .wma .m4v .3gp .mpg".split())
AUDIO_SUFFIXES = CONTAINER_SUFFIXES | frozenset(
    ".wav .wave .rf64 .w64 .flac .mp3 .ogg .oga .opus .aif .aiff .aifc .sph .nist .au .caf".split()
)
MIN_RATE, MAX_RATE = 4_000, 768_000
MAX_CHANNELS = 64
_BLOCK_VALUES = 1 << 18
_UNKNOWN_FRAMES = 1 << 62
_LOUDEST = 1e10  # room for 32-bit integers kept as floats; squares of it still fit a float32
_OPPOSITE_PHASE = -0.3  # correlation below which a channel is inverted before mixing

Audio = PathLike | np.ndarray
_RawBlocks = Generator[tuple[np.ndarray, int], None, None]


class Recording:
    """A file or an array. `duration` is known once `blocks` has been read to its end."""

    def __init__(self, audio: Audio, sample_rate: float | None = None, channel: int | None = None) -> None:
        self.channel = channel
        self.duration = 0.0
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

    def on_channel(self, channel: int | None) -> "Recording":
        other = copy(self)
        other.channel = channel
        return other

    def each_channel(self) -> "list[Recording]":
        return [self.on_channel(number) for number in range(1, self.channels + 1)]

    def blocks(self, rate: int) -> Iterator[np.ndarray]:
        """Mono float32 blocks at `rate`."""
        resampler = None
        mixer = _Mixer()
        frames = 0
        for block, own_rate in self._raw_blocks():
            self._check(block, own_rate, frames)
            frames += len(block)
            self.duration = frames / own_rate
            mono = mixer.mix(block) if self.channel is None else block[:, self.channel - 1]
            mono = np.ascontiguousarray(mono)
            if own_rate != rate:
                resampler = resampler or soxr.ResampleStream(own_rate, rate, 1)
                mono = resampler.resample_chunk(mono)
            yield mono
        if not frames:
            raise SegmenterError(f"{self.name}: empty: there are no samples")
        if resampler:
            yield resampler.resample_chunk(np.zeros(0, np.float32), last=True)

    def read(self, rate: int, start: float = 0.0, end: float = np.inf) -> np.ndarray:
        """One stretch, without holding the rest of a long file."""
        kept, position = [], 0
        for block in self.blocks(rate):
            first = max(0, round(start * rate) - position)
            kept.append(block[first : round(min(len(block), max(0, end * rate - position)))].copy())
            position += len(block)
            if position > end * rate:
                break
        return np.concatenate(kept)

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

    def _raw_blocks(self) -> _RawBlocks:
        if isinstance(self._audio, Path):
            with naming(self._audio):
                yield from _file_blocks(self._audio)
            return
        step = _BLOCK_VALUES // self._audio.shape[1]
        for start in range(0, len(self._audio), step):
            yield _as_float(self._audio[start : start + step]), self._sample_rate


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


def _as_float(samples: np.ndarray) -> np.ndarray:
    if samples.dtype.kind == "f" or samples.dtype.itemsize > 2:
        return samples.astype(np.float32, copy=False)  # wide integers have no usual full scale
    scaled = samples.astype(np.float32)
    scaled *= 0.5 ** (8 * samples.dtype.itemsize - 1)
    return scaled - 1 if samples.dtype.kind == "u" else scaled


def _file_blocks(path: Path) -> _RawBlocks:
    with open_checked(path) as file:
        is_container = file.read(8)[4:] == b"ftyp" or path.suffix.lower() in CONTAINER_SUFFIXES
        file.seek(0)
        if is_container:
            yield from _container_blocks(path)
            return
        try:
            # A name is read in C: quicker, and Ctrl-C is not lost inside a callback.
            patched = isinstance(file, PatchedFile)
            sound = soundfile.SoundFile(file if patched else _native_name(path))
        except (soundfile.LibsndfileError, TypeError) as error:
            reason = getattr(error, "error_string", "no header").rstrip(".")
            raise SegmenterError(f"{path}: not audio in a known format ({reason})") from error
        with sound:
            yield from _sound_blocks(path, sound)


def _native_name(path: Path) -> str | bytes:
    return str(path) if os.name == "nt" else os.fsencode(path)


def _sound_blocks(path: Path, sound: soundfile.SoundFile) -> _RawBlocks:
    frames, kind = 0, "int16" if sound.subtype == "PCM_16" else "float32"  # libsndfile converts slowly
    try:
        while len(block := sound.read(_BLOCK_VALUES // sound.channels, kind, always_2d=True)):
            frames += len(block)
            yield _as_float(block), sound.samplerate
    except soundfile.LibsndfileError as error:
        raise SegmenterError(f"{path}: truncated or damaged ({error.error_string})") from error
    missing = sound.frames - frames
    if sound.samplerate / 10 < missing < _UNKNOWN_FRAMES and states_length(path, sound.format):
        raise truncated(path)


def _container_blocks(path: Path) -> _RawBlocks:
    try:
        import av
    except ImportError as error:
        raise SegmenterError(
            f"{path}: m4a and video need PyAV: run `pip install av`, or install the `video` extra"
        ) from error
    try:
        # A playlist dressed as a video must not make FFmpeg open other files or hosts.
        with path.open("rb") as file, av.open(file, "r", options={"protocol_whitelist": "none"}) as media:
            if not media.streams.audio:
                raise SegmenterError(f"{path}: the file has no audio track")
            to_float = av.AudioResampler(format="fltp")
            pending: list[np.ndarray] = []
            rate = 0
            for frame in media.decode(audio=0):
                rate = frame.sample_rate
                pending += [part.to_ndarray().T for part in to_float.resample(frame)]
                if len(pending) >= 100:
                    yield np.concatenate(pending), rate
                    pending = []
            if pending:
                yield np.concatenate(pending), rate
    except (av.FFmpegError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise SegmenterError(f"{path}: truncated, damaged or not audio ({reason})") from error
