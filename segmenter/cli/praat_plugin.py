"""Install the Praat plug-in, which adds buttons for selected Sounds."""

import sys
from pathlib import Path

from segmenter.cli.messages import say
from segmenter.cli.options import Arguments, Parser
from segmenter.io.files import write_bytes

_PREFERENCES = {"win32": "Praat", "darwin": "Library/Preferences/Praat Prefs"}


def add_arguments(parser: Parser) -> None:
    parser.add_argument("--folder", type=Path, help="Praat's preferences folder (default: the usual one)")


def run(args: Arguments) -> int:
    preferences = args.folder or Path.home() / _PREFERENCES.get(sys.platform, ".praat-dir")
    folder = preferences / "plugin_segmenter"
    for script in (Path(__file__).parents[1] / "praat").glob("*.praat"):
        write_bytes(folder / script.name, script.read_bytes())
    write_bytes(folder / "python.txt", sys.executable.encode())
    say(f"Installed in {folder}\nRestart Praat, select a Sound and click 'To TextGrid (segmenter)'.")
    return 0
