"""Converting a Whisper model once to 8 bits for CTranslate2.

That library's own converter needs PyTorch and Transformers, which are ten times the size of the rest.
"""

import hashlib
import json
import os
import re
import shutil
import tempfile
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from segmenter.errors import SegmenterError, UnavailableError
from segmenter.extras import require_extra
from segmenter.io.files import naming
from segmenter.io.ledger import shared_file_digest
from segmenter.io.whisper_hub import download, own_folder, weight_files, whisper_folder
from segmenter.io.whisper_weights import read_weights
from segmenter.recognition.tokens import token_numbers

_SETTINGS = ("config.json", "generation_config.json", "tokenizer.json")
_DIGESTS = "digests.txt"
_CONVERSION = 3  # raised whenever `_convert` writes something else


def converted_folder(name: str) -> Path:
    """`name` is a folder, or a model on Hugging Face; either as OpenAI publishes it, or already converted."""
    require_extra("recognise", ["ctranslate2", "huggingface_hub"], "--recognise")
    try:
        return _checked_conversion(name, whisper_folder(name))
    except UnavailableError:
        raise
    except SegmenterError as damage:
        if own_folder(name):
            raise
        try:
            return _checked_conversion(name, download(name, afresh=True))
        except SegmenterError as error:
            raise SegmenterError(f"{damage}; a second try ended in: {error}") from None


def _checked_conversion(name: str, source: Path) -> Path:
    if not (source / "tokenizer.json").is_file():
        raise SegmenterError(f"{name}: not a Whisper model: it has no tokenizer.json")
    if (source / "model.bin").is_file():
        _check_download(name, [source / "model.bin"])
        return source
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "segmenter"
    target = cache / f"whisper-{_cache_key(source)}"
    if not _is_intact(target):
        _check_download(name, weight_files(source))
        shutil.rmtree(target, ignore_errors=True)
        with naming(cache):
            cache.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=cache) as scratch:
                (made := Path(scratch, "model")).mkdir()
                _convert(name, source, made)
                (made / _DIGESTS).write_bytes(_digests(made).encode())
                try:
                    made.rename(target)
                except OSError:
                    if not target.is_dir():  # else another process was quicker
                        raise
    return target


def _digests(folder: Path) -> str:
    return "".join(
        f"{shared_file_digest(p)} {p.name}\n" for p in sorted(folder.iterdir()) if p.name != _DIGESTS
    )


def _is_intact(converted: Path) -> bool:
    try:
        return (converted / _DIGESTS).read_bytes() == _digests(converted).encode()
    except (OSError, SegmenterError):
        return False


def _check_download(name: str, paths: list[Path]) -> None:
    """The hub's cache names each large file by its digest."""
    for path in paths:
        if re.fullmatch("[0-9a-f]{64}", wanted := path.resolve().name) and shared_file_digest(path) != wanted:
            raise SegmenterError(f"{name}: its download is damaged")


def _cache_key(source: Path) -> str:
    """Of all that the converted model depends on."""
    files = [*weight_files(source), *(source / name for name in _SETTINGS if (source / name).is_file())]
    with naming(source):
        stamps = [(str(path.resolve()), path.stat().st_size, path.stat().st_mtime_ns) for path in files]
    return hashlib.sha256(repr((stamps, _CONVERSION, version("ctranslate2"))).encode()).hexdigest()[:16]


def _convert(name: str, source: Path, target: Path) -> None:
    from ctranslate2.specs import WhisperSpec

    try:
        config = json.loads((source / "config.json").read_bytes())
        if (generation := source / "generation_config.json").is_file():  # which Transformers prefers
            preferred = json.loads(generation.read_bytes())
            config |= {
                key: preferred[key]
                for key in ("suppress_tokens", "begin_suppress_tokens")
                if key in preferred
            }
        if config["model_type"] != "whisper":
            raise ValueError(f"it is {config['model_type']}")
        weights = read_weights(source, lambda _: True)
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
    except (OSError, ValueError, LookupError, TypeError) as error:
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
