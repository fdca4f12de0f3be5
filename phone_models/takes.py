"""What a head trains on. The encoder is too slow to run for every step, so it hears each *take* once.

A take is a recording under changed conditions, as the head's two inputs. It names the frame that each of its
own came from, and so it still serves when the labels have been made again.
"""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phone_models import whisper_encoder
from phone_models.augment import CROP_FRAMES, NOISE_ONLY_SHARE, Batch, retimed
from phone_models.distortion import NoiseSource, distorted
from phone_models.frontend import FRAME_RATE, HOP, NETWORK_BANK, normalised_log_mel
from phone_models.head import encode_in_windows
from phone_models.network_layers import STRIDE
from phone_models.phoneset import STATES
from phone_models.whisper_encoder import JOINT_BANK, WhisperEncoder

_PAIR = whisper_encoder.STRIDE  # frames in a row of a take
_ADDED_SILENCE = -1  # the source of a frame that has none
_LONGEST_MARGIN = 70  # frames of pause that are kept around the speech
_SHORT_FILE = (50, 250)  # frames; users also bring single words
_DROPPED_SHARE = 0.1  # of the encoder's channels


class Take(NamedTuple):
    path: Path  # of the rows from `make_take`
    frames: int
    targets: np.ndarray  # for the frames of its recording
    weight: float
    taught: float


def make_take(
    samples: np.ndarray,
    targets: np.ndarray,
    vowels: np.ndarray,
    encoder: WhisperEncoder,
    rng: np.random.Generator,
    draw_noise: NoiseSource | None,
) -> np.ndarray:
    """Rows of two frames each. `targets` only say where the pauses and the vowels are."""
    sounding = np.flatnonzero(targets >= STATES)
    first, last = (sounding[0], sounding[-1]) if len(sounding) else (0, len(targets))
    before, after = rng.integers(2, _LONGEST_MARGIN, 2)
    first = max(0, first - before)
    kept = samples[first * HOP : (last + after) * HOP]
    changed, speed = distorted(np.pad(kept, (0, max(0, 2 * STRIDE * HOP - len(kept)))), rng, draw_noise)
    lead = int(rng.integers(5, 60)) if rng.random() < 0.06 else 0  # digital silence, as editors leave it
    power = np.concatenate(list(JOINT_BANK.stream([np.pad(changed, (lead * HOP, 0))])))
    sources = (first + (np.arange(len(power)) - lead + 0.5) * speed).astype(int).clip(0, len(targets) - 1)
    sources[:lead] = _ADDED_SILENCE
    tempo = np.exp(rng.uniform(-0.2, 0.38)) if rng.random() < 0.5 else 1.0
    log_power, places, _ = retimed(rng, np.log(power), np.append(targets, 0)[sources], vowels, tempo)
    frames = len(places) // STRIDE * STRIDE
    power, sources = np.exp(log_power[:frames]), sources[places[:frames]]
    rows = np.zeros(frames // _PAIR, _row_type(encoder.width))
    rows["sources"] = sources.reshape(-1, _PAIR)
    for start, end in pairwise(_file_cuts(power, rng)):
        own, file = rows[start // _PAIR : end // _PAIR], power[start:end]
        own["features"] = normalised_log_mel(file[:, JOINT_BANK.ours]).reshape(len(own), _PAIR, -1)
        own["encoded"] = encode_in_windows(encoder, file[:, JOINT_BANK.whispers])
    return rows


def _row_type(width: int) -> np.dtype:
    features = ("features", np.float16, (_PAIR, NETWORK_BANK.bands))
    return np.dtype([("sources", np.int32, _PAIR), features, ("encoded", np.int8, width)])


def _file_cuts(power: np.ndarray, rng: np.random.Generator) -> list[int]:
    """Some takes are heard as several short files, cut at quiet frames."""
    cuts, (shortest, longest) = [0], _SHORT_FILE
    if rng.random() < 0.2:
        loudness = JOINT_BANK.total(power)
        while len(power) - cuts[-1] > 3 * shortest:
            reach = min(cuts[-1] + int(rng.integers(2 * shortest, longest)), len(power) - shortest)
            candidates = np.arange(cuts[-1] + shortest, reach, _PAIR)
            cuts.append(int(candidates[loudness[candidates].argmin()]))
    return [*cuts, len(power)]


class TakeCrops:
    def __init__(self, speech: Sequence[Take], noise: Sequence[Take], silence: int) -> None:
        """`silence` is the target of a long pause."""
        self._speech, self._noise, self._silence = speech, noise, silence
        self._speech_ends = np.cumsum([take.frames * take.weight for take in speech])
        self._noise_ends = np.cumsum([min(take.frames, 50 * FRAME_RATE) for take in noise])

    def batch(self, size: int, rng: np.random.Generator) -> Batch:
        crops = [self._crop(rng) for _ in range(size)]
        return Batch(*map(np.stack, zip(*(crop[:4] for crop in crops), strict=True)))

    def _crop(self, rng: np.random.Generator) -> Batch:
        """Where a take runs out, another follows."""
        pieces, missing = [], CROP_FRAMES
        while missing:
            is_noise = bool(self._noise) and rng.random() < NOISE_ONLY_SHARE
            takes, ends = (self._noise, self._noise_ends) if is_noise else (self._speech, self._speech_ends)
            take = takes[int(np.searchsorted(ends, rng.uniform(0, ends[-1]), side="right"))]
            # Starts beyond either end give the edges their share of the crops.
            start = int(
                np.clip(rng.integers(-missing // 2, take.frames), 0, max(0, take.frames - missing // 2))
            )
            pieces.append(read_take(take, self._silence, start, missing))
            missing -= len(pieces[-1].targets)
        features, targets, taught, encoded = map(
            np.concatenate, zip(*(piece[:4] for piece in pieces), strict=True)
        )
        encoded *= rng.random(encoded.shape[1]) > _DROPPED_SHARE * rng.uniform(0, 2)
        features *= np.float32(rng.uniform(0.9, 1.1))
        if rng.random() < 0.4:
            first = rng.integers(NETWORK_BANK.bands)
            features[:, first : first + rng.integers(1, 9)] = 0
        return Batch(features, targets, taught, encoded)


def read_take(take: Take, silence: int, start: int, frames: int) -> Batch:
    rows = np.array(np.load(take.path, mmap_mode="r")[start // _PAIR :][: frames // _PAIR])
    sources = rows["sources"].ravel()
    targets = np.where(sources == _ADDED_SILENCE, silence, take.targets[sources]).astype(np.int64)
    features = rows["features"].reshape(len(sources), -1).astype(np.float32)
    return Batch(features, targets, np.full(len(sources), take.taught, np.float32), rows["encoded"])
