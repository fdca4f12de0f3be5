"""What a user chooses before a recording is processed, and the options that it stands for."""

from pathlib import Path
from typing import Any

from segmenter.app.asked import Asked
from segmenter.app.folder import Folder
from segmenter.errors import SegmenterError
from segmenter.extras import install_advice, missing_modules
from segmenter.io.shipped import DEFAULT_RECOGNISER, PRECISE
from segmenter.options import MOST_SPEAKERS
from segmenter.text.languages.catalogue import ACCENTS, ENGLISH, catalogue, find_language

Settings = dict[str, Any]

_EXTRAS = {
    "precise": ["huggingface_hub"],
    "recognise": ["ctranslate2", "huggingface_hub"],
    "acoustics": ["parselmouth"],
}
WORDS = ("transcript", "none", "recognise")  # where they come from


def offered() -> dict[str, Any]:
    languages = sorted(catalogue().values(), key=lambda language: language.name)
    return {
        "languages": [
            *([language.tag, language.name] for language in (ENGLISH, *ACCENTS, *languages)),
            ["any", "Another language"],
            ["ipa", "Another language, transcribed in IPA"],
        ],
        "missing": {
            name: install_advice(name) for name, modules in _EXTRAS.items() if missing_modules(modules)
        },
    }


def chosen(asked: Asked) -> Settings:
    language = find_language(asked.text("language") or ENGLISH.tag)
    return {
        "language": "any" if asked.has("spelling") and language == ENGLISH else language.tag,
        "model": asked.one_of("model", ("", PRECISE)),
        "speakers": asked.one_of("speakers", ("", "each", *map(str, range(1, MOST_SPEAKERS + 1)))),
        "words": asked.one_of("words", WORDS),
        "spelling": asked.text("spelling"),
    }


def options_for(settings: Settings, folder: Folder, is_aligning: bool) -> dict[str, Any]:
    """The keyword arguments of `segment` or `align`."""
    speakers = settings["speakers"]
    options = {
        "language": settings["language"],
        "model": settings["model"] or None,
        "channel": "each" if speakers == "each" else None,
        "speakers": int(speakers) if speakers.isdecimal() and int(speakers) > 1 else None,
    }
    if is_aligning:
        options["recognise"] = DEFAULT_RECOGNISER if settings["words"] == "recognise" else False
        options["spelling"] = str(folder.path_of(settings["spelling"])) if settings["spelling"] else None
    return options


def options_of_labels(recorded: dict[str, Any], settings: Settings, folder: Folder) -> dict[str, Any]:
    """For aligning a stretch as the rest was aligned: what the ledger recorded, or what the user now says.

    A model or a dictionary outside the folder is not used.
    """
    options = {name: recorded[name] for name in ("language", "across_words", "literal") if recorded.get(name)}
    if isinstance(recorded.get("channel"), int):
        options["channel"] = recorded["channel"]
    for name in ("model", "dictionary", "spelling"):
        if isinstance(value := recorded.get(name), str):
            try:
                is_shipped = name == "model" and value.replace("-", "").isalpha()
                options[name] = value if is_shipped else str(folder.inside(Path(value)))
            except SegmenterError:
                continue
    if settings.get("language") and settings["language"] != options.get("language", ENGLISH.tag):
        options.pop("model", None)
    return options | ({"language": settings["language"]} if settings.get("language") else {})
