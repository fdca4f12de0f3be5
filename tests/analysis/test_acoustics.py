import shutil
import subprocess
import sys

import numpy as np
import pytest
import soundfile
import soxr
from helpers import EXAMPLE, RATE, ROOT, grid, in_a_row, samples

from segmenter import SegmenterError, measure
from segmenter.analysis.measuring import acoustics, praat_tracks

COLUMNS = ("f0", "f0_range", "intensity", "f1", "f2", "f3")


@pytest.mark.skipif(not shutil.which("praat"), reason="needs the praat program")
@pytest.mark.parametrize(("rate", "repeats", "jobs"), [(RATE, 1, 1), (44100, 4, 2)])
def test_values_are_those_of_a_praat_script_also_in_blocks(
    tmp_path, monkeypatch, aligned, rate, repeats, jobs
):
    monkeypatch.setattr(praat_tracks, "_BLOCK", 4)
    monkeypatch.setattr(acoustics, "_LONG_FILE", 5)
    sound = np.concatenate([soxr.resample(samples(), RATE, rate) * 0.8 / (n + 1) for n in range(repeats)])
    soundfile.write(tmp_path / "a.wav", sound, rate)
    spans = [
        (p.start + n * aligned.end, p.end + n * aligned.end, p.label)
        for n in range(repeats)
        for p in aligned.phones
    ]
    grid(len(sound) / rate, phones=spans).save(tmp_path / "a.TextGrid")
    result = measure(tmp_path / "a.wav", acoustics=True, jobs=jobs)
    settings = [result.summary[name] for name in ("pitch_floor", "pitch_ceiling", "formant_ceiling")]
    script = [
        "praat",
        "--run",
        ROOT / "recipes/acoustics.praat",
        tmp_path / "a.wav",
        tmp_path / "a.TextGrid",
        1,
    ]
    lines = subprocess.check_output(list(map(str, script + settings)), text=True).splitlines()
    theirs = np.array([line.replace("--undefined--", "nan").split() for line in lines], float)
    ours = np.array([[row[name] for name in COLUMNS] for row in result.phones], float)
    vowels = np.array([row["manner"] == "vowel" for row in result.phones])
    # A block is resampled on its own for formants, and may round an intensity frame to the other sample.
    close = 1e-5 if repeats == 1 else 0.01
    np.testing.assert_allclose(ours[:, 0], theirs[:, 0], rtol=1e-5)
    np.testing.assert_allclose(ours[:, 2], theirs[:, 2], rtol=close)
    np.testing.assert_allclose(ours[vowels][:, 1], theirs[vowels][:, 1], atol=2e-4)
    np.testing.assert_allclose(ours[vowels][:, 3:], theirs[vowels][:, 3:], rtol=close)
    assert np.isnan(ours[~vowels][:, 3:]).all() and np.isnan(ours[:, 0]).any()


@pytest.mark.parametrize(("hertz", "formant_ceiling"), [(100, 5000), (300, 6500)])
def test_a_known_glide_and_the_settings_fitted_to_it(hertz, formant_ceiling):
    """It rises by six semitones a second."""
    phase = 2 * np.pi * np.cumsum(hertz * 2 ** (np.arange(RATE) / RATE / 2)) / RATE
    sound = sum(np.sin(n * phase) / n for n in range(1, 9)) / 9
    result = measure(
        grid(1, phones=in_a_row(["a"], 0.25, 0.5)), audio=sound, sample_rate=RATE, acoustics=True
    )
    (row,) = result.phones
    assert [row["f0"], row["f0_slope"], row["f0_range"]] == pytest.approx([hertz * 2**0.25, 6, 3], rel=0.03)
    assert result.summary["pitch_floor"] < hertz < result.summary["pitch_ceiling"] / 2
    assert result.summary["formant_ceiling"] == formant_ceiling


def test_what_it_needs_is_named(monkeypatch):
    with pytest.raises(SegmenterError, match="no recording"):
        measure(grid(phones=in_a_row(["a"])), acoustics=True)
    with pytest.raises(SegmenterError, match="pitch floor"):
        measure(EXAMPLE, acoustics=True, pitch_floor=300, pitch_ceiling=100)
    monkeypatch.setitem(sys.modules, "parselmouth", None)
    with pytest.raises(SegmenterError, match="pip install praat-parselmouth"):
        measure(EXAMPLE, acoustics=True)
