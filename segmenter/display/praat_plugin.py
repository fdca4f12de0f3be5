"""Installing the Praat plug-in, whose scripts are in `praat/`."""

import os
import sys
from pathlib import Path

from segmenter.io.files import write_bytes


def preferences_folders() -> list[Path]:
    """Praat 6's and Praat 7's."""
    home = Path.home()
    if sys.platform == "win32":
        return [home / "Praat", Path(os.environ.get("APPDATA") or home / "AppData" / "Roaming") / "Praat"]
    if sys.platform == "darwin":
        return [home / "Library/Preferences/Praat Prefs", home / "Library/Application Support/Praat"]
    return [home / ".praat-dir", Path(os.environ.get("XDG_CONFIG_HOME") or home / ".config") / "praat"]


def install_plugin(preferences: Path | None) -> list[Path]:
    folders = [
        place / "plugin_segmenter" for place in ([preferences] if preferences else preferences_folders())
    ]
    for folder in folders:
        for script in (Path(__file__).parent / "praat").glob("*.praat"):
            write_bytes(folder / script.name, script.read_bytes())
        write_bytes(folder / "python.txt", sys.executable.encode())
    return folders
