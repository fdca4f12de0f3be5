import subprocess
import sys
from pathlib import Path

import numpy as np
import parselmouth
import soundfile
from parselmouth.praat import call
from scipy.signal import butter, lfilter

from segmenter import Interval, Segmentation
from segmenter.records import filled_tier

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared" / "data"
EXAMPLE = ROOT / "examples" / "example.wav"
TEXT = EXAMPLE.with_suffix(".txt").read_text(encoding="utf-8").strip()
WORDS = TEXT.rstrip(".").split()
SYLLABLE_COUNT = 14  # counted from the sentence
COMMAND = [sys.executable, "-P", "-m", "segmenter"]
RATE = 16000


def run(*arguments, stdin="", status=0, **options):
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], input=stdin, capture_output=True, encoding="utf-8", **options
    )
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr and "internal error" not in done.stderr
    return done


def samples():
    return soundfile.read(EXAMPLE, dtype="float32")[0]


def grid(end=None, **tiers):
    """Tiers given as lists of (start, end, label)."""
    end = end or max(span[1] for spans in tiers.values() for span in spans)
    filled = [filled_tier(name, [Interval(*s) for s in spans], 0.0, end) for name, spans in tiers.items()]
    return Segmentation(tuple(filled), 0.0, end)


def in_a_row(labels, start=0.0, length=0.1):
    times = [round(start + length * i, 6) for i in range(len(labels) + 1)]
    return list(zip(times, times[1:], labels, strict=False))


def read_by_praat(path):
    read, tiers = parselmouth.read(str(path)), []
    queries = ("Get start time of interval", "Get end time of interval", "Get label of interval")
    for tier in range(1, call(read, "Get number of tiers") + 1):
        if call(read, "Is interval tier", tier):
            count, asked = call(read, "Get number of intervals", tier), queries
        else:
            count = call(read, "Get number of points", tier)
            asked = ("Get time of point", "Get time of point", "Get label of point")
        items = [tuple(call(read, query, tier, i) for query in asked) for i in range(1, count + 1)]
        tiers.append((call(read, "Get tier name", tier), items))
    return tiers


def plain(segmentation):
    return [(t.name, [(i.start, i.end, i.label) for i in t.intervals]) for t in segmentation.tiers]


def agreement(first, second, tolerance=0.02):
    """The share of starts that have a partner on the other side; the lower of both ways."""
    gaps = np.abs(np.subtract.outer([i.start for i in first], [i.start for i in second]))
    return min((gaps.min(axis=axis) <= tolerance + 1e-9).mean() for axis in (0, 1))


TOY_WORDS = {"mas": "m a s", "si": "s i", "sumi": "s u . m i", "masu": "m a . s u", "im": "i m"}
_TOY_BANDS = {"a": (700, 1300), "i": (2200, 3000), "u": (350, 650), "m": (120, 280), "s": (4500, 7000)}


def synthetic_corpus(folder, count, seed):
    """A language whose phones are bands of noise, with exact labels and transcripts."""
    rng = np.random.default_rng(seed)
    for number in range(count):
        words = rng.choice(list(TOY_WORDS), rng.integers(2, 5))
        parts, phones, syllables, now = [np.zeros(3200)], [], [], 0.2
        for syllable in (s for word in words for s in TOY_WORDS[word].split(" . ")):
            first = now
            for phone in syllable.split():
                size = 160 * int(rng.integers(7, 14))
                sound = lfilter(*butter(2, _TOY_BANDS[phone], "bandpass", fs=RATE), rng.normal(size=size))
                parts.append(0.1 * sound / sound.std())
                phones.append((now, now := round(now + size / RATE, 2), phone))
            syllables.append((first, now, syllable))
        sound = np.concatenate([*parts, np.zeros(3200)])
        soundfile.write(folder / f"{number}.wav", sound + rng.normal(0, 1e-3, len(sound)), RATE)
        grid(now + 0.2, syllables=syllables, phones=phones).save(folder / f"{number}.TextGrid")
        (folder / f"{number}.txt").write_text(" ".join(words))
    return folder
