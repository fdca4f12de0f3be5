"""Align recordings with their transcripts: words, syllables and phones.

The transcript is the file of the same name beside each recording: .txt, .lab, .TextGrid, .eaf, .cha,
.srt, .vtt, .json, .tsv, .docx or .csv. LibriSpeech and Common Voice are read as published.
"""

from pathlib import Path

from segmenter.cli.options import Arguments, Parser, UsageError, add_audio_batch, add_shared, amount
from segmenter.io.shipped import DEFAULT_RECOGNISER


def add_arguments(parser: Parser) -> None:
    add_audio_batch(parser)
    add_shared(parser, "dictionary", "spelling", "transcript-tier")
    text = "recognise recordings that have no transcript, with a Whisper model or folder (default: %(const)s)"
    parser.add_argument("--recognise", nargs="?", const=DEFAULT_RECOGNISER, metavar="MODEL", help=text)
    text = 'form syllables as they are spoken, as in "a.nap.ple" (default: inside words)'
    parser.add_argument("--across-words", action="store_true", help=text)
    text = "align only this stretch again, in one recording, from the words that its corrected file has there"
    parser.add_argument("--between", nargs=2, type=amount, metavar=("START", "END"), help=text)
    text = "give every word the dictionary's phones, and speech without text no syllables"
    parser.add_argument("--literal", action="store_true", help=text)
    refusing = parser.add_mutually_exclusive_group()
    text = "write a result and warn, even if most of a transcript does not fit"
    refusing.add_argument("--partial", action="store_true", help=text)
    text = "refuse a file if a few words in a row, or over a second of speech, do not fit"
    refusing.add_argument("--strict", action="store_true", help=text)


def prepared(arguments: list[str]) -> list[str]:
    """In `--recognise recordings/`, what follows the option is no model."""
    at = arguments.index("--recognise") if "--recognise" in arguments[:-1] else None
    if at is not None and _holds_recordings(Path(arguments[at + 1])):
        return [*arguments[:at], f"--recognise={DEFAULT_RECOGNISER}", *arguments[at + 1 :]]
    return arguments


def _holds_recordings(path: Path) -> bool:
    from segmenter.io.audio.recording import AUDIO_SUFFIXES
    from segmenter.io.files import find_files

    if path.is_dir():
        return not (path / "tokenizer.json").exists() and bool(find_files(path, AUDIO_SUFFIXES))
    return path.suffix.lower() in AUDIO_SUFFIXES


def run(args: Arguments) -> int:
    from segmenter.batch.tasks import Aligning, Realigning
    from segmenter.cli.batch import audio_options, check_text_options, run_batch
    from segmenter.text.languages.catalogue import model_for

    options = audio_options(args)
    check_text_options(
        None if args.recognise and args.language == "any" else args.language, args.dictionary, args.spelling
    )
    if args.recognise:
        from segmenter.recognition.whisper_files import converted_folder

        converted_folder(args.recognise)  # here, so that the workers do not all fetch it
        if Path(args.recognise).is_dir():
            options["recognise"] = str(Path(args.recognise).absolute())
        if model_for(args.model, None) != args.model:
            options["model"] = args.model  # the language that is heard picks it
    if args.between:
        _choose_the_corrected_file(args)
        return run_batch(args, Realigning(options))
    return run_batch(args, Aligning(options))


def _choose_the_corrected_file(args: Arguments) -> None:
    """A stretch is one recording's.

    Without `--format`, an ELAN file in the output folder is mended as it is.
    """
    from segmenter.io.audio.recording import AUDIO_SUFFIXES
    from segmenter.io.files import expand
    from segmenter.io.labels import grid_path_beside, is_elan

    recordings = expand(args.sources, AUDIO_SUFFIXES)
    if len(recordings) > 1:
        raise UsageError(f"--between is for one recording, and these are {len(recordings)}; name its file")
    if recordings and not args.format and (corrected := grid_path_beside(args.output / recordings[0][1])):
        args.format = "eaf" if is_elan(corrected) else None
