import shutil
import sys

import librosa
import numpy as np
import pytest
from helpers import EXAMPLE, RATE, SYLLABLE_COUNT, TEXT, WORDS, run, samples
from hypothesis import given
from hypothesis import strategies as st

from segmenter import Interval, SegmenterError, align, read_labels
from segmenter.io.transcripts.cues import Cue, Transcript
from segmenter.io.transcripts.subtitles import is_outdated, recognised_vtt
from segmenter.recognition.recognising import pack
from segmenter.recognition.tokens import spelled
from segmenter.recognition.whisper import mel_filters
from segmenter.recognition.whisper_files import converted_folder


@pytest.fixture(scope="module")
def tiny():
    try:
        converted_folder("openai/whisper-tiny")
    except SegmenterError as error:
        pytest.skip(f"whisper-tiny cannot be had: {error}")
    return "openai/whisper-tiny"


def heard(result):
    return [word.label.lower() for word in result.words]


@pytest.mark.parametrize("language", [None, "any"])
def test_the_example(tiny, language):
    result = align(samples(), sample_rate=RATE, recognise=tiny, language=language)
    assert len(set(heard(result)) & {word.lower() for word in WORDS}) >= len(WORDS) - 2
    assert abs(len(result.syllables) - SYLLABLE_COUNT) <= 1


@pytest.mark.parametrize("seconds", [1, 8])
def test_noise_gives_no_words(tiny, seconds):
    result = align(np.random.default_rng(0).normal(0, 0.05, seconds * RATE), sample_rate=RATE, recognise=tiny)
    assert (result.words, result.syllables, result.warnings) == ([], [], ())


def test_the_text_is_saved_and_a_correction_counts(tiny, tmp_path):
    shutil.copy(EXAMPLE, tmp_path / "a.wav")
    command = ["align", tmp_path / "a.wav", "-o", tmp_path / "out", "--recognise", tiny]
    run(*command)
    saved = tmp_path / "out" / "a.vtt"
    assert "Machine-made" in saved.read_text() and "yellow" in saved.read_text()
    saved.write_text(saved.read_text().replace("yellow", "YELLOW"))
    run(*command)
    assert "YELLOW" in [word.label for word in read_labels(tmp_path / "out" / "a.TextGrid").words]


def test_speech_that_a_recogniser_left_out_still_has_syllables(tmp_path, aligned):
    text = Transcript([Cue(TEXT, 0, aligned.end)], recognised_in="en")
    (path := tmp_path / "a.vtt").write_text(recognised_vtt(text, "a model", "key"))
    result = align(np.tile(samples(), 3), path, sample_rate=RATE)
    assert len(result.words) == len(WORDS) and abs(len(result.syllables) - 3 * SYLLABLE_COUNT) <= 2
    assert (is_outdated(path, "key"), is_outdated(path, "other")) == (False, True)
    path.write_text(path.read_text().replace("six", "6"))
    assert not is_outdated(path, "other")


def test_a_missing_extra_or_a_wrong_folder_is_named(tmp_path, monkeypatch):
    pytest.importorskip("ctranslate2", reason="needs the recognise extra")
    with pytest.raises(SegmenterError, match="not a Whisper model"):
        align(samples(), sample_rate=RATE, recognise=tmp_path)
    monkeypatch.setitem(sys.modules, "ctranslate2", None)
    with pytest.raises(SegmenterError, match=r"pip install .*\[recognise\]"):
        converted_folder("tiny")


@pytest.mark.parametrize("bands", [80, 128])
def test_the_filters_are_librosas(bands):
    np.testing.assert_allclose(
        mel_filters(bands), librosa.filters.mel(sr=RATE, n_fft=400, n_mels=bands), atol=1e-6
    )


@given(st.lists(st.tuples(st.sampled_from([0, 0, 0, 0.1, 0.7, 60]), st.floats(0.05, 2)), max_size=200))
def test_windows_hold_every_syllable_once_and_fit(steps):
    ends = np.cumsum([gap + length for gap, length in steps])
    syllables = [Interval(end - length, end, "a") for end, (_, length) in zip(ends, steps, strict=True)]
    windows = pack(syllables)
    spans = [span for window in windows for span in window.spans]
    assert all(sum(end - start for start, end in window.spans) <= 30 for window in windows)
    assert all(sum(a <= s.start + 1e-6 and s.end - 1e-6 <= b for a, b in spans) == 1 for s in syllables)
    assert sum(window.syllables for window in windows) == len(syllables)


def test_tokens_are_spelled_as_utf_8():
    assert spelled(["<|de|>", "ĠGr", "Ã¼", "ÃŁe", "Ġä¸", "Ń", "Ċ", "<|endoftext|>"]) == " Grüße 中\n"
