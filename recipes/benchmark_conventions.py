"""Following a lab's syllables: `spontaneous` after `calibrate`, cross-validated by call. Nothing is kept."""

from dataclasses import replace
from functools import partial

from common import arguments, print_table
from dev_sets import folder_of, recordings_of, scored

import segmenter

FOLDS = 3
FIGURES = {
    "syllables_f1_50ms": "F1 50 ms",
    "syllables_f1_20ms": "F1 20 ms",
    "syllable_token_error": "Token error %",
}


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--model")
    args = parser.parse_args()
    folder, recordings = folder_of(args.data, "spontaneous"), recordings_of(args.data, "spontaneous")
    calls = sorted({path.name[:6] for path in recordings})
    fold_of = {path: calls.index(path.name[:6]) % FOLDS for path in recordings}
    models = [
        segmenter.calibrate(
            [folder / "reference" / f"{path.stem}.TextGrid" for path in recordings if fold_of[path] != fold],
            audio=folder / "audio",
            model=args.model,
            progress=print,
        )
        for fold in range(FOLDS)
    ]
    times_only = [replace(model, cuts={}, aligned_cuts={}) for model in models]

    def by_fold(command, own):
        return lambda path: command(path, model=own[fold_of[path]])

    systems = {"`align --across-words`": partial(segmenter.align, model=args.model, across_words=True)}
    for command in (segmenter.align, segmenter.segment):
        systems[f"`{command.__name__}`, with the times learned"] = by_fold(command, times_only)
        systems[f"`{command.__name__}`, with the cuts too"] = by_fold(command, models)
    rows = (
        [name, *map(scored(args.data, "spontaneous", own)[0].get, FIGURES)] for name, own in systems.items()
    )
    print_table("Syllables of `spontaneous`", ["System", *FIGURES.values()], rows)


if __name__ == "__main__":
    main()
