"""Syllabify phone strings, or add a syllable tier to TextGrids.

Phone strings come one a line, from standard input or text files; what stands before a tab is copied.
TextGrids and folders need -o.
"""

from typing import TYPE_CHECKING

from segmenter.cli.messages import input_lines, printable, say
from segmenter.cli.options import Arguments, Parser, UsageError, add_output, add_shared, picked
from segmenter.errors import SegmenterError

if TYPE_CHECKING:
    from segmenter.text.syllabifiers.syllabifier import Syllabifier

_LINES_AT_ONCE = 2000


def add_arguments(parser: Parser) -> None:
    parser.add_argument("sources", nargs="*", metavar="FILE")
    add_output(parser, "OUT_FOLDER", "where the TextGrids go", required=False)
    text = "en (default), en-running, de, nl, fr or a model file"
    parser.add_argument("--model", default="en", metavar="NAME_OR_PATH", help=text)
    add_shared(parser, "ipa", "phone-tier", "word-tier", "syllable-tier", "jobs", "scheduler", "report")


def run(args: Arguments) -> int:
    from segmenter.batch.tasks import AddingSyllables
    from segmenter.cli.batch import checked_model, run_batch
    from segmenter.io.labels import is_textgrid_or_folder
    from segmenter.io.shipped import syllabifier_path
    from segmenter.text.syllabifiers.syllabifier import Syllabifier

    if args.output:
        if not args.sources:
            raise UsageError("-o is for TextGrids or folders of them; phone strings go to standard output")
        options = picked(args, "phone_tier", "word_tier", "syllable_tier", "ipa")
        options["syllabifier"] = checked_model(args.model, syllabifier_path, "syllabifier")
        return run_batch(args, AddingSyllables(options))
    if any(map(is_textgrid_or_folder, args.sources)):
        raise UsageError("TextGrids and folders need -o OUT_FOLDER")
    syllabifier, failures = Syllabifier.load(args.model), 0
    for name, lines in map(input_lines, args.sources or ["-"]):
        for first in range(0, len(lines), _LINES_AT_ONCE):
            failures += _print_lines(
                lines[first : first + _LINES_AT_ONCE], name, first, syllabifier, args.ipa
            )
    return int(failures > 0)


def _print_lines(lines: list[str], name: str, first: int, syllabifier: "Syllabifier", ipa: bool) -> int:
    """Returns the failures. Each leaves an empty line, so that output and input stay in step."""
    from segmenter.text.phones.alphabets import label_in_ipa

    fields = [line.strip().rpartition("\t") for line in lines]
    try:
        words = syllabifier.syllabify_all([phones for _, _, phones in fields])
    except SegmenterError as error:
        if len(lines) > 1:
            return sum(_print_lines([x], name, first + i, syllabifier, ipa) for i, x in enumerate(lines))
        say(f"error: {name}: line {first + 1}: {error}")
        print()
        return 1
    texts = [" . ".join(map(" ".join, word)) for word in words]
    texts = list(map(label_in_ipa, texts)) if ipa else texts
    print(printable("\n".join([key + tab + text for (key, tab, _), text in zip(fields, texts, strict=True)])))
    return 0
