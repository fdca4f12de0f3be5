"""Fetching a Whisper model, and converting it once to 8 bits for CTranslate2.

That library's own converter needs PyTorch and Transformers, which are ten times the size of the rest.
"""

import hashlib
import json
import os
import shutil
import sys
import tempfile
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from segmenter.decoding.recognition.tokens import token_numbers
from segmenter.errors import SegmenterError
from segmenter.io.files import naming

_LIBRARIES = ("ctranslate2", "huggingface_hub", "safetensors")
_FILES = ["config.json", "tokenizer.json", "model*.safetensors", "model.bin", "vocabulary.*"]


def converted_folder(name: str) -> Path:
    """`name` is a folder, or a model on Hugging Face; either as OpenAI publishes it, or already converted."""
    if not all(map(find_spec, _LIBRARIES)):
        raise SegmenterError(
            '--recognise needs an extra: in segmenter\'s folder, run `pip install ".[recognise]"`'
        )
    source = Path(name) if Path(name).is_dir() else _fetched(name)
    if not (source / "tokenizer.json").is_file():
        raise SegmenterError(f"{name}: not a Whisper model: it has no tokenizer.json")
    if (source / "model.bin").is_file():
        return source
    weights = sorted(path for path in source.glob("model*.safetensors") if "fp32" not in path.name)
    stamps = [(str(path.resolve()), path.stat().st_size, path.stat().st_mtime_ns) for path in weights]
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "segmenter"
    target = cache / f"whisper-{hashlib.sha256(repr(stamps).encode()).hexdigest()[:16]}"
    if not target.is_dir():
        with naming(cache):
            cache.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=cache) as scratch:
                (made := Path(scratch, "model")).mkdir()
                _convert(name, source, weights, made)
                with suppress(OSError):  # another process was quicker
                    made.rename(target)
    return target


def _fetched(name: str) -> Path:
    os.environ["HF_HUB_DISABLE_TELEMETRY"] = "1"
    from huggingface_hub import snapshot_download

    repository = name if "/" in name else f"openai/whisper-{name.removeprefix('whisper-')}"
    options: dict[str, Any] = {"allow_patterns": _FILES, "ignore_patterns": ["*fp32*"]}
    with suppress(Exception):
        folder = Path(snapshot_download(repository, local_files_only=True, **options))
        if all((folder / file).is_file() for file in _FILES[:2]) and any(folder.glob("model*")):
            return folder
    print(f"Downloading {repository} from huggingface.co; no recording is sent.", file=sys.stderr, flush=True)
    try:
        return Path(snapshot_download(repository, **options))
    except Exception as error:  # the hub's client has many kinds
        reason = str(error).partition("\n")[0][:200]
        raise SegmenterError(f"{name}: no such folder, and it could not be downloaded ({reason})") from error


def _convert(name: str, source: Path, files: list[Path], target: Path) -> None:
    from ctranslate2.specs import WhisperSpec
    from safetensors import SafetensorError
    from safetensors.numpy import load_file

    try:
        config = json.loads((source / "config.json").read_bytes())
        if config["model_type"] != "whisper":
            raise ValueError(f"it is {config['model_type']}")
        weights = {
            key.removeprefix("model."): value for file in files for key, value in load_file(file).items()
        }
        sizes = (
            f"{side}_{size}" for side in ("encoder", "decoder") for size in ("layers", "attention_heads")
        )
        spec = WhisperSpec(*(config[size] for size in sizes))
        _fill(spec, weights)
        known = {n: token for token, n in token_numbers(source).items()}
        spec.register_vocabulary([known.get(n, f"<|{n}|>") for n in range(config["vocab_size"])])
        spec.config.suppress_ids = config.get("suppress_tokens") or []
        spec.config.suppress_ids_begin = config.get("begin_suppress_tokens") or []
        spec.config.lang_ids = [
            n for n, t in known.items() if t[:2] == "<|" and t[2:-2].isalpha() and len(t) < 8
        ]
        spec.validate()
        spec.optimize("int8")
    except (OSError, ValueError, LookupError, TypeError, SafetensorError) as error:
        raise SegmenterError(f"{name}: not a Whisper model with safetensors weights ({error})") from error
    spec.save(str(target))
    shutil.copyfile(source / "tokenizer.json", target / "tokenizer.json")


def _fill(spec: Any, weights: dict[str, np.ndarray]) -> None:
    def weight(name: str) -> np.ndarray:
        return weights[name].astype(np.float32)

    def linear(layer: Any, *names: str) -> None:
        """Projections of one input are stacked. That of the keys has no bias."""
        parts = [weight(f"{name}.weight") for name in names]
        biases = [
            weights.get(f"{name}.bias", np.zeros(len(part))) for name, part in zip(names, parts, strict=True)
        ]
        layer.weight, layer.bias = np.concatenate(parts), np.concatenate(biases).astype(np.float32)

    def norm(layer: Any, name: str) -> None:
        layer.gamma, layer.beta = weight(f"{name}.weight"), weight(f"{name}.bias")

    def attention(block: Any, name: str, groups: tuple[str, ...]) -> None:
        norm(block.layer_norm, f"{name}_layer_norm")
        for layer, group in zip(block.linear, groups, strict=True):
            linear(layer, *(f"{name}.{part}_proj" for part in group.split()))

    for side in ("encoder", "decoder"):
        stack = getattr(spec, side)
        stack.position_encodings.encodings = weight(f"{side}.embed_positions.weight")
        norm(stack.layer_norm, f"{side}.layer_norm")
        for number, layer in enumerate(stack.layer):
            prefix = f"{side}.layers.{number}"
            attention(layer.self_attention, f"{prefix}.self_attn", ("q k v", "out"))
            if side == "decoder":
                attention(layer.attention, f"{prefix}.encoder_attn", ("q", "k v", "out"))
            norm(layer.ffn.layer_norm, f"{prefix}.final_layer_norm")
            linear(layer.ffn.linear_0, f"{prefix}.fc1")
            linear(layer.ffn.linear_1, f"{prefix}.fc2")
    linear(spec.encoder.conv1, "encoder.conv1")
    linear(spec.encoder.conv2, "encoder.conv2")
    spec.decoder.embeddings.weight = spec.decoder.projection.weight = weight("decoder.embed_tokens.weight")
