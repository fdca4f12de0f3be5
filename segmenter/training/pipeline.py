"""`train`: the stages in order."""

import tempfile
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Literal

from threadpoolctl import threadpool_limits

from phone_models.hmms import PhoneHmms
from phone_models.phoneset import is_english
from segmenter.decoding.hierarchy import Weights
from segmenter.decoding.model import Model, as_model, hmms_digest
from segmenter.errors import SegmenterError
from segmenter.io.corpus import find_audio, read_corpus
from segmenter.io.files import PathLike, as_paths
from segmenter.io.lexicon import read_lexicon, read_phoneset
from segmenter.machine import available_cores
from segmenter.training.features import FeatureCache
from segmenter.training.mixture_stages import train_mixtures
from segmenter.training.network_stage import FINE_TUNING_RATE, FRESH_RATE, require_torch, train_network
from segmenter.training.preparation import infer_phoneset, prepare_examples
from segmenter.training.upper_levels import train_grammar
from segmenter.training.workspace import Alignments, Workspace

_WEIGHTS = {
    "gmm": Weights(grammar=0.7, moves=0.3, phone_bonus=0.3, syllable_bonus=0.5, garbage_bonus=0.0),
    "network": Weights(grammar=0.6, moves=0.2),
}


def train(
    corpus: PathLike | Iterable[PathLike],
    *,
    scorer: Literal["gmm", "network"] | None = None,
    fine_tune: Model | PathLike | None = None,
    dictionary: PathLike | None = None,
    phoneset: PathLike | None = None,
    noise: PathLike | Iterable[PathLike] = (),
    phone_tier: str = "phones",
    steps: int | None = None,
    learning_rate: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    work_folder: PathLike | None = None,
    progress: Callable[[str], None] | None = None,
) -> Model:
    """Train an acoustic model on recordings with time-aligned phones or with transcripts.

    `scorer` is "gmm" unless `fine_tune` names a network to go on from. `steps` and `learning_rate`
    are the network's. Given the same `work_folder`, an interrupted run resumes. `progress` gets a
    line for each stage, and for each utterance that is skipped.
    """
    report = progress or (lambda _: None)
    start = None if fine_tune is None else as_model(fine_tune)
    kind = scorer or ("network" if start else "gmm")
    _check_choices(kind, start, phoneset, steps, learning_rate)
    jobs = jobs or available_cores()
    entries = read_lexicon(dictionary) if dictionary else []
    utterances = list(read_corpus(as_paths(corpus), phone_tier))
    if start:
        phones = start.hmms.phoneset
    else:
        phones = read_phoneset(phoneset) if phoneset else infer_phoneset(utterances, entries, phone_tier)
    with ExitStack() as stack:
        stack.enter_context(threadpool_limits(1, "blas"))
        folder = Path(work_folder or stack.enter_context(tempfile.TemporaryDirectory()))
        features = FeatureCache(folder / "features")
        examples = prepare_examples(utterances, phones, entries, phone_tier, features, jobs, report)
        sounds = _readable(find_audio(as_paths(noise)), features, report)
        work = Workspace(folder, features, phones, examples, sounds, seed, jobs, report)
        hmms, alignments = _align_with(work, start.hmms) if start else train_mixtures(work, kind)
        for example in examples:
            if example not in alignments:
                report(f"Skipped {example.audio}: the transcript does not fit the sound")
        if kind == "network":
            rate = learning_rate or (FINE_TUNING_RATE if start else FRESH_RATE)
            alignments = work.snapped(hmms, alignments)
            hmms = train_network(work, alignments, start.hmms if start else None, steps, rate)
        note = f"{len(alignments)} utterances, {sum(e.frames for e in alignments) / 6000:.1f} minutes"
        if start:
            # A user's own boundaries replace the convention that the offsets stood for.
            labelled = sum(e.spans is not None for e in alignments) > len(alignments) / 2
            model = replace(start, hmms=hmms, note=f"{start.note} Fine-tuned on {note}.")
            return replace(model, offsets={}, aligned_offsets={}) if labelled else model
        return _with_upper_levels(work, hmms, alignments, f"Trained on {note}.")


def _check_choices(
    kind: str, start: Model | None, phoneset: PathLike | None, steps: int | None, rate: float | None
) -> None:
    if kind not in _WEIGHTS:
        raise SegmenterError(f"unknown scorer {kind!r}; choose gmm or network")
    if start and (start.hmms.scorer.kind != "network" or kind != "network" or phoneset):
        raise SegmenterError("only a network can be fine-tuned, and it keeps its phone set")
    if kind != "network" and (steps or rate):
        raise SegmenterError("steps and the learning rate are for the network scorer")
    if (steps or 1) < 1 or not 0 < (rate or 0.01) < 1:
        raise SegmenterError("steps must be positive, and the learning rate between 0 and 1")
    if kind == "network":
        require_torch()


def _readable(paths: list[Path], features: FeatureCache, report: Callable[[str], None]) -> list[Path]:
    kept = []
    for path in paths:
        try:
            features.prepare(path)
            kept.append(path)
        except SegmenterError as error:
            report(f"Skipped {error}")
    return kept


def _align_with(work: Workspace, hmms: PhoneHmms) -> tuple[PhoneHmms, Alignments]:
    work.report("Aligning with the starting model")
    return work.stage(
        work.path("aligned", hmms_digest(hmms)), lambda: (hmms, work.realign(hmms, work.examples))
    )


def _with_upper_levels(work: Workspace, hmms: PhoneHmms, alignments: Alignments, note: str) -> Model:
    scorer = hmms.scorer
    noise = (scorer.score(work.features.power(path, scorer.bank)) for path in work.noise)
    grammar, covered = train_grammar(hmms, alignments.values(), noise, learned=scorer.kind == "network")
    work.report(f"Upper levels: the grammar makes {100 * covered:.1f} % of the data's syllables")
    tagger = "en-running" if is_english(work.phoneset) else None
    return Model(hmms, grammar, _WEIGHTS[scorer.kind], syllabifier=tagger, note=note)
