"""Each speaker's syllables, phones and words, in our TextGrids and in other aligners'."""

from dataclasses import dataclass, field
from functools import cached_property

from segmenter.errors import SegmenterError
from segmenter.records import (
    PAUSES_AMONG_WORDS,
    Interval,
    Segmentation,
    Tier,
    group_within,
    is_speech,
    speech_in,
    tiers_of_kind,
)
from segmenter.text.languages.catalogue import Language
from segmenter.text.phones.alphabets import detect_alphabet, manners_of
from segmenter.text.phones.runs import clean_label, labels_of, stretches, syllables_at
from segmenter.text.syllabifiers.choosing import starts_by_tagger_or_rule
from segmenter.tier_names import SPEECH_KINDS, TierName, Voice


@dataclass
class Speaker:
    """`source` says what the syllables come from. Without a tier, `phones` or `words` is None."""

    name: str
    source: str
    syllables: list[Interval]
    phones: list[Interval] | None = None
    words: list[Interval] | None = None
    confidences: list[Interval] = field(default_factory=list)
    channel: int | None = None
    tones: list[Interval] = field(default_factory=list)
    uncounted: list[Interval] = field(default_factory=list)  # words that an aligner could not pronounce

    @cached_property
    def labels(self) -> set[str]:
        """Of its phones."""
        if self.phones is not None:
            return {clean_label(phone.label) for phone in self.phones}
        return {phone for syllable in self.syllables for phone in clean_label(syllable.label).split()}

    @cached_property
    def manners(self) -> dict[str, str]:
        return manners_of(self.labels)


def speakers_in(
    grid: Segmentation, syllable_tier: str, phone_tier: str, language: Language | None
) -> list[Speaker]:
    """Those who have syllables or phones."""
    syllables, phones, words, confidences, tones = (
        _by_owner(grid, name) for name in (syllable_tier, phone_tier, "words", "confidence", "tones")
    )
    speakers = []
    for owner in syllables | phones:
        timed = speech_in(phones[owner]) if owner in phones else None
        speaker = Speaker(
            owner.name,
            "syllables",
            speech_in(syllables[owner]) if owner in syllables else [],
            timed,
            speech_in(words[owner], PAUSES_AMONG_WORDS) if owner in words else None,
            speech_in(confidences[owner]) if owner in confidences else [],
            owner.channel,
            speech_in(tones[owner]) if owner in tones else [],
        )
        if owner in words and owner in phones:
            speaker.uncounted = _unknown_words(words[owner], phones[owner])
        if timed and not speaker.syllables:
            speaker.source, speaker.syllables = "phones", _syllables_from(speaker, language, grid.source)
        speakers.append(speaker)
    return speakers


def _unknown_words(words: Tier, phones: Tier) -> list[Interval]:
    """The Montreal Forced Aligner gives a word that it does not know the phone `spn`, as it does laughter."""
    noises = [phone for phone in phones.intervals if phone.label.strip().lower() == "spn"]
    said = [word for word in words.intervals if is_speech(word.label) or word.label.strip() == "<unk>"]
    return [phone for inside in group_within(noises, said) for phone in inside]


def _by_owner(grid: Segmentation, kind: str) -> dict[Voice, Tier]:
    """Two tiers of one name are refused. A user may also give one tier's whole name."""
    found = {voice: grid.tier(tier.name) for voice, tier in tiers_of_kind(grid, kind).items()}
    if not found and kind not in SPEECH_KINDS and grid.has_tier(kind):
        return {TierName.parse(kind).voice: grid.tier(kind)}
    return found


def _syllables_from(speaker: Speaker, language: Language | None, source: str) -> list[Interval]:
    if "vowel" not in speaker.manners.values() and len(speaker.manners) < len(speaker.labels):
        unknown = " ".join(sorted(speaker.labels - speaker.manners.keys())[:8])
        raise SegmenterError(f"{source}: cannot find syllables in phones of an unknown alphabet: {unknown}")
    alphabet = detect_alphabet(speaker.labels)
    runs = [
        run
        for run in stretches(speaker.phones or [], speaker.words or ())
        if any(speaker.manners.get(clean_label(p.label)) in ("vowel", "nasal", "liquid") for p in run)
    ]
    english = ("en" if speaker.words else "en-running") if alphabet == "arpabet" else None
    tagger = language.syllabifier if language and language.syllabifier else english
    return syllables_at(runs, starts_by_tagger_or_rule(labels_of(runs), tagger, alphabet))
