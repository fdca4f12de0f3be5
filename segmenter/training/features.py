"""Mel powers of training recordings, kept on disk so that each is decoded once."""

import hashlib
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from scipy.signal import oaconvolve

from phone_models.frontend import NETWORK_BANK, PAPER_BANK, SAMPLE_RATE, MelBank, power_spectra
from phone_models.scorer import Bank
from segmenter.errors import SegmenterError
from segmenter.io.audio.recording import Recording
from segmenter.io.files import naming, replacing

_COLUMNS = {PAPER_BANK: slice(0, PAPER_BANK.bands), NETWORK_BANK: slice(PAPER_BANK.bands, None)}
_ROOMS_A_RECORDING = 2  # an hour of speech takes 30 MB of memory in each


class FeatureCache:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def prepare(self, audio: Path) -> Path:
        with naming(audio):
            status = audio.stat()
        key = repr((str(audio.resolve()), status.st_size, status.st_mtime_ns))
        cached = self._folder / f"{hashlib.sha256(key.encode()).hexdigest()[:24]}.npy"
        if not cached.exists():
            blocks = [
                np.log(np.hstack([bank.power(spectra) for bank in _COLUMNS])).astype(np.float16)
                for spectra in power_spectra(Recording(audio).blocks(SAMPLE_RATE))
            ]
            if not blocks:
                raise SegmenterError(f"{audio}: shorter than one frame")
            with replacing(cached) as file:
                np.save(file, np.concatenate(blocks))
        return cached

    def log_power(self, audio: Path, bank: MelBank) -> np.ndarray:
        """(frames, bands), in half precision."""
        return np.ascontiguousarray(np.load(self.prepare(audio))[:, _COLUMNS[bank]])

    def log_powers_in_rooms(self, audio: Path, rooms: Sequence[np.ndarray]) -> list[np.ndarray]:
        """The network's input as it is heard in a few of the `rooms`, which are impulse responses."""
        name = self.prepare(audio).stem
        chosen = [
            rooms[at] for at in np.random.default_rng(int(name, 16)).choice(len(rooms), _ROOMS_A_RECORDING)
        ]
        cached = (
            self._folder / f"{name}-{hashlib.sha256(np.concatenate(chosen).tobytes()).hexdigest()[:12]}.npy"
        )
        if not cached.exists():
            samples = Recording(audio).read(SAMPLE_RATE)
            heard = [oaconvolve(samples, room)[: len(samples)] for room in chosen]
            powers = [np.concatenate(list(NETWORK_BANK.stream([sound]))) for sound in heard]
            with replacing(cached) as file:
                np.save(file, np.log(powers).astype(np.float16))
        return list(np.load(cached))

    def power(self, audio: Path, bank: Bank) -> np.ndarray:
        if not isinstance(bank, MelBank):  # beside an encoder's work, the filters cost nothing
            return np.concatenate(list(bank.stream(Recording(audio).blocks(SAMPLE_RATE))))
        return np.asarray(np.exp(self.log_power(audio, bank).astype(np.float32)))
