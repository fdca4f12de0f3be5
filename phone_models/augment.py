"""Training crops under changed conditions: speed, long vowels, voice, room, noise, gain and telephone band.

Most is done on mel powers, where noise adds and reverberation is a decay. That is close to doing it on the
samples, and leaves the processor to the network. A clip may also bring copies that were played in simulated
rooms. Such speech is also mixed with other talkers, and its teacher hears it without either.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter

from phone_models.frontend import (
    FRAME_RATE,
    NETWORK_BANK,
    POWER_FLOOR,
    PRE_EMPHASIS,
    SAMPLE_RATE,
    normalised_log_mel,
    power_spectra,
)
from phone_models.network_layers import STRIDE
from phone_models.phoneset import STATES

CROP_FRAMES = 320
_CENTRES = NETWORK_BANK.edges_hz[1:-1]
_DE_EMPHASIS = 1 / np.abs(1 - PRE_EMPHASIS * np.exp(2j * np.pi * _CENTRES / SAMPLE_RATE)) ** 2
NOISE_ONLY_SHARE = 0.07
_ROOM_SHARE, _BABBLE_SHARE = 0.36, 0.28  # of the crops, so that nearly half have neither
_TALKERS = (3, 8)  # in the babble; with fewer, the network would learn to ignore a quiet interviewer
_BABBLE_DECIBELS = (5, 20)  # below the speech
_LONGEST_CHECK = 3000  # frames of a held-out clip


class Clip(NamedTuple):
    log_power: np.ndarray
    targets: np.ndarray
    weight: float = 1.0  # how often its frames are drawn, against other clips'
    taught: float = 0.0  # how much of its targets a teacher's posteriors replace
    in_rooms: Sequence[np.ndarray] = ()  # its log power as it is heard in each


class Batch(NamedTuple):
    """Crops, or one crop, or a piece of one: values for each frame."""

    features: np.ndarray
    targets: np.ndarray
    taught: np.ndarray
    encoded: np.ndarray | None = None  # for a head: the encoder's output, at half the rate
    clear: np.ndarray | None = None  # for a teacher: the features before room and noise were added

    def crops(self, which: slice) -> "Batch":
        encoded = None if self.encoded is None else self.encoded[which]
        clear = None if self.clear is None else self.clear[which]
        return Batch(self.features[which], self.targets[which], self.taught[which], encoded, clear)


def as_it_is(clip: Clip) -> Batch:
    """A batch of the one clip, unchanged."""
    frames = min(len(clip.targets), _LONGEST_CHECK) // STRIDE * STRIDE
    features = normalised_log_mel(np.exp(clip.log_power[:frames].astype(np.float32)))
    return Batch(features[None], clip.targets[None, :frames].astype(np.int64), np.zeros((1, frames)))


def _decibels(value: float | np.ndarray) -> np.ndarray:
    return np.asarray(10 ** (value / 10), np.float32)


def _loudness(power: np.ndarray) -> float:
    return float(power.mean(axis=0) @ _DE_EMPHASIS) + 1e-9


def _drawn(rng: np.random.Generator, clips: Sequence[Clip], ends: np.ndarray) -> Clip:
    return clips[int(np.searchsorted(ends, rng.uniform(0, ends[-1]), side="right"))]


class Augmenter:
    def __init__(
        self, speech: Sequence[Clip], noise: Sequence[Clip], silence: int, vowels: np.ndarray
    ) -> None:
        """`silence` is the target of a long pause, and `vowels` flags the targets that are vowels."""
        self._vowels, self._has_rooms = vowels, any(clip.in_rooms for clip in speech)
        self._speech, self._noise, self._silence = speech, noise, silence
        self._speech_ends = np.cumsum([len(clip.targets) * clip.weight for clip in speech])
        self._noise_ends = np.cumsum([min(len(clip.targets), 5000) for clip in noise])
        white = np.random.default_rng(0).normal(size=60 * SAMPLE_RATE).astype(np.float32)
        self._white = NETWORK_BANK.power(np.concatenate(list(power_spectra([white]))))

    def batch(self, size: int, rng: np.random.Generator) -> Batch:
        crops = [self._crop(rng) for _ in range(size)]
        features, targets, taught = map(np.stack, zip(*(crop[:3] for crop in crops), strict=True))
        clear = np.stack([np.asarray(crop.clear) for crop in crops]) if self._has_rooms else None
        return Batch(features, targets.astype(np.int64), taught.astype(np.float32), clear=clear)

    def _crop(self, rng: np.random.Generator) -> Batch:
        is_in_a_room = self._has_rooms and rng.random() < _ROOM_SHARE
        joined = self._join(rng, NOISE_ONLY_SHARE if self._noise else 0.0, is_in_a_room)
        power, targets, taught = joined[:3]
        clear = normalised_log_mel(np.asarray(joined.clear) + POWER_FLOOR) if self._has_rooms else None
        if rng.random() < 0.2:  # a cleaner recording than most
            power = np.maximum(power - 2 * np.percentile(power, 10, axis=0), 0.05 * power)
        if not self._has_rooms and rng.random() < 0.25:
            decay = _decibels(-60 / (rng.uniform(0.15, 0.8) * FRAME_RATE))
            tail = lfilter([0, 1 - decay], [1, -decay], power, axis=0)
            power = power + tail * _decibels(rng.uniform(-18, 0))
        if self._has_rooms and rng.random() < _BABBLE_SHARE:
            babble = self._babble(rng)
            power = power + babble * _loudness(power) / _loudness(babble) / _decibels(
                rng.uniform(*_BABBLE_DECIBELS)
            )
        elif rng.random() < 0.45:
            noise = self._join(rng, 1.0)[0] if self._noise and rng.random() < 0.75 else self._hiss(rng)
            scale = _loudness(power) / _loudness(noise) / _decibels(rng.uniform(2, 30))
            power = power + noise * scale
        if rng.random() < 0.18:
            high = rng.uniform(3300, 4000) if rng.random() < 0.75 else rng.uniform(4000, 7000)
            low = rng.choice([1, 1, 150, 300])
            power = power / (1 + (_CENTRES / high) ** rng.uniform(30, 120) + (low / _CENTRES) ** 8)
        power = power * _decibels(rng.uniform(-30, 10)) + POWER_FLOOR
        # In a file of one word, the mean that is removed is mostly that word's own vowel.
        files = np.array_split(power.astype(np.float32), rng.integers(2, 5) if rng.random() < 0.12 else 1)
        features = np.concatenate(list(map(normalised_log_mel, files))) * np.float32(rng.uniform(0.9, 1.1))
        features += self._tilt(rng, 0.25)
        if rng.random() < 0.4:
            first = rng.integers(len(_CENTRES))
            features[:, first : first + rng.integers(1, 7)] = 0
        return Batch(features, targets, taught, clear=clear)

    def _babble(self, rng: np.random.Generator) -> np.ndarray:
        babble = np.zeros((CROP_FRAMES, len(_CENTRES)), np.float32)
        are_in_rooms = rng.random() < 0.5
        for _ in range(rng.integers(*_TALKERS, endpoint=True)):
            clip = _drawn(rng, self._speech, self._speech_ends)
            log_power = clip.in_rooms[0] if are_in_rooms else clip.log_power
            frames = (rng.integers(len(log_power)) + np.arange(CROP_FRAMES)) % len(log_power)
            talker = np.exp(log_power[frames].astype(np.float32))
            babble += talker / _loudness(talker) * _decibels(rng.uniform(-3, 3))
        return babble

    def _join(self, rng: np.random.Generator, noise_share: float, is_in_a_room: bool = False) -> Batch:
        """A crop's worth of frames; where a clip runs out, another follows, as in long files."""
        pieces: list[Batch] = []
        missing = CROP_FRAMES
        while missing:
            if pieces and rng.random() < 0.15:
                frames = min(missing, int(rng.integers(5, 100)))
                nothing = np.zeros((frames, len(_CENTRES)))
                piece = Batch(nothing, np.full(frames, self._silence), np.zeros(frames), clear=nothing)
            elif rng.random() < noise_share:
                piece = self._piece(rng, _drawn(rng, self._noise, self._noise_ends), missing, 0.35, False)
            else:
                clip = _drawn(rng, self._speech, self._speech_ends)
                piece = self._piece(rng, clip, missing, 0.13, is_in_a_room)
            pieces.append(piece)
            missing -= len(piece.targets)
        power, targets, taught = map(np.concatenate, zip(*(piece[:3] for piece in pieces), strict=True))
        clear = np.concatenate([np.asarray(piece.clear) for piece in pieces], dtype=np.float32)
        return Batch(power.astype(np.float32), targets, taught, clear=clear)

    def _piece(
        self, rng: np.random.Generator, clip: Clip, frames: int, change: float, is_in_a_room: bool
    ) -> Batch:
        speed = np.exp(rng.uniform(-2.2 * change, 2.8 * change)) if rng.random() < 0.6 else 1.0
        last = len(clip.targets) - 1
        spare = max(0, last - int(frames * speed))
        start = int(np.clip(rng.integers(-60, spare + 140), 0, max(0, last - 100)))
        source = slice(start, start + int(frames * speed) + 2)
        versions = [clip.log_power[source]]
        if is_in_a_room:
            versions.append(clip.in_rooms[int(rng.integers(len(clip.in_rooms)))][source])
        # Side by side, both versions get the same changes of tempo.
        log_power, places, is_held = retimed(
            rng, np.hstack(versions), clip.targets[source], self._vowels, speed
        )
        versions = np.hsplit(log_power[:frames], len(versions))
        if rng.random() < 0.7:
            warped = _CENTRES * np.exp(rng.uniform(-change, change))
            bands = np.interp(warped, _CENTRES, np.arange(len(_CENTRES)))
            versions = [_interpolate(version.T, bands).T for version in versions]
        taught = clip.taught * ~is_held[:frames]  # a teacher may never have heard held vowels
        return Batch(
            np.exp(versions[-1]), clip.targets[start + places[:frames]], taught, clear=np.exp(versions[0])
        )

    def _hiss(self, rng: np.random.Generator) -> np.ndarray:
        start = rng.integers(len(self._white) - CROP_FRAMES)
        colour = (_CENTRES / 1000) ** rng.uniform(-2, 0) * np.exp(self._tilt(rng, 0.7))
        return np.asarray(self._white[start : start + CROP_FRAMES] * colour)

    @staticmethod
    def _tilt(rng: np.random.Generator, size: float) -> np.ndarray:
        return np.interp(np.linspace(0, 7, len(_CENTRES)), np.arange(8), rng.normal(0, size, 8))


def retimed(
    rng: np.random.Generator, log_power: np.ndarray, targets: np.ndarray, vowels: np.ndarray, speed: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Log powers at another tempo, with some vowels held; each new frame's source; and whether it is held."""
    lengths, decibels = _drawled(rng, targets, vowels)
    arrivals = (np.cumsum(lengths) - lengths[0]) / speed
    places = np.interp(np.arange(int(arrivals[-1]) + 1), arrivals, np.arange(len(targets)))
    is_held = lengths[places.astype(int)] > 1
    # Without jitter, a stretched vowel would give itself away by its smoothness.
    times = np.clip(places + rng.uniform(-0.6, 0.6, len(places)) * is_held, 0, len(targets) - 1)
    log_power = _interpolate(log_power, times)
    if decibels.any():
        faded = log_power + (decibels[places.astype(int), None] * np.log(10) / 10).astype(np.float32)
        background = log_power[log_power.sum(axis=1).argmin()]
        log_power = np.minimum(log_power, np.logaddexp(faded, background))
    return log_power, np.rint(times).astype(int), is_held


def _drawled(
    rng: np.random.Generator, targets: np.ndarray, vowels: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each frame's new length and gain: some vowels are held, and some fade out before a pause."""
    lengths, decibels = np.ones(len(targets)), np.zeros(len(targets))
    holding = 0.4 if rng.random() < 0.25 else 0.0
    edges = np.flatnonzero(np.diff(vowels[targets], prepend=False, append=False))
    for first, end in edges.reshape(-1, 2):
        ends_phrase = end + 12 < len(targets) and (targets[end : end + 12] < STATES).all()
        if end - first >= 5 and rng.random() < (0.5 if ends_phrase else holding):
            lengths[first + 1 : end - 1] = rng.uniform(1.3, 3.2)
            if ends_phrase:
                decibels[first:end] = -rng.uniform(0, 25) * np.linspace(0, 1, end - first) ** 1.5
                decibels[end : end + 12] = decibels[end - 1]
    return lengths, decibels


def _interpolate(rows: np.ndarray, positions: np.ndarray) -> np.ndarray:
    below = positions.astype(int)
    lower = rows[below].astype(np.float32)
    share = (positions - below).astype(np.float32)[:, None]
    return np.asarray(lower + share * (rows[np.minimum(below + 1, len(rows) - 1)] - lower))
