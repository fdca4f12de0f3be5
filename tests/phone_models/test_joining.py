import numpy as np
import pytest
from scipy.ndimage import convolve1d
from scipy.special import softmax

from phone_models.joining import averaged, with_edges_moved


def sure_of(lengths, certainty):
    """Logits for states 0, 1, 2, 3 in turn."""
    return certainty * np.eye(4, dtype=np.float32)[np.repeat(np.arange(4), lengths)]


def lengths_in(scores):
    return np.bincount(scores.argmax(axis=1), minlength=4).tolist()


def test_a_partner_for_edges_moves_one_and_loses_no_phone():
    head, partner = sure_of([20, 20, 8, 20], 3), sure_of([22, 26, 0, 20], 8)
    assert lengths_in(averaged(head, partner)) == [22, 26, 0, 20]
    first, _, missed, _ = lengths_in(with_edges_moved(head, partner))
    assert first == 22 and missed >= 4


@pytest.mark.parametrize("frames", [8, 9, 100])
def test_it_equals_the_formula_by_scipy(frames):
    head, partner = np.random.default_rng(frames).normal(0, 4, (2, frames, 30)).astype(np.float32)
    triangle, mean = np.bartlett(17) / 8, 0.4 * head + 0.6 * partner
    wanted, found = (convolve1d(softmax(own, axis=1), triangle, axis=0) + 1e-3 for own in (head, mean))
    np.testing.assert_allclose(with_edges_moved(head, partner), mean + np.log(wanted / found), atol=1e-3)
