"""Pitch, formants and the clinical tasks, on voices whose true values are known."""

import shutil
import subprocess

import numpy as np
import parselmouth
import pytest
import soundfile
import soxr
from helpers import EXAMPLE, RATE, ROOT, grid, in_a_row, run, samples
from scipy.signal import lfilter

from segmenter import SegmenterError, measure, plot, plot_vowels
from segmenter.analysis.measuring.clinical import find_trains
from segmenter.display.vowel_picture import apart, chosen_vowels
from segmenter.records import Interval

AH = (720, 1180, 2600, 3500, 4500)


def voice(pitch, seconds, formants=AH, breath=0.1, seed=0):
    """With no pitch it is whispered."""
    size, rng = round(seconds * RATE), np.random.default_rng(seed)
    source = breath * rng.normal(size=size)
    if pitch:
        phase = 2 * np.pi * np.cumsum(pitch * (1 + 0.004 * np.sin(np.arange(size) / RATE * 33))) / RATE
        source = lfilter(
            [1], [1, -0.95], source + sum(np.cos(k * phase) for k in range(1, int(0.48 * RATE / pitch)))
        )
    for hertz in formants:
        radius = np.exp(-np.pi * (60 + hertz / 25) / RATE)
        poles = [1, -2 * radius * np.cos(2 * np.pi * hertz / RATE), radius**2]
        source = lfilter([sum(poles)], poles, source)
    return (
        0.3
        * source
        / np.abs(source).max()
        * np.minimum(1, np.minimum(np.arange(size), np.arange(size)[::-1]) / 200)
    )


def vowel_rows(sounds, labels=None, **options):
    phones = in_a_row(labels or ["a"] * len(sounds), 0, len(sounds[0]) / RATE)
    return measure(
        grid(phones=phones), audio=np.concatenate(sounds), sample_rate=RATE, acoustics=True, **options
    ).phones


@pytest.mark.parametrize(("usual", "odd"), [(110, 290), (210, 620), (115, 48), (200, 75)])
def test_emphasis_and_creak_are_measured_where_they_are(usual, odd):
    pitches = [usual] * 5 + [odd] + [usual] * 6
    assert [row["f0"] for row in vowel_rows([voice(p, 0.25) for p in pitches])] == pytest.approx(
        pitches, rel=0.03
    )


def test_a_range_that_the_user_gives_holds():
    rows = vowel_rows([voice(p, 0.25) for p in (110, 110, 290, 48, 110)], pitch_floor=75, pitch_ceiling=200)
    assert all(row["f0"] is None or 75 <= row["f0"] <= 200 for row in rows)


def test_whisper_has_no_pitch():
    assert [row["f0"] for row in vowel_rows([voice(None, 0.25, seed=seed) for seed in range(12)])] == [
        None
    ] * 12


def test_a_knock_changes_no_pitch(aligned):
    quiet = samples() / 40
    knocked = quiet.copy()
    knocked[400:800] = np.random.default_rng(0).uniform(-1, 1, 400)
    before, after = (
        [
            row["f0"]
            for row in measure(aligned, audio=sound, sample_rate=RATE, acoustics=True).phones
            if row["f1"]
        ]
        for sound in (quiet, knocked)
    )
    assert after == pytest.approx(before, rel=0.02)


@pytest.mark.parametrize(("scale", "pitch"), [(1.2, 140), (0.95, 190), (1.35, 240)])
def test_the_ceiling_follows_the_formants_and_not_the_pitch(scale, pitch):
    truths = {"i": (300, 2250, 3000), "ɛ": (530, 1840, 2480), "u": (330, 900, 2240), "ɑ": (730, 1130, 2440)}
    labels = list(truths) * 5
    sounds = [
        voice(pitch + n, 0.15, scale * np.array([*truths[v], 3500, 4500]), 0.4, n)
        for n, v in enumerate(labels)
    ]
    rows = vowel_rows(sounds, labels)
    assert [row["f2"] for row in rows] == pytest.approx([scale * truths[v][1] for v in labels], rel=0.1)
    assert {row["formant_ceiling"] for row in vowel_rows(sounds, labels, formant_ceiling=5200)} == {5200}


def test_a_steady_voice_whose_middle_is_labelled_is_no_hum():
    result = measure(grid(3, phones=[(1, 2, "a")]), audio=voice(120, 3), sample_rate=RATE, acoustics=True)
    assert not result.warnings and result.summary["f0"] == pytest.approx(120, rel=0.01)


def test_a_word_that_an_aligner_did_not_know_is_no_pause():
    phones = [*in_a_row(["B", "AA1"] * 3), (0.6, 1.2, "spn"), *in_a_row(["B", "AA1"] * 3, 1.2)]
    for word, pauses, doubt in (
        ("zorgle", 0, "an unknown word"),
        ("<unk>", 0, "an unknown word"),
        ("[laugh]", 1, ""),
    ):
        summary = measure(
            grid(words=[(0, 0.6, "a"), (0.6, 1.2, word), (1.2, 1.8, "b")], phones=phones)
        ).summary
        assert (summary["pauses"], summary["doubt"]) == (pauses, doubt)
        assert summary["articulation_rate"] == pytest.approx(5)


@pytest.fixture
def held(tmp_path):
    pause = np.zeros(RATE)
    sound = np.concatenate([pause, voice(130, 2), pause, samples(), pause, voice(125, 12, breath=1.0), pause])
    soundfile.write(tmp_path / "a.wav", sound + np.random.default_rng(0).normal(0, 2e-4, len(sound)), RATE)
    return tmp_path / "a.wav"


def test_each_sustained_vowel_is_a_run_and_speech_is_none(held):
    result = measure(held, task="vowel")
    assert [row["duration"] for row in result.runs] == pytest.approx([2, 12], abs=0.06)
    assert [row["f0_mean"] for row in result.runs] == pytest.approx([130, 125], rel=0.01)
    assert result.summary["longest_phonation"] == result.runs[1]["duration"] and not result.summary["doubt"]
    assert result.summary["hnr"] == result.runs[1]["hnr"] < result.runs[0]["hnr"]


@pytest.mark.skipif(not shutil.which("praat"), reason="needs the praat program")
def test_voice_quality_is_that_of_the_praat_script(held):
    row = measure(held, task="vowel").summary
    settings = [row[name] for name in ("steady_start", "steady_end", "pitch_floor", "pitch_ceiling")]
    printed = subprocess.check_output(
        ["praat", "--run", ROOT / "recipes/voice_quality.praat", held, *map(str, settings)]
    )
    ours = [row[name] for name in ("f0_mean", "f0_sd", "jitter", "shimmer", "hnr", "cpps")]
    assert ours[:-1] == pytest.approx(list(map(float, printed.split()))[:-1], rel=0.005)
    # Praat's releases differ in the cepstrum, so the last one is compared with the release that we run.
    _, printed = parselmouth.praat.run_file(
        str(ROOT / "recipes/voice_quality.praat"), str(held), *settings, capture_output=True
    )
    assert ours == pytest.approx(list(map(float, printed.split())), rel=0.005)


@pytest.mark.parametrize("seconds", [2, 8])
def test_a_sustained_vowel_without_the_option_gets_a_warning_and_no_zeros(seconds):
    result = measure(np.pad(voice(120, seconds), RATE // 2), sample_rate=RATE)
    assert "--task vowel" in result.warnings[0]
    assert result.summary["phonation_time"] is result.summary["syllables"] is None


def train(syllable, steps):
    sound = np.random.default_rng(0).normal(0, 5e-5, round((sum(steps) + 2) * RATE))
    for time in 0.5 + np.cumsum([0, *steps]):
        sound[round(time * RATE) :][: len(syllable)] += syllable
    return sound


def one_pa(seconds):
    burst = np.random.default_rng(1).normal(0, 0.03, 320) * np.linspace(1, 0.2, 320)
    return np.concatenate([burst, voice(120, seconds) * np.linspace(1, 0.4, round(seconds * RATE))])


@pytest.mark.parametrize("rate", [1, 1.5, 3, 5, 7, 9])
def test_a_train_stays_whole_at_any_rate(rate):
    result = measure(train(one_pa(min(0.2, 0.5 / rate)), [1 / rate] * 14), sample_rate=RATE, task="ddk")
    (row,) = result.runs
    assert row["syllables"] == 15 and row["rate"] == pytest.approx(rate, rel=0.02)
    assert abs(row["rate_change"]) < 3 and row["timing_cv"] < 8
    assert {phone["label"] for phone in result.phones} <= {"C", "V"}


def test_a_train_that_slows_down():
    summary = measure(
        train(one_pa(0.1), [0.2] * 6 + [0.22] * 6 + [0.25] * 6), sample_rate=RATE, task="ddk"
    ).summary
    assert summary["train_syllables"] == 19 and summary["rate_change"] == pytest.approx(-20, abs=2)


def test_a_breath_ends_a_quick_train_but_not_a_slow_one():
    starts = [*np.arange(10) * 0.2, *(2.8 + np.arange(10) * 0.2), *(8 + np.arange(6) * 1.0)]
    assert [len(t.syllables) for t in find_trains([Interval(s, s + 0.15, "") for s in starts])] == [10, 10, 6]


@pytest.mark.parametrize("factor", [0.6, 2.5])
def test_real_trains_at_other_rates(shared, factor):
    parselmouth.praat.run("random_initializeWithSeedUnsafelyButPredictably: 1")
    sound = parselmouth.Sound(str(shared / "dev/ddk/trains.flac")).lengthen(75, 400, factor)
    result = measure(sound.values[0], sample_rate=sound.sampling_frequency, task="ddk")
    assert [row["syllables"] for row in result.runs] == pytest.approx([15, 15, 15, 30], abs=1)


NO_HUMAN_VOICE = pytest.mark.xfail(strict=True, reason="formants 1.6 times as high are not heard as speech")


@pytest.mark.parametrize("speed", [1, pytest.param(1.6, marks=NO_HUMAN_VOICE)])
def test_real_trains(shared, speed):
    sound, rate = soundfile.read(shared / "dev/ddk/trains.flac")
    result = measure(soxr.resample(sound, rate * speed, rate), sample_rate=rate, task="ddk")
    assert [row["syllables"] for row in result.runs] == [15, 15, 15, 30]


def test_the_vowel_plot_says_which_vowels_it_took(aligned):
    result = measure(aligned, audio=EXAMPLE, acoustics=True)
    chosen, sentence = chosen_vowels(result.phones)
    assert chosen and all(row["stress"] and row["duration"] >= 0.05 and not row["doubt"] for row in chosen)
    assert sentence.startswith(f"{len(chosen)} of 14 vowels: stressed")
    both = measure([aligned, EXAMPLE], acoustics=True)
    for normalised, unit in ((False, "Hz"), (True, "Lobanov")):
        assert plot_vowels(both, normalised=normalised).axes[0].get_xlabel() == f"F2 ({unit})"
    with pytest.raises(SegmenterError, match="acoustics"):
        plot_vowels(measure(aligned))


def test_labels_do_not_collide():
    places = apart(np.random.default_rng(0).normal(0.5, 0.03, (16, 2)))
    distances = np.abs(places[:, None] - places).max(axis=2) + np.eye(16)
    assert distances.min() > 0.07


def test_formant_tracks_are_drawn_where_measure_finds_them(aligned):
    first = next(
        row for row in measure(aligned, audio=EXAMPLE, acoustics=True).phones if row["label"] == "EH1"
    )
    times, kilohertz = plot(EXAMPLE, aligned, formants=True).axes[1].lines[1].get_data()
    assert 1000 * kilohertz[np.abs(times - (first["start"] + first["end"]) / 2).argmin()] == pytest.approx(
        first["f2"], rel=0.1
    )


def test_fillers_that_a_recogniser_leaves_out_are_not_counted_as_none(tmp_path):
    shutil.copy(EXAMPLE, tmp_path / "a.wav")
    note = "NOTE Machine-made by segmenter, version 2, language en, from 0, text 0"
    text = EXAMPLE.with_suffix(".txt").read_text().strip()
    (tmp_path / "a.vtt").write_text(f"WEBVTT\n\n{note}\n\n00:00.000 --> 00:03.500\n{text}\n")
    assert measure(tmp_path / "a.wav").summary["filled_pauses"] is None
    run("align", tmp_path / "a.wav", "-o", tmp_path)
    assert measure(tmp_path / "a.TextGrid").summary["filled_pauses"] is None
    assert measure(EXAMPLE).summary["filled_pauses"] == 0
