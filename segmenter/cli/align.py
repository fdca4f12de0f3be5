"""Align recordings with their transcripts: words, syllables and phones.

The transcript is the file of the same name beside each recording: .txt, .lab, .TextGrid, .eaf, .cha,
.srt, .vtt, .json, .tsv, .docx or .csv. LibriSpeech and Common Voice are read as published.
"""

from pathlib import Path

from segmenter.cli.options import Arguments, Parser, UsageError, add_audio_batch, add_shared, amount, picked
from segmenter.io.shipped import DEFAULT_RECOGNISER


def add_arguments(parser: Parser) -> None:
    add_audio_batch(parser)
    add_shared(parser, "dictionary", "transcript-tier")
    text = "recognise recordings that have no transcript, with a Whisper model or folder (default: %(const)s)"
    parser.add_argument("--recognise", nargs="?", const=DEFAULT_RECOGNISER, metavar="MODEL", help=text)
    text = 'form syllables as they are spoken, as in "a.nap.ple" (default: inside words)'
    parser.add_argument("--across-words", action="store_true", help=text)
    text = "align only this stretch again, from the words that the existing TextGrid has there"
    parser.add_argument("--between", nargs=2, type=amount, metavar=("START", "END"), help=text)
    refusing = parser.add_mutually_exclusive_group()
    text = "write a result and warn, even if most of a transcript does not fit"
    refusing.add_argument("--partial", action="store_true", help=text)
    text = "refuse a file if a few words in a row, or over a second of speech, do not fit"
    refusing.add_argument("--strict", action="store_true", help=text)


def run(args: Arguments) -> int:
    from segmenter.batch.tasks import Aligning, Realigning
    from segmenter.cli.batch import audio_options, check_text_options, run_batch
    from segmenter.text.languages.catalogue import model_for

    options = picked(args, "transcript_tier", "partial", "strict", "across_words") | audio_options(args)
    check_text_options(None if args.recognise and args.language == "any" else args.language, args.dictionary)
    if args.recognise:
        from segmenter.recognition.whisper_files import converted_folder

        if args.channel == "each":
            raise UsageError("--recognise takes one channel at a time")
        converted_folder(args.recognise)  # here, so that the workers do not all fetch it
        is_folder = Path(args.recognise).is_dir()
        options["recognise"] = str(Path(args.recognise).absolute()) if is_folder else args.recognise
        if model_for(args.model, None) != args.model:
            options["model"] = args.model  # the language that is heard picks it
    if args.dictionary:
        options["dictionary"] = str(args.dictionary.absolute())
    if args.between:
        if args.between[0] >= args.between[1]:
            raise UsageError("--between needs a start before its end, in seconds")
        if args.recognise or args.speakers or args.turns or args.transcript_tier or args.channel == "each":
            raise UsageError("--between takes the words and the speakers from the TextGrid's own tiers")
        return run_batch(args, Realigning(options | {"between": tuple(args.between)}))
    return run_batch(args, Aligning(options))
