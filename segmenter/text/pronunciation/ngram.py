"""An interpolated, modified Kneser-Ney n-gram model over numbered tokens, as a back-off trie."""

from typing import NamedTuple

import numpy as np

from phone_models.kernels import kernel

EDGE = 0  # the token between sequences


class Trie(NamedTuple):
    """Node 0 is the empty context; a node's children are adjacent and sorted by token."""

    tokens: np.ndarray
    first_child: np.ndarray
    shorter: np.ndarray
    log_probability: np.ndarray
    log_backoff: np.ndarray


def build_trie(stream: np.ndarray, vocabulary: int, order: int) -> Trie:
    """`stream` holds the sequences with one `EDGE` before each, and one after the last."""
    stream = stream.astype(np.int64)
    parents, tokens, shorter = [np.array([-1])], [np.array([EDGE])], [np.array([0])]
    seen, opens = [np.array([0])], [np.array([False])]
    ends, nodes = np.arange(len(stream)), np.zeros(len(stream), np.int64)
    total = 1
    for length in range(1, order + 1):
        if length > 1:
            grows = (ends < len(stream) - 1) & ((stream[ends] != EDGE) | (length == 2))
            ends = ends[grows] + 1
        contexts = nodes[ends - 1] if length > 1 else nodes
        keys, inverse, counts = np.unique(
            contexts * vocabulary + stream[ends], return_inverse=True, return_counts=True
        )
        example = np.empty(len(keys), np.int64)
        example[inverse] = ends
        parents.append(keys // vocabulary)
        tokens.append(keys % vocabulary)
        shorter.append(nodes[example])
        seen.append(counts)
        opens.append((length == order) | ((stream[example - length + 1] == EDGE) & (length > 1)))
        nodes = nodes.copy()
        nodes[ends] = total + inverse
        total += len(keys)
    parent, suffix = np.concatenate(parents), np.concatenate(shorter)
    continuations = np.bincount(suffix[1:], minlength=total)
    count = np.where(np.concatenate(opens), np.concatenate(seen), continuations)
    probability, backoff = np.full(total, 1 / vocabulary), np.ones(total)
    start = 1
    for level in parents[1:]:
        rows = slice(start, start + len(level))
        start += len(level)
        discount = _discounts(count[rows])[np.minimum(count[rows], 3)]
        mass = np.bincount(level, count[rows], total)
        np.divide(np.bincount(level, discount, total), mass, out=backoff, where=mass > 0)
        discounted = (count[rows] - discount) / np.maximum(mass[level], 1)
        probability[rows] = discounted + backoff[level] * probability[suffix[rows]]
    return Trie(
        np.concatenate(tokens).astype(np.int32),
        np.searchsorted(parent, np.arange(total + 1)).astype(np.int32),
        suffix.astype(np.int32),
        np.log(probability).astype(np.float32),
        np.log(backoff).astype(np.float32),
    )


def _discounts(counts: np.ndarray) -> np.ndarray:
    n = np.bincount(np.minimum(counts, 5), minlength=5) + 1.0
    ratio = n[1] / (n[1] + 2 * n[2])
    times = np.arange(1, 4)
    return np.append(0, np.clip(times - (times + 1) * ratio * n[2:5] / n[1:4], 0.1, times - 0.05))


@kernel()
def advance(trie: Trie, node: int, token: int) -> tuple[float, int]:
    """The token's log probability after `node`, and the longest context that then applies."""
    score = 0.0
    while True:
        low, high = trie.first_child[node], trie.first_child[node + 1]
        child = low + np.searchsorted(trie.tokens[low:high], token)
        if child < high and trie.tokens[child] == token:
            score += trie.log_probability[child]
            while child and trie.first_child[child] == trie.first_child[child + 1]:
                child = trie.shorter[child]
            return score, child
        score += trie.log_backoff[node]
        if node == 0:
            return score + trie.log_probability[0], 0
        node = trie.shorter[node]
