import tomllib

import numpy as np
import pytest
from helpers import run

from segmenter import Pronouncer
from segmenter.text.languages.english import English
from segmenter.text.languages.vocabulary import Vocabulary
from segmenter.text.pronunciation.grammar_pronouncer import best_paths
from segmenter.text.pronunciation.spelling_grammar import GERMAN, SpellingGrammar, path_of

GRAMMAR = SpellingGrammar(tomllib.loads(GERMAN.read_text(encoding="utf-8")))


def test_the_papers_example():
    edges = GRAMMAR.lattice("lötzinn")
    for reading in ("l 2: t . ts I n", "l 2: ts . i: n"):
        assert path_of(edges, 7, [tuple(syllable.split()) for syllable in reading.split(" . ")])
    readings = [reading.phones for reading in Pronouncer.load("de").pronounce("Lötzinn", n_best=5)]
    assert "ˈ l 2: t . ts I n" in readings


@pytest.mark.parametrize("word", ["tag", "ufer", "hexe"])
def test_n_best_equals_brute_force(word):
    edges = GRAMMAR.lattice(word)
    scores = np.random.default_rng(0).normal(size=len(edges))

    def readings(start):
        if start == len(word):
            yield 0.0, ()
        for edge, score in zip(edges, scores, strict=True):
            if edge.onset.start == start:
                yield from ((score + rest, (edge.phones, *more)) for rest, more in readings(edge.coda.end))

    best = {phones: score for score, phones in sorted(readings(0))}
    assert [score for score, _ in best_paths(edges, scores, 5)] == pytest.approx(
        sorted(best.values())[:-6:-1]
    )


def test_a_long_compound_keeps_a_small_lattice():
    word = "donaudampfschifffahrtsgesellschaft"
    assert len(GRAMMAR.lattice(word * 4)) < 5 * len(GRAMMAR.lattice(word))
    assert Pronouncer.load("de").pronounce(word * 4)[0].phones.count(".") == 4 * 8 - 1


def test_the_command():
    done = run("pronounce", "Blumen", "日本", "--n-best", 3, status=1)
    rows = [line.split("\t") for line in done.stdout.splitlines()]
    assert rows[0][:2] == ["Blumen", "ˈ b l u: . m @ n"] and "日本" in done.stderr
    assert float(rows[0][2]) > float(rows[1][2]) >= float(rows[2][2])
    assert run("pronounce", "--model", "en", "--ipa", stdin="blick").stdout == "blick\tb l ˈɪ k\n"


def test_text_as_people_type_it():
    words = Vocabulary((), English()).words("“Don’t,” she said—well-known [laugh] 'tis 1984… blorfing!")
    assert [w.text for w in words] == [
        "Don’t",
        "she",
        "said",
        "well-known",
        "[laugh]",
        "'tis",
        "1984",
        "blorfing",
    ]
    assert [w.text for w in words if w.guessed] == ["blorfing"] and words[4].is_mark
    assert ("N", "AY1", "N", "T", "IY1", "N") in {form for r in words[6].readings for form in r[0]}
