"""Files that a release wrote must open in every later one. Never rewrite those in `stored/`."""

import json
import shutil

import numpy as np
import pytest
from helpers import EXAMPLE, ROOT, agreement, run

import segmenter
from phone_models.voice_network import VoiceNetwork
from segmenter.cli.train_syllabifier import METHOD_NAMES
from segmenter.decoding.model import hmms_from_state
from segmenter.io.archive import open_archive
from segmenter.io.transcripts.finding import read_cues
from segmenter.io.transcripts.subtitles import is_outdated

STORED = ROOT / "tests" / "stored"
EXPECTED = json.loads((STORED / "expected.json").read_text(encoding="utf-8"))


def test_acoustic_model_1_with_mixtures(toy_corpus):
    found = segmenter.segment(toy_corpus / "20.wav", model=STORED / "gmm-v1.model").phones
    wanted = segmenter.read_labels(toy_corpus / "20.TextGrid").phones
    assert [p.label for p in found] == [p.label for p in wanted] and agreement(found, wanted) > 0.8


def test_acoustic_model_1_with_a_network():
    """Its weights are a short pattern, to keep the file small; the scores pin the network's shape."""
    model = segmenter.Model.load(STORED / "network-v1.model")
    scores = model.hmms.scorer.score(np.exp(np.sin(np.arange(4000, dtype=np.float32)).reshape(100, 40) * 3))
    np.testing.assert_allclose(scores[50, :12], EXPECTED["network"], atol=0.1)
    assert model.offsets == {"stop>vowel": 0.01} and model.aligned_offsets == {"stop>vowel": -0.02}


def test_checkpoint_1():
    with open_archive(STORED / "mixtures-v1.checkpoint", "checkpoint") as (fields, arrays):
        assert hmms_from_state(fields, arrays).phoneset.phones == list("aimsu")
        assert fields["examples"] == list(range(12))


@pytest.mark.parametrize("method", METHOD_NAMES)
def test_syllabifier_1(method):
    model = segmenter.Syllabifier.load(STORED / f"syllabifier-{method}-v1.model")
    found = [" ".join(map("".join, word)) for word in model.syllabify_all(EXPECTED["strings"])]
    assert (model.method, found) == (method, EXPECTED["syllabifiers"][method])


@pytest.mark.parametrize("method", ["graphones", "grammar"])
def test_pronouncer_1(method):
    (guess,) = segmenter.Pronouncer.load(STORED / f"pronouncer-{method}-v1.model").pronounce("tabe")
    assert list(guess) == pytest.approx(EXPECTED["pronouncers"][method], abs=1e-3)


def test_syllable_classes_1():
    model = segmenter.SyllableClasses.load(STORED / "classes-v1.model")
    assert [model.classify("p a m"), model.classify("f i s")] == [0, 1]
    assert model.probability("p a m") == pytest.approx(0.7 / 96, rel=0.2)


def test_ledger_1_still_tells_our_output_from_the_users(tmp_path):
    shutil.copytree(STORED / "output-v1", tmp_path / "out")
    assert "1 written" in run("segment", EXAMPLE, "-o", tmp_path / "out").stderr


def test_batch_report_1_is_replaced_by_one_with_all_its_fields(tmp_path):
    report = shutil.copy(STORED / "report-v1.json", tmp_path)
    run("segment", EXAMPLE, "-o", tmp_path / "out", "--report", report)
    old, new = (json.loads((folder / "report-v1.json").read_bytes()) for folder in (STORED, tmp_path))
    assert new["files"][0]["source"] == str(EXAMPLE)
    assert [new[name] for name in ("kind", "version", "counts")] == [old["kind"], 1, old["counts"]]
    assert {(k, type(v)) for k, v in old["files"][0].items()} <= {
        (k, type(v)) for k, v in new["files"][0].items()
    }


def test_acoustic_model_2_with_a_languages_grammar():
    model = segmenter.Model.load(STORED / "network-v2.model")
    assert (
        model.language == "sw" and model.hmms.phoneset.is_universal and model.languages["sw"].minutes == 2.5
    )
    assert "V: a\n" in model.describe() and "V: a i\n" in model.describe(language="any")


def test_checkpoint_2():
    with open_archive(STORED / "mixtures-v2.checkpoint", "checkpoint") as (fields, arrays):
        assert hmms_from_state(fields, arrays).phoneset.phones == list("aimsu") and fields["version"] == 2


def test_recognised_text_1():
    text = read_cues(STORED / "recognised-v1.vtt")
    assert (text.recognised_in, text.cues[0][:3]) == ("de", ("Guten Tag", 0.5, 61.25))
    assert is_outdated(STORED / "recognised-v1.vtt", "other") and not is_outdated(
        STORED / "recognised-v1.vtt", "abc"
    )


def test_recognised_text_2_with_languages_and_a_warning():
    path = STORED / "recognised-v2.vtt"
    text = read_cues(path)
    assert [(cue.text, cue.language) for cue in text.cues] == [("Guten Tag", "de"), ("good day", "en")]
    assert text.warnings == ("a & b",) and is_outdated(path, "other") and not is_outdated(path, "abc")


def test_acoustic_model_3_with_a_head_its_partner_and_cuts():
    model = segmenter.Model.load(STORED / "head-v3.model")
    np.testing.assert_allclose(model.hmms.scorer.trial()[1, :12], EXPECTED["head"], atol=0.1)
    assert model.hmms.scorer.encoder_name[:2] == ("openai/whisper-base", (3, 4, 5))
    assert (model.cuts, model.aligned_cuts) == ({"word": 0.5}, {"onset S T": -0.25})


def test_voice_encoder_1():
    with open_archive(STORED / "voices-v1.model", "voice-encoder") as (_, arrays):
        rows = VoiceNetwork(arrays).embed(
            np.exp(np.sin(np.arange(5600, dtype=np.float32)).reshape(100, 56) * 3)
        )
    np.testing.assert_allclose(rows[12, :7], EXPECTED["voices"], atol=0.05)
