"""Slow and fast speech, unequal gains, and recordings that are too hard."""

import numpy as np
import parselmouth
import pytest
from helpers import EXAMPLE, RATE, SYLLABLE_COUNT, TEXT, samples
from scipy.signal import fftconvolve

from segmenter import align, measure, segment
from segmenter.decoding import frame_scores
from segmenter.decoding.hard_sound import likely_cause


def lengthened(factor):
    parselmouth.praat.run("random_initializeWithSeedUnsafelyButPredictably: 1")
    return parselmouth.Sound(str(EXAMPLE)).lengthen(75, 500, factor).values[0]


@pytest.mark.parametrize("factor", [0.6, 2, 2.8])
def test_tempo_is_followed_and_times_are_the_recordings_own(aligned, factor):
    sound = lengthened(factor)
    assert abs(len(segment(sound, sample_rate=RATE).syllables) - SYLLABLE_COUNT) <= 1
    starts = [word.start / factor for word in align(sound, TEXT, sample_rate=RATE).words]
    assert starts == pytest.approx([word.start for word in aligned.words], abs=0.05)


def test_only_the_slow_stretch_is_scored_again(monkeypatch):
    scored, real = [], frame_scores._scored
    monkeypatch.setattr(
        frame_scores, "_scored", lambda hmms, power, new: scored.append(len(power)) or real(hmms, power, new)
    )
    segment(np.tile(samples(), 6), sample_rate=RATE)
    assert len(scored) == 1
    scored.clear()
    result = segment(
        np.concatenate([np.tile(samples(), 3), lengthened(2.2), np.tile(samples(), 3)]), sample_rate=RATE
    )
    assert len(scored) == 2 and scored[1] < scored[0] / 4
    length = len(samples()) / RATE
    assert abs(sum(3 * length < s.start < 5.2 * length for s in result.syllables) - SYLLABLE_COUNT) <= 1


def test_a_slow_recording_across_blocks(monkeypatch, aligned):
    monkeypatch.setattr(frame_scores, "_BLOCK_FRAMES", 500)
    result = align(np.tile(lengthened(2), 3), f"{TEXT} " * 3, sample_rate=RATE)
    expected = [word.start + repeat * aligned.end for repeat in range(3) for word in aligned.words]
    assert [word.start / 2 for word in result.words] == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("gain", [1, 0.3, 0.05, 4])
def test_a_leak_is_judged_by_each_channels_own_level(gain):
    ann, bob = np.pad(samples(), (0, len(samples()))), np.pad(samples(), (len(samples()), 0))
    sound = np.column_stack([ann + bob / 4, gain * (bob + ann / 4)])
    for voice in segment(sound, sample_rate=RATE, channel="each").by_speaker().values():
        assert abs(len(voice.syllables) - SYLLABLE_COUNT) <= 1


def in_a_hall(sound):
    tail = np.random.default_rng(0).normal(size=2 * RATE) * 10 ** np.linspace(0, -3, 2 * RATE)
    return fftconvolve(sound, tail)[: len(sound)]


def among_talkers(sound):
    return sum(np.roll(sound, shift) for shift in np.random.default_rng(0).integers(len(sound), size=5))


def test_the_likely_cause():
    sound = np.tile(samples(), 3)
    causes = [likely_cause(own) for own in (in_a_hall(sound), among_talkers(sound), (30 * sound).clip(-1, 1))]
    assert causes == ["echo", "other voices or noise", "clipping"]


def test_a_ruined_recording_gets_one_warning_that_survives_in_its_textgrid(tmp_path):
    result = segment(in_a_hall(np.tile(samples(), 6)), sample_rate=RATE)
    (warning,) = result.warnings
    assert "echo" in warning and "precise" in warning
    result.save(tmp_path / "a.TextGrid")
    summary = measure(tmp_path / "a.TextGrid").summary
    assert summary["doubt_share"] > 0.8 and "a hard recording" in summary["doubt"]
    assert not segment(np.tile(samples(), 6), sample_rate=RATE).warnings
