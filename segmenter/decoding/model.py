"""An acoustic model, and its file."""

import hashlib
from dataclasses import asdict, dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path
from textwrap import wrap
from typing import Any

import numpy as np

from phone_models.head import HeadScorer
from phone_models.hmms import PhoneHmms
from phone_models.mixtures import MixtureScorer
from phone_models.network import NetworkScorer
from phone_models.phoneset import PhoneSet
from phone_models.scorer import Scorer
from segmenter.decoding.grammar import Grammar
from segmenter.decoding.hierarchy import Weights, top_level
from segmenter.decoding.language_grammars import LanguageCounts, narrowed, without_final_r
from segmenter.hmm.graph import Graph, flatten
from segmenter.io.archive import Arrays, open_archive, require_text, write_archive
from segmenter.io.files import PathLike, file_stamp, refuse_existing
from segmenter.io.shipped import model_path
from segmenter.io.whisper_weights import encoder_name_from, load_encoder
from segmenter.text.languages.catalogue import ACCENTS, Language, find_language, model_for
from segmenter.text.syllabifiers.convention import Convention

DEFAULT_MODEL = "en"
_KIND = "acoustic-model"

Offsets = dict[str, float]  # seconds to add to a boundary, by "manner before>manner after"


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """An acoustic model, from `Model.load`, `train` or `calibrate`. Its fields are not public."""

    hmms: PhoneHmms
    grammar: Grammar
    weights: Weights = field(default_factory=Weights)
    offsets: Offsets = field(default_factory=dict)
    aligned_offsets: Offsets = field(default_factory=dict)
    cuts: Convention = field(default_factory=dict)  # a lab's own, for `segment`
    aligned_cuts: Convention = field(default_factory=dict)
    syllabifier: str | None = None  # the shipped tagger that makes the canonical tier
    note: str = ""
    languages: dict[str, LanguageCounts] = field(default_factory=dict)  # those with their own grammar
    language: str | None = None  # the one that it was trained for, if only one

    @staticmethod
    def load(model: PathLike = DEFAULT_MODEL) -> "Model":
        """A shipped model or a saved one.

        The shipped ones are `en`, `en-gmm`, `multilingual`, `precise-en` and `precise-multilingual`.
        With no language to follow, `precise` is the English one.
        """
        path = model_path(model_for(model, None))
        return _read_model(path, file_stamp(path))

    @cached_property
    def graph(self) -> Graph:
        return flatten(top_level(self.hmms, self.grammar, self.weights))

    def grammar_for(self, language: Language | None) -> Grammar:
        counts = self.languages.get(language.code) if language else None
        grammar = narrowed(self.grammar, counts, self.hmms.phoneset) if counts else self.grammar
        return without_final_r(grammar, self.hmms.phoneset) if language in ACCENTS else grammar

    def graph_for(self, language: Language | None) -> Graph:
        has_its_own = language and (language.code in self.languages or language in ACCENTS)
        return _graph_of(self, language) if has_its_own else self.graph

    def describe(self, *, language: str | None = None) -> str:
        """What the model is, and the transitions of its upper levels, for `language` or in general."""
        chosen = language_for(self, language)
        grammar, phoneset = self.grammar_for(chosen), self.hmms.phoneset
        used = {phoneset.units[unit].phone for slot in grammar.syllable_slots for unit in slot.units}
        head = [self.note, f"Scorer: {self.hmms.scorer.kind}"]
        if self.languages:
            listed = ", ".join(
                f"{code} {counts.minutes:.0f}" for code, counts in sorted(self.languages.items())
            )
            head += [
                "",
                *wrap(f"Languages with their own grammar, and their minutes of speech: {listed}", 100),
            ]
            head += [
                "",
                f"Shown: {chosen if chosen and chosen.code in self.languages else 'the general grammar'}",
            ]
        classes = [
            f"  {name}: {' '.join(p for p in members if p in used)}"
            for name, members in phoneset.classes.items()
        ]
        return "\n".join([*head, "", "Classes", *classes, "", grammar.describe()]).strip()

    def save(self, path: PathLike, *, overwrite: bool = False) -> None:
        refuse_existing(path, overwrite)
        fields, arrays = hmms_state(self.hmms)
        fields |= {"grammar": self.grammar.fields(), "weights": asdict(self.weights)}
        fields |= {name: getattr(self, name) for name in _PLAIN_FIELDS}
        fields["minutes"] = {code: counts.minutes for code, counts in self.languages.items()}
        for code, counts in self.languages.items():
            arrays |= {f"steps.{code}": counts.steps, f"pairs.{code}": counts.pairs}
        write_archive(path, _KIND, fields, arrays)

    def __repr__(self) -> str:
        return f"<Model: {self.hmms.scorer.kind}, {len(self.hmms.phoneset.phones)} phones>"


_PLAIN_FIELDS = ("offsets", "aligned_offsets", "cuts", "aligned_cuts", "syllabifier", "note", "language")


def as_model(model: Model | PathLike | None, language: str | None) -> Model:
    return model if isinstance(model, Model) else Model.load(model_for(model, language))


def language_for(model: Model, language: str | None) -> Language | None:
    code = model.language if language is None else language
    return None if code is None else find_language(code)


def choose_model(model: Model | PathLike | None, language: str | None) -> tuple[Model, Language | None]:
    """With no model, the language picks one; with no language, the model's own counts."""
    loaded = as_model(model, language)
    if isinstance(loaded.hmms.scorer, HeadScorer):
        load_encoder(loaded.hmms.scorer.encoder_name)  # now, so that no recording is blamed for its lack
    return loaded, language_for(loaded, language)


@lru_cache(maxsize=4)
def _graph_of(model: Model, language: Language) -> Graph:
    return flatten(top_level(model.hmms, model.grammar_for(language), model.weights))


@lru_cache(maxsize=4)
def _read_model(path: Path, _stamp: object) -> Model:
    with open_archive(path, _KIND) as (fields, arrays):
        if fields["version"] == 1:
            fields |= {"language": None, "minutes": {}}
        if fields["version"] < 3:
            fields |= {"cuts": {}, "aligned_cuts": {}}
        model = Model(
            hmms_from_state(fields, arrays),
            Grammar.from_fields(fields["grammar"]),
            Weights(**fields["weights"]),
            **{name: fields[name] for name in _PLAIN_FIELDS},
            languages={
                code: LanguageCounts(arrays[f"steps.{code}"], arrays[f"pairs.{code}"], float(minutes))
                for code, minutes in fields["minutes"].items()
            },
        )
        shifts = [*model.offsets.values(), *model.aligned_offsets.values()]
        slots, graph = model.grammar.syllable_slots + model.grammar.garbage_slots, model.graph
        require_text(
            [
                model.note,
                "" if model.language is None else model.language,
                "" if model.syllabifier is None else model.syllabifier,
                *(slot.name for slot in slots),
            ]
        )
        usable = (
            graph.labels.min() >= 0 and np.diff(graph.first_arc).all() and np.isfinite(graph.weights).all()
        )
        count = len(model.grammar.syllable_slots)
        for steps, pairs, _ in model.languages.values():
            fits = steps.shape == (count + 1, count + 1) and pairs.shape == (count, count)
            usable = usable and fits and min(steps.min(), pairs.min()) >= 0
        usable = usable and np.isfinite([*model.cuts.values(), *model.aligned_cuts.values()]).all()
        if not usable or not all(abs(shift) < 1 for shift in shifts):
            raise ValueError("values out of range")
        return model


def hmms_state(hmms: PhoneHmms) -> tuple[dict[str, Any], Arrays]:
    arrays = {f"scorer.{name}": values for name, values in hmms.scorer.arrays.items()}
    arrays |= {"columns": hmms.columns, "moves": hmms.moves, "log_prior": hmms.log_prior}
    fields: dict[str, Any] = {"phoneset": asdict(hmms.phoneset), "scorer": hmms.scorer.kind}
    if isinstance(hmms.scorer, HeadScorer):
        fields["encoder"] = hmms.scorer.encoder_name._asdict()
    return fields, arrays


def hmms_digest(hmms: PhoneHmms) -> str:
    _, arrays = hmms_state(hmms)
    return hashlib.sha256(b"".join(arrays[name].tobytes() for name in sorted(arrays))).hexdigest()


def hmms_from_state(fields: dict[str, Any], arrays: Arrays) -> PhoneHmms:
    of_scorer = {name[7:]: values for name, values in arrays.items() if name.startswith("scorer.")}
    scorer: Scorer
    if fields["scorer"] == "gmm":
        scorer = MixtureScorer(of_scorer)
    elif fields["scorer"] == "network":
        scorer = NetworkScorer(of_scorer)
    elif fields["scorer"] == "head":
        scorer = HeadScorer(of_scorer, encoder_name_from(fields["encoder"]), load_encoder)
    else:
        raise ValueError(f"unknown scorer {fields['scorer']!r}")
    hmms = PhoneHmms(
        PhoneSet(**fields["phoneset"]), scorer, arrays["columns"], arrays["moves"], arrays["log_prior"]
    )
    hmms.check()
    return hmms
