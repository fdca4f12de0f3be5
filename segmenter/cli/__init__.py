"""The `segmenter` command. Its modules import heavy libraries only once they run."""

import argparse
import atexit
import gc
import importlib
import io
import os
import sys
from collections.abc import Sequence

from segmenter import __version__
from segmenter.cli.messages import say
from segmenter.cli.options import UsageError
from segmenter.errors import SegmenterError

_COMMANDS = (
    "segment", "align", "score", "measure", "plot", "audit", "syllabify", "pronounce", "classes",
    "train", "calibrate", "train-syllabifier", "describe", "praat-plugin",
)  # fmt: skip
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
    for name in _COMMANDS:
        module = importlib.import_module(f"segmenter.cli.{name.replace('-', '_')}")
        summary = (module.__doc__ or "").partition("\n")[0]
        command = commands.add_parser(name, help=summary, description=module.__doc__, allow_abbrev=False)
        command.set_defaults(run=module.run, parser=command)
        module.add_arguments(command)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    for name in _THREAD_SETTINGS:  # files are the unit of work; workers inherit this
        os.environ[name] = "1"
    gc.set_threshold(200_000)  # loading numba makes many objects and no garbage
    atexit.register(gc.freeze)  # nor is there any point in collecting them at the end
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    args = build_parser().parse_args(arguments)
    try:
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
