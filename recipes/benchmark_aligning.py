"""Alignment beside pocketsphinx; transcripts that do not fit; and `audit` on damaged labels."""

import random
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from common import cpu_seconds, print_table, yardstick  # isort: skip

import peers
from timit import Timit, run_parts

import segmenter
from segmenter import Interval
from segmenter.records import filled_tier, group_within

COLUMNS = {
    "syllables_f1_50ms": "Syllable F1 50 ms", "syllables_f1_20ms": "Syllable F1 20 ms",
    "phones_f1_20ms": "Phone F1 20 ms", "phone_edge_error_ms": "Phone edge error ms",
}  # fmt: skip


def accuracy(timit: Timit, scratch: Path) -> None:
    def figures() -> list[float | None]:
        return list(map(yardstick(timit.data, timit.reference, scratch).get, COLUMNS))

    def rows() -> Iterator[list[Any]]:
        systems: dict[str, Any] = {f"`{m}`": partial(segmenter.align, model=m) for m in ("en", "en-gmm")}
        for name, system in (systems | {"pocketsphinx": peers.pocketsphinx_alignment}).items():
            seconds = cpu_seconds(
                lambda path, run=system: run(path).save(scratch / f"{path.stem}.TextGrid", overwrite=True),
                timit.recordings,
            )
            yield [name, *figures(), round(timit.seconds / seconds)]
        held_out = timit.models_by_speaker("en")
        timit.write_all(scratch, lambda path: segmenter.align(path, model=held_out[path]))
        yield ["`en`, offsets from other speakers", *figures(), None]
        timit.join(scratch / "all.wav")
        timit.split(segmenter.align(scratch / "all.wav"), scratch)
        yield ["`en`, joined into one file", *figures(), None]

    print_table("With the transcript", ["System", *COLUMNS.values(), "× real time"], rows())


def misfits(timit: Timit, _: Path) -> None:
    texts = [path.with_suffix(".txt").read_text(encoding="utf-8").split() for path in timit.recordings]
    others = texts[13:] + texts[:13]
    changes: dict[str, Any] = {
        "Right": lambda own, other: own,
        "One word missing": lambda own, other: own[: len(own) // 2] + own[len(own) // 2 + 1 :],
        "One word extra": lambda own, other: own[: len(own) // 2] + other[-1:] + own[len(own) // 2 :],
        "Another file's": lambda own, other: other,
        "Half missing": lambda own, other: own[: len(own) // 2],
        "Twice too long": lambda own, other: own + other,
    }

    def refused(options: dict[str, Any], path: Path, words: list[str]) -> bool:
        try:
            segmenter.align(path, " ".join(words), **options)
        except segmenter.SegmenterError:
            return True
        return False

    settings = ({}, {"strict": True}, {"model": "en-gmm"})
    cases = list(zip(timit.recordings, texts, others, strict=True))
    rows = (
        [name, *(sum(refused(m, path, change(a, b)) for path, a, b in cases) for m in settings)]
        for name, change in changes.items()
    )
    print_table(
        f"Files refused, of {len(cases)}", ["Transcript", "`en`", "`en`, `--strict`", "`en-gmm`"], rows
    )


def recovery(timit: Timit, scratch: Path) -> None:
    timit.join(audio := scratch / "all.wav")
    texts = [path.with_suffix(".txt").read_text(encoding="utf-8").strip() for path in timit.recordings]
    chapters = sorted((timit.data / "train" / "LibriSpeech").rglob("*.trans.txt"))[:30]
    book = [line.partition(" ")[2] for path in chapters for line in path.read_text("utf-8").splitlines()]
    plain = segmenter.align(audio, " ".join(texts)).words

    def row(name: str, before: list[str], added: list[str], after: list[str]) -> list[Any]:
        first, last = (len(re.findall(r"\S*\w\S*", " ".join(part))) for part in (before, after))
        wanted = plain[:first] + plain[len(plain) - last :]
        found = segmenter.align(audio, " ".join(before + added + after), partial=True).words
        placed = sum(any(a.label == b.label and abs(a.start - b.start) < 0.05 for b in found) for a in wanted)
        return [name, 100 * placed / len(wanted), len(found) - placed]

    rows = [
        *(row(f"{n} unspoken sentences", texts[:40], book[:n], texts[40:]) for n in (3, 30, 300)),
        *(row(f"{n} untranscribed sentences", texts[:15], [], texts[15 + n :]) for n in (3, 30, 60)),
    ]
    print_table("Finding the place again", ["In the middle", "Words still in place %", "Other words"], rows)


def damaged(
    syllables: list[Interval], phones: list[Interval], rng: random.Random
) -> tuple[list[Interval], list[tuple[float, float]]]:
    """About 5 % merged, split or with a boundary moved by 100 ms; and the span of each damage."""
    result, spans, waiting = [], [], syllables[::-1]
    while waiting:
        this = waiting.pop()
        following = waiting[-1] if waiting and waiting[-1].start == this.end else None
        own = group_within(phones, [this])[0]
        options: list[list[Interval]] = []
        if len(own) > 1:
            cut = own[rng.randrange(1, len(own))].start
            options.append([replace(this, end=cut), replace(this, start=cut)])
        if following:
            options.append([replace(this, end=following.end)])
            if cuts := [t for t in (this.end - 0.1, this.end + 0.1) if this.start < t < following.end]:
                cut = rng.choice(cuts)
                options.append([replace(this, end=cut), replace(following, start=cut)])
        pieces = rng.choice(options) if options and rng.random() < 0.05 else [this]
        if pieces != [this]:
            spans.append((this.start, pieces[-1].end))
        if pieces[-1].end > this.end:
            waiting.pop()
        result += pieces
    # Labels follow the new edges, so that they give nothing away.
    labels = [" ".join(p.label for p in group) for group in group_within(phones, result)]
    return [replace(s, label=label or s.label) for s, label in zip(result, labels, strict=True)], spans


def auditing(timit: Timit, scratch: Path) -> None:
    def row(seed: int) -> list[Any]:
        rng, damages = random.Random(seed), []
        for recording in timit.recordings:
            grid, path = (
                segmenter.read_labels(timit.labels(recording)),
                scratch / timit.labels(recording).name,
            )
            syllables, spans = damaged(grid.syllables, grid.phones, rng)
            tiers = (filled_tier("syllables", syllables, grid.start, grid.end), grid.tier("phones"))
            replace(grid, tiers=tiers).save(path, overwrite=True)
            damages += [(str(path), *span) for span in spans]
        ranked = segmenter.audit(scratch, audio=timit.audio).syllables
        top = ranked[: len(ranked) // 10]
        found = sum(any(s.file == f and a <= s.start < b for s in top) for f, a, b in damages)
        return [seed, len(damages), 100 * found / len(damages)]

    print_table("Damage that `audit` finds", ["Seed", "Damages", "% in the top tenth"], map(row, range(3)))


if __name__ == "__main__":
    run_parts(__doc__, accuracy, misfits, recovery, auditing)
