"""Train or cross-validate a syllabifier on lines of `spelling<TAB>P AE1 . K AH0 T`."""

import json
from pathlib import Path

from segmenter.cli.messages import print_table, say
from segmenter.cli.options import (
    Arguments,
    Parser,
    UsageError,
    add_output,
    add_shared,
    amount,
    picked,
    positive,
)
from segmenter.errors import SegmenterError

METHOD_NAMES = (
    "max-onset", "legality", "sonority", "joint-ngram", "svm-hmm", "pcfg-treebank", "pcfg-phoneme",
    "pcfg-cv", "pcfg-structure", "pcfg-positional", "hybrid",
)  # fmt: skip


def add_arguments(parser: Parser) -> None:
    parser.add_argument("lexicon", type=Path, metavar="LEXICON")
    add_output(parser, "MODEL", "the model file to write", required=False)
    text = f"{', '.join(METHOD_NAMES)} (default)"
    parser.add_argument("--method", choices=METHOD_NAMES, default="hybrid", metavar="NAME", help=text)
    parser.add_argument("--folds", type=positive, metavar="K", help="print a K-fold evaluation")
    parser.add_argument("--group-related", action="store_true", help="keep forms of one word in one fold")
    parser.add_argument("--k", type=positive, metavar="N", help="joint-ngram: phones of context")
    parser.add_argument("--theta", type=amount, metavar="X", help="joint-ngram: smoothing")
    parser.add_argument("--stress", action="store_true", help="joint-ngram: use stress")
    add_shared(parser, "frequencies", "alphabet", "vowels", "seed", "json")


def run(args: Arguments) -> int:
    from segmenter.io.files import refuse_existing
    from segmenter.io.lexicon import read_lexicon
    from segmenter.text.syllabifiers.syllabifier import Syllabifier
    from segmenter.text.syllabifiers.validation import cross_validate

    if not (args.output or args.folds):
        raise UsageError("give -o MODEL, --folds K or both")
    if (args.group_related or args.json) and not args.folds:
        raise UsageError("--group-related and --json need --folds")
    if args.output:
        refuse_existing(args.output, args.overwrite)
    entries = read_lexicon(args.lexicon)
    choices = picked(args, "method", "alphabet", "vowels", "frequencies", "k", "theta", "stress", "seed")
    try:
        rates = cross_validate(entries, args.folds, args.group_related, choices) if args.folds else {}
        model = Syllabifier.fit(entries, **choices) if args.output else None
    except SegmenterError as error:
        raise SegmenterError(f"{args.lexicon}: {error}") from None
    if args.json:
        print(json.dumps({name: round(value, 2) for name, value in rates.items()}))
    elif rates:
        print_table([(name.replace("_", " "), f"{value:.2f} %") for name, value in rates.items()], "<>")
    if model:
        model.save(args.output, overwrite=args.overwrite)
        say(f"Wrote {args.output}")
    return 0
