"""Align recordings with their transcripts: words, syllables and phones.

The transcript is the file of the same name beside each recording: .txt, .lab, .TextGrid, .eaf, .cha,
.srt, .vtt, .json or .tsv.
"""

from segmenter.cli.options import Arguments, Parser, add_audio_batch, add_shared, picked


def add_arguments(parser: Parser) -> None:
    add_audio_batch(parser)
    add_shared(parser, "dictionary", "transcript-tier")
    refusing = parser.add_mutually_exclusive_group()
    text = "write a result and warn, even if most of a transcript does not fit"
    refusing.add_argument("--partial", action="store_true", help=text)
    text = "refuse a file if a few words in a row, or over a second of speech, do not fit"
    refusing.add_argument("--strict", action="store_true", help=text)


def run(args: Arguments) -> int:
    from segmenter.cli.batch import audio_options, check_text_options, run_batch
    from segmenter.io.audio import AUDIO_SUFFIXES

    options = picked(args, "transcript_tier", "partial", "strict") | audio_options(args)
    check_text_options(args.language, args.dictionary)
    if args.dictionary:
        options["dictionary"] = str(args.dictionary.absolute())
    return run_batch(args, "align", AUDIO_SUFFIXES, options)
