"""Saving matplotlib figures."""

import re
import warnings
from contextlib import suppress
from functools import cache
from pathlib import Path

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure

from segmenter.errors import SegmenterError
from segmenter.io.files import refuse_existing, replacing

_DOTS_PER_INCH = 300
_USUAL_FONT, _LAST_SURE_LETTER = "DejaVu Sans", 0x2FF  # it has all of Latin and IPA


def check_picture_path(path: Path, overwrite: bool) -> None:
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise SegmenterError(f"{path}: a picture's name must end in .png, .svg or .pdf")
    refuse_existing(path, overwrite)


def font_families(text: str) -> list[str]:
    """matplotlib's own, and behind it those installed fonts that have the letters which it lacks."""
    families, lacking = [_USUAL_FONT], {letter for letter in text if ord(letter) > _LAST_SURE_LETTER}
    lacking -= _letters_of(font_manager.findfont(_USUAL_FONT)) if lacking else set()
    if lacking:
        _notice_new_fonts()
    upright = [font for font in font_manager.fontManager.ttflist if font.style == "normal"]
    for font in sorted(upright, key=lambda font: ("Sans" not in font.name, font.name)) if lacking else ():
        if not font.name.startswith("Last Resort") and (found := lacking & _letters_of(font.fname)):
            families.append(font.name)
            if not (lacking := lacking - found):
                break
    return families


@cache
def _notice_new_fonts() -> None:
    """matplotlib lists the fonts once, and so misses the one that a user has just installed at our advice."""
    for path in set(font_manager.findSystemFonts()) - {
        font.fname for font in font_manager.fontManager.ttflist
    }:
        with suppress(OSError, RuntimeError, ValueError):
            font_manager.fontManager.addfont(path)


@cache
def _letters_of(path: str) -> set[str]:
    try:
        return set(map(chr, font_manager.get_font(path).get_charmap()))
    except (OSError, RuntimeError):
        return set()


def save_picture(figure: Figure, path: Path) -> list[str]:
    """Returns warnings."""
    # Journals refuse the Type 3 fonts that matplotlib embeds by default.
    with replacing(path) as file, matplotlib.rc_context({"pdf.fonttype": 42}):  # noqa: SIM117
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            figure.savefig(file, format=path.suffix[1:].lower(), dpi=_DOTS_PER_INCH)
    codes = (re.match(r"Glyph (\d+) .* missing", str(warning.message)) for warning in caught)
    if missing := "".join(dict.fromkeys(chr(int(code[1])) for code in codes if code)):
        return [
            f"no installed font has {missing[:20]}, so boxes stand there; install one, such as Noto Sans CJK"
        ]
    return []
