"""`audit`: which syllables of a labelled corpus deserve a second look (Nel and du Preez, 3 and 6)."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from phone_models.phoneset import PhoneSet
from segmenter.decoding.frame_scores import ScoreStore
from segmenter.decoding.hierarchy import phone_level
from segmenter.decoding.model import Model, choose_model
from segmenter.errors import SegmenterError
from segmenter.hmm.graph import flatten
from segmenter.hmm.levels import in_parallel, in_series
from segmenter.hmm.viterbi import Decoder
from segmenter.io.audio.recording import Recording
from segmenter.io.corpus import audio_for
from segmenter.io.files import PathLike, as_paths
from segmenter.io.labels import Labels, as_labels, find_grids, is_label_object, read_labels
from segmenter.records import Interval, Seconds, Segmentation
from segmenter.speaker_tiers import each_voice
from segmenter.text.phones.alphabets import manners_of
from segmenter.text.phones.inventory import Inventory
from segmenter.text.phones.runs import clean_label, syllable_phones
from segmenter.text.phones.stand_ins import stand_ins_of
from segmenter.text.phones.structure import shape

# What each fault adds to the acoustic misfit, which is near 1 for a sound syllable.
_SEVERITY = {
    "no nucleus": 8.0,
    "more than one nucleus": 8.0,
    "a boundary cuts a phone": 6.0,
    "the label differs from the phones": 4.0,
    "a phone that the model lacks": 2.0,
    "breaks the grammar": 1.5,
    "no nucleus, but a consonant that can be syllabic": 1.5,
}
_POOR_FIT = 4.0
_SAME_TIME = 0.011


@dataclass(frozen=True)
class AuditedSyllable:
    """`misfit` is how badly the phones match the sound, or None without a recording."""

    file: str
    start: Seconds
    end: Seconds
    label: str
    structure: str
    problems: tuple[str, ...]
    misfit: float | None
    severity: float


@dataclass(frozen=True)
class Audit:
    """Every syllable, worst first; the count of each structure; and files that could not be read."""

    syllables: list[AuditedSyllable]
    structures: dict[str, int]
    failures: list[str]


def audit(
    labels: Labels | Iterable[PathLike],
    *,
    audio: PathLike | None = None,
    language: str | None = None,
    model: Model | PathLike | None = None,
    syllable_tier: str = "syllables",
    phone_tier: str = "phones",
) -> Audit:
    """Rank labelled syllables by how likely they are to be wrong.

    Parameters
    ----------
    labels : Segmentation, path or list of paths
        TextGrids or ELAN files, or folders of them.
    audio : path, optional
        The recording, or the folder of recordings. By default they are looked for beside the labels.
    language, model
        As for `segment`.
    syllable_tier, phone_tier : str
        The tiers to check.

    Returns
    -------
    Audit

    Examples
    --------
    >>> worst = segmenter.audit(segmenter.align("examples/example.wav")).syllables[0]
    >>> worst.start, worst.problems
    """
    loaded, _ = choose_model(model, language)
    given = as_labels(labels) if is_label_object(labels) else None  # type: ignore[arg-type]
    if given:
        files = [(Path(given.source), Path(Path(given.source).name))]
    elif not (files := find_grids(sources := as_paths(labels))):  # type: ignore[arg-type]
        raise SegmenterError(f"{', '.join(map(str, sources))}: found no TextGrids or ELAN files")
    syllables, failures = [], []
    for path, relative in files:
        try:
            recording = audio_for(path, relative, audio)
            if audio and not recording:
                raise SegmenterError(f"{path}: found no recording of the same name in {audio}")
            grid = given or read_labels(path)
            store = ScoreStore(loaded.hmms, Recording(recording)) if recording else None
            for voice in each_voice(grid, syllable_tier):
                syllables += _audit_voice(voice, store, loaded, syllable_tier, phone_tier)
        except SegmenterError as error:
            failures.append(str(error))
    structures = Counter(syllable.structure for syllable in syllables)
    return Audit(sorted(syllables, key=lambda s: -s.severity), dict(structures.most_common()), failures)


def _audit_voice(
    grid: Segmentation, store: ScoreStore | None, model: Model, syllable_tier: str, phone_tier: str
) -> list[AuditedSyllable]:
    phoneset = model.hmms.phoneset
    found = syllable_phones(grid, syllable_tier, phone_tier)
    used = {phone for _, phones in found for phone in phones}
    inventory = Inventory.of(phoneset.phones, phoneset.vowels)
    native = inventory.translations(used)
    if phoneset.is_universal:
        nearest = stand_ins_of(phoneset)
        native |= {p: max(nearest(p), key=phoneset.vowels.__contains__) for p in used if nearest(p)}
    manners = manners_of(used) | {p: "vowel" for p, in_model in native.items() if in_model in phoneset.vowels}
    vowels = {phone for phone, manner in manners.items() if manner == "vowel"}
    tier = grid.tier(phone_tier).intervals if grid.has_tier(phone_tier) else ()
    edges = sorted({time for phone in tier for time in (phone.start, phone.end)})
    audited = []
    for syllable, phones in found:
        problems = _structure_problems(phones, manners, native, phoneset)
        if edges and not (_has_edge(edges, syllable.start) and _has_edge(edges, syllable.end)):
            problems.append("a boundary cuts a phone")
        claimed = clean_label(syllable.label).split()
        if not set(claimed) <= used:
            claimed = phones  # the label is a spelling, or a mere mark
        elif claimed != phones:
            problems.append("the label differs from the phones")
        misfit = None
        if store and claimed and set(claimed) <= native.keys():
            misfit = _misfit(model, store, syllable, [native[phone] for phone in claimed])
        severity = sum(_SEVERITY[problem] for problem in problems) + (misfit or 0.0)
        if (misfit or 0.0) > _POOR_FIT:
            problems.append("fits the sound badly")
        where = (grid.source, syllable.start, syllable.end, syllable.label)
        audited.append(
            AuditedSyllable(*where, shape(phones, vowels), tuple(problems), misfit, round(severity, 2))
        )
    return audited


def _structure_problems(
    phones: list[str], manners: dict[str, str], native: dict[str, str], phoneset: PhoneSet
) -> list[str]:
    kinds = [manners.get(phone) for phone in phones]
    if kinds.count("vowel") > 1:
        return ["more than one nucleus"]
    if "vowel" not in kinds:
        syllabic = "nasal" in kinds or "liquid" in kinds
        return ["no nucleus, but a consonant that can be syllabic" if syllabic else "no nucleus"]
    if not set(phones) <= native.keys():
        return ["a phone that the model lacks"]
    return [] if phoneset.parses([native[phone] for phone in phones]) else ["breaks the grammar"]


def _has_edge(edges: list[float], time: float) -> bool:
    at = bisect_left(edges, time - _SAME_TIME)
    return at < len(edges) and edges[at] <= time + _SAME_TIME


def _readings(phones: list[str], phoneset: PhoneSet) -> list[list[str]]:
    """The models know a syllabic consonant only as a vowel and that consonant."""
    if not phoneset.vowels.isdisjoint(phones):
        return [phones]
    manners = manners_of(phones)
    peaks = [at for at, phone in enumerate(phones) if manners.get(phone) in ("nasal", "liquid")]
    return [phones] + [[*phones[:at], v, *phones[at:]] for at in peaks[-2:] for v in sorted(phoneset.vowels)]


def _misfit(model: Model, store: ScoreStore, syllable: Interval, phones: list[str]) -> float:
    """How far the best path through these phones falls short of the best states, per 200 ms."""
    hmms = model.hmms
    blocks = [
        scores for scores, _ in store.between(store.frame_at(syllable.start), store.frame_at(syllable.end))
    ]
    if not blocks:
        return 2 * _POOR_FIT
    scores = np.concatenate(blocks)
    scores = scores - scores.max(axis=1, keepdims=True)
    readings = [
        in_series("reading", [phone_level(hmms, u, model.weights) for u in hmms.phoneset.syllable_units(r)])
        for r in _readings(phones, hmms.phoneset)
    ]
    graph = flatten(in_parallel("syllable", readings, [0.0] * len(readings)))
    decoder = Decoder(graph, hmms.columns)
    states = graph.labels[decoder.decode(scores).states]
    shortfall = -scores[np.arange(len(scores)), hmms.columns[states]].sum() / np.sqrt(20 * len(scores))
    return round(float(shortfall) / hmms.scorer.contrast + (_POOR_FIT if not decoder.complete else 0), 2)
