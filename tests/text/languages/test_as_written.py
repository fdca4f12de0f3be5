"""Figures, units, accents and scripts. The right readings are written out in words, and looked up apart."""

import os
import subprocess
import sys

import pytest
from helpers import EXAMPLE, run

from segmenter import align, pronounce, segment
from segmenter.text.languages.pronouncing import words_read
from segmenter.text.languages.words import best_readings, likeliest


def ways(text, language):
    """Each reading of the whole text, as the likeliest phones of its spoken words."""
    found = {()}
    for word in words_read(text, language, None, None):
        own = {tuple(phone for forms in reading for phone in likeliest(forms)) for reading in word.readings}
        found = {before + phones for before in found for phones in own}
    return found


def first(text, language):
    return " ".join(best_readings(words_read(text, language, None, None), 1)[0][0])


@pytest.mark.parametrize(
    ("written", "said"),
    [("20-30", "twenty to thirty"), ("1914–18", "nineteen fourteen to eighteen"), ("10-15%", "ten to fifteen percent"), ("$20-30", "twenty to thirty dollars"),
     ("3,500", "thirty five hundred"), ("625", "six twenty five"), ("405", "four oh five"), ("$7 million", "seven million dollars"),
     ("£1.5bn", "one point five billion pounds"), ("$0.45", "forty five cents"), ("£2.50", "two pounds fifty"), ("¥500", "five hundred yen"),
     ("20mg", "twenty milligrams"), ("a 20mg dose", "a twenty milligram dose"), ("5 ml", "five milliliters"), ("60 km/h", "sixty kilometers per hour"),
     ("-8°C", "minus eight degrees Celsius"), ("#1", "number one"), ("1½", "one and a half"), ("2 3/4", "two and three quarters"), (".5", "point five"),
     ("$1.50", "a dollar fifty"), ("$1", "a dollar"), ("70mph", "seventy miles an hour"), ("6ft", "six foot"), ("5'10", "five foot ten"), ("3/4", "three fourths"),
     ("120/80", "one twenty over eighty"), ("3×4", "three by four"), ("a 1:1 ratio", "a one to one ratio"), ("10:30-11:00", "ten thirty to eleven"),
     ("1st-3rd", "first to third"), ("0.5%", "nought point five percent"), ("30 dB", "thirty decibels"),
     ("w-w-woman", "w- w- woman")],
)  # fmt: skip
def test_english(written, said):
    assert ways(said, "en") & ways(written, "en")


@pytest.mark.parametrize(
    ("written", "said"),
    [("14:30 Uhr", "vierzehn Uhr dreißig"), ("14.30 Uhr", "halb drei"), ("1:00 Uhr", "ein Uhr"), ("3,50 €", "drei Euro fünfzig"), ("0,99€", "neunundneunzig Cent"),
     ("z. B.", "zum Beispiel"), ("bzw.", "beziehungsweise"), ("20 km", "zwanzig Kilometer"), ("5kg", "fünf Kilogramm"),
     ("€ 5", "fünf Euro"), ("12 EUR", "zwölf Euro"), ("€ 3,50", "drei Euro fünfzig"), ("5 € 3 Tage", "fünf Euro drei Tage"), ("10-12 Uhr", "zehn bis zwölf Uhr"), ("25 °C", "fünfundzwanzig Grad")],
)  # fmt: skip
def test_german(written, said):
    assert ways(said, "de") & ways(written, "de")


@pytest.mark.parametrize(("figure", "counts"), [("100", {2, 3}), ("1.000", {2, 3}), ("200", {3})])
def test_german_may_leave_out_the_one_before_hundred_and_thousand(figure, counts):
    (word,) = words_read(figure, "de", None, None)
    assert {phones.count(".") for phones in word.readings[0][0]} == counts


@pytest.mark.parametrize(
    ("language", "text", "phones"),
    [("en-GB", "car", "K AA1"), ("en-AU", "farmer", "F AA1 M AH0"), ("en-NZ", "very", "V EH1 R IY0"), ("en-GB", "far away", "F AA1 R AH0 W EY1"),
     ("en-GB", "far be", "F AA1 B IY1"), ("en-GB", "bath", "B AA1 TH"), ("en-GB", "dance", "D AA1 N S"), ("en-AU", "dance", "D AE1 N S"),
     ("en-GB", "gas", "G AE1 S"), ("en-GB", "plastic", "P L AE1 S T IH0 K"), ("en-GB", "tune", "T Y UW1 N"), ("en-US", "car", "K AA1 R")],
)  # fmt: skip
def test_accents(language, text, phones):
    assert first(text, language) == phones


def test_no_r_closes_a_syllable_in_an_accent_that_has_none(shared):
    def codas(language):
        syllables = [
            s.label.split()
            for path in sorted((shared / "timit-dev/audio").glob("*.wav"))[:15]
            for s in segment(path, language=language).syllables
        ]
        return sum(
            "R" in own[[phone[0] in "AEIOU" for phone in own].index(True) :]
            for own in syllables
            if any(phone[0] in "AEIOU" for phone in own)
        )

    assert codas("en") > 3 and codas("en-GB") == 0
    assert pronounce("nurse", language="en-GB", ipa=True)[0].phones == "n ˈɜ s"


def test_a_region_that_is_ignored_gets_one_line(tmp_path):
    assert run("pronounce", "--language", "de-AT", "ja", "nein").stderr.count("the region AT") == 1
    assert not run("pronounce", "--language", "de-DE", "ja").stderr
    assert ["the region IN" in warning for warning in align(EXAMPLE, language="en-IN").warnings] == [True]


@pytest.mark.parametrize(
    ("written", "same"),
    [
        ("銀行", "银行"),
        ("音樂", "音乐"),
        ("還錢", "还钱"),
        ("哪儿", "nǎr"),
        ("哪兒", "nar3"),
        ("女儿", "nǚ'ér"),
    ],
)
def test_mandarin(written, same):
    pytest.importorskip("opencc", reason="needs the languages extra")
    assert first(written, "zh") == first(same, "zh")
    assert "".join(word.text for word in words_read(written, "zh", None, None)) == written


def test_english_among_chinese_characters_is_no_pinyin():
    pytest.importorskip("opencc", reason="needs the languages extra")
    _, nice = words_read("很nice", "zh", None, None)
    assert nice.guessed and nice.usual_phones == ["n", "ˈaɪ", "s"]


@pytest.mark.parametrize(
    ("written", "same"),
    [
        ("1 2 3", "1、2、3"),
        ("花\n火", "花、火"),
        ("剝がす", "剥がす"),
        ("噓", "嘘"),
        ("私 は 学生", "私は学生"),
    ],
)
def test_japanese(written, same):
    pytest.importorskip("sudachipy", reason="needs the languages extra")
    assert first(written, "ja") == first(same, "ja")


@pytest.mark.parametrize(
    ("module", "call"),
    [("sudachipy", "segmenter.cli.main(['pronounce', '--language', 'ja', '何'])"), ("sudachipy", "segmenter.pronounce('何', language='ja')"),
     ("numpy", f"segmenter.segment({str(EXAMPLE)!r})")],
)  # fmt: skip
def test_telemetry_is_off_on_each_path_to_onnx_runtime(module, call):
    pytest.importorskip(module, reason="needs the languages extra")
    script = f"""
import os, sys
sys.addaudithook(lambda event, given: event == "import" and given[0].startswith("onnxruntime") and print("off:", os.environ.get("ORT_DISABLE_TELEMETRY"), file=sys.__stdout__))
import segmenter, segmenter.cli
{call}
"""
    environment = {name: value for name, value in os.environ.items() if name != "ORT_DISABLE_TELEMETRY"}
    printed = subprocess.check_output([sys.executable, "-P", "-c", script], env=environment, encoding="utf-8")
    assert {line for line in printed.splitlines() if line.startswith("off:")} == {"off: 1"}
