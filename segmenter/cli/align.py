"""Align recordings with their transcripts: words, syllables and phones.

The transcript is the .txt, .lab or .TextGrid file of the same name beside each recording.
"""

from segmenter.cli.options import Arguments, Parser, add_audio_batch, add_shared, picked


def add_arguments(parser: Parser) -> None:
    add_audio_batch(parser)
    add_shared(parser, "dictionary")
    parser.add_argument("--transcript-tier", metavar="NAME", help="take the text from this TextGrid tier")
    text = "where a transcript does not fit, write what does and warn, rather than fail"
    parser.add_argument("--partial", action="store_true", help=text)


def run(args: Arguments) -> int:
    from segmenter.cli.batch import portable, run_batch
    from segmenter.io.audio import AUDIO_SUFFIXES
    from segmenter.shipped import model_path

    options = picked(args, "channel", "ipa", "confidence_tier", "transcript_tier", "partial")
    options["model"] = portable(args.model, model_path)
    options["dictionary"] = args.dictionary and str(args.dictionary.absolute())
    return run_batch(args, "align", AUDIO_SUFFIXES, options)
