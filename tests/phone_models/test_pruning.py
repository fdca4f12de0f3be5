import numpy as np
import pytest
from helpers import samples

torch = pytest.importorskip("torch", reason="needs the train extra")

from phone_models import frontend  # noqa: E402
from phone_models.network import NetworkScorer, pack_weights, unpack_weights  # noqa: E402
from phone_models.pruning import most_useful, pruned  # noqa: E402
from segmenter import Model  # noqa: E402


@pytest.mark.parametrize("seed", range(3))
def test_pruning_agrees_with_least_squares_by_brute_force(seed):
    rng = np.random.default_rng(seed)
    units = np.column_stack(
        [rng.normal(size=(500, 8)) @ (np.eye(8) + 0.3 * rng.normal(size=(8, 8))), np.ones(500)]
    )
    mixing = rng.normal(size=(3, 9))

    ridged = np.vstack([units, np.sqrt(1e-4 * (units**2).sum(axis=0).mean()) * np.eye(9)])

    def fit(kept):
        return np.linalg.lstsq(ridged[:, [*kept, -1]], ridged @ mixing.T)

    wanted = list(range(8))
    while len(wanted) > 5:
        wanted = min(
            ([u for u in wanted if u != gone] for gone in wanted), key=lambda kept: fit(kept)[1].sum()
        )
    kept, refitted = most_useful(units.T @ units, mixing, 5)
    assert kept.tolist() == wanted
    np.testing.assert_allclose(refitted, fit(wanted)[0].T, atol=1e-6)


def test_a_pruned_network_is_smaller_and_hears_the_same():
    whole = Model.load("en").hmms.scorer
    power = whole.bank.power(np.concatenate(list(frontend.power_spectra([samples()]))))[:240]
    weights = unpack_weights(whole.arrays)
    thin = pruned(weights, frontend.normalised_log_mel(power)[None], 0.7)
    assert sum(w.size for w in thin.values()) < 0.85 * sum(w.size for w in weights.values())
    scores = NetworkScorer(pack_weights(thin, whole.arrays["log_prior"])).score(power)
    assert np.mean(scores.argmax(axis=1) == whole.score(power).argmax(axis=1)) > 0.8
