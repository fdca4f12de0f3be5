import numpy as np
import pytest
from helpers import samples
from scipy.stats import norm

from phone_models import frontend
from segmenter import Model


def test_mixture_scores_equal_scipys_best_component():
    scorer = Model.load("en-gmm").hmms.scorer
    means, variances, weights = (
        scorer.arrays[n].astype(float) for n in ("means", "variances", "log_weights")
    )
    features = means[0, :5].astype(np.float32)
    each = norm.logpdf(features[:, None, None], means, np.sqrt(variances)).sum(axis=3) + weights
    np.testing.assert_allclose(scorer.log_likelihoods(features), each.max(axis=1), rtol=1e-3, atol=0.05)


def test_the_8_bit_network_agrees_with_pytorch():
    torch = pytest.importorskip("torch", reason="needs the train extra")
    from phone_models.network import unpack_weights
    from phone_models.network_fit import TorchOperations
    from phone_models.network_layers import forward

    scorer = Model.load("en").hmms.scorer
    power = scorer.bank.power(np.concatenate(list(frontend.power_spectra([samples()]))))[:240]
    features = torch.from_numpy(frontend.normalised_log_mel(power))[None]
    prior = scorer.arrays["log_prior"]
    logits = forward(TorchOperations(unpack_weights(scorer.arrays)), features, len(prior))[0].detach().numpy()
    assert np.abs(scorer.score(power) - (logits - scorer.prior_weight * prior)).mean() < 0.2
