"""First guesses at which voice each piece of speech is. A piece is given by its direction, of unit length.

Spectral clustering is the steadier where all speak about as much, but it would rather halve the main voice
than find one that says little. Average linkage finds such a voice, but may take odd pieces for one.
"""

from collections.abc import Iterator

import numpy as np

_SHORT_PIECE = 0.65  # seconds; a shorter piece says too little about its voice to be clustered
_MOST_PIECES = 800  # that are clustered, so that the time stays in proportion to the recording
_NEIGHBOUR_SHARE = 0.25  # of the pieces that each is linked to, in spectral clustering
_SPECTRAL_ROUNDS = 8
_SPARE_CLUSTERS = 4  # for odd pieces, such as laughter, in average linkage


def unit_length(rows: np.ndarray) -> np.ndarray:
    return np.asarray(rows / (np.linalg.norm(rows, axis=1, keepdims=True) + 1e-9))


def first_guesses(
    directions: np.ndarray, lengths: np.ndarray, count: int, examples: dict[int, np.ndarray]
) -> Iterator[np.ndarray]:
    """Each is a voice for each piece. `examples` has the pieces that are known to be each voice's."""
    centred = unit_length(directions - np.average(directions, axis=0, weights=lengths + 1e-9))
    long = np.flatnonzero(lengths >= min(_SHORT_PIECE, np.median(lengths)))
    chosen = long[np.unique(np.linspace(0, len(long) - 1, _MOST_PIECES).astype(int))]
    candidates = [(centred, _spectral_centres(centred[chosen], count))]
    candidates += [(directions, centres) for centres in _linkage_centres(directions[chosen], count)]
    if len(examples) == count:
        candidates.append(
            (centred, np.array([lengths[marked] @ centred[marked] for marked in examples.values()]))
        )
    seen = set()
    for space, centres in candidates:
        found, ordered = list(unit_length(centres)), {}
        for voice, pieces in examples.items():  # each takes the cluster that is most like its examples
            ordered[voice] = found.pop(int(np.argmax(np.array(found) @ (lengths[pieces] @ space[pieces]))))
        ordered |= dict(zip(sorted(set(range(count)) - ordered.keys()), found, strict=True))
        guess = (space @ np.array([ordered[voice] for voice in range(count)]).T).argmax(axis=1)
        if guess.tobytes() not in seen:
            seen.add(guess.tobytes())
            yield guess


def _spectral_centres(chosen: np.ndarray, count: int) -> np.ndarray:
    if len(chosen) <= count:
        return np.resize(chosen, (count, chosen.shape[1]))
    likeness = chosen @ chosen.T
    nearest = max(3, round(2 * _NEIGHBOUR_SHARE * len(chosen) / count))
    links = (1 + likeness) ** 2 * np.where(likeness >= np.sort(likeness)[:, -nearest, None], 1, 0.02)
    links += links.T
    degrees = np.sqrt(links.sum(axis=1))
    places = unit_length(np.linalg.eigh(links / degrees / degrees[:, None])[1][:, -count:])
    centres = [places[0]]
    while len(centres) < count:  # each start as far as can be from those before
        centres.append(places[np.abs(places @ np.array(centres).T).max(axis=1).argmin()])
    members = np.eye(count)[(places @ np.array(centres).T).argmax(axis=1)]
    for _ in range(_SPECTRAL_ROUNDS):
        members = np.eye(count)[(places @ unit_length(members.T @ places).T).argmax(axis=1)]
    return np.asarray(members.T @ chosen)


def _linkage_centres(chosen: np.ndarray, count: int) -> Iterator[np.ndarray]:
    """The largest clusters, with the tree cut into ever more."""
    if len(chosen) <= count:
        return
    from scipy.cluster.hierarchy import fcluster, linkage  # slow to import

    tree = linkage(chosen, "average", "sqeuclidean")
    for clusters in range(count, count + _SPARE_CLUSTERS + 1):
        members = fcluster(tree, clusters, "maxclust") - 1
        if len(sizes := np.bincount(members)) >= count:
            yield np.array([chosen[members == cluster].sum(axis=0) for cluster in np.argsort(-sizes)[:count]])
