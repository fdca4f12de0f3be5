"""Putting tiers together as users get them: in order, for each channel, in the alphabet asked for."""

import os
from collections.abc import Callable
from dataclasses import replace

from segmenter.decoding.path_reading import with_garbage
from segmenter.io.audio.recording import Audio, Recording
from segmenter.options import Channel, Options
from segmenter.records import Interval, Segmentation, Tier, filled_tier
from segmenter.text.languages.catalogue import ACCENTS, find_language
from segmenter.text.phones.ipa_labels import ipa_writer
from segmenter.tier_names import Voice, tier_name

_PHONE_TIERS = ("syllables", "canonical", "phones")


def assemble(
    speech: dict[str, list[Interval]], duration: float, options: Options, speaker: str = ""
) -> list[Tier]:
    """`speech` has the tiers from the top down; garbage is copied up from `phones`."""
    is_rhotic = not options.language or find_language(options.language) not in ACCENTS
    tiers, in_ipa = [], ipa_writer(speech["phones"], is_rhotic) if options.ipa else None
    for name, intervals in speech.items():
        if name in ("syllables", "canonical"):
            intervals = with_garbage(intervals, speech["phones"])
        if in_ipa and name in _PHONE_TIERS:
            intervals = in_ipa(intervals)
        tiers.append(filled_tier(tier_name(name, Voice(speaker)), intervals, 0.0, duration))
    if options.confidence_tier:
        shown = [Interval(s.start, s.end, f"{s.confidence:.2f}") for s in speech["syllables"]]
        tiers.append(filled_tier(tier_name("confidence", Voice(speaker)), shown, 0.0, duration))
    return tiers


def by_channel(
    audio: Audio, sample_rate: float | None, channel: Channel, run: Callable[[Recording], Segmentation]
) -> Segmentation:
    source = str(audio) if isinstance(audio, str | os.PathLike) else ""
    if channel != "each":
        result = run(whole := Recording(audio, sample_rate, channel))
        return replace(result, source=source, warnings=(*whole.notes, *result.warnings))
    whole = Recording(audio, sample_rate)
    results = {number: run(recording) for number, recording in enumerate(whole.each_channel(), 1)}
    tiers: list[Tier] = [
        replace(tier, name=tier_name(tier.name, Voice(channel=number)))
        for number, result in results.items()
        for tier in result.tiers
    ]
    warnings = [f"channel {number}: {text}" for number, r in results.items() for text in r.warnings]
    guessed = tuple(dict.fromkeys(word for r in results.values() for word in r.guessed_words))
    return replace(
        results[1],
        tiers=tuple(tiers),
        source=source,
        warnings=(*whole.notes, *warnings),
        guessed_words=guessed,
    )
