from itertools import product

import numpy as np
import pytest
from test_syllabifiers import toy_lexicon

from segmenter import Syllabifier
from segmenter.text.phones.onsets import split_at
from segmenter.text.phones.structure import position_in_word
from segmenter.text.syllabifiers import svm_hmm
from segmenter.text.syllabifiers.base import Words
from segmenter.text.syllabifiers.pcfg import GRAMMARS
from segmenter.text.syllabifiers.validation import phone_string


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


@pytest.mark.parametrize("method", GRAMMARS)
def test_each_grammar_finds_its_likeliest_parse(method):
    syllabifier = Syllabifier.fit(toy_lexicon(200, 0), method=method)
    grammar = syllabifier._tagger

    def likelihood(word):
        places = [position_in_word(index, len(word)) for index in range(len(word))]
        return grammar.word_score(len(word)) + sum(map(grammar.syllable_score, word, places))

    for entry in [e for e in toy_lexicon(30, 1) if len(e.phones) < 12]:
        phones = phone_string(entry)
        parses = [
            split_at(phones, np.flatnonzero(cuts) + 1) for cuts in product((0, 1), repeat=len(phones) - 1)
        ]
        assert likelihood(syllabifier.syllabify(phones)) == pytest.approx(max(map(likelihood, parses)))


def test_rule_probabilities_are_relative_frequencies():
    grammar = Syllabifier.fit([("", "p a . t a t"), ("", "t a")], method="pcfg-cv")._tagger
    # Syl -> C V in 2 of 3 syllables, C -> t in 3 of 4 consonants, V -> a always.
    assert np.exp(grammar.syllable_score(("t", "a"), "ONE")) == pytest.approx(2 / 3 * 3 / 4)
