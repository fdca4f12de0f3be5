"""Print an acoustic model's classes and the transitions of its upper levels."""

from segmenter.cli.messages import printable
from segmenter.cli.options import Arguments, Parser


def add_arguments(parser: Parser) -> None:
    parser.add_argument("model", nargs="?", default="en", metavar="NAME_OR_PATH", help="default: en")


def run(args: Arguments) -> int:
    from segmenter.decoding.model import Model

    print(printable(Model.load(args.model).describe()))
    return 0
