"""Where models are: shipped ones by name, others by path."""

from pathlib import Path

import phone_models
from segmenter.errors import SegmenterError
from segmenter.io.files import PathLike

_ACOUSTIC = Path(phone_models.__file__).parent / "pretrained"
_TEXT = Path(__file__).parents[1] / "text" / "pretrained"
_SUFFIX = ".model"
PRECISE = "precise"
DEFAULT_RECOGNISER = "openai/whisper-base"  # on Hugging Face
ENGLISH_DICTIONARY = _TEXT / "dictionary-en.gz"


def model_path(name_or_path: PathLike) -> Path:
    return _locate(name_or_path, _ACOUSTIC, "")


def syllabifier_path(name_or_path: PathLike) -> Path:
    return _locate(name_or_path, _TEXT, "syllabifier-")


def pronouncer_path(name_or_path: PathLike) -> Path:
    return _locate(name_or_path, _TEXT, "pronouncer-")


def _locate(name_or_path: PathLike, folder: Path, prefix: str) -> Path:
    is_name = (
        isinstance(name_or_path, str) and name_or_path.replace("-", "").isalnum() and len(name_or_path) < 40
    )
    if is_name and (shipped := folder / f"{prefix}{name_or_path}{_SUFFIX}").is_file():
        return shipped
    if not Path(name_or_path).is_file():
        names = sorted(path.stem.removeprefix(prefix) for path in folder.glob(f"{prefix}*{_SUFFIX}"))
        raise SegmenterError(f"{name_or_path}: no such file, and not a shipped model ({', '.join(names)})")
    return Path(name_or_path)
