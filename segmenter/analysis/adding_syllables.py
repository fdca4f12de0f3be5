"""A syllable tier made from a phone tier by a text-side tagger."""

from dataclasses import replace

from segmenter.errors import SegmenterError
from segmenter.io.files import PathLike
from segmenter.io.labels import Labels, as_labels
from segmenter.records import GARBAGE, Segmentation, filled_tier, is_noise, speech_in, with_tier_above
from segmenter.text.phones.ipa_labels import ipa_writer
from segmenter.text.phones.runs import word_stretches
from segmenter.text.syllabifiers.syllabifier import Syllabifier, as_syllabifier
from segmenter.text.syllabifiers.timed import syllables_from


def add_syllables(
    labels: Labels,
    *,
    syllabifier: Syllabifier | PathLike = "en",
    phone_tier: str = "phones",
    word_tier: str | None = None,
    syllable_tier: str = "syllables",
    ipa: bool = False,
) -> Segmentation:
    """A copy with a syllable tier above the phone tier. No other tier changes.

    Syllables stay inside the intervals of `word_tier`, which is `words` if there is one.
    """
    grid = as_labels(labels)
    phones, tagger = grid.tier(phone_tier), as_syllabifier(syllabifier)
    if grid.has_tier(syllable_tier):
        raise SegmenterError(
            f"{grid.source}: already has a tier {syllable_tier!r}; name the new one with --syllable-tier"
        )
    runs = word_stretches(grid, phone_tier, grid.tier(word_tier).name if word_tier else "words")
    try:
        syllables = syllables_from(runs, tagger)
    except SegmenterError as error:
        raise SegmenterError(f"{grid.source}: {error}") from None
    if ipa:
        syllables = ipa_writer(speech_in(phones))(syllables)
    syllables += [replace(p, label=GARBAGE) for p in phones.intervals if is_noise(p.label.strip())]
    syllables.sort(key=lambda syllable: syllable.start)
    return with_tier_above(grid, filled_tier(syllable_tier, syllables, phones.start, phones.end), phones)
