"""Guess how words are said, from their spelling."""

from segmenter.cli.messages import input_lines, printable, say
from segmenter.cli.options import Arguments, Parser, add_shared, positive


def add_arguments(parser: Parser) -> None:
    parser.add_argument("words", nargs="*", metavar="WORD", help="default: those on standard input")
    parser.add_argument("--model", default="de", metavar="NAME_OR_PATH", help="de (default), en or a file")
    text = "print up to N readings of each word, with their log scores"
    parser.add_argument("--n-best", type=positive, metavar="N", help=text)
    add_shared(parser, "ipa")


def run(args: Arguments) -> int:
    from segmenter.text.phones.alphabets import phones_in_ipa
    from segmenter.text.pronunciation.pronouncer import Pronouncer

    pronouncer, failures = Pronouncer.load(args.model), 0
    for word in " ".join(args.words or input_lines("-")[1]).split():
        if not (readings := pronouncer.pronounce(word, n_best=args.n_best or 1)):
            say(f"error: the model {args.model} cannot read {word[:60]!r}")
            failures += 1
        for phones, log_score in readings:
            shown = phones_in_ipa(phones, pronouncer._alphabet) if args.ipa else phones
            print(printable(f"{word}\t{shown}") + f"\t{log_score:.2f}" * bool(args.n_best))
    return int(failures > 0)
