"""List the syllables of a labelled corpus that deserve a second look, worst first."""

import json
from dataclasses import asdict, fields
from pathlib import Path

from segmenter.cli.messages import counted, print_table, say
from segmenter.cli.options import Arguments, Parser, add_shared, picked, positive

_DEFAULT_ROWS = 30


def add_arguments(parser: Parser) -> None:
    parser.add_argument("sources", nargs="+", type=Path, metavar="TEXTGRID_OR_FOLDER")
    text = f"list the worst N (default: {_DEFAULT_ROWS} in the table, all in JSON and CSV)"
    parser.add_argument("--top", type=positive, metavar="N", help=text)
    add_shared(parser.add_mutually_exclusive_group(), "json", "csv")
    add_shared(parser, "audio", "language", "model", "syllable-tier", "phone-tier", "ipa")


def run(args: Arguments) -> int:
    from segmenter.analysis.auditing import AuditedSyllable, audit
    from segmenter.io.tables import csv_text
    from segmenter.text.phones.alphabets import label_in_ipa

    result = audit(args.sources, **picked(args, "audio", "language", "model", "syllable_tier", "phone_tier"))
    shown = result.syllables[: args.top or (None if args.json or args.csv else _DEFAULT_ROWS)]
    rows = [asdict(s) | {"label": label_in_ipa(s.label) if args.ipa else s.label} for s in shown]
    total = len(result.syllables)
    if args.json:
        print(json.dumps({"syllables": rows, "structures": result.structures, "failures": result.failures}))
    elif args.csv:
        columns = [field.name for field in fields(AuditedSyllable)]
        print(csv_text((row | {"problems": ", ".join(row["problems"])} for row in rows), columns), end="")
    elif total:
        lines = [
            [f"{s.severity:.1f}", s.file, f"{s.start:.3f}", f"{s.end:.3f}", r["label"], ", ".join(s.problems)]
            for s, r in zip(shown, rows, strict=True)
            if s.severity
        ]
        print_table([["Severity", "File", "Start", "End", "Syllable", "Problems"], *lines], "><>><<")
        print()
        shares = [[name or "(none)", n, f"{100 * n / total:.2f}"] for name, n in result.structures.items()]
        print_table([["Structure", "Count", "%"], *shares], "<>>")
    for failure in result.failures:
        say(f"failed: {failure}")
    doubtful = sum(bool(syllable.problems) for syllable in result.syllables)
    say(f"{counted(total, 'syllable')}, {doubtful} with problems.")
    if total and all(syllable.misfit is None for syllable in result.syllables):
        say("No recording was compared with its labels; --audio says where they are.")
    return int(bool(result.failures))
