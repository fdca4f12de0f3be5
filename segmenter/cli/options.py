"""Options that several commands share, so that each has one name and one meaning."""

import argparse
import math
from dataclasses import fields
from pathlib import Path
from typing import Any, TypeVar

from segmenter.cli.messages import say
from segmenter.errors import SegmenterError
from segmenter.options import Options

Parser = argparse.ArgumentParser
Arguments = argparse.Namespace
Record = TypeVar("Record", bound=Options)


class UsageError(Exception):
    """Options that do not go together."""


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def whole(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number, 0 or more")
    return int(text)


def amount(text: str) -> float:
    try:
        if 0 <= float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number, 0 or more")


def channel_or_each(text: str) -> int | str:
    return text if text == "each" else positive(text)


def _language(text: str) -> str:
    from segmenter.text.languages.catalogue import find_language, ignored_region

    try:
        tag = find_language(text).tag
        for warning in ignored_region(text):
            say(f"warning: {warning}")
        return tag
    except SegmenterError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _flag(text: str) -> dict[str, Any]:
    return {"action": "store_true", "help": text}


def _tier(default: str) -> dict[str, Any]:
    return {"default": default, "metavar": "NAME", "help": "default: %(default)s"}


_SHARED: dict[str, dict[str, Any]] = {
    "model": {
        "metavar": "NAME_OR_PATH",
        "help": "precise, en, multilingual, en-gmm or a file (default: by language)",
    },
    "language": {"type": _language, "metavar": "CODE", "help": "such as de or pt-BR; any; ipa (default: en)"},
    "keep-tiers": _flag("carry your own tiers into the output"),
    "channel": {"type": positive, "metavar": "N", "help": "use this channel, from 1 (default: mix them)"},
    "ipa": _flag("write IPA in place of ARPAbet"),
    "confidence-tier": _flag("add a tier with each syllable's confidence"),
    "doubts-tier": _flag(
        "write the tier doubts even where it is empty, so that all files have the same tiers"
    ),
    "speakers": {"type": positive, "metavar": "N", "help": "tell this many voices apart on one channel"},
    "turns": {
        "metavar": "TIER",
        "help": "a tier that says who speaks; with --speakers, a few turns are enough",
    },
    "format": {
        "choices": ("textgrid", "eaf"),
        "help": "of the files in the output folder (default: textgrid)",
    },
    "jobs": {"type": positive, "metavar": "N", "help": "cores to use (default: all)"},
    "scheduler": {"metavar": "ADDRESS", "help": "run on this Dask cluster, which shares your storage"},
    "overwrite": _flag("replace existing files, edited ones too"),
    "report": {"type": Path, "metavar": "FILE", "help": "the JSON report (OUT/.segmenter/report.json)"},
    "html": {"type": Path, "metavar": "FILE", "help": "also write a report for the browser"},
    "audio": {"type": Path, "metavar": "FOLDER", "help": "the recordings (default: beside the labels)"},
    "dictionary": {"type": Path, "metavar": "FILE", "help": "lines of a word and its phones"},
    "spelling": {
        "type": Path,
        "metavar": "FILE",
        "help": "lines of letters and their IPA, for your own orthography",
    },
    "transcript-tier": {
        "action": "append",
        "metavar": "NAME",
        "help": "a speaker's tier; may be repeated (default: every tier of speech)",
    },
    "syllable-tier": _tier("syllables"),
    "phone-tier": _tier("phones"),
    "word-tier": {"metavar": "NAME", "help": "default: words, if there is one"},
    "reference-tier": _tier("syllables"),
    "hypothesis-tier": _tier("syllables"),
    "reference-phone-tier": _tier("phones"),
    "hypothesis-phone-tier": _tier("phones"),
    "frequencies": {"metavar": "CODE_OR_FILE", "help": "a wordfreq language, or lines of a word and a count"},
    "alphabet": {"choices": ("arpabet", "ipa", "sampa", "lexique", "nettalk"), "help": "default: detected"},
    "vowels": {"type": str.split, "metavar": "'A E I'", "help": "the nuclei (default: detected)"},
    "seed": {"type": whole, "default": 0, "metavar": "N", "help": "default: 0"},
    "json": _flag("print JSON"),
    "csv": _flag("print CSV"),
}


def add_shared(parser: Any, *names: str) -> None:
    for name in names:
        parser.add_argument(f"--{name}", **_SHARED[name])


def add_output(parser: Parser, metavar: str, text: str, required: bool = True) -> None:
    parser.add_argument("-o", "--output", type=Path, metavar=metavar, required=required, help=text)
    add_shared(parser, "overwrite")


def add_audio_batch(parser: Parser) -> None:
    parser.add_argument("sources", nargs="+", type=Path, metavar="AUDIO_OR_FOLDER")
    add_output(
        parser, "OUT_FOLDER", "where the TextGrids go; for one recording, also NAME.TextGrid or NAME.eaf"
    )
    text = "use this channel, from 1, or give each its own tiers (default: mix them)"
    parser.add_argument("--channel", type=channel_or_each, metavar="N|each", help=text)
    add_shared(
        parser,
        "language",
        "model",
        "ipa",
        "speakers",
        "turns",
        "confidence-tier",
        "doubts-tier",
        "keep-tiers",
        "format",
    )
    add_shared(parser, "jobs", "scheduler", "report", "html")


def checked(record: type[Record], args: Arguments) -> Record:
    """What the library refuses together is wrong usage."""
    try:
        return record.among(vars(args))
    except SegmenterError as error:
        raise UsageError(str(error)) from None


def checked_options(args: Arguments) -> dict[str, Any]:
    """Those of the command's options that `Options` knows."""
    checked(Options, args)
    chosen = {field.name: getattr(args, field.name) for field in fields(Options) if field.name in args}
    # A worker may run in another folder.
    return {
        name: str(value.absolute()) if isinstance(value, Path) else value for name, value in chosen.items()
    }


def picked(args: Arguments, *names: str) -> dict[str, Any]:
    """Options as the keyword arguments of the same names."""
    return {name: getattr(args, name) for name in names}
