import errno
import json
import os
import shutil
from concurrent.futures import ThreadPoolExecutor

import librosa
import numpy as np
import pytest
from helpers import EXAMPLE, RATE, SYLLABLE_COUNT, WORDS, agreement, run, samples

import segmenter
from phone_models.whisper_encoder import JOINT_BANK, STEP
from segmenter import Model, SegmenterError
from segmenter.io import whisper_hub, whisper_weights
from segmenter.io.whisper_hub import FOLDER_VARIABLE
from segmenter.io.whisper_weights import encoder_weights, load_encoder


@pytest.fixture(scope="module")
def encoder_name():
    return Model.load("precise").hmms.scorer.encoder_name


@pytest.fixture
def unloaded():
    whisper_weights._load_encoder.cache_clear()
    yield
    whisper_weights._load_encoder.cache_clear()


@pytest.fixture
def own_copy(whisper_base, tmp_path, unloaded):
    folder = shutil.copytree(whisper_base, tmp_path / "whisper")
    (folder / "model.safetensors").chmod(0o600)
    yield folder
    shutil.rmtree(folder)  # it is 290 MB


def with_changed_weight(path):
    with path.open("r+b") as file:
        length = int.from_bytes(file.read(8), "little")
        first, _ = json.loads(file.read(length))["model.encoder.layers.2.fc1.weight"]["data_offsets"]
        file.seek(8 + length + first)
        file.write(np.float32(1).tobytes())


@pytest.mark.parametrize("language", [None, "any"])
def test_the_example(whisper_base, segmented, language):
    result = segmenter.segment(EXAMPLE, model="precise", language=language)
    assert abs(len(result.syllables) - SYLLABLE_COUNT) <= 1
    assert agreement(result.syllables, segmented.syllables, 0.05) > 0.7
    assert (result.phones[0].label == "L") == (language is None)


def test_every_command_takes_it(whisper_base, tmp_path):
    precise = ("--model", "precise")
    run("align", EXAMPLE, "-o", tmp_path, *precise)
    assert [word.label for word in segmenter.read_labels(tmp_path / "example.TextGrid").words] == WORDS
    assert segmenter.measure(EXAMPLE, model="precise").summary["syllables"] == SYLLABLE_COUNT
    assert "Severity" in run("audit", tmp_path, "--audio", EXAMPLE.parent, *precise).stdout
    assert "ç" in run("describe", "precise", "--language", "de").stdout


def test_the_encoder_is_near_one_in_pytorchs_own_layers(whisper_base, encoder_name):
    torch = pytest.importorskip("torch")
    weights = {k: torch.tensor(v, dtype=torch.float32) for k, v in encoder_weights(whisper_base, encoder_name).items()}  # fmt: skip
    power = np.vstack(list(JOINT_BANK.stream([samples()])))[:300, JOINT_BANK.whispers]
    bels = np.log10(power)
    x = torch.tensor((np.maximum(bels - bels.max(), -8) + 5) / 4).float().T
    for name, stride in (("conv1", 1), ("conv2", 2)):
        x = torch.conv1d(x, weights[f"{name}.weight"], weights[f"{name}.bias"], stride, 1)
        x = torch.nn.functional.gelu(x)
    x, kept = x.T + weights["embed_positions.weight"][:150], []
    names = {
        "self_attn.out_proj": "self_attn.out_proj", "linear1": "fc1", "linear2": "fc2",
        "norm1": "self_attn_layer_norm", "norm2": "final_layer_norm",
    }  # fmt: skip
    for number in range(max(encoder_name.layers)):
        own, state = {k.split(".", 2)[2]: v for k, v in weights.items() if f"layers.{number}." in k}, {}
        for kind in ("weight", "bias"):
            state |= {f"{theirs}.{kind}": own[f"{ours}.{kind}"] for theirs, ours in names.items()}
            parts = [own.get(f"self_attn.{p}_proj.{kind}", torch.zeros(512)) for p in "qkv"]
            state[f"self_attn.in_proj_{kind}"] = torch.cat(parts)
        layer = torch.nn.TransformerEncoderLayer(512, 8, 2048, 0.0, "gelu", norm_first=True)
        layer.load_state_dict(state)
        x = layer(x).detach()
        if number + 1 in encoder_name.layers:
            kept.append(torch.layer_norm(x, [512]).numpy())
    wanted = np.hstack(kept).clip(-127 * STEP, 127 * STEP)
    found = load_encoder(encoder_name).encode(power) * STEP
    assert np.corrcoef(wanted.ravel(), found.ravel())[0, 1] > 0.98


def test_whispers_bands_are_librosas():
    ours = np.vstack(list(JOINT_BANK.stream([samples()])))[5:250, JOINT_BANK.whispers]
    # Our frames are centred half a hop later.
    theirs = librosa.feature.melspectrogram(y=samples()[80:], sr=RATE, n_fft=400, hop_length=160, n_mels=80)
    np.testing.assert_allclose(ours, theirs.T[5:250], rtol=0.01, atol=1e-6)


def test_a_long_recording_has_no_seams(whisper_base):
    once = samples()[: len(samples()) // 640 * 640]
    count = len(segmenter.segment(once, sample_rate=RATE, model="precise").syllables)
    joined = segmenter.segment(np.tile(once, 20), sample_rate=RATE, model="precise")
    assert joined.end > 60 and abs(len(joined.syllables) - 20 * count) <= 3


def test_a_folder_stands_in_and_must_hold_the_very_weights(own_copy, monkeypatch):
    monkeypatch.setenv(FOLDER_VARIABLE, str(own_copy))
    monkeypatch.setattr("huggingface_hub.snapshot_download", None)
    assert segmenter.segment(EXAMPLE, model="precise").syllables
    whisper_weights._load_encoder.cache_clear()
    with_changed_weight(own_copy / "model.safetensors")
    with pytest.raises(SegmenterError, match="not the weights of openai/whisper-base"):
        segmenter.segment(EXAMPLE, model="precise")
    os.truncate(own_copy / "model.safetensors", 1_000_000)
    with pytest.raises(SegmenterError, match="damaged .*cut short"):
        segmenter.segment(EXAMPLE, model="precise")


def test_a_damaged_cache_is_downloaded_again_once(own_copy, whisper_base, encoder_name, monkeypatch):
    os.truncate(own_copy / "model.safetensors", 1_000_000)
    asked = []

    def download(_, force_download, **patterns):
        asked.append(force_download)
        return whisper_base

    monkeypatch.setattr("huggingface_hub.try_to_load_from_cache", lambda _, name, revision: own_copy / name)
    monkeypatch.setattr("huggingface_hub.snapshot_download", download)
    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(load_encoder, [encoder_name] * 4))) == 1
    assert asked == [True]


@pytest.mark.parametrize("is_served", [True, False])
def test_the_heads_own_revision_is_asked_for_first(whisper_base, monkeypatch, is_served):
    asked = []

    def fetch(_, revision, **options):
        asked.append(revision)
        if revision != "main" and not is_served:
            raise OSError("no such revision")
        return whisper_base

    monkeypatch.setattr("huggingface_hub.snapshot_download", fetch)
    assert whisper_hub.download("base") == whisper_base
    assert len(asked[0]) == 40 and asked[1:] == ([] if is_served else ["main"])


@pytest.mark.parametrize("fault", [OSError(errno.ENOSPC, "No space left"), None], ids=["full disk", "cut"])
def test_a_failed_download_says_why_and_what_to_do(tmp_path, unloaded, monkeypatch, fault):
    pytest.importorskip("huggingface_hub", reason="needs the precise extra")

    def download(*_, **options):
        if fault:
            raise fault
        return tmp_path

    monkeypatch.setattr("huggingface_hub.try_to_load_from_cache", lambda *_: None)
    monkeypatch.setattr("huggingface_hub.snapshot_download", download)
    with pytest.raises(SegmenterError, match=f"(No space left|did not come).*{FOLDER_VARIABLE}"):
        segmenter.segment(EXAMPLE, model="precise")


def test_with_no_network_nothing_is_written(tmp_path):
    pytest.importorskip("huggingface_hub", reason="needs the precise extra")
    offline = os.environ | {"HF_HUB_OFFLINE": "1", "HF_HUB_CACHE": str(tmp_path / "empty")}
    done = run("segment", EXAMPLE, "-o", tmp_path / "out", "--model", "precise", env=offline, status=1)
    assert "hf download openai/whisper-base" in done.stderr and not list(tmp_path.rglob("*.TextGrid"))


def test_fine_tuning_keeps_the_encoder_and_changes_the_head(whisper_base, encoder_name, tmp_path):
    pytest.importorskip("torch")
    for number in range(4):
        for ending in (".wav", ".txt"):
            shutil.copy(EXAMPLE.with_suffix(ending), tmp_path / f"{number}{ending}")
    segmenter.train(tmp_path, fine_tune="precise", steps=2, jobs=1).save(tmp_path / "tuned.model")
    tuned, start = Model.load(tmp_path / "tuned.model"), Model.load("precise").hmms.scorer
    assert tuned.hmms.scorer.encoder_name == encoder_name
    assert any(not np.array_equal(own, start.arrays[name]) for name, own in tuned.hmms.scorer.arrays.items())
    assert abs(len(segmenter.segment(EXAMPLE, model=tuned).syllables) - SYLLABLE_COUNT) <= 1
