"""Time and memory on long recordings and large batches. Needs 2 GB of disk and an idle machine."""

import os
import shutil
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from common import RATE, cpu_seconds, print_table, watched  # isort: skip

import peers
import soundfile
from timit import Timit, run_parts

import segmenter


def long_files(timit: Timit, scratch: Path) -> None:
    def rows() -> Iterator[list[Any]]:
        for command, hours in (("segment", 1), ("segment", 10), ("align", 0.25), ("align", 1), ("align", 10)):
            repeats, out = round(3600 * hours / timit.seconds), scratch / f"{command}-{hours}"
            timit.join(scratch / "long.wav", repeats)
            seconds, megabytes = watched(command, scratch / "long.wav", "-o", out)
            true_hours = repeats * timit.seconds / 3600
            yield [f"`{command}`", true_hours, seconds / true_hours, round(megabytes)]
            if command == "segment":
                seconds, megabytes = watched("score", out / "long.TextGrid", out / "long.TextGrid")
                yield ["`score`", true_hours, seconds / true_hours, round(megabytes)]
        timit.join(scratch / "long.wav")
        started = time.perf_counter()
        peers.pocketsphinx_phone_loop(scratch / "long.wav")
        yield [
            "pocketsphinx phone loop",
            timit.seconds / 3600,
            3600 * (time.perf_counter() - started) / timit.seconds,
            None,
        ]

    print_table("One long file", ["Command", "Hours", "Seconds for each hour", "Peak MB"], rows(), 2)


def acoustics(timit: Timit, scratch: Path) -> None:
    audio, repeats = scratch / "long.wav", round(3600 / timit.seconds)
    timit.join(audio, repeats)
    watched("segment", audio, "-o", scratch)
    settings = ["--pitch-floor", 75, "--pitch-ceiling", 600, "--formant-ceiling", 5500]
    ours = ["measure", audio, "--acoustics", "--phones", scratch / "phones.csv", *settings]
    script = ["--run", Path(__file__).with_name("acoustics.praat"), audio, audio.with_suffix(".TextGrid"), 3]
    rows = [
        ["`measure --acoustics`", *watched(*ours, together=True)],
        ["The Praat script", *watched(*script, *settings[1::2], program=["praat"])],
    ]
    print_table("An hour of audio", ["Program", "Seconds", "Peak MB of all processes"], rows, 0)


def batches(timit: Timit, scratch: Path) -> None:
    for number, path in enumerate(timit.recordings):
        soundfile.write(scratch / f"{number}.wav", soundfile.read(path)[0], RATE)

    def rows() -> Iterator[list[Any]]:
        for files, jobs in ((1000, 2), (10_000, 1), (10_000, 2)):
            (folder := scratch / f"{files}-{jobs}").mkdir()
            for number in range(files):
                os.link(scratch / f"{number % len(timit.recordings)}.wav", folder / f"{number}.wav")
            seconds, megabytes = watched("segment", folder, "-o", folder, "--jobs", jobs)
            yield [files, jobs, seconds, round(megabytes)]

    print_table("Files of three seconds", ["Files", "Jobs", "Seconds", "Peak MB of any process"], rows())


def overhead(timit: Timit, scratch: Path) -> None:
    """The whole command on one core, beside the same work in one process, and pocketsphinx."""
    repeats = 25
    for number, path in enumerate(timit.recordings * repeats):
        shutil.copy(path, scratch / f"{number}.wav")
    seconds, _ = watched("segment", scratch, "-o", scratch / "out", "--jobs", 1)
    rows = [
        [
            f"`segment --jobs 1` on {repeats * len(timit.recordings):,} files",
            repeats * timit.seconds / seconds,
        ],
        [
            "`segmenter.segment` in one process, not saved",
            5 * timit.seconds / cpu_seconds(segmenter.segment, 5 * timit.recordings),
        ],
        [
            "pocketsphinx phone loop",
            timit.seconds / cpu_seconds(peers.pocketsphinx_phone_loop, timit.recordings),
        ],
    ]
    print_table("Files of three seconds, on one core", ["What", "× real time"], rows, 0)


if __name__ == "__main__":
    run_parts(__doc__, long_files, batches, overhead, acoustics)
