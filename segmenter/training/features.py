"""Mel powers of training recordings, kept on disk so that each is decoded once."""

import hashlib
from pathlib import Path

import numpy as np

from phone_models.frontend import NETWORK_BANK, PAPER_BANK, SAMPLE_RATE, MelBank, power_spectra
from phone_models.scorer import Bank
from segmenter.errors import SegmenterError
from segmenter.io.audio.recording import Recording
from segmenter.io.files import naming, replacing

_COLUMNS = {PAPER_BANK: slice(0, PAPER_BANK.bands), NETWORK_BANK: slice(PAPER_BANK.bands, None)}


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

    def power(self, audio: Path, bank: Bank) -> np.ndarray:
        if not isinstance(bank, MelBank):  # beside an encoder's work, the filters cost nothing
            return np.concatenate(list(bank.stream(Recording(audio).blocks(SAMPLE_RATE))))
        return np.asarray(np.exp(self.log_power(audio, bank).astype(np.float32)))
