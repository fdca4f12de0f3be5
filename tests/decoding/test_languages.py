import shutil

import pytest
from helpers import EXAMPLE, SYLLABLE_COUNT, WORDS, agreement, run

import segmenter
from segmenter import Model, SegmenterError
from segmenter.decoding.foreign_speech import foreign_lead, heard_units, sounds_foreign

IN_IPA = "ˈluːsi pʰækt sɪks ˈjɛɫoʊ̯ ˈlɛmənz ɪn d̪ə ˈwʊɾən ˈbæskɪt"
IN_GERMAN = "Luhßi päckt sicks jello lemmens inn de wudden bäskit"


@pytest.mark.parametrize("language", ["any", "de", "ka", "ain"])
def test_any_language_gives_syllables_in_ipa(language, aligned):
    result = segmenter.segment(EXAMPLE, language=language)
    assert [tier.name for tier in result.tiers] == ["syllables", "canonical", "phones"]
    assert abs(len(result.syllables) - SYLLABLE_COUNT) <= 2 and len(result.canonical) == len(result.syllables)
    assert agreement(result.phones, aligned.phones, 0.03) > 0.7
    assert {"l", "m", "p", "s", "k"} <= {phone.label for phone in result.phones}


def test_english_is_as_without_a_language(segmented):
    assert segmenter.segment(EXAMPLE, language="en-GB") == segmented


def test_a_covered_language_narrows_the_phones():
    def phones(**options):
        return set(Model.load("multilingual").describe(**options).partition("Top level")[0].split())

    assert {"ç", "y"} <= phones(language="de") and "θ" not in phones(language="de") and "θ" in phones()
    assert not {"ka", "ky"} & Model.load("multilingual").languages.keys()


@pytest.mark.parametrize(("language", "text"), [("ipa", IN_IPA), ("de", IN_GERMAN)])
def test_aligning_keeps_the_users_words_and_symbols(aligned, language, text):
    result = segmenter.align(EXAMPLE, text, language=language)
    assert [word.label for word in result.words] == text.split() and len(result.syllables) == SYLLABLE_COUNT
    assert agreement(result.words, aligned.words, 0.05) > 0.85
    assert language != "ipa" or {"pʰ", "ɫ", "oʊ̯", "d̪"} <= {phone.label for phone in result.phones}


def test_the_montreal_forced_aligners_dictionary_serves_any_model_and_language(tmp_path, aligned):
    phones = "l uː s i,pʰ æ k t,s ɪ k s,j ɛ l ow,l ɛ m ə n z,ɪ n,d̪ ə,w ʊ d n̩,b æ s c ɪ t".split(",")
    lines = [f"{word.lower()}\t0.99\t0.1\t1.0\t1.0\t{own}\n" for word, own in zip(WORDS, phones, strict=True)]
    (path := tmp_path / "mfa.dict").write_text("".join(lines), encoding="utf-8")
    for language in (None, "br"):
        result = segmenter.align(EXAMPLE, language=language, dictionary=path)
        assert [phone.label for phone in result.phones] == " ".join(phones).split()
        assert len(result.syllables) == SYLLABLE_COUNT and agreement(result.words, aligned.words, 0.05) > 0.85


def test_a_word_with_no_vowel_joins_its_neighbour():
    result = segmenter.align(EXAMPLE, IN_IPA.replace("sɪks", "s ɪks"), language="ipa")
    assert len(result.words) == len(WORDS) + 1 and result.syllables[3].label == "s ɪ k s"


def test_what_cannot_be_read_says_what_to_do(tmp_path):
    assert "German (de)" in run("segment", EXAMPLE, "-o", tmp_path, "--language", "germn", status=2).stderr
    assert "--language ipa" in run("align", EXAMPLE, "-o", tmp_path, "--language", "th", status=1).stderr
    with pytest.raises(SegmenterError, match="cannot be read; check --language"):
        segmenter.align(EXAMPLE, "Привет, как дела")


TOO_FEW = pytest.mark.xfail(
    strict=True, reason="after six steps, `multilingual` still hears half of them as s"
)


@pytest.mark.parametrize("steps", [pytest.param(6, marks=TOO_FEW), 15])
def test_fine_tuning_to_a_new_language(tmp_path, steps):
    pytest.importorskip("torch", reason="needs the train extra")
    shutil.copy(EXAMPLE, tmp_path / "a.wav")
    (tmp_path / "a.txt").write_text(IN_IPA.replace("s", "ʃ"), encoding="utf-8")
    model = segmenter.train(
        tmp_path, fine_tune="multilingual", language="ipa", steps=steps, learning_rate=1e-3
    )
    model.save(tmp_path / "mine.model")
    labels = [phone.label for phone in segmenter.segment(EXAMPLE, model=tmp_path / "mine.model").phones]
    assert "ʃ" in labels and "s" not in labels
    assert len(segmenter.align(tmp_path / "a.wav", model=tmp_path / "mine.model").words) == len(WORDS)


@pytest.mark.parametrize(
    ("name", "files", "options", "is_told"),
    [
        ("unseen-languages", 20, [], True),
        ("unseen-languages", 20, ["--language", "en"], False),
        ("unseen-languages", 1, [], False),
        ("children", 30, [], False),
        ("learners", 30, [], False),
        ("meetings", 6, [], False),
    ],
)
def test_a_run_says_when_it_plainly_hears_another_language(shared, tmp_path, name, files, options, is_told):
    folder = shared / "dev" / name / "audio"
    recordings = sorted(path for path in folder.iterdir() if path.suffix in (".wav", ".opus"))[:files]
    result = run("segment", *recordings, "-o", tmp_path, "--jobs", 1, *options)
    assert ("does not sound like English" in result.stderr) == is_told


def test_english_does_not_sound_foreign_and_what_cannot_be_read_is_passed_over(tmp_path):
    assert not sounds_foreign([tmp_path / "absent.wav", *[EXAMPLE] * 10])


@pytest.mark.xfail(strict=True, reason='`multilingual` misses the "low" of "yellow", and hears V in "wooden"')
def test_english_is_the_likeliest_language_of_the_example():
    assert foreign_lead(heard_units([EXAMPLE])) < 0


def test_english_words_keep_their_syllables_under_the_multilingual_model():
    result = segmenter.align(EXAMPLE, model="multilingual", language="en")
    assert len(result.syllables) == SYLLABLE_COUNT
    assert [syllable.label for syllable in result.syllables[:2]] == ["l ˈu", "s i"]
