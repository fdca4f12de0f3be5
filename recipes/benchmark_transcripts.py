"""`align` on hard speech and wrong transcripts; `--recognise`; and how far `measure` can be trusted."""

import random
import re
import shutil
import subprocess
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import soundfile
from common import COMMAND, arguments, print_table, yardstick
from dev_sets import folder_of, recordings_of, scored

import segmenter
from segmenter.records import GARBAGE, is_speech, speech_in

READ_SETS = ("timit-dev", "children", "learners")
MEASURES = ("articulation_rate", "percent_v", "npvi_v", "delta_c", "varco_v")


def text_of(recording: Path) -> str:
    return recording.with_suffix(".txt").read_text(encoding="utf-8").strip()


def right(data: Path) -> None:
    def rows():
        for name in (*READ_SETS, "meetings"):
            figures, results = scored(data, name, segmenter.align)
            if name in READ_SETS:
                typed = sum(len(re.findall(r"\S*\w\S*", text_of(path))) for path in results)
                figures["words_kept"] = 100 * sum(len(result.words) for result in results.values()) / typed
            doubted = 100 * np.mean([result.has_tier("doubts") for result in results.values()])
            names = ("refused", "words_kept", "syllable_count_error", "words_f1_50ms")
            yield [f"`{name}`", *map(figures.get, names), doubted]
            if name == "timit-dev":
                clean.extend(results.values())

    clean: list[segmenter.Segmentation] = []
    head = ["Set", "Refused", "Words kept %", "Count error %", "Word F1 50 ms", "Files with doubts %"]
    print_table("Right transcripts", head, rows())
    short = sum(phone.duration < 0.015 for result in clean for phone in result.phones)
    inside = sum(
        i.label == GARBAGE and r.words[0].start < i.start < r.words[-1].end
        for r in clean
        for i in r.tier("phones").intervals
    )
    print(f"\ntimit-dev: {short} phones under 15 ms; {inside} stretches of garbage inside a sentence")


def wrong(data: Path) -> None:
    rng = random.Random(1)

    def swapped(name: str, **options) -> float:
        texts = [text_of(path) for path in recordings_of(data, name)]

        def system(path: Path) -> segmenter.Segmentation:
            return segmenter.align(path, rng.choice([t for t in texts if t != text_of(path)]), **options)

        return 100 * scored(data, name, system)[0]["refused"] / len(texts)

    rows = (
        [
            f"`{n}`",
            swapped(n),
            swapped(n, strict=True),
            scored(data, n, partial(segmenter.align, strict=True))[0]["refused"],
        ]
        for n in READ_SETS
    )
    print_table(
        "Another sentence's text",
        ["Set", "Refused %", "With --strict", "Right ones that --strict refuses"],
        rows,
    )
    recordings, marked = recordings_of(data, "timit-dev"), []
    vocabulary = [word for path in recordings for word in re.findall("[a-z']+", text_of(path).lower())]
    for path in recordings * 3:
        words = re.findall(r"[\w'-]*\w", text_of(path).lower())
        at = rng.randrange(len(words))
        words[at] = rng.choice([word for word in vocabulary if word != words[at]])
        result = segmenter.align(path, " ".join(words), partial=True)
        doubts, word = speech_in(result.tier("doubts")) if result.has_tier("doubts") else [], result.words[at]
        marked.append(any(doubt.start < word.end and word.start < doubt.end for doubt in doubts))
    print(f"\nOne word replaced: `doubts` marks it in {100 * np.mean(marked):.1f} % of {len(marked)} trials")


def recognised(data: Path) -> None:
    def rows():
        for name in ("timit-dev", "spontaneous", "german", "children", "learners"):
            language = "de" if name == "german" else "en"
            with tempfile.TemporaryDirectory() as scratch:
                audio, out = Path(scratch, "audio"), Path(scratch, "out")
                shutil.copytree(
                    folder_of(data, name) / "audio", audio, ignore=shutil.ignore_patterns("*.txt")
                )
                started = time.perf_counter()
                command = [
                    *COMMAND,
                    "align",
                    audio,
                    "-o",
                    out,
                    "--recognise",
                    "--language",
                    language,
                    "--jobs",
                    "2",
                ]
                subprocess.run(command, check=True, capture_output=True)
                seconds = time.perf_counter() - started
                speed = sum(soundfile.info(path).duration for path in audio.iterdir()) / seconds
                figures = yardstick(data, folder_of(data, name) / "reference", out)
            yield [f"`{name}`", *map(figures.get, names), speed]

    names = ("syllables_f1_50ms", "syllable_token_error", "syllable_count_error", "phone_error_rate")
    head = ["Set", "Syllable F1 50 ms", "Token error %", "Count error %", "Phone error %", "× real time"]
    print_table("`align --recognise`, as a whole process on two cores", head, rows())
    noises = sorted((data / "noise" / "dev").rglob("*.opus"))
    words = sum(
        is_speech(word.label) for path in noises for word in segmenter.align(path, recognise=True).words
    )
    print(f"\n{words} words in {len(noises)} recordings of noise and music")


def measures(data: Path) -> None:
    def rows():
        for name, language in {"timit-dev": "en", "german": "de"}.items():
            recordings = recordings_of(data, name)
            speakers = np.array([p.stem.split("-")[1] if "-" in p.stem else p.stem[:2] for p in recordings])
            reference = folder_of(data, name) / "reference"
            wanted = values(reference / f"{path.stem}.TextGrid" for path in recordings)
            for source, system in (("audio", segmenter.segment), ("transcript", segmenter.align)):
                found = values(system(path, language=language) for path in recordings)
                means = [
                    np.array([np.nanmean(v[speakers == s], axis=0) for s in np.unique(speakers)])
                    for v in (wanted, found)
                ]
                yield [f"`{name}`", source, "sentence", *map(correlation, wanted.T, found.T)]
                yield [
                    f"`{name}`",
                    source,
                    f"speaker ({len(means[0])})",
                    *map(correlation, means[0].T, means[1].T),
                ]
                bias = 100 * (np.nanmean(found, axis=0) / np.nanmean(wanted, axis=0) - 1)
                yield [f"`{name}`", source, "bias %", *(f"{value:+.0f}" for value in bias)]

    def values(grids) -> np.ndarray:
        summaries = (segmenter.measure(grid).summary for grid in grids)
        return np.array([[summary[name] for name in MEASURES] for summary in summaries], float)

    def correlation(a: np.ndarray, b: np.ndarray) -> float:
        both = np.isfinite(a + b)
        return float(np.corrcoef(a[both], b[both])[0, 1])

    head = ["Set", "From", "By", *(f"`{name}`" for name in MEASURES)]
    print_table("Pearson's r with the same measure from the reference's labels", head, rows(), 2)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (right, wrong, recognised, measures)}
    args = arguments(__doc__, parts).parse_args()
    for chosen in args.only:
        parts[chosen](args.data)
