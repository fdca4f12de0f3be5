import numpy as np
import pytest

from segmenter.alignment.anchors import best_chain


def never(at, _):
    return np.zeros(len(at), bool)


@pytest.mark.parametrize("seed", range(5))
def test_chains_follow_the_true_diagonal_across_jumps_either_way(seed):
    rng = np.random.default_rng(seed)
    first, unspoken, second, untranscribed, third = (
        rng.integers(14, size=n) for n in (300, 5000, 300, 2000, 300)
    )
    heard = np.concatenate([first, second, untranscribed, third])
    heard = np.where(rng.random(len(heard)) < 0.2, rng.integers(14, size=len(heard)), heard)
    at, place = best_chain(heard, np.concatenate([first, unspoken, second, third]), never)
    assert (np.diff(at) > 0).all() and (np.diff(place) > 0).all()
    for start, shift in ((0, 0), (300, 5000), (2600, 3000)):
        inside = (start <= at) & (at < start + 300)
        assert np.median((place - at)[inside]) == shift and np.ptp(at[inside]) > 200


def test_unrelated_strings_have_no_chain_worth_the_name():
    heard, written = np.random.default_rng(0).integers(14, size=(2, 3000))
    assert len(best_chain(heard, written, never)[0]) <= 4


@pytest.mark.parametrize("repeat", range(3))
def test_times_choose_among_repeats(repeat):
    sentence = np.random.default_rng(0).integers(14, size=40)
    at, _ = best_chain(np.tile(sentence, 3), sentence, lambda at, _: at // 40 == repeat)
    assert set(at // 40) == {repeat}
