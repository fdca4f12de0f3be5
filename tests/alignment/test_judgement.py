"""Verdicts on made-up evidence, with no sound."""

import pytest

from segmenter import Interval
from segmenter.alignment.evidence import Fit, PlacedWord, Placement, Token, Unspoken
from segmenter.alignment.judgement import TierEvidence, doubts_in, tiers_that_are_not_speech, why_refused
from segmenter.alignment.thresholds import STRICT, USUAL
from segmenter.text.languages.words import Word

WELL, BADLY = 0.5, 9.0  # the surprise of each phone


def placed(*surprises, phones=4):
    """Words of half a second each."""
    token = Token(Word("w", [[{("a",) * phones: 0.0}]]), "")
    spans = [Interval(at / 2, (at + 1) / 2, f"w{at}") for at in range(len(surprises))]
    return [
        PlacedWord(token, span, Fit.SAID, phones, 50, 10 * own, phones * own, False)
        for span, own in zip(spans, surprises, strict=True)
    ]


def test_neighbouring_doubts_are_told_as_one():
    doubts = doubts_in(Placement(placed(WELL, BADLY, BADLY, WELL, BADLY)), USUAL)
    assert [(d.start, d.end, d.detail) for d in doubts] == [(0.5, 1.5, '"w1 w2"'), (2.0, 2.5, '"w4"')]


@pytest.mark.parametrize(
    ("placement", "usual", "strict"),
    [
        (Placement(placed(*[WELL] * 20)), None, None),
        (Placement(placed(*[BADLY] * 5)), "another recording", "another recording"),
        (Placement(placed(*[WELL] * 20, BADLY)), None, None),
        (Placement(placed(*[WELL] * 20, *[BADLY] * 4)), None, "words in a row"),
        (Placement(placed(*[WELL] * 20), hidden=[Interval(10, 12, "")]), None, "in a row have no text"),
        (Placement(placed(WELL, WELL), hidden=[Interval(1, 4, "")]), "has no text", "has no text"),
        (Placement(placed(WELL, WELL), unspoken=[Unspoken(1, list("abc"))]), "not said", "not said"),
    ],
)
def test_refusals(placement, usual, strict):
    for limits, cause in ((USUAL, usual), (STRICT, strict)):
        verdict = why_refused([placement], limits)
        assert verdict is None if cause is None else cause in verdict


@pytest.mark.parametrize("words", [placed(BADLY, phones=12), placed(BADLY, BADLY, phones=2)])
def test_a_text_too_short_to_judge_is_doubted_and_not_refused(words):
    assert why_refused([Placement(words)], USUAL) is None
    assert [len(doubt.detail.split()) for doubt in doubts_in(Placement(words), USUAL)] == [len(words)]


def test_a_translation_is_no_speech_but_a_drowned_listener_is():
    def tier(surprise, words_an_interval, start):
        return TierEvidence(placed(*[surprise] * 8), 8, words_an_interval, {(start, start + 4)})

    tiers = {
        "Ann": tier(WELL, 8, 0),
        "German": tier(4.0, 8, 0),
        "Bob": tier(BADLY, 1, 1),
        "notes": tier(BADLY, 4, 2),
    }
    assert tiers_that_are_not_speech(tiers, USUAL) == ["German", "notes"]
