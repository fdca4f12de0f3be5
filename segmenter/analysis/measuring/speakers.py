"""Each speaker's syllables, phones and words, in our TextGrids and in other aligners'."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from segmenter.errors import SegmenterError
from segmenter.records import Interval, Segmentation, Tier, speech_in
from segmenter.text.languages.catalogue import Language
from segmenter.text.phones.alphabets import detect_alphabet, manners_of
from segmenter.text.phones.runs import clean_label, labels_of, stretches, syllables_at
from segmenter.text.syllabifiers.choosing import starts_by_tagger_or_rule

# As FAVE, P2FA, WebMAUS and others call them.
_OTHER_NAMES = {
    "syllables": ("syllable", "MAS"),
    "phones": ("phone", "phonemes", "phoneme", "segments", "MAU"),
    "words": ("word", "ORT-MAU", "ORT"),
}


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
    owner: str = ""  # its name in the tiers, which a channel has not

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
        name, channel = owner
        timed = speech_in(phones[owner]) if owner in phones else None
        speaker = Speaker(
            name or (f"channel {channel}" if channel else ""),
            "syllables",
            speech_in(syllables[owner]) if owner in syllables else [],
            timed,
            speech_in(words[owner], frozenset({"sp", "sil", "SIL", "SP", "pau"})) if owner in words else None,
            speech_in(confidences[owner]) if owner in confidences else [],
            channel,
            speech_in(tones[owner]) if owner in tones else [],
            name,
        )
        if timed and not speaker.syllables:
            speaker.source, speaker.syllables = "phones", _syllables_from(speaker, language, grid.source)
        speakers.append(speaker)
    return speakers


def _by_owner(grid: Segmentation, kind: str) -> dict[tuple[str, int | None], Tier]:
    """Tiers named `KIND`, `NAME - KIND` or `KIND-2`, by the name and the channel."""
    found: dict[tuple[str, int | None], Tier] = {}
    for name in (kind, *_OTHER_NAMES.get(kind, ())):
        pattern = re.compile(rf"(?:(.*) - )?{re.escape(name)}(?:-(\d{{1,2}}))?", re.IGNORECASE)
        for tier in grid.tiers:
            if not tier.is_point_tier and (match := pattern.fullmatch(tier.name.strip())):
                found.setdefault((match[1] or "", int(match[2]) if match[2] else None), grid.tier(tier.name))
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
