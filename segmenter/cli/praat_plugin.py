"""Install the Praat plug-in, which adds buttons for selected Sounds."""

from pathlib import Path

from segmenter.cli.messages import say
from segmenter.cli.options import Arguments, Parser
from segmenter.display.praat_plugin import install_plugin


def add_arguments(parser: Parser) -> None:
    parser.add_argument(
        "--folder", type=Path, help="Praat's preferences folder (default: those of Praat 6 and 7)"
    )


def run(args: Arguments) -> int:
    folders = " and ".join(map(str, install_plugin(args.folder)))
    say(f"Installed in {folders}\nRestart Praat, select a Sound and click 'To TextGrid (segmenter)'.")
    return 0
