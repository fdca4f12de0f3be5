"""Formants beside fasttrackpy and a fixed ceiling, and pitch where its true value is known."""

import time
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

from common import RATE, print_table  # isort: skip

import numpy as np
import parselmouth
import soundfile
from scipy.signal import lfilter
from timit import Timit, run_parts

import segmenter
from segmenter import Interval, Segmentation
from segmenter.records import filled_tier

# A man's first three formants in Hz, after Peterson and Barney (1952).
VOWELS = {
    "i": (270, 2290, 3010), "ɪ": (390, 1990, 2550), "ɛ": (530, 1840, 2480), "æ": (660, 1720, 2410),
    "ɑ": (730, 1090, 2440), "ɔ": (570, 840, 2410), "ʊ": (440, 1020, 2240), "u": (300, 870, 2240),
}  # fmt: skip
# The scale of the formants, and the pitch in Hz.
VOICES = {
    "men": (1.0, 115), "men with high voices": (0.95, 185), "women": (1.17, 210),
    "women with low voices": (1.17, 145), "children": (1.35, 250),
}  # fmt: skip
GROSS = 0.2  # a share by which F1 or F2 is wrong
Tokens = list[tuple[float, float, str]]


def _grid(tokens: Tokens, end: float) -> Segmentation:
    return Segmentation((filled_tier("phones", [Interval(*token) for token in tokens], 0, end),), 0, end)


def _synthetic_voice(
    scale: float, pitch: float, rng: np.random.Generator
) -> tuple[np.ndarray, Tokens, np.ndarray]:
    sounds, tokens, truths = [], [], []
    for number, name in enumerate(list(VOWELS) * 8):
        formants = scale * np.array([*VOWELS[name], 3400, 4500, 5500]) * rng.normal(1, 0.04, 6)
        hertz = pitch * rng.normal(1, 0.08) * np.linspace(1.05, 0.95, RATE // 8)
        phase = 2 * np.pi * np.cumsum(hertz) / RATE
        pulses = sum(np.cos(k * phase) for k in range(1, int(0.49 * RATE / hertz.max())))
        sound = lfilter([1], [1, -0.95], pulses + rng.normal(0, 0.5, len(hertz)))
        for formant in formants[formants < 0.48 * RATE]:
            radius = np.exp(-np.pi * (50 + formant / 25) * rng.uniform(0.8, 1.8) / RATE)
            poles = [1, -2 * radius * np.cos(2 * np.pi * formant / RATE), radius**2]
            sound = lfilter([sum(poles)], poles, sound)
        sounds.append(np.pad(0.05 * sound / sound.std(), RATE // 16))
        tokens.append((number / 4 + 1 / 16, number / 4 + 3 / 16, name))
        truths.append(formants[:2])
    return np.concatenate(sounds) + rng.normal(0, 3e-4, len(sounds) * RATE // 4), tokens, np.array(truths)


def _ours(sound: np.ndarray, tokens: Tokens, **options: Any) -> np.ndarray:
    grid = _grid(tokens, len(sound) / RATE)
    rows = segmenter.measure(grid, audio=sound, sample_rate=RATE, acoustics=True, **options).phones
    return np.array([(row["f1"], row["f2"]) for row in rows], float)


def _by_pitch(sound: np.ndarray, tokens: Tokens) -> np.ndarray:
    hertz = parselmouth.Sound(sound, RATE).to_pitch(0.01, 60, 700).selected_array["frequency"]
    middle = np.median(hertz[hertz > 0])
    return _ours(sound, tokens, formant_ceiling=5000 if middle < 160 else 5500 if middle < 260 else 6500)


def _fasttrack(sound: np.ndarray, tokens: Tokens) -> np.ndarray:
    from fasttrackpy import CandidateTracks

    found = []
    for start, end, _ in tokens:
        part = parselmouth.Sound(sound[round((start - 0.025) * RATE) : round((end + 0.025) * RATE)], RATE)
        tracks = CandidateTracks(sound=part).winner.smoothed_formants
        found.append(tracks[:2, tracks.shape[1] // 2])
    return np.array(found)


SYSTEMS = {"segmenter": _ours, "a ceiling from the pitch": _by_pitch, "fasttrackpy": _fasttrack}


def _real_voices(timit: Timit) -> Iterator[tuple[str, np.ndarray, Tokens]]:
    for speaker, paths in groupby(timit.recordings, lambda path: path.stem[4:9]):
        sounds, tokens, now = [], [], 0.0
        for path in paths:
            sounds.append(soundfile.read(path)[0])
            phones = segmenter.read_labels(timit.reference / f"{path.stem}.TextGrid").phones
            tokens += [
                (now + p.start, now + p.end, p.label)
                for p in phones
                if p.label[0] in "AEIOU" and p.duration >= 0.06
            ]
            now += len(sounds[-1]) / RATE
        yield "TIMIT's women" if speaker[0] == "f" else "TIMIT's men", np.concatenate(sounds), tokens


def formants(timit: Timit, scratch: Path) -> None:
    """Real vowels have no known formants, so there the value that most systems agree on stands in."""
    rng, errors, seconds = np.random.default_rng(0), defaultdict(list), defaultdict(float)
    voices = [(name, *_synthetic_voice(*voice, rng)) for name, voice in VOICES.items() for _ in range(2)]
    for name, sound, tokens, truths in [*voices, *((*voice, None) for voice in _real_voices(timit))]:
        found = {}
        for label, system in SYSTEMS.items():
            started = time.process_time()
            found[label] = system(sound, tokens)
            seconds[label] += time.process_time() - started
        right = np.median(list(found.values()), axis=0) if truths is None else truths
        for label, values in found.items():
            errors[name, label] += list(~(np.abs(values / right - 1) < GROSS).all(axis=1))
    names = dict.fromkeys(name for name, _ in errors)
    rows = [[name, *(100 * float(np.mean(errors[name, label])) for label in SYSTEMS)] for name in names]
    print_table(
        "Vowels with F1 or F2 over 20 % off, %", ["Voices", *SYSTEMS], [*rows, ["Seconds", *seconds.values()]]
    )


def pitch(timit: Timit, scratch: Path) -> None:
    """Every seventh vowel is moved by Praat's overlap-add, and must be found where it was put."""
    call = parselmouth.praat.call

    def pitches(sound: np.ndarray, tokens: Tokens) -> np.ndarray:
        rows = segmenter.measure(
            _grid(tokens, len(sound) / RATE), audio=sound, sample_rate=RATE, acoustics=True
        ).phones
        return np.array([row["f0"] for row in rows], float)

    def row(factor: float) -> list[float]:
        ratios = []
        for _, sound, tokens in _real_voices(timit):
            manipulation = call(parselmouth.Sound(sound, RATE), "To Manipulation", 0.01, 60, 500)
            tier = call(manipulation, "Extract pitch tier")
            for start, end, _ in tokens[::7]:
                call(tier, "Multiply frequencies", start - 0.02, end + 0.02, factor)
            call([manipulation, tier], "Replace pitch tier")
            moved = call(manipulation, "Get resynthesis (overlap-add)").values[0]
            before = pitches(sound, tokens)[::7]
            ratios += list((pitches(moved, tokens)[::7] / before / factor)[np.isfinite(before)])
        return [factor, 100 * np.mean(np.abs(np.subtract(ratios, 1)) < 0.1), 100 * np.mean(np.isnan(ratios))]

    print_table("Pitch that was moved", ["Factor", "Within 10 %", "Empty %"], map(row, (0.55, 1.5, 2.5)), 2)


if __name__ == "__main__":
    run_parts(__doc__, formants, pitch)
