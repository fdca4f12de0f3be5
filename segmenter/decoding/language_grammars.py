"""A language's own syllable grammar: the general one, narrowed and moved towards its counts."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from phone_models.phoneset import PhoneSet, Role
from segmenter.decoding.grammar import Grammar

_GENERAL_WEIGHT = 12.0  # how many steps from each slot the general grammar is worth
_CARRY_WEIGHT = 60.0
_RAREST_SHARE, _FEWEST_TOKENS = 0.0004, 3  # a phone seen less is a stray from a loan word
_ENOUGH_TO_NARROW = 1500  # phones


class LanguageCounts(NamedTuple):
    """By the general grammar's slots, each of which is one unit."""

    steps: np.ndarray  # within syllables, shaped like `Grammar.syllable_steps`
    pairs: np.ndarray  # from a syllable's last slot to the next one's first
    minutes: float


def narrowed(general: Grammar, counts: LanguageCounts, phoneset: PhoneSet) -> Grammar:
    phones = np.array([phoneset.units[slot.units[0]].phone for slot in general.syllable_slots])
    by_slot = counts.steps[:-1].sum(axis=1)
    by_phone = np.array([by_slot[phones == phone].sum() for phone in phones])
    fewest = max(_FEWEST_TOKENS, _RAREST_SHARE * by_slot.sum()) if by_slot.sum() >= _ENOUGH_TO_NARROW else 0
    kept = np.flatnonzero(by_phone >= fewest)
    with_edge, inner = np.ix_([*kept, -1], [*kept, -1]), np.ix_(kept, kept)
    allowed = _normalised(general.syllable_steps[with_edge])
    steps = _normalised(counts.steps[with_edge] * (allowed > 0) + _GENERAL_WEIGHT * allowed)
    usual = steps[-1, :-1] + 1e-9
    carry = (
        _normalised(counts.pairs[inner] + _CARRY_WEIGHT * _normalised(usual * general.carry[inner])) / usual
    )
    slots = [general.syllable_slots[slot] for slot in kept]
    return replace(general, syllable_slots=slots, syllable_steps=steps, carry=carry)


def without_final_r(grammar: Grammar, phoneset: PhoneSet) -> Grammar:
    """For accents that say R only before a vowel."""
    barred = {
        n for n, unit in enumerate(phoneset.units) if unit.phone in ("R", "ɹ", "r") and unit.role == Role.CODA
    }
    kept = [n for n, slot in enumerate(grammar.syllable_slots) if not barred.issuperset(slot.units)]
    return replace(
        grammar,
        syllable_slots=[grammar.syllable_slots[n] for n in kept],
        syllable_steps=_normalised(grammar.syllable_steps[np.ix_([*kept, -1], [*kept, -1])]),
        carry=grammar.carry[np.ix_(kept, kept)],
    )


def _normalised(counts: np.ndarray) -> np.ndarray:
    return np.asarray(counts / counts.sum(axis=-1, keepdims=True))
