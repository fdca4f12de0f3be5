"""A network for another phone set, made from a trained one."""

from collections.abc import Mapping, Sequence
from typing import cast

import numpy as np

from phone_models.hmms import PhoneHmms
from phone_models.network import NetworkScorer, pack_weights, unpack_weights
from phone_models.phoneset import STATES, UNKNOWN, PhoneSet, Role
from phone_models.topology import separate_states

_OTHER_KIND = {  # a syllabic consonant starts as a coda, a glide as a nucleus
    Role.OPENING_NUCLEUS: Role.OPENING_ONSET,
    Role.NUCLEUS: Role.CODA,
    Role.OPENING_ONSET: Role.OPENING_NUCLEUS,
    Role.ONSET: Role.NUCLEUS,
    Role.CODA: Role.NUCLEUS,
}


def transferred(source: PhoneHmms, phoneset: PhoneSet, seeds: Mapping[str, Sequence[str]]) -> PhoneHmms:
    """Each new phone's outputs start as the mean of its `seeds`. The seed `A>B` starts as A and ends as B."""
    numbers = source.phoneset.unit_numbers

    def states_of(seed: str, role: Role) -> list[int]:
        first, _, last = seed.partition(">")
        opening, closing = (
            STATES * (numbers.get((phone, role)) or numbers[phone, _OTHER_KIND[role]])
            for phone in (first, last or first)
        )
        return [opening, closing + 1, closing + 2]

    mixing = np.zeros((STATES * len(phoneset.units), len(source.columns)), np.float32)  # new by old states
    for number, (phone, role) in enumerate(phoneset.units):
        own = np.arange(STATES * number, STATES * (number + 1))
        for old in [own.tolist()] if number <= UNKNOWN else [states_of(seed, role) for seed in seeds[phone]]:
            mixing[own, old] += 1
    mixing /= mixing.sum(axis=1, keepdims=True)
    columns = separate_states(phoneset)
    by_column = mixing[np.unique(columns, return_index=True)[1]]
    weights = unpack_weights(source.scorer.arrays)
    for name in ("output", "output.bias"):
        weights[name] = by_column @ weights[name][source.columns]
    log_prior = by_column @ source.log_prior[source.columns]
    moves = (mixing @ source.moves.reshape(-1, 3)).reshape(-1, STATES, 3)
    scorer = cast(NetworkScorer, source.scorer).with_arrays(pack_weights(weights, log_prior))
    return PhoneHmms(phoneset, scorer, columns, moves, log_prior)
