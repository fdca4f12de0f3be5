"""Each kind of misreading. The right values are from the languages' grammars and dictionaries."""

import re
import unicodedata

import pytest
from helpers import EXAMPLE, run
from hypothesis import given
from hypothesis import strategies as st

from phone_models.phoneset import MULTILINGUAL
from segmenter import align, measure
from segmenter.io.lexicon import read_lexicon, read_phoneset
from segmenter.records import speech_in
from segmenter.text.languages.catalogue import catalogue, find_language
from segmenter.text.languages.choice import vocabulary_for
from segmenter.text.languages.words import best_readings
from segmenter.text.phones.tones import tone_of
from segmenter.text.pronunciation.converters import missing_libraries
from segmenter.text.pronunciation.phrases import shared_out

PHONES = read_phoneset(MULTILINGUAL)


def words(code, text, entries=()):
    if missing_libraries(find_language(code).converter):
        pytest.skip("needs the languages extra")
    return vocabulary_for(find_language(code), PHONES, entries).words(text)


def readings(word, stress=False):
    ignored = "" if stress else "[ˈˌ]"
    return [re.sub(ignored, "", "".join(phones)) for phones, _ in best_readings([word], 200)]


def first(code, text, stress=False):
    return [readings(word, stress)[0] for word in words(code, text)]


def plain(code, text):
    return re.sub(r"[.˥-˩]", "", "".join(first(code, text)))


@pytest.mark.parametrize(
    ("code", "text", "at", "right"),
    [("ru", "иду к маме", 1, "k"), ("ru", "чай с молоком", 1, "s"), ("cs", "jdu k tobě", 1, "k"), ("sk", "som v Prahe", 1, "f"),
     ("pl", "idę z tobą", 1, "s"), ("uk", "я з нами", 1, "z"), ("fr", "d' accord", 0, "d"), ("it", "l' acqua", 0, "l"),
     ("el", "σ' αγαπώ", 0, "s"), ("fr", "vous avez", 0, "vuz"), ("ja", "待って", 0, "ma.tːe"), ("ja", "今日は", 1, "wa"),
     ("zh", "银行", 0, "in˧˥.xaŋ˧˥")],
)  # fmt: skip
def test_a_word_is_read_in_its_phrase(code, text, at, right):
    assert first(code, text)[at] == right


def test_a_preposition_has_no_vowel_inside_a_phrase_and_none_first_at_its_end():
    assert not any("ɛ" in form for form in readings(words("ru", "в доме")[0]))
    assert first("ru", "живу в")[1] in ("v", "f") and first("ru", "в")[0] in ("v", "f")


def test_optional_liaison_competes_and_a_comma_ends_it():
    assert {"sɥi", "sɥiz"} <= set(readings(words("fr", "je suis allé")[1]))
    assert readings(words("fr", "vous, avez")[0]) == ["vu"]


def test_function_words_are_unstressed():
    assert ["ˈ" in word for word in first("es", "la casa de los niños", stress=True)] == [
        False,
        True,
        False,
        False,
        True,
    ]


@given(st.lists(st.text("ptkaiu", min_size=1, max_size=6), min_size=1, max_size=8), st.booleans())
def test_a_phrase_that_is_its_words_in_a_row_is_cut_there(alone, with_breaks):
    spaced = [" ".join(word) for word in alone]
    assert shared_out((" | " if with_breaks else " ").join(spaced), spaced) == spaced


@pytest.mark.parametrize(
    ("code", "text", "right"),
    [("fr", "cuisine", "kɥi.zin"), ("fr", "bruit", "bʁɥi"), ("fr", "rythme", "ʁitm"), ("ko", "학년", "haŋ.njʌn"),
     ("ko", "합니다", "ham.ni.da"), ("ko", "설날", "sʌ.lːal"), ("ko", "놓고", "no.kʰo"), ("kk", "ту", "tu"), ("is", "bréf", "brjɛːv"),
     ("ky", "шаар", "ʃɑːr"), ("zu", "icala", "i.ǀa.la"), ("hsb", "žona", "ʒɔ.na"), ("am", "ድመት", "dɨ.mət"), ("am", "መልካም", "məl.kam")],
)  # fmt: skip
def test_a_converters_quirk_is_not_passed_on(code, text, right):
    assert first(code, text) == [right]


@pytest.mark.parametrize(
    ("code", "typed", "usual"),
    [("ja", unicodedata.normalize("NFD", "がっこう"), "がっこう"), ("ja", "ｶﾞｯｺｳ", "ガッコウ"), ("vi", unicodedata.normalize("NFD", "tiếng"), "tiếng"),
     ("tr", "ILIK", "ılık"), ("az", "İKİ QIZ", "iki qız"), ("ru", "зеленый", "зелёный"), ("kab", "taγect", "taɣect")],
)  # fmt: skip
def test_text_is_normalised(code, typed, usual):
    assert first(code, typed, stress=True) == first(code, usual, stress=True)


def test_a_written_stress_mark_moves_the_stress():
    assert first("ru", "му́ка мука́", stress=True) == ["mˈu.ka", "mu.kˈa"]


@pytest.mark.parametrize(
    ("code", "text", "has_reading"),
    [("fr", "Москва", False), ("es", "東京", False), ("ru", "Google", True), ("fr", "week-end", True), ("zh", "hello", True),
     ("ja", "𠀀𠀁", False), ("ja", "𡈽𠀋", False), ("it", "Nukuʻalofa", True), ("yo", "дом", False)],
)  # fmt: skip
def test_what_cannot_be_read_is_reported_and_never_spelled_out(code, text, has_reading):
    found = words(code, text)
    assert found[0].guessed and bool(found[0].readings) == has_reading
    assert len(found[0].usual_phones) <= len(text) + 1


@pytest.mark.parametrize(
    ("code", "figures", "spoken"),
    [("de", "0,375", "null Komma drei sieben fünf"), ("de", "12 %", "zwölf Prozent"), ("de", "2.500", "zweitausendfünfhundert"),
     ("fr", "5e", "cinquième"), ("fr", "1re", "première"), ("fr", "30\u202f000", "trente mille"), ("es", "2ª", "segunda"),
     ("nl", "2de", "tweede"), ("ru", "5-й", "пятый"), ("tr", "%20", "yüzde yirmi"), ("pt-PT", "19", "dezanove"),
     ("pl", "2,5", "dwa przecinek pięć"), ("zh", "1998年", "一九九八年"), ("zh", "30%", "百分之三十"), ("zh", "2本", "两本"),
     ("ja", "2人", "ふたり"), ("ja", "3本", "さんぼん"), ("ko", "4명", "네명"), ("ko", "4층", "사층"), ("sv", "3:e", "tredje")],
)  # fmt: skip
def test_numbers(code, figures, spoken):
    assert plain(code, figures) == plain(code, spoken)


def test_european_portuguese_has_no_brazilian_numerals():
    assert not set(readings(words("pt-PT", "dezenove")[0])) & set(readings(words("pt-PT", "19")[0]))


def tones(code, text, entries=()):
    return [
        tone_of(syllable.split())
        for word in words(code, text, entries)
        for syllable in " ".join(best_readings([word], 1)[0][0]).split(" . ")
    ]


@pytest.mark.parametrize(
    ("code", "text", "right"),
    [("zh", "妈麻马骂", "˥ ˧˥ ˧˩˧ ˥˩"), ("zh", "mā má mǎ mà", "˥ ˧˥ ˧˩˧ ˥˩"), ("zh", "Zhong1guo2 xièxie", "˥ ˧˥ ˥˩ ˧"),
     ("zh", "xī'ān fāngàn", "˥ ˥ ˥ ˥˩"), ("vi", "ba bà bá", "˧ ˨˩ ˧˥"), ("yue", "詩時", "˥ ˨˩"), ("yo", "ilé àga", "˧ ˦ ˨ ˧"),
     ("ipa", "tʰai˥˩ kau˧˥ŋan˨", "˥˩ ˧˥ ˨"), ("ipa", "ma55 liaŋ²¹⁴", "55 ²¹⁴"), ("ipa", "bàbá", "˨ ˦"), ("ipa", "ka˥i˩", "˥ ˩")],
)  # fmt: skip
def test_tones(code, text, right):
    assert tones(code, text) == right.split()


def test_a_click_is_one_phone():
    said = [word.usual_phones for word in words("ipa", "!ʰa ŋǁo ᶢǀu k͡|i")]
    assert said == [["ǃʰ", "a"], ["ŋǁ", "o"], ["ᶢǀ", "u"], ["k͡ǀ", "i"]]


@pytest.mark.parametrize("entry", ["/mau˧˥/", "[mau˧˥]", "/mau˧˥/, /mo˧/", "mau˧˥", "m au ˧˥", "/m au˧˥/"])
def test_a_dictionary_in_ipa_however_it_is_written(tmp_path, entry):
    (tmp_path / "my.dict").write_text(f"mao\t{entry}\npa\t/pa/\n", encoding="utf-8")
    (word,) = words("br", "mao", read_lexicon(tmp_path / "my.dict"))
    assert readings(word)[0] == "mau˧˥" and word.usual_phones[0] == "m"


def test_tones_get_a_tier_and_a_column():
    result = align(EXAMPLE, "lu˥ si˩ pækt˧˥ sɪks jɛloʊ lɛmənz", language="ipa", partial=True)
    assert [tier.name for tier in result.tiers][:4] == ["words", "syllables", "tones", "phones"]
    found = speech_in(result.tier("tones"))
    assert [(t.start, t.end) for t in found] == [(s.start, s.end) for s in result.syllables[:3]]
    assert [row["tone"] for row in measure(result).syllables[:4]] == ["˥", "˩", "˧˥", ""]


@pytest.mark.parametrize(
    ("code", "text"), [("de", "Brücke 21 haben"), ("en", "water 7"), ("zh", "朋友"), ("fr", "nuit l'eau")]
)
def test_what_pronounce_prints_is_taken_back_as_a_dictionary(tmp_path, code, text):
    before = [[p for word in words(code, token) for p in word.usual_phones] for token in text.split()]
    printed = run("pronounce", "--language", code, *text.split()).stdout
    (tmp_path / "my.dict").write_text(printed, encoding="utf-8")
    entries = read_lexicon(tmp_path / "my.dict")
    assert [entry.spelling for entry in entries] == text.split()
    assert [word.usual_phones for word in words(code, text, entries)] == before


def test_pronounce_says_what_it_cannot_read():
    words("fr", "eau")
    done = run("pronounce", "--language", "fr", "eau", "Москва", "week-end", status=1)
    assert "cannot read 'Москва'" in done.stderr and "'week-end' is only guessed" in done.stderr


def test_a_poorly_read_language_is_warned_of_once(recordings, monkeypatch, capsys):
    from dataclasses import replace

    from segmenter.batch import pool
    from segmenter.cli import main

    monkeypatch.setattr(pool, "_in_processes", lambda function, items, _: ((i, function(i)) for i in items))
    monkeypatch.setitem(catalogue(), "hsb", replace(catalogue()["hsb"], agreement=80))
    find_language.cache_clear()
    for path in (recordings / "a.txt", recordings / "x" / "Bé b.txt"):
        path.write_text("lusi pakt siks jelo lemons")
    main(
        [
            "align",
            str(recordings),
            "-o",
            str(recordings / "out"),
            "--language",
            "hsb",
            "--partial",
            "--jobs",
            "1",
        ]
    )
    find_language.cache_clear()
    assert capsys.readouterr().err.count("only 80 %") == 1


@pytest.mark.parametrize("row", [row for row in catalogue().values() if row.converter], ids=str)
def test_no_text_breaks_a_language(row):
    text = "a 0 3,5 1.000 -7 50% %5 2x 12:30 l' ' é ß 中 я ـ ̃ a̍ x-y 99999999999999999999 € 😀 ① ² ½"
    assert len(words(row.tag, text)) > 10
