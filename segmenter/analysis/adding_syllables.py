"""A syllable tier made from a phone tier by a text-side tagger."""

from dataclasses import replace

from segmenter.errors import SegmenterError
from segmenter.io.files import PathLike
from segmenter.io.labels import Labels, as_labels
from segmenter.records import GARBAGE, Interval, Segmentation, is_noise, speech_in
from segmenter.speaker_tiers import with_tiers_above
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

    Parameters
    ----------
    labels : path or Segmentation
        A TextGrid or an ELAN file with phones. With several speakers, each gets a tier.
    syllabifier : str, path or Syllabifier
        "en", "en-running", "de", "nl", "fr", or your own.
    phone_tier : str
        The tier of phones.
    word_tier : str, optional
        Syllables stay inside this tier's intervals. By default it is `words`, if there is one.
    syllable_tier : str
        The name of the new tier.
    ipa : bool
        Write English phones in IPA, and not in ARPAbet.

    Returns
    -------
    Segmentation

    Examples
    --------
    >>> segmenter.add_syllables("from_another_aligner.TextGrid").save("with_syllables.TextGrid")
    """
    tagger = as_syllabifier(syllabifier)

    def syllables_of(voice: Segmentation) -> dict[str, list[Interval]]:
        phones = voice.tier(phone_tier)
        if voice.has_tier(syllable_tier):
            raise SegmenterError(
                f"{voice.source}: already has a tier {syllable_tier!r}; name the new one with --syllable-tier"
            )
        runs = word_stretches(voice, phone_tier, voice.tier(word_tier).name if word_tier else "words")
        try:
            syllables = syllables_from(runs, tagger)
        except SegmenterError as error:
            raise SegmenterError(f"{voice.source}: {error}") from None
        if ipa:
            syllables = ipa_writer(speech_in(phones))(syllables)
        syllables += [replace(p, label=GARBAGE) for p in phones.intervals if is_noise(p.label.strip())]
        return {syllable_tier: sorted(syllables, key=lambda syllable: syllable.start)}

    return with_tiers_above(as_labels(labels), phone_tier, syllables_of)
