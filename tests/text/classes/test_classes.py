import json
import random
from itertools import islice, product

import numpy as np
import pytest
from helpers import plain, run

from segmenter import SegmenterError, SyllableClasses, read_labels
from segmenter.text.classes.clustering import em_steps, tabulate
from segmenter.text.classes.syllable_counts import count_syllables

PLANTED = [("p t k b d ɡ", "a o u ɔ", "m n l ŋ"), ("f v z ʃ h j", "i e y ɛ", "s x r θ")]


def planted(count=3000):
    rng = random.Random(0)
    chosen = rng.choices(PLANTED, [0.7, 0.3], k=count)
    return [("w", " ".join(rng.choice(part.split()) for part in parts)) for parts in chosen]


@pytest.mark.parametrize("classes", [1, 3, 20])
def test_the_likelihood_never_falls(classes):
    rng = np.random.default_rng(classes)
    table = tabulate({tuple(map(str, row)): rng.pareto(1) + 1 for row in rng.integers(7, size=(300, 5))})
    likelihoods = [likelihood for _, likelihood in islice(em_steps(table, classes, [0]), 200)]
    assert np.diff(likelihoods).min() > -1e-10
    assert (likelihoods[-1] > likelihoods[0] + 0.01) == (classes > 1)


def test_planted_classes_are_recovered():
    model = SyllableClasses.fit(planted(), classes=2)
    for number, parts in enumerate(PLANTED):
        syllables = list(product(*map(str.split, parts)))
        assert {model.classify(syllable) for syllable in syllables} == {number}
        assert sum(map(model.probability, syllables)) == pytest.approx((0.7, 0.3)[number], abs=0.02)
    assert model.probability("p t a") == model.probability("w a m") == model.classify("w a m") == 0
    assert model.describe() == SyllableClasses.fit(planted(), classes=2).describe()


def test_tokens_types_position_and_stress():
    lexicon, frequencies = [("x", "ˈ p a . t a"), ("y", "t a")], {"x": 9, "y": 2}
    counts, _ = count_syllables(lexicon, dimensions=5, frequencies=frequencies)
    assert counts == {
        ("p", "a", "", "INI", "STR"): 9, ("t", "a", "", "FIN", "USTR"): 9, ("t", "a", "", "ONE", "USTR"): 2
    }  # fmt: skip
    for types, expected in ((False, 9 / 20), (True, 1 / 2)):
        model = SyllableClasses.fit(lexicon, classes=1, frequencies=frequencies, types=types)
        assert model.probability("p a") == pytest.approx(expected)


def test_five_dimensions_need_words(tmp_path, segmented):
    segmented.save(tmp_path / "a.TextGrid")
    with pytest.raises(SegmenterError, match="a.TextGrid: five dimensions need a tier `words`"):
        SyllableClasses.fit(tmp_path, dimensions=5)


def test_the_commands_on_textgrids(tmp_path, aligned):
    aligned.save(tmp_path / "in/a.TextGrid")
    model = tmp_path / "m"
    run("classes", "train", tmp_path / "in", "-o", model, "--classes", 3, "--dimensions", 5)
    assert "class 2" in run("classes", "show", model, "-o", tmp_path / "c.svg").stdout
    assert "<svg" in (tmp_path / "c.svg").read_text()
    run("classes", "apply", model, tmp_path / "in", "-o", tmp_path / "out")
    result = read_labels(tmp_path / "out/a.TextGrid")
    assert [tier for tier in plain(result) if tier[0] not in ("classes", "probabilities")] == plain(aligned)
    assert [bool(i.label) for i in result.tier("classes").intervals].count(True) == len(aligned.syllables)
    _, number, chance = run("classes", "apply", model, stdin=aligned.syllables[0].label).stdout.split("\t")
    assert int(number) < 3 and 0 < float(chance) < 1


def test_classes_win_the_pseudo_disambiguation(tmp_path):
    (tmp_path / "x.tsv").write_text("".join(f"{w}\t{p}\n" for w, p in planted()), encoding="utf-8")
    done = run("classes", "test", tmp_path / "x.tsv", "--classes", 1, 2, "--json", "-o", tmp_path / "t.png")
    results = json.loads(done.stdout)
    assert min(results["2"].values()) > 99 and max(results["1"].values()) < 70
