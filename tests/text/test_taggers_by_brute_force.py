from itertools import product

import numpy as np
import pytest
from test_syllabifiers import toy_lexicon

from segmenter import Syllabifier
from segmenter.text.methods import svm_hmm
from segmenter.text.methods.base import Words


@pytest.mark.parametrize("k", [1, 2, 4])
def test_joint_ngram_finds_the_likeliest_tagging(k):
    tagger, rng = (
        Syllabifier.fit(toy_lexicon(60, 0), method="joint-ngram", k=k)._tagger,
        np.random.default_rng(k),
    )
    phones = len(tagger.inventory.phones)

    def chance(word, tags):
        syllables = np.split(tagger.is_vowel[word], np.flatnonzero(tags) + 1)
        if any(syllable.sum() != 1 for syllable in syllables):
            return 0
        return np.prod([tagger.probability(word, list(tags), at) for at in range(len(word) + 1)])

    for word in rng.integers(1, phones + 1, (20, 7)):
        starts = tagger.tag(Words(word, np.array([0, 7]), np.zeros(7, bool)))
        best = max(chance(word, tags) for tags in product((0, 1), repeat=7))
        assert chance(word, np.roll(starts, -1).astype(int)) == pytest.approx(best, rel=1e-9, abs=0)


@pytest.mark.parametrize("seed", range(5))
def test_loss_augmented_viterbi_finds_the_worst_violation(seed):
    rng, count = np.random.default_rng(seed), len(svm_hmm.TAGS)
    word, is_vowel = np.array([1, 2, 1, 1]), np.array([False, False, True])
    weights, gold = rng.normal(0, 0.2, 5000).astype(np.float32), rng.integers(count, size=4)
    rows, steps = svm_hmm.feature_rows(word, 5000), weights[: (count + 1) ** 2].reshape(count + 1, -1)

    def total(tags):
        own = sum(weights[row + tag].sum() for row, tag in zip(rows, tags, strict=True))
        return own + steps[(count, *tags), (*tags, count)].sum() + (gold != tags).sum()

    allowed = [[t for t, name in enumerate(svm_hmm.TAGS) if (name[0] == "N") == is_vowel[p]] for p in word]
    assert tuple(svm_hmm.best_tags(word, rows, is_vowel, weights, gold)) == max(product(*allowed), key=total)
