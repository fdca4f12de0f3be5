"""Phones and syllables with no transcript, and their canonical regrouping."""

from collections.abc import Callable
from functools import partial
from typing import Any

from segmenter.decoding.best_path import find_best_path
from segmenter.decoding.boundary_times import boundary_times
from segmenter.decoding.frame_scores import ScoreStore, frame_scores
from segmenter.decoding.model import Model
from segmenter.decoding.path_reading import PathTiers, read_tiers
from segmenter.decoding.tempo import Clock
from segmenter.io.audio.recording import Recording
from segmenter.io.files import PathLike
from segmenter.records import GARBAGE, Interval, group_within
from segmenter.text.languages.catalogue import Language
from segmenter.text.phones.runs import labels_of, syllables_at
from segmenter.text.syllabifiers.choosing import starts_by_tagger_or_rule
from segmenter.text.syllabifiers.convention import by_convention, recut
from segmenter.text.syllabifiers.syllabifier import Syllabifier, as_syllabifier
from segmenter.text.syllabifiers.timed import syllables_from

FREE_BEAM = 9.0

Regrouper = Callable[[list[list[Interval]]], list[Interval]]


def free_tiers(model: Model, language: Language | None, sound: Recording | ScoreStore) -> PathTiers:
    graph = model.graph_for(language)
    if isinstance(sound, Recording):  # its scores are decoded as they come, and not kept
        clock = Clock()
        path = find_best_path(model.hmms, graph, frame_scores(model.hmms, sound, clock), FREE_BEAM)
        time_of: Callable[[Any], Any] = partial(clock.time_of, duration=sound.duration)
    else:
        path, time_of = (
            find_best_path(model.hmms, graph, sound.between(0, sound.frames), FREE_BEAM),
            sound.time_of,
        )
    tiers = read_tiers(path, graph.paths, boundary_times(path, model.hmms, model.offsets, time_of).tolist())
    if model.cuts:
        tiers.syllables = recut(tiers.syllables, tiers.phones, (), by_convention(model.cuts))
    return tiers


def without(found: PathTiers, is_unwanted: Callable[[Interval], bool]) -> PathTiers:
    syllables = [syllable for syllable in found.syllables if not is_unwanted(syllable)]
    phones = [phone for inside in group_within(found.phones, syllables) for phone in inside]
    phones += [phone for phone in found.phones if phone.label == GARBAGE and not is_unwanted(phone)]
    return PathTiers(sorted(phones, key=lambda phone: phone.start), syllables)


def canonical_regrouper(
    model: Model, language: Language | None, choice: Syllabifier | PathLike | None
) -> Regrouper | None:
    if choice != "auto":
        return None if choice is None else partial(syllables_from, syllabifier=as_syllabifier(choice))
    if not model.hmms.phoneset.is_universal:
        return canonical_regrouper(model, language, model.syllabifier)
    name = "en-running" if language and language.is_english else language.syllabifier if language else None
    return lambda runs: syllables_at(runs, starts_by_tagger_or_rule(labels_of(runs), name))
