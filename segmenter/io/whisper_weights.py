"""Reading Whisper's weights, and making sure that an encoder is the one that a head was trained on."""

import json
import re
import threading
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from phone_models.whisper_encoder import EncoderName, WhisperEncoder, digest_of
from segmenter.errors import SegmenterError
from segmenter.extras import require_extra
from segmenter.io.whisper_hub import download, own_folder, weight_files, whisper_folder

_ENCODER = "encoder."
_MOST_LAYERS = 32  # those of the largest Whisper
_FLOATS = {"F32": "<f4", "F16": "<f2", "BF16": "<u2"}
_loading = threading.Lock()


def read_weights(folder: Path, is_wanted: Callable[[str], bool]) -> dict[str, np.ndarray]:
    """By Transformers' names, less `model.`. Raises OSError, ValueError or LookupError for damage.

    The safetensors package cannot give NumPy bfloat16, and the format is only a JSON list of offsets.
    """
    weights = {}
    for path in weight_files(folder):
        with path.open("rb") as file:
            length = int.from_bytes(file.read(8), "little")
            if length > path.stat().st_size:
                raise ValueError(f"{path.name} is not in the safetensors format")
            for key, entry in json.loads(file.read(length)).items():
                if key != "__metadata__" and is_wanted(name := key.removeprefix("model.")):
                    first, end = entry["data_offsets"]
                    file.seek(8 + length + first)
                    if len(data := file.read(end - first)) < end - first:
                        raise ValueError(f"{path.name} is cut short")
                    values = np.frombuffer(data, _FLOATS[entry["dtype"]]).reshape(entry["shape"])
                    if entry["dtype"] == "BF16":  # the upper half of a float32
                        values = (values.astype(np.uint32) << 16).view(np.float32)
                    weights[name] = values
    return weights


def encoder_weights(folder: Path, name: EncoderName) -> dict[str, np.ndarray]:
    found = read_weights(folder, lambda key: key.startswith(_ENCODER) and name.needs(key[len(_ENCODER) :]))
    return {key[len(_ENCODER) :]: values for key, values in found.items()}


def encoder_name_from(fields: dict[str, Any]) -> EncoderName:
    name = EncoderName(fields["repository"], tuple(fields["layers"]), str(fields["digest"]))
    has_layers = name.layers and all(layer in range(1, _MOST_LAYERS + 1) for layer in name.layers)
    # A model file may not choose what else is downloaded or read.
    if not (has_layers and re.fullmatch(r"openai/whisper-[\w.-]+", name.repository)):
        raise ValueError("its encoder is not one of Whisper's")
    return name


def load_encoder(name: EncoderName) -> WhisperEncoder:
    with _loading:
        return _load_encoder(name, own_folder(name.repository))


@lru_cache(maxsize=1)
def _load_encoder(name: EncoderName, folder: Path | None) -> WhisperEncoder:
    if folder:
        return WhisperEncoder(_checked_weights(folder, name), name.layers)
    require_extra("precise", ["huggingface_hub"], "the model `precise`")
    cached = whisper_folder(name.repository)
    try:
        weights = _checked_weights(cached, name)
    except SegmenterError as damage:
        try:
            weights = _checked_weights(download(name.repository, afresh=True), name)
        except SegmenterError as error:
            raise SegmenterError(f"{damage}; a second try ended in: {error}") from None
    return WhisperEncoder(weights, name.layers)


def _checked_weights(folder: Path, name: EncoderName) -> dict[str, np.ndarray]:
    try:
        weights = encoder_weights(folder, name)
    except (OSError, ValueError, LookupError, TypeError, AttributeError) as error:
        raise SegmenterError(f"{folder}: its copy of {name.repository} is damaged ({error})") from error
    if not weights:
        raise SegmenterError(f"{folder}: it has no model.safetensors with the encoder of {name.repository}")
    if digest_of(weights) != name.digest:
        raise SegmenterError(
            f"{folder}: these are not the weights of {name.repository}, and the model works with no others"
        )
    return weights
