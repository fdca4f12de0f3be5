"""Score segmentations against reference labels: two files, or two folders."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from segmenter.cli.messages import counted, print_table, say, with_progress
from segmenter.cli.options import Arguments, Parser, add_shared, amount, picked

if TYPE_CHECKING:
    from segmenter.analysis.scoring.corpus import Compared, Pair, Scores

_TIERS = ("reference_tier", "hypothesis_tier", "reference_phone_tier", "hypothesis_phone_tier")
_FEWEST_FOR_WORKERS = 200  # fewer files are scored before a worker has started


def add_arguments(parser: Parser) -> None:
    parser.add_argument("reference", type=Path, metavar="REFERENCE")
    parser.add_argument("hypothesis", type=Path, metavar="HYPOTHESIS")
    add_shared(parser.add_mutually_exclusive_group(), "json", "csv")
    parser.add_argument("--per-file", action="store_true", help="add a row for each file to the table")
    parser.add_argument(
        "--tolerances-ms", type=amount, nargs="+", default=[20, 50], metavar="MS", help="default: 20 50"
    )
    text = "labels that mean silence, besides the empty one (default: sil sp pau h# SIL SP)"
    parser.add_argument("--silence", nargs="*", metavar="LABEL", help=text)
    add_shared(parser, *(name.replace("_", "-") for name in _TIERS))
    add_shared(parser, "html", "audio", "overwrite", "jobs", "scheduler")


def run(args: Arguments) -> int:
    from segmenter.analysis.scoring.comparison import Settings
    from segmenter.analysis.scoring.corpus import compare_pair, problems_of, score_with
    from segmenter.batch.pool import Crash, run_all
    from segmenter.batch.summary import refuse_foreign
    from segmenter.records import SILENCE_LABELS

    def compare_all(pairs: "list[Pair]") -> "Iterator[Compared]":
        if len(pairs) < _FEWEST_FOR_WORKERS and not (args.jobs or args.scheduler) and _are_small(pairs):
            return ((pair, compare_pair(pair)) for pair in pairs)
        results = with_progress(run_all(compare_pair, pairs, args.jobs, args.scheduler), len(pairs))
        return ((p, f"{p.hypothesis}: {r}" if isinstance(r, Crash) else r) for p, r in results)

    if args.html:
        refuse_foreign(args.html, args.overwrite)
    silence = SILENCE_LABELS if args.silence is None else frozenset(args.silence)
    settings = Settings(**picked(args, *_TIERS), silence=silence, tolerances_ms=tuple(args.tolerances_ms))
    sides = [path.absolute() if args.scheduler else path for path in (args.reference, args.hypothesis)]
    scores, compared = score_with(sides[0], sides[1], settings, compare_all)
    if args.json:
        print(json.dumps(asdict(scores), indent=1))
    elif args.csv:
        _print_csv(scores)
    else:
        _print_tables(scores, args.per_file)
    if args.html:
        from segmenter.display.report.scores import write_score_page

        write_score_page(args.html, scores, compared, args.audio)
    for problem in problems_of(scores):
        say(problem)
    unpaired = len(scores.unpaired_references) + len(scores.unpaired_hypotheses)
    say(f"{counted(len(scores.files), 'file')} scored, {len(scores.failures)} failed, {unpaired} unpaired.")
    return int(bool(scores.failures or scores.unpaired_references))


def _are_small(pairs: "list[Pair]") -> bool:
    paths = [pair.reference for pair in pairs if isinstance(pair.reference, Path)]
    return sum(path.stat().st_size for path in paths if path.is_file()) < 5_000_000


def _print_csv(scores: "Scores") -> None:
    from segmenter.io.tables import csv_text

    scopes = [("corpus", "", scores.corpus), *(("file", *item) for item in scores.files.items())]
    rows = [
        {"scope": scope, "file": file, "measure": name, **asdict(estimate)}
        for scope, file, measures in scopes
        for name, estimate in measures.items()
    ]
    print(csv_text(rows, ["scope", "file", "measure", "value", "low", "high"]), end="")


def _print_tables(scores: "Scores", per_file: bool) -> None:
    from segmenter.analysis.scoring.measures import headline_names, measure_rows

    print_table(measure_rows(scores.corpus), "<>>")
    if per_file:
        names = headline_names(scores.corpus)
        rows = [[file, *(m[n].value if n in m else "" for n in names)] for file, m in scores.files.items()]
        print()
        print_table([["file", *names], *rows], "<" + ">" * len(names))
