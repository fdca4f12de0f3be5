"""Phone HMMs: three states left to right, of which the second may be skipped."""

from collections.abc import Iterable

import numpy as np

from phone_models.phoneset import STATES, UNKNOWN, PhoneSet, Role

STAY, ADVANCE, SKIP = range(3)
_PRIOR_COUNTS = np.array([[6.0, 4.0, 0.2], [6.0, 4.0, 0.0], [6.0, 4.0, 0.0]])
_FEWEST_FRAMES_TO_SPLIT = 1500


def fit_moves(alignments: Iterable[np.ndarray], unit_count: int) -> np.ndarray:
    """(units, states, 3): the probabilities of staying, advancing and skipping."""
    counts = np.zeros(unit_count * STATES * 3)
    for states in alignments:
        before, after = states[:-1].astype(int), states[1:]
        move = np.where(after == before, STAY, ADVANCE)
        move[(before % STATES == 0) & (after == before + 2)] = SKIP
        counts += np.bincount(before * 3 + move, minlength=len(counts))
    moves = counts.reshape(unit_count, STATES, 3) + _PRIOR_COUNTS
    return np.asarray(moves / moves.sum(axis=2, keepdims=True))


def tie_states(phoneset: PhoneSet, frames_by_unit: np.ndarray | None = None) -> np.ndarray:
    """The mixture of each state. Roles share one, but a well-attested coda gets its own."""
    keys = []
    for phone, role in phoneset.units:
        own = False
        if role == Role.CODA and frames_by_unit is not None:
            sides = [phoneset.unit_numbers[phone, side] for side in (role, Role.OPENING_ONSET)]
            own = frames_by_unit[sides].min() >= _FEWEST_FRAMES_TO_SPLIT
        keys.append((phone, own))
    return _number_states(keys)


def separate_states(phoneset: PhoneSet) -> np.ndarray:
    """The network's output for each state: every role has its own."""
    return _number_states(list(phoneset.units))


def _number_states(unit_keys: list) -> np.ndarray:
    numbers: dict[object, int] = {}
    # Noise has no beginning, middle and end.
    keys = [
        (key, 0 if unit == UNKNOWN else state)
        for unit, key in enumerate(unit_keys)
        for state in range(STATES)
    ]
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int32)
