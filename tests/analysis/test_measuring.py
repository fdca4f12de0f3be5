import csv
import shutil
from statistics import stdev

import pytest
from helpers import EXAMPLE, grid, run

from segmenter import measure

PHONES = [(0.5, 0.6, "S"), (0.6, 0.7, "T"), (0.7, 0.8, "AA1"), (0.9, 1.0, "M"), (1.0, 1.2, "IY0"),
          (1.7, 2.0, "AE1"), (2.0, 2.1, "T")]  # fmt: skip
LABELS = grid(
    3.0, syllables=[(0.5, 0.8, "S T AA1"), (0.9, 1.2, "=M IY0"), (1.7, 2.1, "AE1 T")], phones=PHONES
)


def test_a_worked_example():
    result = measure(LABELS)
    assert result.summary == pytest.approx(
        {
            "file": "", "duration": 3, "syllables": 3, "pauses": 1, "phonation_time": 1.1, "speech_rate": 1,
            "articulation_rate": 3 / 1.1, "mean_syllable_duration": 1.1 / 3, "percent_v": 60,
            "delta_c": stdev([0.2, 0.1, 0.1]), "varco_v": 50, "npvi_v": 100 * (0.1 / 0.15 + 0.1 / 0.25) / 2,
        },
        abs=1e-4,
    )  # fmt: skip
    first = {"onset": "S T", "nucleus": "AA1", "coda": "", "structure": "CCV", "nucleus_time": 0.75}
    assert first.items() <= result.syllables[0].items()
    assert measure(LABELS, min_pause=0.1).summary["pauses"] == 2


def test_what_is_undefined_stays_empty():
    summary = measure(grid(1.0, syllables=[])).summary
    assert (summary["speech_rate"], summary["articulation_rate"], summary["npvi_v"]) == (0, None, None)


def test_corrected_labels_win_over_their_recording(tmp_path, segmented):
    LABELS.save(tmp_path / "a.TextGrid")
    for name in "ab":
        shutil.copy(EXAMPLE, tmp_path / f"{name}.wav")
    done = run("measure", tmp_path, "--syllables", tmp_path / "s.csv", "--ipa")
    assert [int(r["syllables"]) for r in csv.DictReader(done.stdout.splitlines())] == [
        3,
        len(segmented.syllables),
    ]
    rows = list(csv.DictReader((tmp_path / "s.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert rows[1]["label"] == "'=M i" and float(rows[3]["confidence"]) == segmented.syllables[0].confidence
    assert "already exists" in run("measure", tmp_path, "-o", tmp_path / "s.csv", status=1).stderr
