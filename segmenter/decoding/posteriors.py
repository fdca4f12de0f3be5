"""Frame posteriors, summed by phone and by role, and what they say about a decoded path."""

from functools import lru_cache

import numpy as np

from phone_models.hmms import PhoneHmms
from phone_models.kernels import kernel
from phone_models.phoneset import STATES, Role

_NEGLIGIBLE = 8.0  # log posterior below the best
_NUDGE_REACH = 3  # frames on either side of a boundary


class StateGroups:
    """Sums posteriors by phone and by role."""

    def __init__(self, hmms: PhoneHmms) -> None:
        units = hmms.phoneset.units
        names = ["", *hmms.phoneset.phones]
        speech = [unit.phone if unit.role != Role.NON_SPEECH else "" for unit in units]
        self.phone = np.repeat([names.index(phone) for phone in speech], STATES)
        self.role = len(names) + np.repeat([unit.role for unit in units], STATES)
        self.count = len(names) + len(Role) + 1  # the last group only fills rows
        members: list[set[int]] = [set() for _ in hmms.log_prior]
        for state, column in enumerate(hmms.columns):
            members[column] |= {self.phone[state], self.role[state]}
        width = max(map(len, members))
        self.of_column = np.array(
            [[*of_unit, *[self.count - 1] * (width - len(of_unit))] for of_unit in members]
        )
        self.prior = (hmms.scorer.prior_weight * hmms.log_prior).astype(np.float32)


state_groups = lru_cache(maxsize=4)(StateGroups)


def summarise(
    scores: np.ndarray, prior: np.ndarray, groups: np.ndarray, count: int
) -> tuple[np.ndarray, np.ndarray]:
    """Each frame's best score, and its posteriors of `count` groups."""
    bests, shares = np.empty(len(scores), np.float32), np.full((len(scores), count), 1e-9, np.float32)
    weighted, likely = np.empty(len(prior), np.float32), np.empty(len(prior) + 1, np.int64)
    _summarise(scores, prior, groups, bests, shares, weighted, likely)
    return bests, shares


@kernel(nogil=True, fastmath=True)
def _summarise(
    scores: np.ndarray,
    prior: np.ndarray,
    groups: np.ndarray,
    bests: np.ndarray,
    shares: np.ndarray,
    weighted: np.ndarray,
    likely: np.ndarray,
) -> None:
    for frame in range(len(scores)):
        best, likeliest = np.float32(-1e30), np.float32(-1e30)
        for column in range(len(prior)):
            chosen_score = scores[frame, column]
            weighted[column] = both = chosen_score + prior[column]
            best, likeliest = (
                chosen_score if chosen_score > best else best,
                both if both > likeliest else likeliest,
            )
        bests[frame] = best
        floor, found, total = likeliest - np.float32(_NEGLIGIBLE), 0, np.float32(0)
        for column in range(len(prior)):  # no branch: it could not be predicted
            likely[found] = column
            found += weighted[column] > floor
        for index in range(found):
            weighted[likely[index]] = np.exp(weighted[likely[index]] - likeliest)
            total += weighted[likely[index]]
        for index in range(found):
            for group in range(groups.shape[1]):
                shares[frame, groups[likely[index], group]] += weighted[likely[index]] / total


def boundary_nudges(shares: np.ndarray, starts: np.ndarray, end: int, phones: np.ndarray) -> np.ndarray:
    """Frames from each decoded boundary to its mean position under the posteriors of the two phones."""
    nudges = np.zeros(len(starts))
    _fill_nudges(shares, starts, end, phones, nudges)
    return nudges


@kernel(nogil=True)
def _fill_nudges(
    shares: np.ndarray, starts: np.ndarray, end: int, phones: np.ndarray, nudges: np.ndarray
) -> None:
    for index in range(1, len(starts)):
        at, following = starts[index], starts[index + 1] if index + 1 < len(starts) else end
        if phones[index - 1] != phones[index]:
            first = at - min((at - starts[index - 1] + 1) // 2, _NUDGE_REACH)
            for frame in range(first, at + min((following - at + 1) // 2, _NUDGE_REACH)):
                before, after = (
                    np.sqrt(shares[frame, phones[index - 1]]),
                    np.sqrt(shares[frame, phones[index]]),
                )
                nudges[index] += before / (before + after) - (frame < at)
