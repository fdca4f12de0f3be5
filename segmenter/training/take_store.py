"""A head's takes, kept in the work folder so that each is encoded once."""

import hashlib
import time
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phone_models import whisper_encoder
from phone_models.augment import CROP_FRAMES, NOISE_ONLY_SHARE, Batch
from phone_models.frontend import SAMPLE_RATE
from phone_models.head import HeadScorer
from phone_models.takes import Take, TakeCrops, make_take, read_take
from segmenter.io.audio.recording import Recording
from segmenter.io.files import replacing
from segmenter.training.workspace import Workspace

_DRAWS_OF_A_TAKE = 3.5  # a recording that is drawn more often gets another take
_MOST_TAKES = 5  # of one recording; an hour of takes needs 300 MB of disk
_LONGEST_NOISE = 60.0  # seconds of a file that are mixed into speech
_SECONDS_BETWEEN_LINES = 60


class Source(NamedTuple):
    """A recording to train on. The fields after `audio` are those of `Clip`."""

    audio: Path
    targets: np.ndarray
    weight: float = 1.0
    taught: float = 0.0


class TakeStore:
    def __init__(self, work: Workspace, head: HeadScorer, vowels: np.ndarray, silence: int) -> None:
        self._work, self._vowels, self._silence = work, vowels, silence
        self._encoder, self._encoder_name = head.encoder, head.encoder_name
        self._noise = lru_cache(maxsize=256)(
            lambda path: Recording(path).read(SAMPLE_RATE, 0, _LONGEST_NOISE)
        )

    def crops(self, speech: Sequence[Source], noise: Sequence[Source], frames_drawn: int) -> TakeCrops:
        speech_takes = self._takes(speech, frames_drawn * (1 - NOISE_ONLY_SHARE))
        return TakeCrops(speech_takes, self._takes(noise, frames_drawn * NOISE_ONLY_SHARE), self._silence)

    def whole(self, sources: Sequence[Source]) -> list[Batch]:
        """The opening of one take of each, as a batch."""
        openings = [read_take(take, self._silence, 0, 2 * CROP_FRAMES) for take in self._takes(sources, 0)]
        return [Batch(*(np.asarray(values)[None] for values in opening[:4])) for opening in openings]

    def _takes(self, sources: Sequence[Source], frames_drawn: float) -> list[Take]:
        passes = frames_drawn / max(1, sum(len(source.targets) * source.weight for source in sources))
        wanted = []
        for source in sources:
            count = int(np.clip(round(passes * source.weight / _DRAWS_OF_A_TAKE), 1, _MOST_TAKES))
            wanted += [(source._replace(weight=source.weight / count), number) for number in range(count)]
        takes, next_line = [], time.monotonic() + _SECONDS_BETWEEN_LINES
        for take in self._work.map(lambda item: self._take(*item), wanted):
            takes.append(take)
            if time.monotonic() > next_line:
                self._work.report(f"  encoded {len(takes)} of {len(wanted)} takes")
                next_line += _SECONDS_BETWEEN_LINES
        return takes

    def _take(self, source: Source, number: int) -> Take:
        work = self._work
        identity = (work.features.prepare(source.audio).name, self._encoder_name, work.seed, number)
        key = hashlib.sha256(repr(identity).encode()).hexdigest()[:24]
        path = work.folder / "takes" / f"{key}.npy"
        if not path.exists():
            samples, rng = Recording(source.audio).read(SAMPLE_RATE), np.random.default_rng(int(key, 16))
            draw_noise = self._draw_noise if work.noise else None
            with replacing(path) as file:
                np.save(
                    file, make_take(samples, source.targets, self._vowels, self._encoder, rng, draw_noise)
                )
        return Take(path, whisper_encoder.STRIDE * len(np.load(path, mmap_mode="r")), *source[1:])

    def _draw_noise(self, rng: np.random.Generator) -> np.ndarray:
        return self._noise(self._work.noise[rng.integers(len(self._work.noise))])
