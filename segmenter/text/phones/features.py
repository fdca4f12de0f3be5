"""How far apart two sounds are, by their articulatory features."""

from functools import cache
from pathlib import Path

from segmenter.text.phones.alphabets import base_letters, manner


@cache
def _table() -> dict[str, str]:
    lines = Path(__file__).with_name("features.tsv").read_text(encoding="utf-8").splitlines()
    return dict(line.split("\t") for line in lines[1:])


def distance(ipa: str, other: str) -> float:
    """The features in which their first letters differ; another manner or shape counts for more."""
    ours, theirs = (_table()[base_letters(sound)[0]] for sound in (ipa, other))
    differing = sum(0.5 if "0" in (a, b) else 1.0 for a, b in zip(ours, theirs, strict=True) if a != b)
    return differing + (2 if manner(ipa) != manner(other) else 0) + 1.5 * abs(len(ipa) - len(other))
