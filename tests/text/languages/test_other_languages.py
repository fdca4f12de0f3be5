import sys

import pytest

from phone_models.phoneset import ENGLISH, MULTILINGUAL
from segmenter import SegmenterError
from segmenter.io.lexicon import Entry, read_phoneset
from segmenter.text.languages.catalogue import IPA, catalogue, find_language
from segmenter.text.languages.choice import vocabulary_for
from segmenter.text.phones.alphabets import MANNERS, manners_of
from segmenter.text.phones.features import _table
from segmenter.text.phones.stand_ins import stand_ins_of

PHONES = read_phoneset(MULTILINGUAL)


def said(language, text, entries=()):
    words = vocabulary_for(find_language(language), PHONES, entries).words(text)
    return [
        " ".join(p for forms in word.readings[0] for p in next(iter(forms))).removesuffix(" .")
        for word in words
    ]


@pytest.mark.parametrize(
    ("code", "tag"),
    [("deu", "de"), ("ger", "de"), ("DE-at", "de"), ("pt-BR", "pt"), ("pt_PT", "pt-PT"), ("cmn", "zh"),
     ("zh-HK", "yue"), ("en-GB", "en-GB"), ("en-IN", "en"), ("twi", "ak"), ("nb", "no"), ("es-MX", "es-419"), ("ain", "ain"), ("und", "any")],
)  # fmt: skip
def test_codes(code, tag):
    assert find_language(code).tag == tag


@pytest.mark.parametrize(("typed", "meant"), [("german", "German"), ("Frensh", "French")])
def test_a_mistyped_code_gets_the_nearest(typed, meant):
    with pytest.raises(SegmenterError, match=f"not a language code.*{meant}"):
        find_language(typed)


@pytest.mark.parametrize(
    ("language", "text", "syllables"),
    [("de", "Die 21 Äpfel der GmbH", 12), ("es", "El niño tiene 12 años", 9), ("fr", "l'école a 3 portes", 5),
     ("it", "Buongiorno a tutti", 6), ("ru", "Привет, мир", 3), ("tr", "İyi günler", 4), ("hi", "नमस्ते।", 3),
     ("zh", "我有3个朋友。", 6), ("ja", "さくらの木", 5), ("yo", "ọmọ mi", 3), ("ka", "გამარჯობა", 4)],
)  # fmt: skip
def test_spelling_and_numbers_give_the_syllables_that_a_reader_counts(language, text, syllables):
    if language != "de":
        pytest.importorskip("espeakng_loader", reason="needs the languages extra")
    phones = " ".join(said(language, text)).replace(".", "").split()
    assert sum(manners_of(phones, "ipa").get(phone) == "vowel" for phone in phones) == syllables


def test_every_espeak_language_has_a_voice_whose_phones_can_be_scored():
    pytest.importorskip("espeakng_loader", reason="needs the languages extra")
    rows = [row for row in catalogue().values() if row.converter.startswith("espeak")]
    assert len(rows) >= 30
    for row in rows:
        words = vocabulary_for(row, PHONES, ()).words("7 15")
        assert len(words) == 2 and all(word.usual_phones for word in words), row
        assert all(stand_ins_of(PHONES)(phone) for word in words for phone in word.usual_phones), row


def test_german_reductions_compete():
    (word,) = vocabulary_for(find_language("de"), PHONES, ()).words("haben")
    assert {"h ˈaː . b ə n .", "h ˈaː . b m̩ ."} <= set(map(" ".join, word.readings[0][0]))


def test_a_dictionary_wins_and_stands_in_for_a_missing_converter(monkeypatch):
    entries = [Entry("Casa", ("k", "a", "z", "ɐ"))]
    assert said("es", "casa", entries) == said("br", "casa", entries) == ["k a . z ɐ"]
    with pytest.raises(SegmenterError, match="Breton.*--dictionary.*--language ipa"):
        said("br", "casa")
    monkeypatch.setitem(sys.modules, "espeakng_loader", None)
    with pytest.raises(SegmenterError, match=r"pip install .*\[languages\]"):
        said("es", "casa")


@pytest.mark.parametrize(
    ("text", "expected"),
    [("tʰaːɡ͡ba ⁿdʒá", ["tʰ aː . ɡ͡b a", "ⁿdʒ á"]), ("p a t ai | k o", ["p a . t ai", "k o"]),
     ("[maˈtr̩ka]", ["m a . t ˈr̩ . k a"]), ("/a.pra taɪm/", ["a . p r a", "t a ɪ m"]), ("ma˥˩ k'a", ["m a˥˩", "kʼ a"])],
)  # fmt: skip
def test_ipa_keeps_the_users_symbols(text, expected):
    assert said("ipa", text) == expected


def test_what_is_not_ipa_is_named():
    with pytest.raises(SegmenterError, match="'Q' in 'taQ' is not IPA"):
        vocabulary_for(IPA, PHONES, ()).words("taQ")


@pytest.mark.parametrize("phoneset", [PHONES, read_phoneset(ENGLISH)], ids=["multilingual", "en"])
def test_every_letter_has_stand_ins_with_as_many_nuclei(phoneset):
    nearest = stand_ins_of(phoneset)
    for manner, letters in MANNERS.items():
        for letter in letters:
            assert nearest(letter) and sum(p in phoneset.vowels for p in nearest(letter)) == (
                manner == "vowel"
            )
    assert all(sum(p in phoneset.vowels for p in nearest(x)) == 1 for x in ("uo", "iːɐ̯", "ɛ̃ː", "ŋ̍", "uai"))


def test_near_sounds():
    nearest = stand_ins_of(PHONES)
    assert [nearest(x) for x in ("ʈʰ", "ɓ", "ʏ", "pf", "t͡ʃʼ", "AY1")] == [
        ("t",),
        ("b",),
        ("y",),
        ("p", "f"),
        ("tʃ",),
        ("aɪ",),
    ]
    assert _table().keys() == set("".join(MANNERS.values()))
