"""From frames to times: offsets by the manners of the phones on either side of a boundary."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from phone_models.hmms import PhoneHmms
from phone_models.phoneset import Role
from segmenter.decoding.best_path import BestPath
from segmenter.decoding.model import Offsets
from segmenter.text.phones.alphabets import MANNERS, manners_of

PAUSE = "pause"
KINDS = [*MANNERS, PAUSE]
_SHORTEST_PHONE = 0.016  # seconds that are left of a phone, however its edges move


def pair_name(before: str, after: str) -> str:
    return f"{before}>{after}"


@lru_cache(maxsize=4)
def unit_kinds(hmms: PhoneHmms) -> np.ndarray:
    """The index in `KINDS` for each unit."""
    phoneset = hmms.phoneset
    known = manners_of(phoneset.phones) | dict.fromkeys(phoneset.vowels, "vowel")
    kinds = [PAUSE if role == Role.NON_SPEECH else known.get(phone, "stop") for phone, role in phoneset.units]
    return np.array([KINDS.index(kind) for kind in kinds])


def boundary_times(
    path: BestPath, hmms: PhoneHmms, offsets: Offsets, time_of: Callable[[Any], Any]
) -> np.ndarray:
    """When each phone starts, and when the last one ends. `time_of` turns frames into seconds."""
    times = time_of(path.starts)
    table = np.array([[offsets.get(pair_name(a, b), 0.0) for b in KINDS] for a in KINDS])
    kinds = unit_kinds(hmms)[path.units]
    shifts = np.zeros(len(times))
    shifts[1:-1] = table[kinds[:-1], kinds[1:]] + time_of(path.starts[1:-1] + path.nudges[1:]) - times[1:-1]
    # Shifts that eat into one phone from both sides share the room that it has.
    room = np.maximum(np.diff(times) - _SHORTEST_PHONE, 0)
    wanted = np.maximum(shifts[:-1], 0) - np.minimum(shifts[1:], 0)
    granted = np.minimum(1, room / np.maximum(wanted, 1e-9))
    shifts[1:-1] *= np.where(shifts[1:-1] > 0, granted[1:], granted[:-1])
    times[:-1] = np.round(times + shifts, 4)[:-1]
    return np.asarray(times)
