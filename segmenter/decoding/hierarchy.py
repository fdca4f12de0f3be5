"""The four levels, bottom up: phones; classes; the syllable and garbage; the loop over both."""

import math
from dataclasses import dataclass

import numpy as np

from phone_models.hmms import PhoneHmms
from phone_models.phoneset import SILENCE, STATES
from phone_models.topology import ADVANCE, SKIP, STAY
from segmenter.decoding.grammar import Grammar, Slot
from segmenter.hmm.levels import Level, in_parallel


@dataclass(frozen=True)
class Weights:
    """How much each source of knowledge counts against the sound. Bonuses are log probabilities."""

    grammar: float = 1.0
    moves: float = 0.5
    phone_bonus: float = 0.0
    syllable_bonus: float = 0.0
    garbage_bonus: float = -2.0  # for each piece of garbage other than silence


def phone_level(hmms: PhoneHmms, unit: int, weights: Weights) -> Level:
    """Left to right, with one skip."""
    moves = (weights.moves * np.log(np.maximum(hmms.moves[unit], 1e-9))).tolist()
    arcs = [(state, state, moves[state][STAY]) for state in range(STATES)]
    arcs += [(0, 1, moves[0][ADVANCE]), (1, 2, moves[1][ADVANCE]), (0, 2, moves[0][SKIP])]
    states = range(STATES * unit, STATES * (unit + 1))
    return Level("phone", states, {0: 0.0}, arcs, {2: moves[2][ADVANCE]}, hmms.phoneset.units[unit].phone)


def class_level(hmms: PhoneHmms, slot: Slot, weights: Weights, bonus: float) -> Level:
    """The class's phones in parallel."""
    phones = [phone_level(hmms, unit, weights) for unit in slot.units]
    shares = [weights.grammar * math.log(share) + bonus for share in slot.shares]
    return in_parallel("class", phones, shares, slot.name)


def syllable_level(hmms: PhoneHmms, grammar: Grammar, weights: Weights) -> Level:
    """The syllable automaton over classes."""
    classes = [class_level(hmms, s, weights, weights.phone_bonus) for s in grammar.syllable_slots]
    carry = {(i, j): weights.grammar * math.log(ratio) for (i, j), ratio in np.ndenumerate(grammar.carry)}
    return _chain("syllable", classes, grammar.syllable_steps, weights, weights.syllable_bonus, carry)


def garbage_level(hmms: PhoneHmms, slots: list[Slot], steps: np.ndarray, weights: Weights) -> Level:
    """The ergodic model over the classes, silence and unknown sound."""
    classes = [
        class_level(hmms, slot, weights, 0.0 if slot.units == [SILENCE] else weights.garbage_bonus)
        for slot in slots
    ]
    return _chain("garbage", classes, steps, weights, 0.0, {})


def top_level(hmms: PhoneHmms, grammar: Grammar, weights: Weights) -> Level:
    """A recording: syllables and garbage in any order."""
    children = [
        syllable_level(hmms, grammar, weights),
        garbage_level(hmms, grammar.garbage_slots, grammar.garbage_steps, weights),
    ]
    return _chain("recording", children, grammar.top_steps, weights, 0.0, {})


def _chain(
    name: str,
    children: list[Level],
    steps: np.ndarray,
    weights: Weights,
    bonus: float,
    carry: dict[tuple[int, int], float],
) -> Level:
    edge = len(children)
    if steps.shape != (edge + 1, edge + 1):
        raise ValueError(f"the {name} level's transitions do not fit its nodes")
    arcs = [(i, j, weights.grammar * math.log(p)) for (i, j), p in np.ndenumerate(steps) if p > 0]
    return Level(
        name,
        children,
        entry={j: weight + bonus for i, j, weight in arcs if i == edge != j},
        arcs=[(i, j, weight) for i, j, weight in arcs if edge not in (i, j)],
        exit={i: weight for i, j, weight in arcs if j == edge != i},
        carry=carry,
    )
