"""Telling speakers apart in joined interviews, real calls and meetings; and one voice given as two."""

import subprocess
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any

from common import RATE, cpu_seconds, print_table  # isort: skip

import numpy as np
import soundfile
from dev_sets import folder_of, recordings_of, scored
from timit import Timit, run_parts

import segmenter
from segmenter.records import speech_in

LANGUAGES = {"timit-dev": "en", "german": "de", "meetings": "en"}
NAME_LENGTHS = {"timit-dev": 9, "german": 2}  # of the part of a file's name that names the speaker
POOR = 85  # per cent of syllables with the right speaker


def _first_turns(reference: Path, count: int) -> str:
    """As RTTM."""
    tiers = [t for t in segmenter.read_labels(reference).tiers if t.name.endswith(("syllables", "words"))]
    said = sorted((i.start, i.end, t.name.split()[0]) for t in tiers for i in speech_in(t))
    lines = defaultdict(list)
    for name, run in groupby(said, lambda item: item[2]):
        starts, ends, _ = zip(*run, strict=True)
        lines[name].append(f"SPEAKER talk 1 {starts[0]:.3f} {ends[-1] - starts[0]:.3f} <NA> <NA> {name}\n")
    return "".join(line for own in lines.values() for line in own[:count])


def interviews(timit: Timit, scratch: Path) -> None:
    sys.path.append(str(timit.data.parent))
    from yardstick import read_tokens, speakers_right

    def one(audio: Path, reference: Path, language: str, marked: int) -> tuple[int, int, bool]:
        wanted = {k.replace("words", "syllables"): v for k, v in read_tokens(reference).items() if v}
        copy = scratch / f"{reference.stem}-{marked}{audio.suffix}"
        copy.write_bytes(audio.read_bytes())
        if marked:
            copy.with_suffix(".rttm").write_text(_first_turns(reference, marked))
        result = segmenter.segment(copy, speakers=len(wanted), language=language)
        result.save(copy.with_suffix(".TextGrid"))
        right, total = speakers_right(wanted, read_tokens(copy.with_suffix(".TextGrid")))
        return right, total, any("do not separate" in warning for warning in result.warnings)

    def rows() -> Iterator[list[Any]]:
        for name, language in LANGUAGES.items():
            folder = folder_of(timit.data, name)
            if name in NAME_LENGTHS:
                joiner = timit.data.parent / "make_interviews.py"
                subprocess.run([sys.executable, joiner, folder, folder := scratch / name], check=True)
            for marked in (0, 3):
                right, total, warned = np.transpose([
                    one(audio, folder / "reference" / f"{audio.stem}.TextGrid", language, marked)
                    for audio in sorted((folder / "audio").iterdir())
                    if audio.suffix in (".wav", ".opus", ".flac")
                ])  # fmt: skip
                is_poor = 100 * right < POOR * total
                shares = (f"{warned[own].sum()} of {own.sum()}" for own in (is_poor, ~is_poor))
                yield [f"`{name}`", marked, 100 * right.sum() / total.sum(), *shares]

    head = [
        "Set",
        "Marked turns each",
        "Right speaker %",
        f"Files under {POOR} % warned of",
        "Others warned of",
    ]
    print_table("Two or more voices", head, rows())


def lopsided(timit: Timit, scratch: Path) -> None:
    """The interviewer asks one question, and the other speaker has ten sentences."""
    joiner = timit.data.parent / "make_interviews.py"
    subprocess.run([sys.executable, joiner, folder_of(timit.data, "timit-dev"), scratch, "1"], check=True)
    figures, _ = scored(timit.data, scratch, partial(segmenter.segment, speakers=2))
    print(f"\nWith one question: {figures['speakers_right']:.1f} % right")


def calls(timit: Timit, scratch: Path) -> None:
    sys.path.append(str(timit.data.parent))
    from yardstick import read_tokens, speakers_right

    systems = {
        "`align`": segmenter.align,
        "`align --model precise`": partial(segmenter.align, model="precise"),
        "`segment --speakers 2`": partial(segmenter.segment, speakers=2),
    }
    recordings = recordings_of(timit.data, "conversations")

    def share_right(system: Callable[[Path], segmenter.Segmentation], audio: Path) -> float:
        reference = folder_of(timit.data, "conversations") / "reference" / f"{audio.stem}.TextGrid"
        system(audio).save(scratch / "call.TextGrid", overwrite=True)
        right, total = speakers_right(read_tokens(reference), read_tokens(scratch / "call.TextGrid"))
        return 100 * right / total

    rows = ([name, *(share_right(system, path) for path in recordings)] for name, system in systems.items())
    print_table("Right speaker % in real calls", ["Command", *(path.stem for path in recordings)], rows)


def one_voice(timit: Timit, scratch: Path) -> None:
    warned = []
    for name, length in NAME_LENGTHS.items():
        for _, own in groupby(recordings_of(timit.data, name), lambda path, n=length: path.stem[:n]):
            sound = np.concatenate([soundfile.read(path)[0] for path in own])
            result = segmenter.segment(sound, sample_rate=RATE, speakers=2, language=LANGUAGES[name])
            warned.append(any("do not separate" in warning for warning in result.warnings))
    print(f"\nOne voice given as two: {sum(warned)} of {len(warned)} are warned of")


def speed(timit: Timit, scratch: Path) -> None:
    def rows() -> Iterator[list[Any]]:
        for repeats in (1, 4):
            timit.join(path := scratch / "long.wav", repeats)
            plain = cpu_seconds(segmenter.segment, [path])
            ratio = cpu_seconds(lambda own: segmenter.segment(own, speakers=2), [path]) / plain
            yield [repeats * timit.seconds / 60, ratio]

    print_table("Time", ["Minutes", "× that of `segment`"], rows())


if __name__ == "__main__":
    run_parts(__doc__, interviews, lopsided, calls, one_voice, speed)
