import csv
import shutil
from statistics import stdev

import pytest
from helpers import EXAMPLE, SYLLABLE_COUNT, TEXT, grid, in_a_row, run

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
            "speaker": "", "source": "syllables", "mean_length_of_run": 1.5, "mean_pause": 0.5,
            "pauses_per_minute": 60 / 1.6, "filled_pauses": None, "speaking_time": 1.6, "turns": 1,
            "turn_rate": 3 / 1.6, "doubt_share": 0, "doubt": "",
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


def test_released_columns_come_first():
    result = measure(LABELS)
    assert (
        list(result.summary)[:12]
        == (
            "file duration syllables pauses phonation_time speech_rate articulation_rate mean_syllable_duration "
            "percent_v delta_c varco_v npvi_v"
        ).split()
    )
    assert (
        list(result.syllables[0])[:13]
        == (
            "file syllable start end duration nucleus_time label onset nucleus coda structure confidence word"
        ).split()
    )


def test_the_best_labels_count(tmp_path, segmented):
    def measured():
        summary = measure(tmp_path / "a.wav").summary
        return summary["source"], summary["syllables"]

    shutil.copy(EXAMPLE, tmp_path / "a.wav")
    assert measured() == ("audio", len(segmented.syllables))
    (tmp_path / "a.txt").write_text("no")
    assert measured()[0] == "audio" and "cannot be used" in measure(tmp_path / "a.wav").warnings[0]
    (tmp_path / "a.txt").write_text(TEXT)
    assert measured() == ("transcript", SYLLABLE_COUNT)
    grid(phone=PHONES).save(tmp_path / "a.TextGrid")
    assert measured() == ("phones", 3)
    grid(syllables=[(0, 1, "a")], phones=PHONES).save(tmp_path / "a.TextGrid", overwrite=True)
    assert measured() == ("syllables", 1)


TALK = grid(
    6.0,
    **{
        "A - words": [(0, 0.2, "um"), (0.2, 0.8, "banana"), (1.3, 1.5, "so"), (4, 4.2, "no")],
        "A - phones": in_a_row("AH1 M B AH0 N AE1 N AH0".split()) + in_a_row(["S", "OW1"], 1.3) + in_a_row(["N", "OW1"], 4),
        "B - phones": in_a_row("Y EH1 S".split(), 2, 0.5),
        "task": [(0, 1.6, "naming"), (1.9, 5, "talk")],
    },
)  # fmt: skip


def test_the_tables_join():
    result = measure(TALK)
    wanted = {
        "label": "AE1", "speaker": "A", "phone": 6, "syllable": 3, "word": "banana", "word_number": 2, "run": 1,
        "manner": "vowel", "part": "nucleus", "stress": 1, "position": "MED", "previous": "N", "next": "N",
    }  # fmt: skip
    assert wanted.items() <= result.phones[5].items()
    assert [(s["label"], s["position"], s["stress"]) for s in result.syllables[1:4]] == [
        ("B AH0", "INI", 0), ("N AE1", "MED", 1), ("N AH0", "FIN", 0),
    ]  # fmt: skip
    assert {
        "syllable": 2,
        "syllables": 3,
        "stress": "0 1 0",
        "previous": "um",
        "next": "",
    }.items() <= result.words[1].items()


def test_runs_pauses_and_turns():
    result = measure(TALK)
    assert [(r["label"], r["syllables"], r["pause_after"]) for r in result.runs] == [
        ("um banana", 4, 0.5), ("so", 1, None), ("no", 1, None), ("Y EH1 S", 1, None),
    ]  # fmt: skip
    assert result.runs[0]["timing_cv"] == pytest.approx(100 * stdev([0.3, 0.2, 0.2]) / (0.7 / 3), abs=1e-3)
    assert [(s["speaker"], s["pauses"], s["filled_pauses"]) for s in result.summaries] == [
        ("A", 1, 1),
        ("B", 0, None),
    ]


def test_within_a_tier():
    result = measure(TALK, within="task")
    assert [(s["speaker"], s["label"], s["duration"], s["syllables"]) for s in result.summaries] == [
        ("A", "naming", 1.6, 5), ("A", "talk", 3.1, 1), ("B", "talk", 3.1, 1),
    ]  # fmt: skip
    assert [row["within"] for row in result.words] == ["naming"] * 3 + ["talk"]


def test_the_trains_of_pa_ta_ka(shared):
    assert [row["syllables"] for row in measure(shared / "dev/ddk/trains.flac").runs] == [15, 15, 15, 30]
