"""Cut recordings into syllables and phones, with no transcript."""

from segmenter.cli.options import Arguments, Parser, add_audio_batch


def add_arguments(parser: Parser) -> None:
    add_audio_batch(parser)
    text = "the tagger that makes the canonical tier, or none (default: the language's own)"
    parser.add_argument("--syllabifier", default="auto", metavar="NAME_OR_PATH", help=text)


def run(args: Arguments) -> int:
    from segmenter.batch.tasks import Segmenting
    from segmenter.cli.batch import audio_options, checked_model, run_batch
    from segmenter.io.shipped import syllabifier_path

    options = audio_options(args)
    if args.syllabifier == "none":
        options["syllabifier"] = None
    elif args.syllabifier != "auto":
        options["syllabifier"] = checked_model(args.syllabifier, syllabifier_path, "syllabifier")
    return run_batch(args, Segmenting(options))
