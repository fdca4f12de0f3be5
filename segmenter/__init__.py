"""Cut speech recordings into syllables and phones.

    import segmenter
    segmenter.segment("speech.wav").save("speech.TextGrid")

The names in `__all__` are the public interface; the modules below this one are not.
"""

import importlib
import os
import typing

__version__ = "0.4.0"

# Each library reads its own when it is imported, and others, such as pyopenjtalk, import them too.
os.environ["ORT_DISABLE_TELEMETRY"] = os.environ["HF_HUB_DISABLE_TELEMETRY"] = "1"

if typing.TYPE_CHECKING:
    from segmenter.aligning import align, realign
    from segmenter.analysis.adding_syllables import add_syllables
    from segmenter.analysis.auditing import Audit, AuditedSyllable, audit
    from segmenter.analysis.measuring.tables import Measurements
    from segmenter.analysis.scoring.corpus import Scores, score
    from segmenter.analysis.scoring.measures import Estimate
    from segmenter.decoding.model import Model
    from segmenter.display.plotting import plot
    from segmenter.display.vowel_picture import plot_vowels
    from segmenter.doubts import Doubt
    from segmenter.errors import SegmenterError
    from segmenter.io.labels import read_labels
    from segmenter.measuring import measure
    from segmenter.records import Interval, Segmentation, Tier
    from segmenter.segmenting import segment
    from segmenter.text.classes.syllable_classes import SyllableClasses
    from segmenter.text.languages.pronouncing import pronounce
    from segmenter.text.pronunciation.guesser import Pronunciation
    from segmenter.text.pronunciation.pronouncer import Pronouncer
    from segmenter.text.syllabifiers.syllabifier import Syllabifier
    from segmenter.training.calibration import calibrate
    from segmenter.training.pipeline import train

__all__ = [
    "Audit", "AuditedSyllable", "Doubt", "Estimate", "Interval", "Measurements", "Model", "Pronouncer",
    "Pronunciation", "Scores", "Segmentation", "SegmenterError", "Syllabifier", "SyllableClasses",
    "Tier", "add_syllables", "align", "audit", "calibrate", "measure", "plot", "plot_vowels", "pronounce",
    "read_labels", "realign",
    "score", "segment", "train",
]  # fmt: skip

# Imported on first use: numba, PyTorch and matplotlib each cost more than a short file does.
_HOMES = {
    "aligning": ["align", "realign"],
    "analysis.auditing": ["Audit", "AuditedSyllable", "audit"],
    "training.calibration": ["calibrate"],
    "doubts": ["Doubt"],
    "text.languages.pronouncing": ["pronounce"],
    "display.vowel_picture": ["plot_vowels"],
    "errors": ["SegmenterError"],
    "analysis.scoring.corpus": ["Scores", "score"],
    "io.labels": ["read_labels"],
    "analysis.measuring.tables": ["Measurements"],
    "measuring": ["measure"],
    "decoding.model": ["Model"],
    "display.plotting": ["plot"],
    "records": ["Interval", "Segmentation", "Tier"],
    "analysis.scoring.measures": ["Estimate"],
    "segmenting": ["segment"],
    "analysis.adding_syllables": ["add_syllables"],
    "text.classes.syllable_classes": ["SyllableClasses"],
    "text.pronunciation.pronouncer": ["Pronouncer"],
    "text.pronunciation.guesser": ["Pronunciation"],
    "text.syllabifiers.syllabifier": ["Syllabifier"],
    "training.pipeline": ["train"],
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            globals()[name] = getattr(importlib.import_module(f"segmenter.{module}"), name)
            return globals()[name]
    raise AttributeError(f"module 'segmenter' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
