"""Saving matplotlib figures."""

import warnings
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from segmenter.errors import SegmenterError
from segmenter.io.files import refuse_existing, replacing

_DOTS_PER_INCH = 300


def check_picture_path(path: Path, overwrite: bool) -> None:
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise SegmenterError(f"{path}: a picture's name must end in .png, .svg or .pdf")
    refuse_existing(path, overwrite)


def save_picture(figure: Figure, path: Path) -> None:
    # Journals refuse the Type 3 fonts that matplotlib embeds by default.
    with replacing(path) as file, matplotlib.rc_context({"pdf.fonttype": 42}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(file, format=path.suffix[1:].lower(), dpi=_DOTS_PER_INCH)
