import json
import random
import unicodedata

import pytest
from helpers import run
from hypothesis import given
from hypothesis import strategies as st

from segmenter import SegmenterError, Syllabifier
from segmenter.cli.train_syllabifier import METHOD_NAMES
from segmenter.io.lexicon import as_entries, read_lexicon
from segmenter.text.syllabifiers.learning import METHODS
from segmenter.text.syllabifiers.validation import grouped, rates, try_on

LEARNERS = ["joint-ngram", "svm-hmm", "pcfg-treebank", "pcfg-structure", "pcfg-positional", "hybrid"]


def toy_lexicon(count, seed):
    """A language in which s closes a syllable, though English rules would join it to the next stop."""
    rng = random.Random(seed)

    def syllable():
        return " ".join(
            [rng.choice(["p", "t", "k", "m", "p l", "k r"]), rng.choice("aiu"), rng.choice(" sn")]
        )

    return as_entries(
        (f"w{n}", " . ".join(syllable() for _ in range(rng.randint(1, 3)))) for n in range(count)
    )


def shown(syllabifier, phones):
    return " . ".join(map(" ".join, syllabifier.syllabify(phones)))


@pytest.fixture(scope="module", params=METHOD_NAMES)
def trained(request):
    return Syllabifier.fit(toy_lexicon(600, 0), method=request.param)


def test_the_command_offers_every_method():
    assert set(METHOD_NAMES) == set(METHODS)


def test_saving_keeps_the_results_and_learners_learn(trained, tmp_path):
    trained.save(tmp_path / "m")
    unseen = toy_lexicon(200, 1)
    counts = try_on(trained, unseen)
    assert try_on(Syllabifier.load(tmp_path / "m"), unseen) == counts
    assert rates(counts)["word_accuracy"] > (97 if trained.method in LEARNERS else 30)


def test_any_string_keeps_its_phones_and_gets_one_vowel_a_syllable(trained):
    @given(st.lists(st.sampled_from("ptkmlrsnaiu"), max_size=12))
    def check(phones):
        syllables = trained.syllabify(phones)
        assert [phone for syllable in syllables for phone in syllable] == phones
        if set(phones).isdisjoint("aiu"):
            assert len(syllables) == bool(phones)
        elif trained.method in ("max-onset", "legality", "sonority", "joint-ngram", "hybrid"):
            assert all(sum(phone in "aiu" for phone in syllable) == 1 for syllable in syllables)

    check()


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("max-onset", "AE . D M IH T"), ("legality", "AE D . M IH T"), ("legality", "AH . S T R EY"),
        ("sonority", "V IH N . T IH JH"), ("sonority", "AE T . L AH S"), ("sonority", "AH . S T R EY"),
        ("sonority", "AH P . W ER D"), ("sonority", "IH Z . L AH M"), ("sonority", "AE SH . L IY"),
    ],
)  # fmt: skip
def test_the_principles(method, expected):
    words = ["M AE D", "S T R EY", "V IH N", "L AH P", "W ER Z", "JH IY", "SH IY", "T IY"]
    assert shown(Syllabifier.fit([("", w) for w in words], method=method), expected) == expected


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ("en", "B AH0 . N AE1 . N AH0"), ("en", "b ə . n æ . n ə"), ("en", "t͡ʃ iː . t ə"), ("en", "P S T"),
        ("en", "k @ m . p j u: . t @"), ("de", "f E n s . t 6"), ("de", "ʃ uː . l ə"), ("nl", "ʋ aː . t ə r"),
        ("fr", "b § . Z u R"), ("fr", "b ɔ̃ . ʒ u ʁ"), ("en", "b ə . ˈ n æ . n ə"),
    ],
)  # fmt: skip
def test_shipped_models_in_several_alphabets(model, expected):
    assert shown(Syllabifier.load(model), expected.replace(" . ", " ")) == expected


def test_both_unicode_forms():
    for form in ("NFC", "NFD"):
        assert len(Syllabifier.load("fr").syllabify(unicodedata.normalize(form, "s ã t e"))) == 2


def test_an_unknown_phone_is_named_and_other_lines_go_on():
    done = run("syllabify", stdin="B EY1 B IY0\nB QQ1\n\nmoney\tM AH1 N IY0\n", status=1)
    assert done.stdout == "B EY1 . B IY0\n\n\nmoney\tM AH1 . N IY0\n"
    assert "line 2" in done.stderr and "'QQ1'" in done.stderr


def test_options_of_another_method_are_refused():
    with pytest.raises(SegmenterError, match="joint-ngram"):
        Syllabifier.fit(toy_lexicon(9, 0), method="svm-hmm", k=3)


def test_stress_and_frequencies_decide_where_phones_cannot():
    lexicon = [("a", "ˈ p a t . a"), ("b", "p a . ˈ t a")]
    tagger = Syllabifier.fit(lexicon * 5, method="joint-ngram", stress=True)
    assert [shown(tagger, x) for x in ("p ˈa t a", "p a t ˈa")] == ["p ˈa t . a", "p a . t ˈa"]
    for word, expected in (("a", "p a t . a"), ("b", "p a . t a")):
        weighted = Syllabifier.fit(lexicon, method="pcfg-treebank", frequencies={word: 100})
        assert shown(weighted, "p a t a") == expected


def test_related_forms_stay_in_one_fold():
    entries = as_entries([("walk", "w a k"), ("walked", "w a k t"), ("wok", "w a k"), ("jump", "j a m p")])
    assert sorted(map(len, grouped(entries, False, 0))) == [1, 1, 2]
    assert sorted(map(len, grouped(entries, True, 0))) == [1, 3]


def test_training_from_the_command_line(tmp_path):
    (tmp_path / "x.tsv").write_text("".join(f"{w}\t{' '.join(p)}\n" for w, p in toy_lexicon(400, 0)))
    done = run("train-syllabifier", tmp_path / "x.tsv", "--folds", 3, "--json", "-o", tmp_path / "m")
    assert json.loads(done.stdout)["word_accuracy"] > 97
    assert run("syllabify", "--model", tmp_path / "m", stdin="p a s t a").stdout == "p a s . t a\n"


def test_hybrid_on_a_real_lexicon(shared):
    groups = grouped(read_lexicon(shared / "lexicons/nl-wiktionary.tsv"), False, 0)
    model = Syllabifier.fit([entry for group in groups[2000:] for entry in group])
    assert rates(try_on(model, [entry for group in groups[:2000] for entry in group]))["word_accuracy"] > 96.5
