"""The corridor's decoder against every path, tried one by one, and against the decoder with no beam."""

from functools import cache

import numpy as np
import pytest

from segmenter.hmm import corridor
from segmenter.hmm.corridor import Corridor, decode_in_corridor
from segmenter.hmm.graph import flatten
from segmenter.hmm.levels import Level
from segmenter.hmm.viterbi import Decoder, NoPathError


def random_case(seed, junctions=True, states=7, frames=9):
    rng = np.random.default_rng(seed)
    is_junction = (rng.random(states) < 0.35) & junctions
    arcs = [
        (i, j, -rng.random() * 3)
        for i in range(states)
        for j in range(max(0, i - 1), min(states, i + 4))
        if (i < j or not (is_junction[i] and is_junction[j])) and rng.random() < 0.8
    ]
    level = Level("all", range(states), {0: 0.0, 1: -1.0}, arcs, {states - 1: 0.0, states - 2: -0.5})
    first = np.sort(rng.integers(-4, frames - 2, states)).clip(0)
    last = np.maximum(first, np.sort(rng.integers(3, frames + 6, states)).clip(max=frames))
    return level, is_junction, Corridor(first, last), rng.normal(size=(frames, states)).astype(np.float32)


def best_of_all_paths(level, is_junction, limits, scores):
    @cache
    def entering(state, boundary):
        boundary += not is_junction[state]
        if boundary > len(scores) or not limits.first[state] <= boundary <= limits.last[state]:
            return -np.inf
        ways = [weight + entering(j, boundary) for i, j, weight in level.arcs if i == state]
        if boundary == len(scores) and state in level.exit:
            ways.append(level.exit[state])
        return (float(scores[boundary - 1, state]) if boundary else 0.0) + max(ways, default=-np.inf)

    return max(weight + entering(state, 0) for state, weight in level.entry.items())


def decoded(level, is_junction, limits, scores):
    graph = flatten(level)
    return decode_in_corridor(graph, graph.labels, is_junction, limits, len(scores), lambda a, b: scores[a:b])


@pytest.mark.parametrize("seed", range(200))
def test_it_finds_the_best_path_in_one_block_and_in_many(seed, monkeypatch):
    case = random_case(seed)
    if (wanted := best_of_all_paths(*case)) == -np.inf:
        with pytest.raises(NoPathError):
            decoded(*case)
        return
    steps, score = decoded(*case)
    assert score == pytest.approx(wanted) and not case[1][steps.states].any()
    monkeypatch.setattr(corridor, "MOST_CELLS", 5)
    again, _ = decoded(*case)
    assert again.states.tolist() == steps.states.tolist() and again.depths.tolist() == steps.depths.tolist()


@pytest.mark.parametrize("seed", range(20))
def test_with_no_limits_it_is_the_plain_decoder(seed):
    level, is_junction, _, scores = random_case(seed, junctions=False, frames=40)
    steps, _ = decoded(level, is_junction, Corridor(np.zeros(7, int), np.full(7, 40)), scores)
    assert steps.states.tolist() == Decoder(flatten(level)).decode(scores).states.tolist()
