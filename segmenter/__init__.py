"""Cut speech recordings into syllables and phones.

    import segmenter
    segmenter.segment("speech.wav").save("speech.TextGrid")

The names in `__all__` are the public interface; the modules below this one are not.
"""

import importlib
import typing

__version__ = "0.1.0"

if typing.TYPE_CHECKING:
    from segmenter.aligning import align
    from segmenter.auditing import Audit, AuditedSyllable, audit
    from segmenter.calibration import calibrate
    from segmenter.errors import SegmenterError
    from segmenter.evaluation import Scores, score
    from segmenter.io.labels import read_labels
    from segmenter.measuring import Measurements, measure
    from segmenter.model import Model
    from segmenter.plotting import plot
    from segmenter.records import Interval, Segmentation, Tier
    from segmenter.scoring.measures import Estimate
    from segmenter.segmenting import segment
    from segmenter.syllable_tier import add_syllables
    from segmenter.text.classes import SyllableClasses
    from segmenter.text.pronouncer import Pronouncer, Pronunciation
    from segmenter.text.syllabifier import Syllabifier
    from segmenter.training.pipeline import train

__all__ = [
    "Audit", "AuditedSyllable", "Estimate", "Interval", "Measurements", "Model", "Pronouncer",
    "Pronunciation", "Scores", "Segmentation", "SegmenterError", "Syllabifier", "SyllableClasses",
    "Tier", "add_syllables", "align", "audit", "calibrate", "measure", "plot", "read_labels", "score",
    "segment", "train",
]  # fmt: skip

# Imported on first use: numba, PyTorch and matplotlib each cost more than a short file does.
_HOMES = {
    "aligning": ["align"],
    "auditing": ["Audit", "AuditedSyllable", "audit"],
    "calibration": ["calibrate"],
    "errors": ["SegmenterError"],
    "evaluation": ["Scores", "score"],
    "io.labels": ["read_labels"],
    "measuring": ["Measurements", "measure"],
    "model": ["Model"],
    "plotting": ["plot"],
    "records": ["Interval", "Segmentation", "Tier"],
    "scoring.measures": ["Estimate"],
    "segmenting": ["segment"],
    "syllable_tier": ["add_syllables"],
    "text.classes": ["SyllableClasses"],
    "text.pronouncer": ["Pronouncer", "Pronunciation"],
    "text.syllabifier": ["Syllabifier"],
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
