"""Floors a little below the benchmarks' figures, to catch a change that costs accuracy."""

import json
import subprocess
import sys

import pytest
from helpers import run

from segmenter import align, score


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


def test_meetings_as_they_are_given(shared, tmp_path):
    meetings = shared / "dev" / "meetings"
    run("align", meetings / "audio", "-o", tmp_path)
    command = [sys.executable, shared.parent / "yardstick.py", meetings / "reference", tmp_path]
    figures = json.loads(subprocess.check_output(command))
    assert figures["words_kept"] >= 99 and figures["words_f1_50ms"] >= 70


@pytest.mark.parametrize(("name", "language", "floor"), [("german", "de", 73), ("world-words", "ipa", 67)])
def test_phone_edges_in_other_languages(shared, tmp_path, name, language, floor):
    folder = shared / "dev" / name
    for path in sorted((folder / "audio").glob("*.opus"))[::6]:
        align(path, language=language, partial=True).save(tmp_path / f"{path.stem}.TextGrid")
    assert score(folder / "reference", tmp_path).corpus["phone_f1_20ms"].value >= floor
