"""Reading structure out of a labelled phone tier."""

import unicodedata
from collections.abc import Callable, Iterable, Sequence

from segmenter.io.trigraphs import from_trigraphs
from segmenter.records import Interval, Segmentation, group_within, is_speech, speech_in
from segmenter.text.phones.onsets import split_at

_LONGEST_GAP = 0.001  # seconds between phones that still count as adjacent


def clean_label(label: str) -> str:
    return unicodedata.normalize("NFC", from_trigraphs(label.strip()))


def stretches(phones: list[Interval], within: Sequence[Interval] = ()) -> list[list[Interval]]:
    """Runs of adjacent phones, also cut wherever an interval of `within` starts or ends."""
    cuts = set()
    for group in filter(None, group_within(phones, within)):
        cuts |= {group[0].start, group[-1].end}
    runs: list[list[Interval]] = []
    for phone in phones:
        if not runs or phone.start - runs[-1][-1].end > _LONGEST_GAP or phone.start in cuts:
            runs.append([])
        runs[-1].append(phone)
    return runs


def word_stretches(labels: Segmentation, phone_tier: str, word_tier: str = "words") -> list[list[Interval]]:
    words = labels.tier(word_tier).intervals if labels.has_tier(word_tier) else ()
    return stretches(speech_in(labels.tier(phone_tier)), words)


def regrouped(
    runs: list[list[Interval]], find_starts: Callable[[list[str]], Sequence[int]]
) -> list[tuple[Interval, ...]]:
    """Each run's phones in syllables."""
    return [
        syllable
        for run in runs
        for syllable in split_at(run, find_starts([clean_label(phone.label) for phone in run]))
    ]


def labels_of(runs: list[list[Interval]]) -> list[list[str]]:
    return [[clean_label(phone.label) for phone in run] for run in runs]


def syllables_at(runs: list[list[Interval]], starts: Iterable[Sequence[int]]) -> list[Interval]:
    """`starts` has, for each run, the phones that open its syllables after the first."""
    return [
        joined(phones) for run, of_run in zip(runs, starts, strict=True) for phones in split_at(run, of_run)
    ]


def joined(phones: Sequence[Interval], confidence: float | None = None) -> Interval:
    """The syllable made of these phones."""
    label = " ".join([phone.label.strip() for phone in phones])
    return Interval(phones[0].start, phones[-1].end, label, confidence)


def syllable_phones(
    labels: Segmentation, syllable_tier: str = "syllables", phone_tier: str = "phones"
) -> list[tuple[Interval, list[str]]]:
    """Each syllable with its phones: those under it, or with no phone tier, those in its label."""
    syllables = speech_in(labels.tier(syllable_tier))
    timed = (
        group_within(speech_in(labels.tier(phone_tier)), syllables) if labels.has_tier(phone_tier) else None
    )
    return with_phone_labels(syllables, timed)


def with_phone_labels(
    syllables: list[Interval], timed: list[list[Interval]] | None
) -> list[tuple[Interval, list[str]]]:
    if timed is None:
        return [(s, [p for p in clean_label(s.label).split() if is_speech(p)]) for s in syllables]
    return [(s, [clean_label(p.label) for p in g]) for s, g in zip(syllables, timed, strict=True)]
