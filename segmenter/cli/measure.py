"""Measure tempo, rhythm and syllables, from recordings or TextGrids, as CSV.

In a folder, a TextGrid with a syllable tier is measured in place of the recording of the same name.
"""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from segmenter.cli.messages import counted, say, with_progress
from segmenter.cli.options import Arguments, Parser, UsageError, add_output, add_shared, amount, picked
from segmenter.errors import SegmenterError

if TYPE_CHECKING:
    from segmenter.analysis.measuring import Measurements


def add_arguments(parser: Parser) -> None:
    parser.add_argument("sources", nargs="+", type=Path, metavar="AUDIO_TEXTGRID_OR_FOLDER")
    add_output(parser, "CSV", "a row for each file (default: standard output)", required=False)
    parser.add_argument("--syllables", type=Path, metavar="CSV", help="also write a row for each syllable")
    parser.add_argument("--min-pause", type=amount, default=0.3, metavar="SECONDS", help="default: 0.3")
    add_shared(parser, "model", "channel", "ipa", "syllable-tier", "phone-tier", "jobs")


def run(args: Arguments) -> int:
    from segmenter.analysis.measuring import SUMMARY_COLUMNS, SYLLABLE_COLUMNS
    from segmenter.batch.pool import Crash, run_all
    from segmenter.io.files import refuse_existing
    from segmenter.io.tables import csv_text, write_csv

    if args.output and args.output == args.syllables:
        raise UsageError("-o and --syllables must name two files")
    for path in filter(None, (args.output, args.syllables)):
        refuse_existing(path, args.overwrite)
    choices = _choices(args.sources)
    options = picked(args, "model", "channel", "ipa", "syllable_tier", "phone_tier", "min_pause")
    work = partial(_measure_one, options, bool(args.syllables))
    measured = []
    for paths, result in with_progress(run_all(work, choices, args.jobs), len(choices)):
        if isinstance(result, str):
            say(f"failed: {paths[0]}: {result}" if isinstance(result, Crash) else f"failed: {result}")
        else:
            measured.append(result)
    measured.sort(key=lambda result: result.summary["file"])
    if args.output and measured:
        write_csv(args.output, (result.summary for result in measured), SUMMARY_COLUMNS)
    elif measured:
        print(csv_text((result.summary for result in measured), SUMMARY_COLUMNS), end="")
    if args.syllables and measured:
        write_csv(args.syllables, (row for result in measured for row in result.syllables), SYLLABLE_COLUMNS)
    say(f"{counted(len(measured), 'file')} measured, {len(choices) - len(measured)} failed.")
    return int(len(measured) < len(choices))


def _choices(sources: list[Path]) -> list[tuple[Path, ...]]:
    """Each file alone, or a TextGrid with the recording that stands in if it has no syllables."""
    from segmenter.io.audio import AUDIO_SUFFIXES
    from segmenter.io.files import expand
    from segmenter.io.labels import TEXTGRID_SUFFIXES

    paths = [path for path, _ in expand(sources, AUDIO_SUFFIXES | TEXTGRID_SUFFIXES)]
    if not paths:
        raise SegmenterError(f"{', '.join(map(str, sources))}: found no recordings or TextGrids")
    grids = {path.with_suffix(""): path for path in paths if path.suffix.lower() in TEXTGRID_SUFFIXES}
    choices: dict[Path, tuple[Path, ...]] = {grid: (grid,) for grid in grids.values()}
    named = set(sources)
    for path in set(paths) - choices.keys():
        grid = None if path in named else grids.get(path.with_suffix(""))
        choices[grid or path] = (grid, path) if grid else (path,)
    return sorted(choices.values())


def _measure_one(options: dict[str, Any], keep_rows: bool, paths: tuple[Path, ...]) -> "Measurements | str":
    from segmenter.analysis.measuring import Measurements, measure
    from segmenter.io.labels import read_labels

    try:
        labels = read_labels(paths[0]) if len(paths) > 1 else None
        result = measure(
            labels if labels and labels.has_tier(options["syllable_tier"]) else paths[-1], **options
        )
    except SegmenterError as error:
        return str(error)
    return result if keep_rows else Measurements(result.summary, [])
