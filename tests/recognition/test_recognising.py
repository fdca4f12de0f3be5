import json
import os
import shutil
import sys
from types import SimpleNamespace

import librosa
import numpy as np
import pytest
import soundfile
from helpers import EXAMPLE, RATE, SYLLABLE_COUNT, TEXT, WORDS, run, samples
from hypothesis import given
from hypothesis import strategies as st

from phone_models.whisper_encoder import mel_filters
from segmenter import Interval, SegmenterError, align, read_labels
from segmenter.errors import UnavailableError
from segmenter.io import whisper_hub
from segmenter.io.transcripts.cues import Cue, Transcript
from segmenter.io.transcripts.finding import read_cues
from segmenter.io.transcripts.subtitles import is_outdated, recognised_vtt
from segmenter.io.whisper_hub import whisper_folder
from segmenter.io.whisper_weights import read_weights
from segmenter.recognition import recognising, whisper, whisper_files
from segmenter.recognition.recognising import _without_runaway
from segmenter.recognition.tokens import spelled
from segmenter.recognition.whisper import load_whisper
from segmenter.recognition.whisper_files import converted_folder
from segmenter.recognition.windows import pack


@pytest.fixture(scope="module")
def tiny():
    try:
        converted_folder("openai/whisper-tiny")
    except UnavailableError as error:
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
    windows = pack(syllables, 40)
    assert all(sum(piece.duration for piece in own) <= 30 and len(own) <= 40 for own in windows)
    pieces = [piece for own in windows for piece in own]
    assert all(
        p.start <= s.start + 1e-6 and s.end - 1e-6 <= p.end for p, s in zip(pieces, syllables, strict=True)
    )
    assert all(a.end <= b.start + 1e-6 for a, b in zip(pieces, pieces[1:], strict=False))


def test_tokens_are_spelled_as_utf_8():
    assert spelled(["<|de|>", "ĠGr", "Ã¼", "ÃŁe", "Ġä¸", "Ń", "Ċ", "<|endoftext|>"]) == " Grüße 中\n"


@pytest.mark.parametrize("times", [2, 3])
def test_a_sentence_that_is_repeated_is_recognised_each_time(tiny, times):
    result = align(np.tile(samples(), times), sample_rate=RATE, recognise=tiny)
    assert heard(result).count("yellow") == times


@pytest.mark.parametrize(
    ("text", "syllables", "right"),
    [("a b c. A b c. a b", 3, "a b c."), ("a b c a b c", 6, "a b c a b c"), ("a b c a b c", 3, "a b c"), ("x a b a b a b a b a b a b a b", 5, "x a b a b")],
)  # fmt: skip
def test_a_repeat_is_dropped_only_where_the_sound_has_no_room(text, syllables, right):
    assert _without_runaway(text, lambda t: len(t.split()), 1.3 * syllables + 3) == right


class Scripted:
    """In place of Whisper: the sentence once for each 3.5 s of sound, or what the test says."""

    def __init__(self, say, language=lambda _: ("en", 1.0)):
        self.say, self.language_of = say, language

    def attempts(self, sound, language, most_tokens):
        yield whisper.Decoded(*self.say(round(len(sound) / len(samples())), language), True)


def scripted(monkeypatch, sound, *script, **options):
    monkeypatch.setattr(recognising, "load_whisper", lambda _: Scripted(*script))
    return align(sound, sample_rate=RATE, recognise=True, **options)


def test_a_window_that_runs_out_of_tokens_is_split(monkeypatch):
    result = scripted(monkeypatch, np.tile(samples(), 4), lambda times, _: (TEXT, times == 1))
    assert [word.label for word in result.words] == 4 * WORDS and not result.warnings


def words_from(monkeypatch, sound, attempts):
    monkeypatch.setattr(recognising, "load_whisper", lambda _: SimpleNamespace(attempts=attempts))
    return [word.label for word in align(sound, sample_rate=RATE, recognise=True).words]


@pytest.mark.parametrize("are_likely", [True, False])
def test_halves_replace_a_short_text_only_if_whisper_believes_them(monkeypatch, are_likely):
    def attempts(sound, *_):
        is_whole = len(sound) > 1.5 * len(samples())
        yield whisper.Decoded(TEXT if is_whole else TEXT.upper(), True, is_whole or are_likely)

    found = words_from(monkeypatch, np.tile(samples(), 2), attempts)
    assert found == (2 * [word.upper() for word in WORDS] if are_likely else WORDS)


@pytest.mark.parametrize("order", [1, -1])
def test_an_attempt_that_loops_gives_way_to_one_that_ends(monkeypatch, order):
    both = [whisper.Decoded("Lucy packed six" + 40 * " six", False, True), whisper.Decoded(TEXT, True, False)]
    assert words_from(monkeypatch, samples(), lambda *_: both[::order]) == WORDS


def test_text_that_never_ends_is_told(monkeypatch):
    result = scripted(monkeypatch, samples()[: round(1.3 * RATE)], lambda *_: ("Lucy packed", False))
    assert "did not come to an end" in result.warnings[0]


def test_windows_are_shorter_in_a_script_that_takes_many_tokens():
    assert [recognising._tokens_a_syllable(code) for code in ("de", "hi", "as")] == [1.5, 3.0, 6.0]


def test_text_in_another_script_gives_way_to_the_sound(monkeypatch):
    result = scripted(monkeypatch, samples(), lambda *_: ("Люси пакт сикс елло лемонс", True), language="de")
    assert not result.words and abs(len(result.syllables) - SYLLABLE_COUNT) <= 2
    assert "only syllables from the sound" in result.warnings[0]


def test_each_language_of_a_recording_gets_its_words(monkeypatch, tmp_path):
    def language(sound):
        return ("en", 0.99) if np.abs(sound).max() > 0.6 * np.abs(samples()).max() else ("de", 0.99)

    german = "Luzi packt sechs gelbe Zitronen in den Korb"
    sound = np.concatenate([samples(), np.zeros(RATE), 0.3 * samples()])
    result = scripted(
        monkeypatch, sound, lambda _, code: (TEXT if code == "en" else german, True), language, language="any"
    )
    assert [word.label for word in result.words] == WORDS + german.split()
    text = Transcript(
        [Cue("a < b", 0, 1, language="en"), Cue("c", 1, 2, language="de")],
        True,
        warnings=("cut",),
        recognised_in="any",
    )
    (tmp_path / "a.vtt").write_text(recognised_vtt(text, "a model", "key"))
    again = read_cues(tmp_path / "a.vtt")
    assert [cue.language for cue in again.cues] == ["en", "de"] and again.warnings == ("cut",)
    assert is_outdated(tmp_path / "a.vtt", "other")


def test_a_recordings_metadata_is_passed_over(tmp_path, monkeypatch):
    soundfile.write(tmp_path / "a.wav", samples(), RATE)
    (tmp_path / "a.json").write_text('{"microphone": "SM58", "takes": [1, 2]}')
    with pytest.raises(SegmenterError, match="a.json: it has no `segments`"):
        align(tmp_path / "a.wav")
    monkeypatch.setattr(recognising, "load_whisper", lambda _: Scripted(lambda *_: (TEXT, True)))
    assert [word.label for word in align(tmp_path / "a.wav", recognise=True).words] == WORDS


def test_the_conversion_heeds_the_generation_settings_and_its_cache_sees_a_change(
    tiny, tmp_path, monkeypatch
):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    own = shutil.copytree(whisper_folder(tiny), tmp_path / "own")
    for tokens in ([11, 12], [13]):
        (own / "generation_config.json").write_text(json.dumps({"suppress_tokens": tokens}))
        assert json.loads((converted_folder(str(own)) / "config.json").read_text())["suppress_ids"] == tokens


def test_weights_in_any_precision_are_read_as_safetensors_writes_them(tmp_path):
    torch = pytest.importorskip("torch", reason="needs the train extra")
    from safetensors.torch import save_file

    kinds = (torch.float32, torch.float16, torch.bfloat16)
    written = {
        f"model.w{n}": torch.linspace(-3, 3, 12).reshape(3, 4).to(kind) for n, kind in enumerate(kinds)
    }
    save_file(written, tmp_path / "model.safetensors", {"format": "pt"})
    for name, values in read_weights(tmp_path, lambda _: True).items():
        assert np.array_equal(values, written.pop(f"model.{name}").float().numpy())
    assert not written


def test_sizes_mean_what_they_mean_to_whisper_itself():
    names = [whisper_hub._repository(size) for size in ("turbo", "large", "whisper-small", "me/mine")]
    assert names == [
        "openai/whisper-large-v3-turbo",
        "openai/whisper-large-v3",
        "openai/whisper-small",
        "me/mine",
    ]


def test_a_damaged_download_or_conversion_is_repaired(tiny, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    whole = whisper_files.whisper_folder(tiny)
    damaged = shutil.copytree(whole, tmp_path / "damaged")
    os.truncate(damaged / "model.safetensors", 1_000_000)
    monkeypatch.setattr(whisper_files, "whisper_folder", lambda _: damaged)
    monkeypatch.setattr(whisper_files, "download", lambda _, afresh: whole)
    weights = whisper_files.converted_folder(tiny) / "model.bin"
    right = weights.read_bytes()
    weights.write_bytes(right[:-9] + bytes(9))
    assert whisper_files.converted_folder(tiny) == weights.parent and weights.read_bytes() == right


def test_a_model_that_has_the_language_is_named(tiny):
    with pytest.raises(SegmenterError, match="does not know the language yue; --recognise large-v3"):
        list(load_whisper(tiny).attempts(samples(), "yue", 10))
