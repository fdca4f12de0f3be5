"""How often each word of a lexicon occurs."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from segmenter.errors import SegmenterError
from segmenter.extras import require_extra
from segmenter.io.files import PathLike
from segmenter.io.lexicon import read_counts

Frequencies = Mapping[str, float] | PathLike

_CORPUS_WORDS = 30_000_000  # turns wordfreq's shares into counts like those of the papers' corpora


def token_counts(spellings: Sequence[str], frequencies: Frequencies | None) -> list[float]:
    """`frequencies` is a language code for wordfreq, a file of counts, or the counts themselves.

    Entries with one spelling share its count, and every entry counts at least once.
    """
    if frequencies is None:
        return [1.0] * len(spellings)
    keys = [spelling.casefold() for spelling in spellings]
    counts: Counter[str] = Counter()
    for word, count in _counts(frequencies).items():
        counts[word.casefold()] += count  # type: ignore[assignment]
    if not any(key in counts for key in keys):
        raise SegmenterError("no word of the lexicon is among the word frequencies")
    entries = Counter(keys)
    return [max(1.0, counts[key] / entries[key]) for key in keys]


def _counts(frequencies: Frequencies) -> Mapping[str, float]:
    if isinstance(frequencies, Mapping):
        return frequencies
    if not (isinstance(frequencies, str) and re.fullmatch("[a-z]{2,3}", frequencies)):
        return read_counts(frequencies)
    require_extra("frequencies", ["wordfreq"], "counting a language's words")
    import wordfreq

    if frequencies not in wordfreq.available_languages():
        raise SegmenterError(f"wordfreq has no language {frequencies!r}")
    return {word: share * _CORPUS_WORDS for word, share in wordfreq.get_frequency_dict(frequencies).items()}
