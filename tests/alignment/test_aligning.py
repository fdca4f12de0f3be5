import json
import shutil

import numpy as np
import pytest
from helpers import EXAMPLE, RATE, SYLLABLE_COUNT, TEXT, WORDS, agreement, grid, run, samples

from segmenter import SegmenterError, align, measure
from segmenter.records import speech_in

OTHER = "She would rather walk home through the garden than wait for another train"


def test_the_example(aligned):
    assert [tier.name for tier in aligned.tiers] == ["words", "syllables", "phones"]
    assert [word.label for word in aligned.words] == WORDS and not aligned.warnings
    assert len(aligned.syllables) == SYLLABLE_COUNT and aligned.syllables[0].label == "L UW1"
    assert {w.start for w in aligned.words} <= {s.start for s in aligned.syllables}


def test_numbers_marks_and_unknown_words(aligned):
    result = align(EXAMPLE, TEXT.replace("six", "6").replace("lemons", "LEMMONZ,"))
    assert [w.label for w in result.words][2:5] == ["6", "yellow", "LEMMONZ"]
    assert result.guessed_words == ("LEMMONZ",) and agreement(result.words, aligned.words) > 0.85
    marked = align(EXAMPLE, TEXT.replace("lemons", "[laugh]"))
    assert len(marked.syllables) == SYLLABLE_COUNT - 2 and not marked.warnings


@pytest.mark.parametrize("text", [TEXT.replace("yellow ", ""), TEXT.replace("yellow", "yellow crunchy")])
def test_one_wrong_word_disturbs_only_its_neighbours(aligned, text):
    result = align(EXAMPLE, text)
    assert agreement(result.words[:2] + result.words[-4:], aligned.words[:2] + aligned.words[-4:]) == 1


@pytest.mark.parametrize("text", [OTHER, " ".join(WORDS[:2]), f"{TEXT} {OTHER}", f"{OTHER} " * 50])
@pytest.mark.parametrize("model", ["en", "en-gmm"])
def test_a_transcript_of_which_most_does_not_fit_fails_with_its_stretch(text, model):
    with pytest.raises(SegmenterError, match=r"example.wav: the transcript does not fit at \d.*-\d.* s"):
        align(EXAMPLE, text, model=model)
    assert align(EXAMPLE, text, model=model, partial=True).warnings


def test_a_wrong_word_is_kept_and_doubted():
    result = align(EXAMPLE, TEXT.replace("yellow", "chapter"))
    (doubt,) = speech_in(result.tiers[-1])
    assert [word.label for word in result.words] == [*WORDS[:3], "chapter", *WORDS[4:]]
    assert (
        result.tiers[-1].name == "doubts" and '"chapter"' in doubt.label and '"chapter"' in result.warnings[0]
    )
    assert doubt.start <= result.words[3].start < result.words[3].end <= doubt.end
    assert min(phone.duration for phone in result.phones) >= 0.015


def test_strict_refuses_what_is_otherwise_only_doubted():
    twice, text = np.tile(samples(), 3), f"{TEXT} {TEXT}"
    assert "not in the transcript" in align(twice, text, sample_rate=RATE).warnings[0]
    with pytest.raises(SegmenterError, match="does not fit"):
        align(twice, text, sample_rate=RATE, strict=True)
    assert not align(EXAMPLE, strict=True).warnings


@pytest.mark.parametrize("sentences", [1, 3, 40, 400])
def test_alignment_finds_its_place_after_any_unspoken_passage(aligned, sentences):
    text = f"{TEXT} {TEXT} " + f"{OTHER} " * sentences + f"{TEXT} {TEXT}"
    result = align(np.tile(samples(), 4), text, sample_rate=RATE, partial=True)
    expected = [word.end + repeat * aligned.end for repeat in range(4) for word in aligned.words]
    assert [word.end for word in result.words] == pytest.approx(expected, abs=0.08)
    assert (
        f'not heard: "She would rather walk ... for another train" ({13 * sentences} words)'
        in result.warnings[0]
    )


def test_unintelligible_speech_may_have_any_length(aligned):
    once = samples()
    sound = np.concatenate([once, np.tile(once[::-1], 8), once])
    result = align(sound, f"{TEXT} [unintelligible] {TEXT}", sample_rate=RATE)
    expected = [word.end + shift for shift in (0, 9 * aligned.end) for word in aligned.words]
    assert [word.end for word in result.words] == pytest.approx(expected, abs=0.08) and not result.warnings


def test_one_utterance_that_was_not_said_does_not_fail_its_file(aligned):
    length = aligned.end
    sound = np.concatenate([samples(), np.random.default_rng(0).normal(0, 1e-3, RATE), samples()])
    spans = [(0, length, TEXT), (length + 0.4, length + 0.6, "um"), (length + 1, 2 * length + 1, TEXT)]
    result = align(sound, grid(speech=spans), sample_rate=RATE)
    assert [word.label for word in result.words] == [*WORDS, "um", *WORDS]
    assert [doubt.label for doubt in speech_in(result.tier("doubts"))] == ['a poor fit: "um"']


def test_speech_without_text_gets_syllables_unless_the_text_is_taken_literally(aligned):
    sound, spans = samples(), grid(speech=[(0, aligned.end, TEXT.replace("six yellow lemons ", ""))])
    assert len(align(sound, spans, sample_rate=RATE, literal=True).syllables) == SYLLABLE_COUNT - 5
    result = align(sound, spans, sample_rate=RATE)
    assert (
        len(result.syllables) == SYLLABLE_COUNT and agreement(result.syllables, aligned.syllables, 0.05) > 0.9
    )
    assert [i.label for i in result.tier("words").intervals if i.label] == [
        *WORDS[:2],
        "<garbage>",
        *WORDS[5:],
    ]
    counted = measure(spans, audio=sound, sample_rate=RATE).summary
    assert counted["source"] == "transcript" and abs(counted["syllables"] - SYLLABLE_COUNT) <= 1


def test_a_sentence_said_three_times_and_written_twice_is_counted_three_times(aligned):
    sound, spans = np.tile(samples(), 3), grid(speech=[(0, 3 * aligned.end, f"{TEXT} {TEXT}")])
    assert len(align(sound, spans, sample_rate=RATE, literal=True).syllables) == 2 * SYLLABLE_COUNT
    counted = measure(spans, audio=sound, sample_rate=RATE).summary
    assert counted["source"] == "transcript" and abs(counted["syllables"] - 3 * SYLLABLE_COUNT) <= 2


def test_long_silence_is_no_word():
    result = align(
        np.concatenate([samples(), np.zeros(300 * RATE), samples()]), TEXT + " " + TEXT, sample_rate=RATE
    )
    assert len(result.words) == 2 * len(WORDS) and max(word.duration for word in result.words) < 1.5


def test_alignment_picks_up_again_after_untranscribed_speech(aligned):
    once = samples()
    other = np.tile(once[::-1], 6)
    result = align(np.concatenate([once, other, once]), f"{TEXT} {TEXT}", sample_rate=RATE, partial=True)
    expected = [word.end + shift for shift in (0, 7 * aligned.end) for word in aligned.words]
    assert [word.end for word in result.words] == pytest.approx(expected, abs=0.08)
    assert "not in the transcript" in result.warnings[0]


def test_an_utterance_tier(aligned):
    length = aligned.end
    turns = grid(3 * length, speech=[(0, length, TEXT), (2 * length, 3 * length, TEXT)])
    result = align(np.tile(samples(), 3), turns, sample_rate=RATE)
    expected = [word.end + shift for shift in (0, 2 * length) for word in aligned.words]
    assert [word.end for word in result.words] == pytest.approx(expected, abs=0.05)


def test_an_edit_to_the_dictionary_counts_and_failures_set_the_status(tmp_path):
    for name, text in (("good", TEXT), ("wrong", OTHER), ("none", None)):
        shutil.copy(EXAMPLE, tmp_path / f"{name}.wav")
        if text:
            (tmp_path / f"{name}.lab").write_text(text, encoding="utf-16")
    for phones in ("S IY1 K S", "S EH1 K S"):
        (tmp_path / "my.dict").write_text(f"SIX {phones}\n")
        run("align", tmp_path, "-o", tmp_path / "out", "--dictionary", tmp_path / "my.dict", status=1)
        assert f'"{phones}"' in (tmp_path / "out/good.TextGrid").read_text()
    files = json.loads((tmp_path / "out/.segmenter/report.json").read_text())["files"]
    assert [file["status"] for file in files] == ["written", "failed", "failed"]
    assert "no transcript" in files[1]["reason"] and "does not fit" in files[2]["reason"]
