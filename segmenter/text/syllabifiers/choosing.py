"""The one choice between a tagger and the rule of sonority."""

from collections.abc import Sequence

from segmenter.text.phones.alphabets import to_ipa
from segmenter.text.phones.ipa_syllables import sonority_starts


def starts_by_tagger_or_rule(
    runs: Sequence[Sequence[str]], tagger_name: str | None, alphabet: str = "ipa"
) -> list[list[int]]:
    """Where each run's syllables after the first start: by a shipped tagger, if it reads all its phones."""
    by_tagger: dict[int, list[int]] = {}
    if tagger_name:
        from segmenter.text.syllabifiers.syllabifier import Syllabifier  # numba is slow to import
        from segmenter.text.syllabifiers.timed import tagged_starts

        by_tagger = tagged_starts(runs, Syllabifier.load(tagger_name), skip_unreadable=True)
    return [
        by_tagger[number] if number in by_tagger else sonority_starts([_in_ipa(p, alphabet) for p in run])
        for number, run in enumerate(runs)
    ]


def _in_ipa(phone: str, alphabet: str) -> str:
    return phone if alphabet == "ipa" else to_ipa(phone, alphabet) or "ʔ"
