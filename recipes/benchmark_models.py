"""The default models and `precise` on every set, beside pocketsphinx and findsylls."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from common import cpu_seconds, print_table, watched, yardstick  # isort: skip

import soundfile
from dev_sets import scored
from timit import Timit, run_parts

import segmenter

MODELS = {"default": None, "`precise`": "precise"}
LANGUAGES = {
    "timit-dev": "en", "spontaneous": "en", "german": "de", "children": "en", "learners": "en",
    "unseen-languages": "any", "world-words": "any",
}  # fmt: skip
TRANSCRIPTS = {"timit-dev": "en", "spontaneous": "en", "german": "de", "world-words": "ipa"}
FIGURES = {
    "syllables_f1_50ms": "Syllable F1 50 ms", "syllable_token_error": "Token error %",
    "syllable_count_error": "Count error %", "syllable_count_bias": "Bias %",
    "phones_f1_20ms": "Phone F1 20 ms", "phone_error_rate": "Phone error %", "refused": "Refused",
}  # fmt: skip


def _table(timit: Timit, command: Any, sets: list[tuple[str, str]]) -> None:
    def rows() -> Iterator[list[Any]]:
        for name, language in sets:
            for label, model in MODELS.items():
                figures, _ = scored(timit.data, name, partial(command, model=model, language=language))
                yield [f"`{name}`", f"`{language}`", label, *map(figures.get, FIGURES)]

    print_table(command.__name__, ["Set", "Language", "Model", *FIGURES.values()], rows())


def segmenting(timit: Timit, scratch: Path) -> None:
    _table(timit, segmenter.segment, [*LANGUAGES.items(), ("timit-dev", "any")])


def aligning(timit: Timit, scratch: Path) -> None:
    _table(timit, segmenter.align, list(TRANSCRIPTS.items()))


def others(timit: Timit, scratch: Path) -> None:
    import peers

    systems = {"pocketsphinx": peers.pocketsphinx_phone_loop, "findsylls": peers.findsylls_sbs}
    rows = (
        [f"`{name}`", label, *map(scored(timit.data, name, system)[0].get, FIGURES)]
        for name in LANGUAGES
        for label, system in systems.items()
    )
    print_table("Peers", ["Set", "System", *FIGURES.values()], rows)


def odd_input(timit: Timit, scratch: Path) -> None:
    noises = sorted((timit.data / "noise" / "dev").rglob("*.opus"))
    minutes = sum(soundfile.info(path).duration for path in noises) / 60
    trains = sorted((timit.data / "dev" / "ddk").glob("*.flac"))
    timit.join(scratch / "all.wav")

    def row(language: str) -> list[Any]:
        options = {"model": "precise", "language": language}
        timit.split(segmenter.segment(scratch / "all.wav", **options), scratch)
        tasks = [segmenter.measure(path, within="window", **options).summaries for path in trains]
        return [
            f"`{language}`",
            yardstick(timit.data, timit.reference, scratch)["syllables_f1_50ms"],
            sum(len(segmenter.segment(path, **options).syllables) for path in noises) / minutes,
            ", ".join(str(task["syllables"]) for own in tasks for task in own),
        ]

    head = ["Language", "F1 of `timit-dev`, joined", "Syllables a minute in noise", "Counts in `ddk`"]
    print_table("`precise`", head, map(row, ("en", "any")))


def speed(timit: Timit, scratch: Path) -> None:
    import peers

    systems = {label: partial(segmenter.segment, model=model) for label, model in MODELS.items()}
    systems["pocketsphinx"] = peers.pocketsphinx_phone_loop
    rows = ([label, timit.seconds / cpu_seconds(own, timit.recordings)] for label, own in systems.items())
    print_table("On one core", ["System", "× real time"], rows, 0)
    repeats = round(3600 / timit.seconds)
    timit.join(scratch / "long.wav", repeats)
    seconds, megabytes = watched("segment", scratch / "long.wav", "-o", scratch, "--model", "precise")
    print(
        f"\nAn hour with `precise`: {repeats * timit.seconds / seconds:.0f} × real time, {megabytes:.0f} MB"
    )


if __name__ == "__main__":
    run_parts(__doc__, segmenting, aligning, others, odd_input, speed)
