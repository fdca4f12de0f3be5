"""Praat's backslash trigraphs for letters and diacritics, such as `\\sw` for ə."""

import re
from functools import cache
from pathlib import Path


@cache
def _table() -> dict[str, str]:
    lines = Path(__file__).with_name("trigraphs.txt").read_text(encoding="ascii").splitlines()
    return {f"\\{name}": chr(int(code, 16)) for name, code in map(str.split, lines)}


def from_trigraphs(text: str) -> str:
    return re.sub(r"\\..", lambda found: _table().get(found[0], found[0]), text) if "\\" in text else text
