"""Floors a little below the benchmarks' figures, to catch a change that costs accuracy."""

import json
import subprocess
import sys

import pytest
from helpers import run


@pytest.mark.parametrize(
    ("command", "model", "syllable_f1", "phone_f1", "token_error"),
    [("segment", "en", 85, 84, 6.5), ("segment", "en-gmm", 75, 75, 13), ("align", "en", 91, 84, 4)],
)
def test_timit_by_the_independent_scorer(
    shared, tmp_path, command, model, syllable_f1, phone_f1, token_error
):
    reference = shared / "timit-dev" / "reference"
    run(command, reference.with_name("audio"), "-o", tmp_path, "--model", model)
    theirs = json.loads(
        subprocess.check_output([sys.executable, shared.parent / "yardstick.py", reference, tmp_path])
    )
    assert theirs["syllables_f1_50ms"] >= syllable_f1 and theirs["phones_f1_20ms"] >= phone_f1
    assert theirs["syllable_token_error"] <= token_error
    ours = json.loads(run("score", reference, tmp_path, "--json").stdout)["corpus"]
    assert ours["syllable_f1_50ms"]["value"] == pytest.approx(theirs["syllables_f1_50ms"], abs=0.06)
