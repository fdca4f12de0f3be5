from itertools import product

import numpy as np
import pytest
from hmmlearn.hmm import CategoricalHMM

from segmenter.hmm.graph import flatten
from segmenter.hmm.levels import Level, in_series
from segmenter.hmm.viterbi import Decoder


def chain(children, start, steps, ends):
    arcs = [(i, j, np.log(p)) for (i, j), p in np.ndenumerate(steps) if p]
    return Level("chain", children, dict(enumerate(np.log(start))), arcs, ends)


@pytest.mark.parametrize("seed", range(10))
def test_equals_hmmlearn_in_blocks_of_any_size(seed):
    rng = np.random.default_rng(seed)
    peer = CategoricalHMM(6, n_features=4)
    peer.startprob_, peer.transmat_ = rng.dirichlet(np.ones(6)), rng.dirichlet(np.ones(6), 6)
    peer.emissionprob_ = rng.dirichlet(np.ones(4), 6)
    seen = rng.integers(4, size=400)
    score, path = peer.decode(seen[:, None])
    decoder = Decoder(flatten(chain(range(6), peer.startprob_, peer.transmat_, dict.fromkeys(range(6), 0))))
    blocks = np.split(np.log(peer.emissionprob_.T[seen]), np.sort(rng.integers(400, size=9)))
    found = np.concatenate([*(decoder.push(block).states for block in blocks), decoder.finish().states])

    def likelihood(states):
        return np.log(peer.transmat_[states[:-1], states[1:]] * peer.emissionprob_[states, seen][1:]).sum()

    assert decoder.score == pytest.approx(score, abs=1e-3)
    assert found[0] == path[0] and likelihood(found) == pytest.approx(likelihood(path), abs=1e-3)


@pytest.mark.parametrize("seed", range(10))
def test_nested_levels_equal_brute_force(seed):
    rng = np.random.default_rng(seed)
    start, steps, ends = rng.random((3, 2)), rng.random((3, 2, 2)), rng.random((3, 2))
    inner = [chain([2 * n, 2 * n + 1], start[n], steps[n], dict(enumerate(np.log(ends[n])))) for n in (0, 1)]
    top = chain(inner, start[2], steps[2], dict(enumerate(np.log(ends[2]))))
    scores = rng.normal(size=(5, 4)).astype(np.float32)

    def likelihood(path):
        places = [divmod(state, 2) for state in path]
        chance = start[2][places[0][0]] * start[places[0]] * ends[places[-1]] * ends[2][places[-1][0]]
        for (a, i), (b, j) in zip(places, places[1:], strict=False):
            chance *= max(ends[a, i] * steps[2, a, b] * start[b, j], steps[a, i, j] * (a == b))
        return np.log(chance) + scores[range(5), path].sum()

    best = max(product(range(4), repeat=5), key=likelihood)
    decoder = Decoder(flatten(top))
    assert tuple(decoder.decode(scores).states) == best
    assert decoder.score == pytest.approx(likelihood(best), abs=1e-4)


def test_says_when_the_sound_is_too_short_for_the_graph():
    graph = flatten(in_series("three", [0, 1, 2]))
    for frames, complete in ((2, False), (3, True)):
        decoder = Decoder(graph)
        decoder.decode(np.zeros((frames, 3)))
        assert decoder.complete is complete
