"""Finding a Whisper model: in a folder, in Hugging Face's cache, or by downloading it.

The hub's client locks each file, checks its length and moves it into place only when it is whole.
"""

import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from segmenter import progress
from segmenter.errors import SegmenterError, UnavailableError
from segmenter.io.shipped import DEFAULT_RECOGNISER

FOLDER_VARIABLE = "SEGMENTER_WHISPER"  # a folder that stands in for the default model
_NEEDED = ("config.json", "tokenizer.json")
_PATTERNS = [*_NEEDED, "generation_config.json", "model*.safetensors", "model.bin", "vocabulary.*"]
_REVISIONS = {
    DEFAULT_RECOGNISER: "e37978b90ca9030d5170a5c07aadb050351a65bb"
}  # that the heads were trained on
_LONGEST_REASON = 200  # characters of the client's own message
_LATEST = {"large": "large-v3", "turbo": "large-v3-turbo"}  # as OpenAI's own package means them


def whisper_folder(name: str) -> Path:
    """`name` is a folder, a model on Hugging Face, or a size such as `small`."""
    if folder := own_folder(name):
        return folder
    for revision in _revisions(name):
        with suppress(Exception):  # the hub's client has many kinds
            cached = _client().try_to_load_from_cache(_repository(name), _NEEDED[0], revision=revision)
            if _is_whole(folder := Path(cached).parent):
                return folder
    return download(name)


def own_folder(name: str) -> Path | None:
    if Path(name).is_dir():
        return Path(name)
    chosen = os.environ.get(FOLDER_VARIABLE)
    if not chosen or _repository(name) != DEFAULT_RECOGNISER:
        return None
    if not Path(chosen).is_dir():
        raise SegmenterError(f"{chosen}: no such folder, but {FOLDER_VARIABLE} names it")
    return Path(chosen)


def download(name: str, *, afresh: bool = False) -> Path:
    repository = _repository(name)
    print(f"Downloading {repository} from huggingface.co; no recording is sent.", file=sys.stderr, flush=True)
    progress.reached(f"Downloading {repository}", 0)
    patterns = {"allow_patterns": _PATTERNS, "ignore_patterns": ["*fp32*"]}
    for revision in _revisions(name):
        try:
            folder = Path(
                _client().snapshot_download(repository, revision=revision, force_download=afresh, **patterns)
            )
            if _is_whole(folder):
                return folder
            reason = "some of its files did not come"
        except Exception as error:
            reason = str(error).partition("\n")[0][:_LONGEST_REASON] or type(error).__name__
    use = f"set {FOLDER_VARIABLE} to" if repository == DEFAULT_RECOGNISER else "give --recognise"
    raise UnavailableError(
        f"{name}: no such folder, and it could not be downloaded ({reason}). Try again; or, on another "
        f"computer, run `hf download {repository} --local-dir whisper`, bring that folder, and {use} its path"
    )


def weight_files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.glob("model*.safetensors") if "fp32" not in path.name)


def _revisions(name: str) -> list[str]:
    """A mirror of the hub may serve only the main branch."""
    return [*filter(None, [_REVISIONS.get(_repository(name))]), "main"]


def _repository(name: str) -> str:
    size = name.removeprefix("whisper-")
    return name if "/" in name else f"openai/whisper-{_LATEST.get(size, size)}"


def _client() -> Any:
    import huggingface_hub

    return huggingface_hub


def _is_whole(folder: Path) -> bool:
    """Weights in several files say how many there are: `model-00001-of-00002.safetensors`."""
    weights = weight_files(folder)
    parts = weights[0].stem.partition("-of-")[2] if weights else ""
    has_weights = len(weights) >= int(parts or 1) or (folder / "model.bin").is_file()
    return has_weights and all((folder / name).is_file() for name in _NEEDED)
