import shutil
from dataclasses import replace

import numpy as np
import pytest
from helpers import EXAMPLE, TOY_WORDS, agreement, grid, run, synthetic_corpus

import segmenter
from segmenter.training.examples import Corpus
from segmenter.training.pipeline import Settings, train_on


def copied(corpus, target, *suffixes):
    target.mkdir()
    for path in corpus.iterdir():
        if path.suffix in suffixes:
            shutil.copy(path, target)
    return target


def check_on_new_recordings(model, folder):
    synthetic_corpus(folder, 8, seed=1)
    for path in folder.glob("*.wav"):
        segmenter.segment(path, model=model).save(folder / "out" / f"{path.stem}.TextGrid")
    measures = segmenter.score(folder, folder / "out").corpus
    assert measures["phone_error_rate"].value < 15 and measures["phone_f1_20ms"].value > 80


def test_from_textgrids_by_command(toy_corpus, tmp_path):
    corpus = copied(toy_corpus, tmp_path / "corpus", ".wav", ".TextGrid")
    (corpus / "0.wav").write_text("not sound")
    (corpus / "1.TextGrid").unlink()
    messages = run("train", corpus, "-o", tmp_path / "toy.model").stderr
    assert "0.wav: not audio" in messages and "1.wav: no labels" in messages
    assert not (tmp_path / "toy.model.work").exists()
    assert "already exists" in run("train", corpus, "-o", tmp_path / "toy.model", status=1).stderr
    (tmp_path / "new").mkdir()
    check_on_new_recordings(tmp_path / "toy.model", tmp_path / "new")


@pytest.mark.parametrize(("suffix", "ticks"), [(".phn", 16000), (".lab", 10**7)])
def test_from_timit_and_htk_labels(toy_corpus, tmp_path, suffix, ticks):
    corpus = copied(toy_corpus, tmp_path / "corpus", ".wav")
    for path in toy_corpus.glob("*.TextGrid"):
        phones = segmenter.read_labels(path).phones
        lines = [f"{round(p.start * ticks)} {round(p.end * ticks)} {p.label}\n" for p in phones]
        (corpus / f"{path.stem}{suffix}").write_text("".join(lines))
    model = segmenter.train(corpus)
    (tmp_path / "new").mkdir()
    check_on_new_recordings(model, tmp_path / "new")


def test_a_flat_start_resumes_to_the_same_model(toy_corpus, tmp_path):
    corpus = copied(toy_corpus, tmp_path / "corpus", ".wav", ".txt")
    words = TOY_WORDS | {"never": "ʒ o"}  # phones that no recording has
    (tmp_path / "dict").write_text("".join(f"{w}\t{p}\n" for w, p in words.items()), encoding="utf-8")
    options = {"dictionary": tmp_path / "dict", "work_folder": tmp_path / "work"}

    def interrupt(message):
        if "round 5" in message:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        segmenter.train(corpus, **options, progress=interrupt)
    messages = []
    segmenter.train(corpus, **options, progress=messages.append).save(tmp_path / "resumed")
    segmenter.train(corpus, dictionary=tmp_path / "dict").save(tmp_path / "unbroken")
    assert sum("resumed" in message for message in messages) == 4
    assert (tmp_path / "resumed").read_bytes() == (tmp_path / "unbroken").read_bytes()
    (tmp_path / "new").mkdir()
    check_on_new_recordings(tmp_path / "resumed", tmp_path / "new")


def test_a_users_grammar_is_obeyed(toy_corpus, tmp_path):
    (tmp_path / "cv.toml").write_text(
        'grammar = ["C", "V"]\nnucleus = "V"\n[classes]\nV = ["a", "i", "u"]\nC = ["m", "s"]\n'
    )
    model = segmenter.train(toy_corpus, phoneset=tmp_path / "cv.toml")
    labels = [
        s.label for n in range(5) for s in segmenter.segment(toy_corpus / f"{n}.wav", model=model).syllables
    ]
    assert labels and all(label[-1] in "aiu" for label in labels)


def test_a_new_network(toy_corpus, tmp_path):
    pytest.importorskip("torch", reason="needs the train extra")
    check_on_new_recordings(segmenter.train(toy_corpus, scorer="network", steps=25), tmp_path)


@pytest.fixture
def lisped(tmp_path, aligned):
    pytest.importorskip("torch", reason="needs the train extra")
    shutil.copy(EXAMPLE, tmp_path / "a.wav")
    phones = [(p.start, p.end, "SH" if p.label == "S" else p.label) for p in aligned.phones]
    grid(aligned.end, phones=phones).save(tmp_path / "a.TextGrid")
    return tmp_path


def test_fine_tuning_learns_a_users_labels(lisped):
    model = segmenter.train(lisped, fine_tune="en", steps=15, learning_rate=1e-3)
    labels = [phone.label for phone in segmenter.segment(EXAMPLE, model=model).phones]
    assert "SH" in labels and "S" not in labels


@pytest.mark.parametrize("by_a_head", [False, True])
def test_a_corpus_that_is_taught_leaves_the_networks_hearing_alone(lisped, by_a_head, request):
    settings, start = Settings(steps=15, learning_rate=1e-3), segmenter.Model.load("en")
    if by_a_head:
        request.getfixturevalue("whisper_base")
        settings = settings._replace(teacher=segmenter.Model.load("precise"))
    model = train_on([Corpus(lisped, taught=1.0)], settings, start, None, lambda _: None)
    labels = [phone.label for phone in segmenter.segment(EXAMPLE, model=model).phones]
    assert "S" in labels and "SH" not in labels


def test_calibration_learns_a_convention(tmp_path, segmented):
    late = [replace(p, start=p.start + 0.015, end=p.end + 0.015) for p in segmented.phones]
    for number in range(12):
        shutil.copy(EXAMPLE, tmp_path / f"{number}.wav")
        grid(phones=[(p.start, p.end, p.label) for p in late]).save(tmp_path / f"{number}.TextGrid")
    run("calibrate", tmp_path, "-o", tmp_path / "mine.model")
    after = segmenter.segment(EXAMPLE, model=tmp_path / "mine.model").phones
    assert agreement(after, late, 0.005) > 0.8 > 0.2 > agreement(segmented.phones, late, 0.005)


def test_greek_words(shared, tmp_path):
    paths = sorted((shared / "greek-words").glob("*.wav"))
    model = segmenter.train(paths[5:])
    assert all(np.isfinite(values).all() for values in model.hmms.scorer.arrays.values())
    results = [(segmenter.segment(p, model=model), p.with_suffix(".TextGrid")) for p in paths[:5]]
    assert np.mean([segmenter.score(g, r).corpus["phone_f1_50ms"].value for r, g in results]) > 60
