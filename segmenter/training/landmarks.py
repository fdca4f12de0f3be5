"""Moving aligned boundaries to where the spectrum changes, as a phonetician would place them.

An HMM's boundaries drift: a state gains by swallowing the transition beside it. So the frames from
the middle of one phone to the middle of the next are split where two constant spectra fit best.
"""

import numpy as np

from phone_models.frontend import cepstra, normalised_log_mel
from phone_models.hmms import PhoneHmms
from phone_models.phoneset import STATES
from segmenter.decoding.boundary_times import KINDS, unit_kinds
from segmenter.training.examples import phone_starts

_REACH = 8  # frames
_CEPSTRA = 13
# A stop's own burst is a sharper change than its edges, and would attract them.
_KEPT = {("stop", after) for after in ("vowel", "glide", "liquid", "nasal", "fricative")} | {
    (before, "stop") for before in ("liquid", "nasal", "fricative")
}


def snap_to_landmarks(states: np.ndarray, power: np.ndarray, hmms: PhoneHmms) -> np.ndarray:
    features = cepstra(normalised_log_mel(power))[:, :_CEPSTRA]
    totals = np.vstack([np.zeros(_CEPSTRA), features.cumsum(axis=0, dtype=np.float64)])
    old = [*phone_starts(states).tolist(), len(states)]
    kinds = [KINDS[kind] for kind in unit_kinds(hmms)[states[old[:-1]] // STATES]]
    new = list(old)
    for i in range(1, len(old) - 1):
        if (kinds[i - 1], kinds[i]) not in _KEPT:
            left = old[i] - min(_REACH, (old[i] - old[i - 1] + 1) // 2)
            right = old[i] + min(_REACH, (old[i + 1] - old[i] + 1) // 2)
            cuts = np.arange(left + 1, right)
            fit = ((totals[cuts] - totals[left]) ** 2).sum(axis=1) / (cuts - left)
            fit += ((totals[right] - totals[cuts]) ** 2).sum(axis=1) / (right - cuts)
            new[i] = int(cuts[fit.argmax()])
        new[i] = max(new[i], new[i - 1] + 1)
    # Each phone's states stretch with it, and it keeps its first and last.
    sources = np.interp(np.arange(len(states)) + 0.5, new, old).astype(int)
    sources[np.array(new[1:]) - 1] = np.array(old[1:]) - 1
    sources[new[:-1]] = old[:-1]
    return np.asarray(states[sources])
