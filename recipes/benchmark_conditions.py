"""Imperfect transcripts, slow and fast speech, rooms, other talkers, and the warning for hard recordings.

The sets are made from the development sets by `make_harder.py`, which lies beside the data and needs sox.
"""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from common import print_table  # isort: skip

from dev_sets import folder_of, recordings_of, scored
from timit import Timit, run_parts

import segmenter

MODELS = {"default": None, "`precise`": "precise"}
FIGURES = {
    "syllables_f1_50ms": "Syllable F1 50 ms", "syllable_token_error": "Token error %",
    "refused": "Refused",
}  # fmt: skip
TYPED = "--typist 0.15 --join 300"
SOUNDS = [
    ("timit-dev", "--tempo 0.5"), ("german", "--tempo 1.5"),
    ("timit-dev", "--room 0.5"), ("timit-dev", "--babble 10"),
]  # fmt: skip


def harder(data: Path, name: str, options: str, scratch: Path) -> Path:
    folder = scratch / f"{name} {options}"
    if options and not folder.exists():
        command = [
            sys.executable,
            data.parent / "make_harder.py",
            folder_of(data, name),
            folder,
            *options.split(),
        ]
        subprocess.run(command, check=True, capture_output=True)
    return folder if options else folder_of(data, name).absolute()


def _table(timit: Timit, scratch: Path, title: str, runs: list[tuple[str, str, Any]]) -> None:
    def rows() -> Iterator[list[Any]]:
        for name, options, command in runs:
            folder, language = harder(timit.data, name, options, scratch), "de" if name == "german" else "en"
            for label, model in MODELS.items():
                figures, _ = scored(timit.data, folder, partial(command, model=model, language=language))
                yield [f"`{name} {options}`", f"`{command.__name__}`", label, *map(figures.get, FIGURES)]

    print_table(title, ["Set", "Command", "Model", *FIGURES.values()], rows())


def transcripts(timit: Timit, scratch: Path) -> None:
    commands = (segmenter.align, segmenter.segment)
    runs = [(name, TYPED, command) for name in ("timit-dev", "spontaneous") for command in commands]
    _table(timit, scratch, "A typist's transcript", runs)


def sound(timit: Timit, scratch: Path) -> None:
    _table(timit, scratch, "Harder sound", [(name, options, segmenter.segment) for name, options in SOUNDS])


def warning(timit: Timit, scratch: Path) -> None:
    good = [(name, "--join 60") for name in ("timit-dev", "spontaneous")]
    harms = ("--room 0.5", "--babble 10", "--room 1.2", "--babble 0")

    def row(name: str, options: str) -> list[Any]:
        figures, results = scored(timit.data, harder(timit.data, name, options, scratch), segmenter.segment)
        warned = sum(any("probably because" in text for text in own.warnings) for own in results.values())
        return [f"`{name} {options}`", figures["syllables_f1_50ms"], f"{warned} of {len(results)}"]

    calls = [segmenter.segment(path) for path in recordings_of(timit.data, "conversations")]
    rows = [row(*made) for made in (*good, *(("timit-dev", f"{harm} --join 60") for harm in harms))]
    rows.append(["`conversations`", None, f"{sum(bool(call.warnings) for call in calls)} of {len(calls)}"])
    print_table("The warning for hard recordings", ["Set", "Syllable F1 50 ms", "Files warned of"], rows)


if __name__ == "__main__":
    run_parts(__doc__, transcripts, sound, warning)
