"""Print how words are said, in a form that --dictionary takes back.

With --language, each is read just as `align` reads it alone. Without, a pronouncer guesses from the spelling.
"""

from collections.abc import Callable

from segmenter.cli.messages import input_lines, printable, say
from segmenter.cli.options import Arguments, Parser, UsageError, add_shared, positive

_DEFAULT_PRONOUNCER = "de"

Readings = list[tuple[str, float]]  # phones and their log score, the best first


def add_arguments(parser: Parser) -> None:
    parser.add_argument("words", nargs="*", metavar="WORD", help="default: those on standard input")
    text = "a pronouncer: de (default), en or a file"
    parser.add_argument("--model", default=_DEFAULT_PRONOUNCER, metavar="NAME_OR_PATH", help=text)
    text = "print up to N readings of each word, with their log scores"
    parser.add_argument("--n-best", type=positive, metavar="N", help=text)
    add_shared(parser, "ipa", "language", "dictionary", "spelling")


def run(args: Arguments) -> int:
    if args.spelling and not args.language:
        args.language = "any"
    if args.language and args.model != _DEFAULT_PRONOUNCER:
        raise UsageError("give --language or --model, not both")
    if args.dictionary and not args.language:
        raise UsageError("--dictionary needs --language")
    read = _as_align_reads(args) if args.language else _by_pronouncer(args)
    reader, failures = f"--language {args.language}" if args.language else f"the model {args.model}", 0
    for word in " ".join(args.words or input_lines("-")[1]).split():
        if not (readings := read(word)):
            say(f"error: {reader} cannot read {word[:60]!r}")
            failures += 1
        for phones, log_score in readings:
            line = printable(f"{word}\t{phones}")
            print(f"{line}\t{log_score:.2f}" if args.n_best else line)
    return int(failures > 0)


def _by_pronouncer(args: Arguments) -> Callable[[str], Readings]:
    from segmenter.text.phones.alphabets import phones_in_ipa
    from segmenter.text.pronunciation.pronouncer import Pronouncer

    pronouncer = Pronouncer.load(args.model)
    return lambda word: [
        (phones_in_ipa(phones, pronouncer._alphabet) if args.ipa else phones, log_score)
        for phones, log_score in pronouncer.pronounce(word, n_best=args.n_best or 1)
    ]


def _as_align_reads(args: Arguments) -> Callable[[str], Readings]:
    from segmenter.text.languages.own_spelling import Spelling
    from segmenter.text.languages.pronouncing import pronunciations_of, words_read

    table, told = Spelling(args.spelling) if args.spelling else None, set[str]()

    def read(text: str) -> Readings:
        words = words_read(text, args.language, args.dictionary, args.spelling)
        readings = pronunciations_of(words, args.n_best or 1, args.ipa, args.language)
        if readings and any(word.guessed for word in words):
            say(f"warning: {text[:60]!r} is only guessed")
        for warning in table.warnings_for(word.text for word in words if word.guessed) if table else ():
            if (subject := warning.partition(", as in ")[0]) not in told:
                told.add(subject)
                say(f"warning: {warning}")
        return list(readings)

    return read
