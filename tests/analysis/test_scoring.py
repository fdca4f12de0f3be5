import csv
import json
from functools import cache

import numpy as np
import pytest
from helpers import grid, in_a_row, run
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

from segmenter import Interval, score
from segmenter.analysis.scoring import dtw
from segmenter.analysis.scoring.matching import matched

# The worked example of docs/scoring.md
REFERENCE = grid(2.0, syllables=[(0.1, 0.3, "a"), (0.3, 0.6, "b"), (0.6, 0.7, "c"), (1.0, 1.4, "d")])
HYPOTHESIS = grid(2.0, syllables=[(0.11, 0.3, "a"), (0.3, 0.7, "bc"), (1.0, 1.3, "d"), (1.3, 1.4, "e")])


def values(*sides, **options):
    return {name: estimate.value for name, estimate in score(*sides, **options).corpus.items()}


def test_the_worked_example():
    expected = {
        "tokens": 4, "correct": 3, "deletions": 1, "insertions": 1, "substitutions": 0, "accuracy": 50,
        "token_error_rate": 50, "boundary_error_mean_ms": 35, "boundary_error_max_ms": 100,
        "boundary_error_sd_ms": round(float(np.std([10, 0, 0, 100, 0, 100])), 2),
        "syllable_precision_20ms": 83.33, "syllable_recall_20ms": 83.33, "syllable_r_value_20ms": 85.77,
    }  # fmt: skip
    assert expected.items() <= values(REFERENCE, HYPOTHESIS).items()


def test_perfect_and_empty():
    assert values(REFERENCE, REFERENCE)["syllable_f1_20ms"] == 100
    assert values(REFERENCE, grid(2.0, syllables=[]))["token_error_rate"] == 100
    assert "token_error_rate" not in values(grid(2.0, syllables=[]), REFERENCE)


def test_phone_errors_ignore_stress_and_alphabet():
    reference = grid(phones=in_a_row(["K", "AE1", "T", "S"]))
    assert values(reference, grid(phones=in_a_row(["k", "æ", "d"])))["phone_error_rate"] == 50


def test_tier_names_and_silence_are_the_users():
    theirs = grid(syl=[(0, 0.1, "#"), *((i.start, i.end, "x") for i in REFERENCE.syllables)])
    assert values(theirs, REFERENCE, reference_tier="syl", silence=["#"])["token_error_rate"] == 0


times = st.lists(st.integers(0, 200), min_size=2, max_size=20, unique=True).map(sorted)


@given(times, times)
def test_matching_is_as_large_as_scipys(first, second):
    near = np.abs(np.subtract.outer(first, second)) <= 5
    assert len(matched(first, second, 5)) == near[linear_sum_assignment(near, maximize=True)].sum()


@given(times, times)
def test_the_banded_path_costs_what_a_full_search_does(first, second):
    ours, theirs = (
        dtw.tiled([Interval(a / 100, b / 100, "x") for a, b in zip(t, t[1:], strict=False) if a % 5], 0, 2)
        for t in (first, second)
    )

    def step(before, i, j):
        error = before != (i - 1, j - 1) or bool(ours[i].label) != bool(theirs[j].label)
        return dtw.local_distance(ours[i], theirs[j]) + 0.1 * error

    @cache
    def cheapest(i, j):
        if min(i, j) < 0:
            return 0 if i == j else np.inf
        return min(cheapest(*cell) + step(cell, i, j) for cell in ((i - 1, j - 1), (i - 1, j), (i, j - 1)))

    path = dtw.warping_path(ours, theirs)
    cost = sum(step(before, *cell) for before, cell in zip([(-1, -1), *path], path, strict=False))
    assert cost == pytest.approx(cheapest(len(ours) - 1, len(theirs) - 1))


def test_folders_as_json_csv_and_table(tmp_path):
    for name, hypothesis in (("x/a", HYPOTHESIS), ("b", REFERENCE)):
        REFERENCE.save(tmp_path / f"ref/{name}.TextGrid")
        hypothesis.save(tmp_path / f"hyp/{name}.TextGrid")
    sides = (tmp_path / "ref", tmp_path / "hyp")
    report = json.loads(run("score", *sides, "--json", "--jobs", 2).stdout)
    assert report["corpus"]["token_error_rate"] == {"value": 25, "low": 0, "high": 50}
    assert report["files"]["x/a"]["deletions"]["value"] == 1
    rows = list(csv.reader(run("score", *sides, "--csv").stdout.splitlines()))
    assert ["corpus", "", "tokens", "8", "", ""] in rows
    REFERENCE.save(tmp_path / "ref/alone.TextGrid")
    done = run("score", *sides, "--per-file", status=1)
    assert "alone.TextGrid has no hypothesis" in done.stderr and "Token error rate" in done.stdout
