"""Print an acoustic model's classes and the transitions of its upper levels."""

from segmenter.cli.messages import printable
from segmenter.cli.options import Arguments, Parser, add_shared


def add_arguments(parser: Parser) -> None:
    parser.add_argument("model", nargs="?", metavar="NAME_OR_PATH", help="default: by language")
    add_shared(parser, "language")


def run(args: Arguments) -> int:
    from segmenter.decoding.model import as_model

    print(printable(as_model(args.model, args.language).describe(language=args.language)))
    return 0
