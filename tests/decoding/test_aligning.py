import json
import shutil

import numpy as np
import pytest
from helpers import EXAMPLE, RATE, SYLLABLE_COUNT, TEXT, WORDS, agreement, grid, run, samples

from segmenter import SegmenterError, align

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


@pytest.mark.parametrize("text", [OTHER, " ".join(WORDS[:3]), f"{TEXT} {OTHER}", f"{OTHER} " * 50])
@pytest.mark.parametrize("model", ["en", "en-gmm"])
def test_a_transcript_that_does_not_fit_fails_with_its_stretch(text, model):
    with pytest.raises(SegmenterError, match=r"example.wav: the transcript does not fit at \d.*-\d.* s"):
        align(EXAMPLE, text, model=model)
    assert align(EXAMPLE, text, model=model, partial=True).warnings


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
