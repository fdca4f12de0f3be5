"""Floors a little below the benchmarks' figures, to catch a change that costs accuracy."""

import json
import shutil
import subprocess
import sys

import numpy as np
import pytest
import soundfile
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


def by_the_yardstick(shared, folder, results):
    return json.loads(
        subprocess.check_output(
            [sys.executable, shared.parent / "yardstick.py", folder / "reference", results]
        )
    )


def harder(shared, tmp_path, script, *options):
    subprocess.run(
        [sys.executable, shared.parent / script, shared / "timit-dev", tmp_path / "set", *options], check=True
    )
    return tmp_path / "set"


def test_precise(shared, tmp_path, whisper_base):
    run("segment", shared / "timit-dev/audio", "-o", tmp_path, "--model", "precise")
    figures = by_the_yardstick(shared, shared / "timit-dev", tmp_path)
    assert figures["syllables_f1_50ms"] >= 87.5 and figures["syllable_token_error"] <= 5


def test_recognising(shared, tmp_path, whisper_base):
    pytest.importorskip("ctranslate2", reason="needs the recognise extra")
    audio = shutil.copytree(
        shared / "timit-dev/audio", tmp_path / "audio", ignore=shutil.ignore_patterns("*.txt")
    )
    run("align", audio, "-o", tmp_path / "out", "--recognise")
    assert by_the_yardstick(shared, shared / "timit-dev", tmp_path / "out")["syllables_f1_50ms"] >= 91


@pytest.mark.parametrize(
    ("command", "syllable_f1", "token_error"), [("segment", 79.5, 14.5), ("align", 87.5, 5)]
)
def test_german(shared, tmp_path, command, syllable_f1, token_error):
    run(command, shared / "dev/german/audio", "-o", tmp_path, "--language", "de")
    figures = by_the_yardstick(shared, shared / "dev/german", tmp_path)
    assert figures["syllables_f1_50ms"] >= syllable_f1 and figures["syllable_token_error"] <= token_error


@pytest.mark.parametrize(
    ("command", "options", "syllable_f1", "token_error"),
    [
        ("align", "--typist 0.15 --join 300", 89.5, 4.5),
        ("segment", "--room 0.5", 79, 10),
        ("segment", "--babble 10", 79, 11),
    ],
)
def test_harder_conditions(shared, tmp_path, command, options, syllable_f1, token_error):
    folder = harder(shared, tmp_path, "make_harder.py", *options.split())
    run(command, folder / "audio", "-o", tmp_path / "out")
    figures = by_the_yardstick(shared, folder, tmp_path / "out")
    assert figures["syllables_f1_50ms"] >= syllable_f1 and figures["syllable_token_error"] <= token_error


def test_an_interviewer_who_says_little(shared, tmp_path):
    folder = harder(shared, tmp_path, "make_interviews.py", "1")
    run("segment", folder / "audio", "-o", tmp_path / "out", "--speakers", 2)
    assert by_the_yardstick(shared, folder, tmp_path / "out")["speakers_right"] >= 95


def test_real_calls(shared, tmp_path):
    run("align", shared / "dev/conversations/audio", "-o", tmp_path)
    assert by_the_yardstick(shared, shared / "dev/conversations", tmp_path)["speakers_right"] >= 98.5


def test_the_sentence_before_a_long_unspoken_passage_keeps_its_place(shared):
    paths = sorted((shared / "timit-dev/audio").glob("*.wav"))[30:50]
    texts = [path.with_suffix(".txt").read_text(encoding="utf-8") for path in paths]
    chapters = sorted((shared / "train/LibriSpeech").rglob("*.trans.txt"))[:30]
    book = [line.partition(" ")[2] for path in chapters for line in path.read_text("utf-8").splitlines()]
    sound = np.concatenate([soundfile.read(path)[0] for path in paths])
    plain, padded = (
        align(sound, " ".join(texts[:10] + extra + texts[10:]), sample_rate=16000, partial=True)
        for extra in ([], book[:30])
    )
    assert [word.label for word in padded.words] == [word.label for word in plain.words]
