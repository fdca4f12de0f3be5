"""Accuracy, robustness and speed with no transcript, beside pocketsphinx and findsylls."""

import os
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path
from statistics import median
from typing import Any
from unittest.mock import patch

from common import RATE, cpu_seconds, print_table, watched, yardstick  # isort: skip

import numpy as np
import peers
import soundfile
import soxr
from timit import Timit, run_parts

import segmenter
from segmenter import Segmentation
from segmenter.analysis.scoring.comparison import Settings, syllable_pairings

MODELS = ("en", "en-gmm")
COLUMNS = {
    "syllables_f1_50ms": "Syllable F1 50 ms", "syllables_f1_20ms": "Syllable F1 20 ms",
    "syllable_token_error": "Token error %", "syllable_count_error": "Count error %",
    "phones_f1_20ms": "Phone F1 20 ms", "phone_error_rate": "Phone error %",
}  # fmt: skip
SYSTEMS: dict[str, Callable[[Path], Segmentation]] = {
    **{f"`{name}`": partial(segmenter.segment, model=name) for name in MODELS},
    "pocketsphinx phone loop": peers.pocketsphinx_phone_loop,
    "findsylls SBS": peers.findsylls_sbs,
}


def figures(timit: Timit, folder: Path) -> list[float | None]:
    return list(map(yardstick(timit.data, timit.reference, folder).get, COLUMNS))


def accuracy(timit: Timit, scratch: Path) -> None:
    def canonical(model: str, path: Path) -> Segmentation:
        result = segmenter.segment(path, model=model)
        return replace(result, tiers=(replace(result.tier("canonical"), name="syllables"),))

    def rows() -> Iterator[list[Any]]:
        for name, system in SYSTEMS.items():
            yield [name, *figures(timit, timit.write_all(scratch, system))]
        for model in MODELS:
            held_out = timit.models_by_speaker(model)
            timit.write_all(scratch, lambda path, m=held_out: segmenter.segment(path, model=m[path]))
            yield [f"`{model}`, offsets from other speakers", *figures(timit, scratch)]
            timit.write_all(scratch, partial(canonical, model))
            yield [f"`{model}`, `canonical` tier", *figures(timit, scratch)]
        timit.join(scratch / "all.wav")
        yield [
            "`en`, joined into one file",
            *figures(timit, timit.split(segmenter.segment(scratch / "all.wav"), scratch)),
        ]

    print_table("Accuracy", ["System", *COLUMNS.values()], rows())


def dtw(timit: Timit, scratch: Path) -> None:
    names = ["token_error_rate", *(f"boundary_error_{kind}_ms" for kind in ("mean", "sd", "max"))]
    rows: list[list[Any]] = [["Nel and du Preez, on another corpus", 20.3, 42, 36, 406]]
    for model in MODELS:
        scores = segmenter.score(timit.reference, timit.write_all(scratch, SYSTEMS[f"`{model}`"]))
        rows.append([f"`{model}`", *(scores.corpus[name].value for name in names)])
    print_table(
        "The paper's DTW measure", ["System", "Token error %", "Mean ms", "Deviation", "Maximum"], rows
    )


def robustness(timit: Timit, scratch: Path) -> None:
    noises = sorted((timit.data / "noise" / "dev").iterdir())
    sounds = [soundfile.read(path)[0] for path in noises]

    def noisy(speech: np.ndarray, number: int) -> tuple[np.ndarray, int]:
        sound = sounds[number % len(sounds)]
        sounding = np.flatnonzero(np.abs(sound) > 1e-3 * np.abs(sound).max())
        noise = np.resize(sound[sounding[0] : sounding[-1]], len(speech))  # without its padding
        mixed = speech + noise * np.sqrt(np.mean(speech**2) / np.mean(noise**2) / 10)
        return mixed / max(1, np.abs(mixed).max()), RATE

    changes: list[Callable[[np.ndarray, int], tuple[np.ndarray, int]]] = [
        lambda speech, _: (speech, RATE),
        noisy,
        lambda speech, _: (soxr.resample(speech, RATE, 8000), 8000),
        lambda speech, _: (speech / 10**1.5, RATE),
    ]

    def f1(model: str, change: Callable[[np.ndarray, int], tuple[np.ndarray, int]], subtype: str) -> float:
        def make(path: Path) -> Segmentation:
            changed = change(soundfile.read(path)[0], timit.recordings.index(path))
            soundfile.write(scratch / "changed.wav", *changed, subtype)
            return segmenter.segment(scratch / "changed.wav", model=model)

        return figures(timit, timit.write_all(scratch, make))[0] or 0.0

    rows = []
    for model in MODELS:
        clean, *changed = (f1(model, change, "FLOAT") for change in changes)
        changed.append(f1(model, changes[-1], "PCM_16"))
        rows.append([f"`{model}`", *(clean - value for value in changed)])
    head = ["Model", "Noise at 10 dB SNR", "8 kHz", "30 dB quieter", "30 dB quieter, rounded to 16 bits"]
    print_table("Points of syllable F1 at 50 ms that are lost", head, rows)
    minutes = sum(map(len, sounds)) / RATE / 60
    found = [
        [name, sum(len(run(path).syllables) for path in noises) / minutes] for name, run in SYSTEMS.items()
    ]
    print_table("Syllables in noise and music alone", ["System", "A minute"], found)


def confidence(timit: Timit, scratch: Path) -> None:
    rated = []
    for path in timit.recordings:
        found, reference = segmenter.segment(path), segmenter.read_labels(timit.labels(path))
        pairings = syllable_pairings(reference, found, Settings())
        missed = [(a.start + a.end) / 2 for kind, a, _ in pairings if a and kind == "deletion"]
        for _, a, b in pairings:
            if b and b.label:
                off = not a or max(abs(a.start - b.start), abs(a.end - b.end)) > 0.05
                rated.append((b.confidence, off, not a or any(b.start <= t < b.end for t in missed)))
    wrong = np.array(sorted(rated, key=lambda row: row[0] or 0))[:, 1:]
    tenth = wrong[: len(wrong) // 10]
    rows = [
        [name, int(wrong[:, n].sum()), 100 * tenth[:, n].sum() / wrong[:, n].sum(), 100 * tenth[:, n].mean(),
         100 * wrong[:, n].mean()]
        for n, name in enumerate(("Inserted, or an edge over 50 ms off", "Inserted, or hides a missed one"))
    ]  # fmt: skip
    head = ["Error", "Count", "% of them in that tenth", "% wrong in that tenth", "% wrong overall"]
    print_table("The least confident tenth of the syllables", head, rows)


def first_run(example: Path, scratch: Path) -> float:
    with patch.dict(os.environ, NUMBA_CACHE_DIR=str(scratch / "cache")):
        return watched("segment", example, "-o", scratch / "first")[0]


def speed(timit: Timit, scratch: Path) -> None:
    def pace(system: Callable[[Path], Segmentation]) -> float:
        def work(path: Path) -> None:
            system(path).save(scratch / f"{next(numbers)}.TextGrid")

        return timit.seconds / cpu_seconds(work, timit.recordings)

    numbers = count()
    rounds = [{name: pace(system) for name, system in SYSTEMS.items()} for _ in range(3)]
    paces = {name: median(found[name] for found in rounds) for name in SYSTEMS}
    rows = [[name, round(value), value / paces["pocketsphinx phone loop"]] for name, value in paces.items()]
    print_table("Speed on one core, file to TextGrid", ["System", "× real time", "× pocketsphinx"], rows)
    example = Path(__file__).parents[1] / "examples" / "example.wav"
    times = [
        [
            "`segment` on the example",
            median(watched("segment", example, "-o", scratch / str(n))[0] for n in range(5)),
        ],
        ["The same, the first time after an install", first_run(example, scratch)],
        [
            "`segment` on these 80 files, on one core",
            watched("segment", timit.audio, "-o", scratch / "all", "--jobs", 1)[0],
        ],
        ["`--help`", median(watched("--help")[0] for _ in range(5))],
    ]
    print_table("The whole process", ["Command", "Seconds"], times, 2)


if __name__ == "__main__":
    run_parts(__doc__, accuracy, dtw, robustness, confidence, speed)
