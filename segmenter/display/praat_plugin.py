"""Installing the Praat plug-in, whose scripts are in `praat/`."""

import sys
from pathlib import Path

from segmenter.io.files import write_bytes

_PREFERENCES = {"win32": "Praat", "darwin": "Library/Preferences/Praat Prefs"}


def install_plugin(preferences: Path | None) -> Path:
    folder = (preferences or Path.home() / _PREFERENCES.get(sys.platform, ".praat-dir")) / "plugin_segmenter"
    for script in (Path(__file__).parent / "praat").glob("*.praat"):
        write_bytes(folder / script.name, script.read_bytes())
    write_bytes(folder / "python.txt", sys.executable.encode())
    return folder
