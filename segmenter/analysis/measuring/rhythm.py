"""Rhythm metrics, on runs of adjacent vowels or of adjacent consonants."""

from itertools import groupby
from statistics import stdev

from segmenter.analysis.measuring.tempo import npvi, varco
from segmenter.records import Interval
from segmenter.text.phones.runs import clean_label, stretches


def rhythm(phones: list[Interval], manners: dict[str, str]) -> dict[str, float | None]:
    vocalic: list[float] = []
    consonantal: list[float] = []
    for run in stretches([phone for phone in phones if phone.duration > 0]):
        for is_vowel, same in groupby(run, lambda phone: manners.get(clean_label(phone.label)) == "vowel"):
            (vocalic if is_vowel else consonantal).append(sum(phone.duration for phone in same))
    return {
        "percent_v": 100 * sum(vocalic) / sum(vocalic + consonantal) if vocalic else None,
        "delta_c": stdev(consonantal) if vocalic and len(consonantal) > 1 else None,
        "varco_v": varco(vocalic),
        "npvi_v": npvi(vocalic),
    }
