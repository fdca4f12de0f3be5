"""Learned weights for grapheme-phoneme pairs, the step that Müller et al. (2000) propose.

A log-linear model over a word's lattice. An edge is made of units: its pairs, its three parts, the
boundary before it and the syllable as a whole. Each unit is weighed with the letters around it.
Model files hold weights by the hashes made here, so a change needs a new format version.
"""

import zlib
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from phone_models.kernels import kernel
from segmenter.text.pronunciation.spelling_grammar import PARTS, Edge
from segmenter.text.syllabifiers.base import mix, phone_at

WEIGHT_STEP = 1 / 32
_SIZE = 1 << 23
_FEATURES = 40
_WIDE, _NARROW, _WIDEST = 4, 1, 6  # letters of context on either side
_VOWEL_LETTERS = np.array([ord(letter) for letter in "aeiouyäöü"])
_EPOCHS, _RATE, _DROPOUT, _MARGIN = 10, 0.07, 0.3, 3.0


class Lattice(NamedTuple):
    letters: np.ndarray
    units: np.ndarray  # rows of (start, end, key, reach)
    members: np.ndarray  # the units of every edge, end to end
    edges: np.ndarray  # rows of (start, end, first member, end of members)
    prior: np.ndarray  # each edge's score before any weight


_Unit = tuple[int, int, object, int]


@lru_cache(maxsize=200_000)
def _key(what: object) -> int:
    return zlib.crc32(repr(what).encode())


def _lattice(word: str, edges: Sequence[tuple[int, int, list[_Unit]]], prior: Sequence[float]) -> Lattice:
    numbers: dict[_Unit, int] = {}
    members: list[int] = []
    rows = []
    for start, end, units in edges:
        rows.append((start, end, len(members), len(members) + len(units)))
        members += [numbers.setdefault(unit, len(numbers)) for unit in units]
    table = np.array([(start, end, _key(what), reach) for start, end, what, reach in numbers], np.int64)
    letters = np.array([ord(letter) for letter in word], np.int64)
    return Lattice(letters, table, np.array(members, np.int32), np.array(rows, np.int32), np.array(prior))


def reading_lattice(word: str, edges: Sequence[Edge], prior: Sequence[float]) -> Lattice:
    def units(edge: Edge) -> list[_Unit]:
        onset, nucleus, coda = edge
        found: list[_Unit] = [
            (onset.start, onset.start, ("boundary", onset.phones == ("?",)), _WIDEST),
            (onset.start, coda.end, edge.phones, _NARROW),
            (nucleus.start, nucleus.end, (nucleus.phones, min(len(coda.phones), 2)), _NARROW + 1),
            (nucleus.start, coda.end, (nucleus.phones, coda.phones), _NARROW + 1),
            (onset.start, nucleus.end, (onset.phones, nucleus.phones, ""), _NARROW + 1),
            (nucleus.start, nucleus.end, nucleus.phones, _WIDEST),
        ]
        for name, part in ((PARTS[0], onset), (PARTS[2], coda)):
            found.append((part.start, part.end, (name, part.phones), _NARROW + 1))
            found += [(pair.start, pair.end, (pair.phones, name), _WIDE) for pair in part.pairs]
        return found

    return _lattice(word, [(edge.onset.start, edge.coda.end, units(edge)) for edge in edges], prior)


def stress_lattice(word: str, path: Sequence[Edge], prior: Sequence[float]) -> Lattice:
    """One edge across the whole word for each syllable that may bear the stress."""

    def units(index: int, edge: Edge) -> list[_Unit]:
        start, end, after = edge.nucleus.start, edge.nucleus.end, len(path) - index
        return [
            (start, end, ("stress", edge.nucleus.phones), _WIDEST),
            (edge.onset.start, edge.coda.end, "stress", _WIDE),
            (0, 0, ("stress", index), _WIDEST),
            (len(word), len(word), ("stress", -after), _WIDEST),
            (start, end, ("stress", index, after), _NARROW),
        ]

    return _lattice(word, [(0, len(word), units(*item)) for item in enumerate(path)], prior)


def fit_weights(examples: Sequence[tuple[Lattice, list[int]]], seed: int) -> np.ndarray:
    """From lattices with their right paths, by averaged AdaGrad."""
    rng = np.random.default_rng(seed)
    weights = np.zeros(min(_SIZE, 2048 * len(examples)), np.float32)
    squares, average = np.full_like(weights, 0.1), np.zeros_like(weights)
    for epoch in range(_EPOCHS):
        for index in rng.permutation(len(examples)):
            lattice, path = examples[index]
            _descend(lattice, np.array(path), rng.random(_FEATURES) >= _DROPOUT, weights, squares)
        if epoch >= _EPOCHS // 2:
            average += weights
    return np.rint(average / (_EPOCHS - _EPOCHS // 2) / WEIGHT_STEP).clip(-127, 127).astype(np.int8)


def edge_scores(lattice: Lattice, weights: np.ndarray) -> np.ndarray:
    places = _places(lattice, len(weights))
    by_unit = np.where(places < 0, 0, weights[places]).sum(axis=1) * WEIGHT_STEP
    return np.asarray(lattice.prior + np.add.reduceat(by_unit[lattice.members], lattice.edges[:, 2]))


@kernel()
def _places(lattice: Lattice, size: int) -> np.ndarray:
    """For each unit, where its features' weights are; -1 fills the row."""
    letters = lattice.letters
    is_vowel = np.array([(letter == _VOWEL_LETTERS).any() for letter in letters])
    shapes, groups = is_vowel + 1, np.zeros(len(letters) + 1, np.int64)
    for at in range(len(letters)):
        groups[at + 1] = groups[at] + (is_vowel[at] and not (at and is_vowel[at - 1]))
    places = np.full((len(lattice.units), _FEATURES), -1, np.int64)
    keys = np.empty(_FEATURES, np.int64)
    for unit in range(len(places)):
        start, end, hashed, reach = lattice.units[unit]
        for at in range(start, end):
            hashed = mix(hashed, letters[at])
        before, after = min(groups[start], 3), min(groups[-1] - groups[end], 3)
        shape, ending = mix(hashed, 1), mix(hashed, after + 10)
        for step in range(3):
            shape = mix(shape, phone_at(shapes, end + step))
            ending = mix(ending, phone_at(letters, len(letters) - 1 - step))
        keys[0], keys[1], keys[2], keys[3] = (
            mix(hashed, 20 + 4 * before + after),
            shape,
            mix(shape, after),
            ending,
        )
        count, leftwards = 4 if reach > _NARROW else 1, mix(hashed, 2)
        for left in range(reach + 1):
            key = mix(leftwards, 3)
            for right in range(min(reach, reach + 1 - left) + 1):
                keys[count] = key
                count += 1
                key = mix(key, phone_at(letters, end + right))
            leftwards = mix(leftwards, phone_at(letters, start - left - 1))
        for column in range(count):
            places[unit, column] = (((keys[column] >> 20) & 0x7FFFFFFF) * size) >> 31
    return places


@kernel()
def _descend(
    lattice: Lattice, path: np.ndarray, kept: np.ndarray, weights: np.ndarray, squares: np.ndarray
) -> None:
    places, edges, members = _places(lattice, len(weights)), lattice.edges, lattice.members
    by_unit, columns = np.zeros(len(places)), np.flatnonzero(kept)
    for unit in range(len(places)):
        for column in columns:
            if places[unit, column] >= 0:
                by_unit[unit] += weights[places[unit, column]] / (1 - _DROPOUT)
    scores, wanted = lattice.prior + _MARGIN, np.zeros(len(edges))
    wanted[path] = 1
    forward = np.full(len(lattice.letters) + 1, -np.inf)
    backward = forward.copy()
    forward[0] = backward[-1] = 0
    for e in range(len(edges)):
        for member in members[edges[e, 2] : edges[e, 3]]:
            scores[e] += by_unit[member]
        scores[e] -= _MARGIN * wanted[e]
        forward[edges[e, 1]] = np.logaddexp(forward[edges[e, 1]], forward[edges[e, 0]] + scores[e])
    errors = np.zeros(len(places))
    for e in range(len(edges) - 1, -1, -1):
        onward = scores[e] + backward[edges[e, 1]]
        backward[edges[e, 0]] = np.logaddexp(backward[edges[e, 0]], onward)
        error = wanted[e] - np.exp(forward[edges[e, 0]] + onward - forward[-1])
        for member in members[edges[e, 2] : edges[e, 3]]:
            errors[member] += error
    for wrong in np.flatnonzero(np.abs(errors) > 0.01):
        for place in places[wrong][columns]:
            if place >= 0:
                squares[place] += errors[wrong] ** 2
                weights[place] += _RATE * errors[wrong] / np.sqrt(squares[place])
