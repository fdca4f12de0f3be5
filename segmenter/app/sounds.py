"""Any stretch of a recording at once, whatever its format.

It is decoded once, by the code that the models hear it through, into a temporary file that has no name.
"""

import tempfile
import threading
import weakref
from pathlib import Path

import numpy as np
import soxr

from segmenter.errors import SegmenterError
from segmenter.io.audio.recording import Recording

_LOWEST_RATE, _HIGHEST_RATE = 16_000, 24_000  # Hz; the second holds all of speech, in half of 48 kHz's room
_PEAKS_A_SECOND = 50
_FULL_SCALE = 32_767


class Sound:
    """Each second is stored in 16 bits at its own scale, so that quiet and loud files lose nothing."""

    def __init__(self, path: Path) -> None:
        self._recording = Recording(path)
        own_rate = self._recording.rate
        self.rate = min(max(own_rate, _LOWEST_RATE), _HIGHEST_RATE)
        self.rate -= self.rate % _PEAKS_A_SECOND
        self.channels = self._recording.channels
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._scales: list[float] = []
        self._peaks: list[np.ndarray] = []
        self._frames, self._is_whole, self._is_wanted = 0, False, True
        self._problem: str | None = None
        self._changed = threading.Condition()
        threading.Thread(target=self._decode, daemon=True).start()

    def abandon(self) -> None:
        self._is_wanted = False

    def duration(self) -> float:
        self._wait_for(np.inf)
        return self._frames / self.rate

    def read(self, start: float, end: float) -> np.ndarray:
        """(samples, channels). It is shorter than asked for only at the recording's end."""
        self._wait_for(end * self.rate)
        first, last = (min(max(0, round(time * self.rate)), self._frames) for time in (start, end))
        with self._changed:
            self._file.seek(2 * first * self.channels)
            stored = self._file.read(2 * max(0, last - first) * self.channels)
        scales = np.array(self._scales[first // self.rate : last // self.rate + 1], np.float32)
        of_samples = scales[np.arange(first, last) // self.rate - first // self.rate]
        return np.asarray(np.frombuffer(stored, np.int16).reshape(-1, self.channels) * of_samples[:, None])

    def mixed(self, start: float, end: float, channel: int | None) -> np.ndarray:
        """One channel or all as one, no louder than a loudspeaker can play."""
        if not len(samples := self.read(start, end)):
            return np.zeros(0, np.float32)
        if channel or self.channels == 1:
            mono = samples[:, min(channel or 1, self.channels) - 1]
        else:
            mono = (
                Recording(samples, self.rate).read(self.rate)
                if len(samples) > self.channels
                else samples[:, 0]
            )
        return np.asarray(mono / max(1.0, _FULL_SCALE * max(self._scales)), np.float32)

    def at_rate(self, rate: int, start: float, end: float) -> np.ndarray:
        samples = self.read(start, end)
        return samples if rate == self.rate else np.asarray(soxr.resample(samples, self.rate, rate))

    def peaks(self, start: float, end: float, columns: int) -> np.ndarray:
        """The largest magnitude in each column; NaN where the sound is not decoded yet."""
        first = max(0, int(start))
        with self._changed:
            known = np.concatenate([*self._peaks[first : max(0, int(end) + 1)], np.zeros(1, np.float32)])
            known[-1] = 0 if self._is_whole else np.nan
        edges = ((np.linspace(start, end, columns + 1) - first) * _PEAKS_A_SECOND).astype(int)
        return np.asarray(np.maximum.reduceat(known, edges.clip(0, len(known) - 1))[:-1], np.float32)

    def _wait_for(self, frames: float) -> None:
        with self._changed:
            self._changed.wait_for(lambda: self._is_whole or self._frames >= frames)
            if self._problem and self._frames < frames:
                raise SegmenterError(self._problem)

    def _decode(self) -> None:
        waiting = np.zeros((0, self.channels), np.float32)
        try:
            for block in self._recording.blocks(self.rate, keeps_channels=True):
                if not self._is_wanted:
                    raise SegmenterError(f"{self._recording.name}: it was closed; open it again")
                if block.shape[1] != self.channels:  # files that were joined
                    block = np.tile(block.mean(axis=1, keepdims=True), self.channels)
                waiting = np.concatenate([waiting, block])
                whole = len(waiting) - len(waiting) % self.rate
                self._store(waiting[:whole])
                waiting = waiting[whole:]
            self._store(waiting)
        except SegmenterError as error:
            self._problem = str(error)
        except OSError as error:
            self._problem = (
                f"{self._recording.name}: no room to decode it in {tempfile.gettempdir()} "
                f"({error.strerror}); set TMPDIR to a folder that has more"
            )
        finally:
            with self._changed:
                self._is_whole = True
                self._changed.notify_all()

    def _store(self, samples: np.ndarray) -> None:
        if not len(samples):
            return
        padded = np.pad(samples, ((0, -len(samples) % self.rate), (0, 0)))
        seconds = padded.reshape(len(padded) // self.rate, -1)
        peaks = np.abs(seconds).reshape(len(seconds), _PEAKS_A_SECOND, -1).max(axis=2)
        scales = np.maximum(peaks.max(axis=1), 1e-20) / _FULL_SCALE
        stored = np.rint(seconds / scales[:, None]).astype(np.int16).tobytes()
        with self._changed:
            self._file.seek(0, 2)
            self._file.write(stored)
            self._scales += scales.tolist()
            self._peaks += list(peaks)
            self._frames += len(samples)
            self._changed.notify_all()
