"""Measure tempo, pauses, rhythm, pitch and vowels, from recordings or TextGrids, as CSV tables.

If a recording has a TextGrid or an ELAN file with syllables or phones, those are measured. If it has a
transcript, it is aligned first. Otherwise it is segmented. The column `source` says which was done.
"""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from segmenter.cli.messages import counted, say, with_progress
from segmenter.cli.options import (
    Arguments,
    Parser,
    UsageError,
    add_output,
    add_shared,
    amount,
    channel_or_each,
    checked,
    picked,
    positive,
)
from segmenter.errors import SegmenterError

if TYPE_CHECKING:
    from segmenter.analysis.measuring.choices import Choices

_UNITS = {"runs": "run of speech between pauses", "words": "word", "syllables": "syllable", "phones": "phone"}
_SETTINGS = ("pitch_floor", "pitch_ceiling", "formant_ceiling")
_POINTS_IN_A_CONTOUR = 10

Tables = dict[str, list[Any]]
Source = tuple[Path, Path | None]  # what to measure, and its recording if that lies elsewhere


def add_arguments(parser: Parser) -> None:
    parser.add_argument("sources", nargs="+", type=Path, metavar="AUDIO_TEXTGRID_OR_FOLDER")
    add_output(parser, "CSV", "a row for each file and speaker (default: standard output)", required=False)
    for name, unit in _UNITS.items():
        parser.add_argument(f"--{name}", type=Path, metavar="CSV", help=f"also write a row for each {unit}")
    parser.add_argument("--within", metavar="TIER", help="measure each labelled interval of this tier")
    text = "measure sustained vowels, or trains of syllables such as pa-ta-ka"
    parser.add_argument("--task", choices=("vowel", "ddk"), help=text)
    parser.add_argument("--min-pause", type=amount, default=0.3, metavar="SECONDS", help="default: 0.3")
    parser.add_argument("--acoustics", action="store_true", help="add pitch, intensity and formants")
    text = "also pitch and formants at N evenly spaced times in each vowel and syllable"
    parser.add_argument("--points", type=positive, metavar="N", help=text)
    text = "draw each speaker's vowels and pitch contours, as .png, .svg or .pdf"
    parser.add_argument("--plot", type=Path, metavar="FILE", help=text)
    for name in _SETTINGS:
        parser.add_argument(
            f"--{name.replace('_', '-')}", type=amount, metavar="HZ", help="default: by speaker"
        )
    parser.add_argument("--normalised", action="store_true", help="draw the vowels as Lobanov's z-scores")
    text = "also draw vowels that are unstressed, shorter than 50 ms or in doubt"
    parser.add_argument("--all-vowels", action="store_true", help=text)
    text = "use this channel, from 1, or give each its own rows (default: mix them)"
    parser.add_argument("--channel", type=channel_or_each, metavar="N|each", help=text)
    add_shared(
        parser,
        "speakers",
        "turns",
        "audio",
        "language",
        "model",
        "dictionary",
        "spelling",
        "ipa",
        "syllable-tier",
        "phone-tier",
        "jobs",
        "html",
    )


def run(args: Arguments) -> int:
    from segmenter.analysis.measuring.choices import Choices
    from segmenter.analysis.measuring.columns import columns_of
    from segmenter.analysis.measuring.sources import find_sources
    from segmenter.batch.pool import Crash, run_all
    from segmenter.cli.batch import checked_acoustic_model
    from segmenter.cli.run_warnings import RunWarnings
    from segmenter.io.tables import csv_text, write_csv
    from segmenter.machine import available_cores

    args.acoustics = args.acoustics or bool(args.points or args.plot) or args.task == "vowel"
    choices = checked(Choices, args)
    outputs = _checked_outputs(args)
    sources = find_sources(args.sources, args.audio)
    choices = replace(
        choices,
        points=args.points or (_POINTS_IN_A_CONTOUR if args.plot else None),
        model=checked_acoustic_model(args) if args.model else None,
        jobs=(args.jobs or available_cores()) if len(sources) == 1 else 1,
    )
    wanted = {"summaries", *outputs, *(("syllables", "phones") if args.plot else ())}
    work = partial(_measure_one, choices, wanted, _shown_in_full(sources) if args.html else set())
    failures = []
    measured: dict[Path, Tables] = {}
    warnings = RunWarnings(args.language)
    for (path, _), result in with_progress(run_all(work, sources, args.jobs), len(sources)):
        if isinstance(result, str):
            failures.append(f"failed: {path}: {result}" if isinstance(result, Crash) else f"failed: {result}")
            say(failures[-1])
            continue
        measured[path] = result
        warnings.tell_own(path, result["told"])
    warnings.tell_the_rest()
    for name in ("summaries", *_UNITS) if measured else ():
        rows = (row for path in sorted(measured) for row in measured[path][name])
        columns = columns_of(name, bool(args.within), args.acoustics, args.points or 0, args.task)
        if name in outputs:
            write_csv(outputs[name], rows, columns)
        elif name == "summaries":
            print(csv_text(rows, columns), end="")
    if args.plot and measured:
        _draw(args, [measured[path] for path in sorted(measured)])
    if args.html and measured:
        from segmenter.display.report.speakers import write_measure_page

        summaries, sections = (
            [row for path in sorted(measured) for row in measured[path][name]]
            for name in ("summaries", "sections")
        )
        write_measure_page(args.html, summaries, sections, failures, choices)
    if args.words and measured and not any(tables["words"] for tables in measured.values()):
        say(f"warning: {args.words} is empty: words need a transcript or a tier named words")
    say(f"{counted(len(measured), 'file')} measured, {len(sources) - len(measured)} failed.")
    return int(len(measured) < len(sources))


def _shown_in_full(sources: list[Source]) -> set[Path]:
    from segmenter.display.report.speakers import MOST_IN_FULL

    return set(sorted(path for path, _ in sources)[:MOST_IN_FULL])


def _draw(args: Arguments, files: list[Tables]) -> None:
    from segmenter.display.voice_pictures import draw_voices
    from segmenter.io.pictures import save_picture

    path, rows = (
        args.plot,
        [[row for tables in files for row in tables[name]] for name in ("phones", "syllables")],
    )
    figure, notes = draw_voices(rows[0], rows[1], args.normalised, args.all_vowels)
    for note in (*notes, *save_picture(figure, path)):
        say(f"warning: {path}: {note}")


def _checked_outputs(args: Arguments) -> dict[str, Path]:
    from segmenter.analysis.measuring.praat_tracks import praat
    from segmenter.batch.summary import refuse_foreign
    from segmenter.cli.batch import check_text_options
    from segmenter.io.files import refuse_existing

    outputs = {
        name: path for name, path in ({"summaries": args.output} | picked(args, *_UNITS)).items() if path
    }
    if len({path.absolute() for path in outputs.values()}) < len(outputs):
        raise UsageError("each table needs a file of its own")
    if args.plot:
        from segmenter.io.pictures import check_picture_path

        check_picture_path(args.plot, args.overwrite)
    for path in outputs.values():
        refuse_existing(path, args.overwrite)
    if args.html:
        refuse_foreign(args.html, args.overwrite)
    if args.acoustics:
        praat()
    check_text_options(None, args.dictionary, args.spelling)
    return outputs


def _measure_one(choices: "Choices", wanted: set[str], in_full: set[Path], source: Source) -> Tables | str:
    from segmenter.analysis.measuring.tables import measure_one
    from segmenter.batch.telling import lines_to_tell

    path, audio = source
    try:
        result = measure_one(path, audio, choices)
        tables: Tables = {name: list(getattr(result, name)) for name in (*wanted, "warnings")}
        tables["sections"] = []
        if path in in_full:
            from segmenter.display.report.speakers import section_of
            from segmenter.io.corpus import audio_for

            recording = audio or audio_for(path, Path(path.name), None)
            tables["sections"] = [section_of(result.summary["file"] or str(path), result, recording, choices)]
    except SegmenterError as error:
        return str(error)
    told = lines_to_tell(result.warnings, result._labels) if result._labels else tables["warnings"]
    return tables | {"told": told}
