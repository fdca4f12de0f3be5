"""Install the Praat plug-in, which adds buttons for selected Sounds."""

from pathlib import Path

from segmenter.cli.messages import say
from segmenter.cli.options import Arguments, Parser
from segmenter.display.praat_plugin import install_plugin


def add_arguments(parser: Parser) -> None:
    parser.add_argument("--folder", type=Path, help="Praat's preferences folder (default: the usual one)")


def run(args: Arguments) -> int:
    folder = install_plugin(args.folder)
    say(f"Installed in {folder}\nRestart Praat, select a Sound and click 'To TextGrid (segmenter)'.")
    return 0
