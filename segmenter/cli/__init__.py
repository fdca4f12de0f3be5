"""The `segmenter` command. Its modules import heavy libraries only once they run."""

import argparse
import atexit
import gc
import glob
import importlib
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from segmenter import __version__
from segmenter.cli import align
from segmenter.cli.copies import keeping_copies
from segmenter.cli.messages import say
from segmenter.cli.options import UsageError
from segmenter.errors import SegmenterError
from segmenter.options import language_with

_EXAMPLES = {  # the commands, in the order of --help
    "app": "recordings/",
    "segment": "recordings/ -o out --language de",
    "align": "recordings/ -o out --language de",
    "score": "corrected/ out/ --html report.html",
    "measure": "recordings/ -o files.csv --phones phones.csv --acoustics",
    "plot": "take1.wav out/take1.TextGrid --start 2 --end 4 --pitch -o figure.pdf",
    "audit": "corrected/ --audio recordings/ --top 20",
    "syllabify": "aligner_output/ -o with_syllables/",
    "pronounce": "--language fr nuit oiseau",
    "classes": "train lexicon.tsv --classes 12 -o classes.model",
    "train": "recordings/ --fine-tune multilingual --language ipa -o mine.model",
    "calibrate": "corrected/ --audio recordings/ -o mine.model",
    "train-syllabifier": "lexicon.tsv --folds 10 -o mine.model",
    "describe": "--language de",
    "praat-plugin": "",
}
_THREAD_SETTINGS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_INTERRUPTED = 130


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="segmenter",
        description="Cut speech recordings into syllables and phones, as Praat TextGrids.",
        epilog="Exit status: 0 all done, 1 some input failed, 2 wrong usage.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"segmenter {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, example in _EXAMPLES.items():
        module = importlib.import_module(f"segmenter.cli.{name.replace('-', '_')}")
        summary = (module.__doc__ or "").partition("\n")[0]
        command = commands.add_parser(
            name,
            help=summary,
            description=module.__doc__,
            epilog=f"Example:\n  segmenter {name} {example}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        command.set_defaults(run=module.run, parser=command)
        module.add_arguments(command)
    return parser


def _expanded(source: str | Path) -> Sequence[str | Path]:
    """Windows' shells leave `*.wav` to the program. Brackets, common in names, stand for themselves."""
    if not set("*?") & set(str(source)) or os.path.lexists(source):
        return [source]
    matches = sorted(glob.glob(str(source).replace("[", "[[]")))
    return [type(source)(match) for match in matches] or [source]


def main(arguments: Sequence[str] | None = None) -> int:
    for name in _THREAD_SETTINGS:  # files are the unit of work; workers inherit this
        os.environ[name] = "1"
    os.environ["SEGMENTER_ANNOUNCES_COMPILING"] = "1"  # see phone_models.kernels, which is slow to import
    gc.set_threshold(200_000)  # loading numba makes many objects and no garbage
    atexit.register(gc.freeze)  # nor is there any point in collecting them at the end
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    args = build_parser().parse_args(align.prepared(arguments) if arguments[:1] == ["align"] else arguments)
    for name in ("sources", "noise"):
        if hasattr(args, name):
            setattr(args, name, [match for source in getattr(args, name) for match in _expanded(source)])
    if getattr(args, "spelling", None):
        args.language = language_with(
            args.spelling, args.language, getattr(args, "fine_tune", None) or getattr(args, "model", None)
        )
    try:
        with keeping_copies(args):
            status = int(args.run(args))
        sys.stdout.flush()
        return status
    except UsageError as error:
        args.parser.error(str(error))
    except SegmenterError as error:
        say(f"error: {error}")
    except KeyboardInterrupt:
        say("Interrupted. The same command goes on from here.")
        return _INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        say(f"error: {error}")
    except MemoryError:
        say("error: out of memory")
    return 1
