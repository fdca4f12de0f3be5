"""Counting how one segmentation differs from its reference."""

import unicodedata
from dataclasses import dataclass, field, replace

import numpy as np

from segmenter.analysis.scoring.dtw import Pairing, pair_syllables
from segmenter.analysis.scoring.matching import edges, matched, phone_error_times
from segmenter.analysis.scoring.measures import Estimate, estimates
from segmenter.records import SILENCE_LABELS, Interval, Segmentation, speech_in
from segmenter.speaker_tiers import as_one_voice
from segmenter.text.phones.alphabets import detect_alphabet, to_ipa, unstressed

HISTOGRAM_EDGES_MS = np.arange(-105, 106, 10)
_MOST_BLOCKS = 200
_REDUCED_TO_FULL = {"ə": "ʌ", "ɚ": "ɝ"}  # ARPAbet tells these apart by stress alone


@dataclass(frozen=True)
class Settings:
    reference_tier: str = "syllables"
    hypothesis_tier: str = "syllables"
    reference_phone_tier: str = "phones"
    hypothesis_phone_tier: str = "phones"
    silence: frozenset[str] = SILENCE_LABELS
    tolerances_ms: tuple[float, ...] = (20, 50)


@dataclass
class Comparison:
    totals: dict[str, float]
    measures: dict[str, Estimate]
    largest_error: float
    histogram: list[int] = field(default_factory=list)


def speaker_pairs(
    reference: Segmentation, hypothesis: Segmentation, settings: Settings
) -> list[tuple[Segmentation, Segmentation]]:
    """Speaker by speaker where both sides name the same, and else all speakers as one."""
    tiers = (settings.reference_tier, settings.hypothesis_tier)
    ours, theirs = (
        {"": side} if side.has_tier(tier) else side.by_speaker()
        for side, tier in zip((reference, hypothesis), tiers, strict=True)
    )
    if ours.keys() == theirs.keys():
        return [(ours[name], theirs[name]) for name in ours]
    return [(ours.get("") or as_one_voice(reference), theirs.get("") or as_one_voice(hypothesis))]


def syllable_pairings(reference: Segmentation, hypothesis: Segmentation, settings: Settings) -> list[Pairing]:
    return [
        pairing
        for ours, theirs in speaker_pairs(reference, hypothesis, settings)
        for pairing in pair_syllables(
            speech_in(ours.tier(settings.reference_tier), settings.silence),
            speech_in(theirs.tier(settings.hypothesis_tier), settings.silence),
            min(reference.start, hypothesis.start),
            max(reference.end, hypothesis.end),
        )
    ]


def compare(reference: Segmentation, hypothesis: Segmentation, settings: Settings) -> Comparison:
    events: dict[str, list[float]] = {}
    errors = np.zeros(0)
    for pair in speaker_pairs(reference, hypothesis, settings):
        own_events, own_errors = _events(*pair, settings)
        errors = np.append(errors, own_errors)
        for name, times in own_events.items():
            events.setdefault(name, []).extend(times)
    amounts = {"error": np.abs(errors), "error2": errors**2}
    span = max(reference.end - reference.start, 1e-9)
    blocks = int(np.clip(span, 1, _MOST_BLOCKS))
    counts = {}
    for name, times in events.items():
        block = np.clip((np.array(times) - reference.start) / span * blocks, 0, blocks - 1).astype(int)
        counts[name] = np.bincount(block, amounts.get(name), blocks).astype(float)
    largest = float(np.abs(errors).max(initial=0))
    return Comparison(
        {name: float(values.sum()) for name, values in counts.items()},
        estimates(counts, settings.tolerances_ms, largest),
        largest,
        np.histogram(np.clip(1000 * errors, -100, 100), HISTOGRAM_EDGES_MS)[0].tolist(),
    )


def _events(
    reference: Segmentation, hypothesis: Segmentation, settings: Settings
) -> tuple[dict[str, list[float]], np.ndarray]:
    """The times of each kind of event, and the boundaries' errors.

    A level is left out only if its tiers have the default names and the reference lacks it.
    """
    events: dict[str, list[float]] = {}
    default = Settings()
    phone_tiers = (settings.reference_phone_tier, settings.hypothesis_phone_tier)
    with_phones = phone_tiers != (default.reference_phone_tier, default.hypothesis_phone_tier) or (
        reference.has_tier(phone_tiers[0]) and hypothesis.has_tier(phone_tiers[1])
    )
    tiers = (settings.reference_tier, settings.hypothesis_tier)
    named = tiers != (default.reference_tier, default.hypothesis_tier)
    errors = np.zeros(0)
    if named or reference.has_tier(tiers[0]) or not with_phones:
        pairings = syllable_pairings(reference, hypothesis, settings)
        for kind in ("correct", "deletion", "insertion", "substitution"):
            events[kind] = [token.start for k, a, b in pairings if k == kind and (token := a or b)]
        events["tokens"] = [p.reference.start for p in pairings if p.reference]
        right = [(a, b) for kind, a, b in pairings if kind == "correct" and a and b]
        errors = np.array([e for a, b in right for e in (b.start - a.start, b.end - a.end)])
        events["error"] = events["error2"] = [a.start for a, _ in right for _ in range(2)]
        events |= _boundary_events("syllable", *_speech(reference, hypothesis, tiers, settings), settings)
    if with_phones:
        ours, theirs = _speech(reference, hypothesis, phone_tiers, settings)
        events |= _boundary_events("phone", ours, theirs, settings)
        events["phones"] = [phone.start for phone in ours]
        events["phone errors"] = phone_error_times(*_comparable(ours, theirs))
    return events, errors


def _speech(
    reference: Segmentation, hypothesis: Segmentation, tiers: tuple[str, str], settings: Settings
) -> tuple[list[Interval], list[Interval]]:
    return (
        speech_in(reference.tier(tiers[0]), settings.silence),
        speech_in(hypothesis.tier(tiers[1]), settings.silence),
    )


def _boundary_events(
    level: str, reference: list[Interval], hypothesis: list[Interval], settings: Settings
) -> dict[str, list[float]]:
    ours, theirs = edges(reference), edges(hypothesis)
    # A matched boundary counts in its partner's block, so that no resample exceeds 100 %.
    moved = {b: a for a, b in matched(ours, theirs, max(settings.tolerances_ms) / 1000)}
    events = {f"{level} reference": ours, f"{level} hypothesis": [moved.get(t, t) for t in theirs]}
    for ms in settings.tolerances_ms:
        events[f"{level} hits {ms}"] = [time for time, _ in matched(ours, theirs, ms / 1000)]
    return events


def _comparable(*sides: list[Interval]) -> list[list[Interval]]:
    """Labels without stress; in IPA if either side is ARPAbet."""
    labels = [{p.label: unicodedata.normalize("NFC", p.label.strip()) for p in side} for side in sides]
    alphabets = [detect_alphabet(clean.values()) for clean in labels]

    def plain(phone: str, alphabet: str) -> str:
        ipa = to_ipa(phone, alphabet) if "arpabet" in alphabets else None
        return _REDUCED_TO_FULL.get(ipa, ipa) if ipa else unstressed(phone)

    return [
        [replace(phone, label=plain(clean[phone.label], alphabet)) for phone in side]
        for side, clean, alphabet in zip(sides, labels, alphabets, strict=True)
    ]
