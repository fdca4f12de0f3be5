import shutil
import subprocess
import sys
from functools import cache

import numpy as np
import pytest
import soundfile
import soxr
from helpers import EXAMPLE, RATE, ROOT, grid, in_a_row, run, samples
from scipy.stats import zscore

from segmenter import SegmenterError, measure
from segmenter.analysis.measuring import acoustics, praat_tracks
from segmenter.analysis.measuring.doubting import mark_formants
from segmenter.analysis.measuring.records import PhoneRow

COLUMNS = ("f0", "f0_range", "intensity", "f1", "f2", "f3")


@pytest.mark.skipif(not shutil.which("praat"), reason="needs the praat program")
@pytest.mark.parametrize(("rate", "repeats", "jobs"), [(RATE, 1, 1), (44100, 4, 2)])
def test_values_are_those_of_a_praat_script_also_in_blocks(
    tmp_path, monkeypatch, aligned, rate, repeats, jobs
):
    monkeypatch.setattr(praat_tracks, "_BLOCK", 4)
    monkeypatch.setattr(acoustics, "_LONG_FILE", 5)
    sound = np.concatenate([soxr.resample(samples(), RATE, rate) * 0.8 for _ in range(repeats)])
    soundfile.write(tmp_path / "a.wav", sound, rate)
    spans = [
        (p.start + n * aligned.end, p.end + n * aligned.end, p.label)
        for n in range(repeats)
        for p in aligned.phones
    ]
    grid(len(sound) / rate, phones=spans).save(tmp_path / "a.TextGrid")
    result = measure(tmp_path / "a.wav", acoustics=True, jobs=jobs)
    script = [
        "praat",
        "--run",
        ROOT / "recipes/acoustics.praat",
        tmp_path / "a.wav",
        tmp_path / "a.TextGrid",
        1,
    ]

    @cache
    def by_praat(formant_ceiling):
        settings = [result.summary["pitch_floor"], result.summary["pitch_ceiling"], formant_ceiling]
        lines = subprocess.check_output(list(map(str, script + settings)), text=True).splitlines()
        return np.array([line.replace("--undefined--", "nan").split() for line in lines], float)

    ceilings = [row["formant_ceiling"] or result.summary["formant_ceiling"] for row in result.phones]
    theirs = np.array([by_praat(ceiling)[number] for number, ceiling in enumerate(ceilings)])
    ours = np.array([[row[name] for name in COLUMNS] for row in result.phones], float)
    vowels = np.array([row["manner"] == "vowel" for row in result.phones])
    # A block may round an intensity frame to the other sample. Formants are resampled by our own filter.
    close = 1e-5 if repeats == 1 else 0.01
    np.testing.assert_allclose(ours[:, 0], theirs[:, 0], rtol=1e-5)
    np.testing.assert_allclose(ours[:, 2], theirs[:, 2], rtol=close)
    np.testing.assert_allclose(ours[vowels][:, 1], theirs[vowels][:, 1], atol=2e-4)
    np.testing.assert_allclose(ours[vowels][:, 3:], theirs[vowels][:, 3:], rtol=0.01)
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
    with pytest.raises(SegmenterError, match=r"pip install .*\[acoustics\]"):
        measure(EXAMPLE, acoustics=True)


def test_points_are_those_of_a_praat_script(tmp_path, aligned):
    if not shutil.which("praat"):
        pytest.skip("needs the praat program")
    result = measure(aligned, audio=EXAMPLE, points=5, formant_ceiling=5500)
    rows = result.syllables + [row for row in result.phones if row["manner"] == "vowel"]
    floor, ceiling, top = (
        result.summary[name] for name in ("pitch_floor", "pitch_ceiling", "formant_ceiling")
    )
    script = [
        f'sound = Read from file: "{EXAMPLE}"',
        f'pitch = To Pitch (ac): 0.01, {floor}, 15, "no", 0.03, 0.45, 0.01, 0.35, 0.14, {ceiling}',
        f"selectObject: sound\nformant = To Formant (burg): 0.01, 5, {top}, 0.025, 50",
    ]
    for time in (
        row["start"] + (row["end"] - row["start"]) * share
        for row in rows
        for share in (0.1, 0.3, 0.5, 0.7, 0.9)
    ):
        script.append(
            f'selectObject: pitch\nf0 = Get value at time: {time}, "Hertz", "linear"\nselectObject: formant'
        )
        script += [f'f{n} = Get value at time: {n}, {time}, "hertz", "linear"' for n in (1, 2, 3)]
        script.append(f'appendInfoLine: {time}, " ", f0, " ", f1, " ", f2, " ", f3')
    (tmp_path / "points.praat").write_text("\n".join(script))
    printed = subprocess.check_output(["praat", "--run", tmp_path / "points.praat"], text=True)
    theirs = np.array([line.split() for line in printed.replace("--undefined--", "nan").splitlines()], float)
    ours = [
        [row[f"point_{name}_{n}"] for name in ("time", "f0", "f1", "f2", "f3")]
        for row in rows
        for n in range(1, 6)
    ]
    ours, in_vowels = np.array(ours, float), slice(5 * len(result.syllables), None)
    np.testing.assert_allclose(ours[:, :2], theirs[:, :2], rtol=1e-3)
    assert np.isclose(ours[in_vowels], theirs[in_vowels], rtol=0.01, equal_nan=True).mean() > 0.99
    np.testing.assert_allclose(ours, theirs, rtol=0.05)  # in a closure, the faintest change moves a formant


def test_semitones_and_lobanov(aligned):
    result = measure(aligned, audio=EXAMPLE, acoustics=True)
    vowels = [row for row in result.phones if row["f1"] and not row["doubt"]]
    for row in vowels:
        assert row["f0_semitones"] == pytest.approx(12 * np.log2(row["f0"] / result.summary["f0"]), abs=0.01)
    np.testing.assert_allclose(
        [row["f2_lobanov"] for row in vowels], zscore([row["f2"] for row in vowels], ddof=1), atol=1e-3
    )


@pytest.mark.parametrize("lines", [(100, 200), (60, 120, 180), (50.1, 150.3)])
def test_mains_hum_is_not_a_voice(aligned, lines):
    sound, clean = samples(), measure(aligned, audio=EXAMPLE, acoustics=True)
    hum = sum(np.sin(2 * np.pi * hertz * np.arange(len(sound)) / RATE) for hertz in lines)
    result = measure(
        aligned, audio=sound + hum * sound.std() / hum.std() / 3, sample_rate=RATE, acoustics=True
    )
    assert result.summary["f0"] == pytest.approx(clean.summary["f0"], rel=0.03)
    assert "mains hum" in result.warnings[0] and not clean.warnings


def vowel(hertz, seconds):
    return (
        sum(np.sin(2 * np.pi * n * hertz * np.arange(round(seconds * RATE)) / RATE) / n for n in range(1, 20))
        / 9
    )


def test_a_held_note_at_a_multiple_of_the_mains_is_a_voice():
    sound = np.pad(vowel(120, 3), RATE // 4)
    result = measure(grid(3.5, phones=[(0.25, 3.25, "a")]), audio=sound, sample_rate=RATE, acoustics=True)
    assert result.summary["f0"] == pytest.approx(120, rel=0.01) and not result.warnings


def test_formants_are_sought_in_the_band_that_the_sound_has(aligned):
    narrow = soxr.resample(samples(), RATE, 8000)
    stored, true = (
        [
            row["f2"]
            for row in measure(aligned, audio=sound, sample_rate=rate, acoustics=True).phones
            if row["f2"]
        ]
        for sound, rate in ((soxr.resample(narrow, 8000, 44100), 44100), (narrow, 8000))
    )
    assert stored == pytest.approx(true, rel=0.05)


def test_overlap_on_one_channel_is_left_empty_and_out_of_the_summary():
    sound = np.pad(vowel(110, 2), (0, RATE)) + 2 * np.pad(vowel(233, 2), (RATE, 0))
    tiers = {"Bob - phones": in_a_row(["a"] * 8, 0, 0.25), "Ann - phones": in_a_row(["a"] * 8, 1, 0.25)}
    result = measure(grid(**tiers), audio=sound, sample_rate=RATE, acoustics=True)
    for row in result.phones:
        if 1 <= row["start"] < 2:
            assert (row["f0"], row["intensity"], row["f1"], row["doubt"]) == (None, None, None, "overlap")
    bob, ann = result.summaries
    assert [bob["f0"], ann["f0"]] == pytest.approx([110, 233], rel=0.02) and bob["f0_range"] < 1
    assert bob["pitch_ceiling"] < 240 and bob["doubt_share"] >= 0.5


def test_settings_are_fitted_to_each_voice_within_a_tier():
    sound = np.concatenate([vowel(233, 4), vowel(93, 0.75)])
    labels = grid(phones=in_a_row(["a"] * 19, 0, 0.25), who=[(0, 4, "Ann"), (4, 4.75, "Bob")])
    ann, bob = measure(labels, audio=sound, sample_rate=RATE, acoustics=True, within="who").summaries
    assert [ann["f0"], bob["f0"]] == pytest.approx([233, 93], rel=0.02)
    assert (ann["formant_ceiling"], bob["formant_ceiling"]) == (5500, 5000)


def test_an_octaves_jump_is_doubted():
    sound = np.concatenate([vowel(210, 1.1), vowel(105, 0.15), vowel(210, 1.25)])
    result = measure(
        grid(phones=in_a_row(["a"] * 10, 0, 0.25)),
        audio=sound,
        sample_rate=RATE,
        acoustics=True,
        pitch_floor=70,
    )
    assert ["a pitch jump" in row["doubt"] for row in result.phones[:5]] == [False] * 4 + [True]


def test_a_formant_far_from_the_vowels_others_is_doubted():
    rows = [
        PhoneRow(0, 1, "i", number=1, manner="vowel", f1=300, f2=f2) for f2 in (*range(2200, 2400, 20), 1100)
    ]
    rows.append(PhoneRow(0, 1, "a", number=1, manner="vowel", f1=1900))
    mark_formants(rows, 5500)
    assert [bool(row.causes) for row in rows] == [False] * 10 + [True, True]


def test_the_picture_of_a_speaker(tmp_path):
    run("measure", EXAMPLE, "--plot", tmp_path / "a.svg", "--phones", tmp_path / "a.csv")
    assert (
        "F2 (Hz)" in (tmp_path / "a.svg").read_text(encoding="utf-8")
        and "point_" not in (tmp_path / "a.csv").read_text()
    )
