"""The development recordings, as the benchmarks use them."""

import tempfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import soundfile
from common import RATE, arguments

import segmenter
from segmenter import Model, Segmentation
from segmenter.records import filled_tier


class Timit:
    def __init__(self, data: Path) -> None:
        self.data = data
        self.audio, self.reference = data / "timit-dev" / "audio", data / "timit-dev" / "reference"
        self.recordings = sorted(self.audio.glob("*.wav"))
        self.seconds = sum(soundfile.info(path).duration for path in self.recordings)

    def labels(self, recording: Path) -> Path:
        return self.reference / f"{recording.stem}.TextGrid"

    def write_all(self, folder: Path, make: Callable[[Path], Segmentation]) -> Path:
        for recording in self.recordings:
            make(recording).save(folder / f"{recording.stem}.TextGrid", overwrite=True)
        return folder

    def models_by_speaker(self, name: str) -> dict[Path, Model]:
        """For each recording, the model with offsets learned from the other speakers alone."""
        bare, models = replace(Model.load(name), offsets={}, aligned_offsets={}), {}
        for speaker in sorted({path.stem.split("-")[1] for path in self.recordings}):
            own = [path for path in self.recordings if path.stem.split("-")[1] == speaker]
            others = [self.labels(path) for path in self.recordings if path not in own]
            models |= dict.fromkeys(own, segmenter.calibrate(others, audio=self.audio, model=bare))
        return models

    def join(self, audio: Path, repeats: int = 1) -> None:
        """All recordings in one file, with one transcript beside it."""
        once = np.concatenate([soundfile.read(path, dtype="int16")[0] for path in self.recordings])
        with soundfile.SoundFile(audio, "w", RATE, 1, "PCM_16") as file:
            for _ in range(repeats):
                file.write(once)
        texts = [path.with_suffix(".txt").read_text(encoding="utf-8") for path in self.recordings]
        audio.with_suffix(".txt").write_text(" ".join(texts * repeats), encoding="utf-8")

    def split(self, joined: Segmentation, folder: Path) -> Path:
        """The result for a joined file, cut up again so that it is scored like the separate ones."""
        for recording, start, end in self._spans():
            tiers = []
            for tier in joined.tiers:
                inside = [
                    replace(i, start=max(0, i.start - start), end=min(i.end, end) - start)
                    for i in tier.intervals
                    if start <= (i.start + i.end) / 2 < end
                ]
                tiers.append(filled_tier(tier.name, inside, 0, end - start))
            Segmentation(tuple(tiers), 0, end - start).save(
                folder / f"{recording.stem}.TextGrid", overwrite=True
            )
        return folder

    def _spans(self) -> Iterator[tuple[Path, float, float]]:
        frames = 0
        for recording in self.recordings:
            yield recording, frames / RATE, (frames := frames + soundfile.info(recording).frames) / RATE


def run_parts(description: str | None, *parts: Callable[[Timit, Path], None]) -> None:
    """Run those that the command line chooses, each with a scratch folder of its own."""
    by_name = {part.__name__: part for part in parts}
    args = arguments(description, by_name).parse_args()
    for chosen in args.only:
        with tempfile.TemporaryDirectory() as temporary:
            by_name[chosen](Timit(args.data), Path(temporary))
