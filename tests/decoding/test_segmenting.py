import subprocess
import sys

import numpy as np
import pytest
from helpers import EXAMPLE, RATE, SYLLABLE_COUNT, agreement, grid, in_a_row, plain, run, samples

import segmenter
from segmenter.records import group_within


@pytest.mark.parametrize("model", ["en", "en-gmm"])
def test_the_example(model, aligned):
    result = segmenter.segment(EXAMPLE, model=model)
    assert [tier.name for tier in result.tiers] == ["syllables", "canonical", "phones"]
    assert abs(len(result.syllables) - SYLLABLE_COUNT) <= {"en": 1, "en-gmm": 2}[model]
    assert agreement(result.syllables, aligned.syllables, 0.05) > 0.7
    for tier in result.tiers:
        assert [i.start for i in tier.intervals] == [0, *(i.end for i in tier.intervals[:-1])]
        assert all(i.duration > 0 for i in tier.intervals) and tier.intervals[-1].end == result.end
    for syllables in (result.syllables, result.canonical):
        under = group_within(result.phones, syllables)
        assert [s.label for s in syllables] == [" ".join(p.label for p in phones) for phones in under]
    assert all(0 <= syllable.confidence <= 1 for syllable in result.syllables)


def test_arrays_equal_files(segmented):
    assert segmenter.segment(samples(), sample_rate=RATE) == segmented
    assert segmenter.segment((samples() * 32768).astype(np.int16), sample_rate=RATE) == segmented
    with pytest.raises(segmenter.SegmenterError, match="sample_rate"):
        segmenter.segment(samples())


def test_options(segmented):
    result = segmenter.segment(EXAMPLE, syllabifier=None, ipa=True, confidence_tier=True)
    assert [tier.name for tier in result.tiers] == ["syllables", "phones", "confidence"]
    assert result.syllables[0].label.startswith("l u") and segmented.syllables[0].label.startswith("L UW")


def test_a_long_recording_has_no_seams():
    once = samples()[: len(samples()) // 640 * 640]
    period, syllables = len(once) / RATE, segmenter.segment(np.tile(once, 45), sample_rate=RATE).syllables
    starts = [
        [round(s.start - n * period, 3) for s in syllables if n * period <= s.end - 0.01 < (n + 1) * period]
        for n in range(2, 43)
    ]
    assert 45 * period > 120 and len(set(map(len, starts))) == 1
    assert np.percentile(np.ptp(starts, axis=0), 80) <= 0.021


def test_noise_and_tones_give_no_syllables():
    time = np.arange(8 * RATE) / RATE
    melody = np.sin(2 * np.pi * 440 * 2 ** (time * 3 // 1 % 5 / 6) * time) * np.exp(-9 * (time % (1 / 3)))
    for sound in (np.random.default_rng(0).normal(0, 0.1, len(time)), 0.3 * melody):
        assert segmenter.segment(sound, sample_rate=RATE).syllables == []


def test_segmenting_imports_nothing_heavy():
    script = f"import sys, segmenter; segmenter.segment({str(EXAMPLE)!r}); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-P", "-c", script], text=True).split()
    assert "numba" in loaded and {"torch", "matplotlib", "sklearn", "scipy.signal"}.isdisjoint(loaded)


def test_the_upper_levels_can_be_printed():
    text = run("describe", "en-gmm").stdout
    assert all(part in text for part in ("Top level", "4:V", "7:Cu+S", "Garbage", "unknown"))


def test_added_syllables_stay_inside_words_and_nothing_else_changes(tmp_path):
    phones = in_a_row(["sil", "AE1", "N", "EY1", "M", "sp", "spn"])
    words = [(0.1, 0.3, "an"), (0.3, 0.5, "aim")]
    original = grid(words=words, phones=phones, notes=[(0.2, 0.4, ' "x" ')])
    original.save(tmp_path / "in/a.TextGrid")
    run("syllabify", tmp_path / "in", "-o", tmp_path / "out")
    result = segmenter.read_labels(tmp_path / "out/a.TextGrid")
    assert [s.label for s in result.syllables] == ["AE1 N", "EY1 M"]
    assert [tier for tier in plain(result) if tier[0] != "syllables"] == plain(original)


def test_aligner_output_gets_a_syllable_for_each_vowel(shared):
    for path in (shared / "aligner-output").glob("*.TextGrid"):
        result = segmenter.add_syllables(path)
        assert len(result.syllables) == sum(phone.label[-1].isdigit() for phone in result.phones) > 0
