import numpy as np
import pytest

from segmenter.alignment.anchors import find_chains


@pytest.mark.parametrize("seed", range(5))
def test_chains_follow_the_true_diagonal_across_jumps_either_way(seed):
    rng = np.random.default_rng(seed)
    first, unspoken, second, untranscribed, third = (
        rng.integers(14, size=n) for n in (300, 5000, 300, 2000, 300)
    )
    heard = np.concatenate([first, second, untranscribed, third])
    heard = np.where(rng.random(len(heard)) < 0.2, rng.integers(14, size=len(heard)), heard)
    chains = find_chains(heard.tolist(), np.concatenate([first, unspoken, second, third]).tolist())
    assert [np.median(chain[:, 1] - chain[:, 0]) for chain in chains] == [0, 5000, 3000]
    assert all(np.ptp(chain[:, 0]) > 200 and (np.diff(chain, axis=0) > 0).all() for chain in chains)


def test_unrelated_strings_have_no_chain_worth_the_name():
    heard, written = np.random.default_rng(0).integers(14, size=(2, 3000)).tolist()
    assert sum(map(len, find_chains(heard, written))) <= 4
