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
    from segmenter.cli.batch import checked_model, run_batch
    from segmenter.io.audio import AUDIO_SUFFIXES
    from segmenter.io.lexicon import read_lexicon
    from segmenter.io.shipped import model_path

    options = picked(args, "channel", "ipa", "confidence_tier", "transcript_tier", "partial")
    options["model"] = checked_model(args.model, model_path, "acoustic-model")
    if args.dictionary:
        read_lexicon(args.dictionary)  # a bad one stops the run before any work
        options["dictionary"] = str(args.dictionary.absolute())
    return run_batch(args, "align", AUDIO_SUFFIXES, options)
