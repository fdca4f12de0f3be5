"""`train`: the stages in order."""

import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from phone_models.frontend import FRAME_RATE
from phone_models.hmms import PhoneHmms
from phone_models.phoneset import MULTILINGUAL, PhoneSet, is_english
from segmenter.decoding.hierarchy import Weights
from segmenter.decoding.model import Model, choose_model, hmms_digest
from segmenter.errors import SegmenterError
from segmenter.io.corpus import Utterance, find_audio, read_corpus
from segmenter.io.files import PathLike, as_paths
from segmenter.io.lexicon import Entry, read_lexicon, read_phoneset
from segmenter.machine import available_cores
from segmenter.options import language_with
from segmenter.text.languages.catalogue import ANY, Language, find_language
from segmenter.text.languages.own_spelling import Spelling
from segmenter.training.examples import Corpus
from segmenter.training.features import FeatureCache
from segmenter.training.mixture_stages import train_mixtures
from segmenter.training.network_stage import FINE_TUNING_RATE, FRESH_RATE, require_torch, train_network
from segmenter.training.preparation import infer_phoneset, prepare_examples
from segmenter.training.upper_levels import count_language, train_grammar
from segmenter.training.utterance_clips import clips_of
from segmenter.training.workspace import Alignments, Workspace

_WEIGHTS = {
    "gmm": Weights(grammar=0.7, moves=0.3, phone_bonus=0.3, syllable_bonus=0.5, garbage_bonus=0.0),
    "network": Weights(grammar=0.6, moves=0.2),
}
_MOST_FRAMES_FOR_GRAMMAR = 10 * 60 * FRAME_RATE


class Settings(NamedTuple):
    """`train`'s options, and four that only the recipes set."""

    scorer: str | None = None
    dictionary: PathLike | None = None
    phoneset: PathLike | None = None
    noise: Sequence[Path] = ()
    phone_tier: str = "phones"
    steps: int | None = None
    learning_rate: float | None = None
    seed: int = 0
    jobs: int | None = None
    audio: PathLike | None = None
    spelling: PathLike | None = None
    new_grammar: bool = False  # relearn the upper levels of a model that is fine-tuned
    aligner: Model | None = None  # makes the labels, in place of the starting model
    teacher: Model | None = None  # for the corpora that are `taught`, in place of the starting model
    rooms: Sequence[np.ndarray] = ()  # impulse responses, to train on distant speech among other talkers


def train(
    corpus: PathLike | Iterable[PathLike],
    *,
    scorer: Literal["gmm", "network"] | None = None,
    fine_tune: Model | PathLike | None = None,
    language: str | None = None,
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
    spelling: PathLike | None = None,
    audio: PathLike | None = None,
) -> Model:
    """Train an acoustic model on recordings with time-aligned phones or with transcripts.

    Parameters
    ----------
    corpus : path or list of paths
        Recordings, or folders of them. Beside each lies a file with its phones, its utterances or its text.
    scorer : "gmm" or "network", optional
        By default "gmm", unless `fine_tune` is given. A network needs the `train` extra.
    fine_tune : str, path or Model, optional
        A network to go on from, such as "en" or "multilingual".
    language : str, optional
        How the transcripts are read. It becomes the model's own language.
    dictionary : path, optional
        Words with their phones.
    spelling : path, optional
        A table of letters, or groups of letters, with their IPA.
    phoneset : path, optional
        A TOML file with the phones, their classes and the syllable grammar.
    noise : path or list of paths
        Recordings without speech, to mix into the training data.
    phone_tier : str
        The tier that holds the phones.
    steps : int, optional
        How long a network trains. By default, it passes twelve times over the data.
    learning_rate : float, optional
        For a network.
    seed : int
        For everything that is drawn at random.
    jobs : int, optional
        The cores to use. By default, all.
    work_folder : path, optional
        For features and checkpoints. With the same folder, an interrupted run resumes.
    progress : callable, optional
        It is called with a line for each stage, and for each utterance that is skipped.
    audio : path, optional
        The folder of the recordings, if `corpus` holds only the labels or transcripts.

    Returns
    -------
    Model

    Examples
    --------
    >>> segmenter.train("corrected/", audio="recordings/", fine_tune="multilingual").save("mine.model")
    """
    language = language_with(spelling, language, fine_tune)
    start = None if fine_tune is None else choose_model(fine_tune, language)[0]
    code = language or (start.language if start else None)
    chosen = find_language(code) if code else None
    return train_on(
        [Corpus(path, chosen) for path in as_paths(corpus)],
        Settings(
            scorer,
            dictionary,
            phoneset,
            as_paths(noise),
            phone_tier,
            steps,
            learning_rate,
            seed,
            jobs,
            audio,
            spelling,
        ),
        start,
        work_folder,
        progress or (lambda _: None),
    )


def train_on(
    corpora: Sequence[Corpus],
    settings: Settings,
    start: Model | None,
    work_folder: PathLike | None,
    report: Callable[[str], None],
) -> Model:
    """As `train`, for corpora that may each have another language."""
    kind = settings.scorer or ("network" if start else "gmm")
    _check_choices(kind, start, settings.phoneset, settings.steps, settings.learning_rate)
    jobs, phone_tier = settings.jobs or available_cores(), settings.phone_tier
    entries = read_lexicon(settings.dictionary) if settings.dictionary else []
    spelling = Spelling(settings.spelling) if settings.spelling else None
    with ExitStack() as stack:
        stack.enter_context(threadpool_limits(1, "blas"))
        folder = Path(work_folder or stack.enter_context(tempfile.TemporaryDirectory()))
        found = {
            clip.audio: (corpus, clip)
            for corpus, paths in _pooled(corpora)
            for utterance in read_corpus(paths, phone_tier, settings.audio)
            for clip in clips_of(utterance, folder / "clips")
        }
        utterances = list(found.values())
        phones = start.hmms.phoneset if start else _phoneset(settings, utterances, entries)
        features = FeatureCache(folder / "features")
        examples = prepare_examples(utterances, phones, entries, spelling, phone_tier, features, jobs, report)
        sounds = _readable(find_audio(settings.noise), features, report)
        work = Workspace(folder, features, phones, examples, sounds, settings.seed, jobs, report)
        aligner = settings.aligner or start
        hmms, alignments = _align_with(work, aligner.hmms) if aligner else train_mixtures(work, kind)
        for example in examples:
            if example not in alignments:
                report(f"Skipped {example.audio}: the transcript does not fit the sound")
        if kind == "network":
            rate = settings.learning_rate or (FINE_TUNING_RATE if start else FRESH_RATE)
            alignments = work.snapped(hmms, alignments)
            first, teacher = (model.hmms if model else None for model in (start, settings.teacher or start))
            hmms = train_network(work, alignments, first, teacher, settings.steps, rate, settings.rooms)
        note = f"{len(alignments)} utterances, {sum(e.frames for e in alignments) / 6000:.1f} minutes"
        if start is None:
            return _with_languages(
                _with_upper_levels(work, hmms, alignments, f"Trained on {note}."), alignments
            )
        model = replace(start, hmms=hmms, note=f"{start.note} Fine-tuned on {note}.")
        if settings.new_grammar:
            model = _with_upper_levels(work, hmms, _evenly(alignments), model.note)
        # A user's own boundaries replace the convention that the offsets stood for.
        if sum(e.spans is not None for e in alignments) > len(alignments) / 2:
            model = replace(model, offsets={}, aligned_offsets={})
        return _with_languages(model, alignments)


def _pooled(corpora: Sequence[Corpus]) -> list[tuple[Corpus, list[Path]]]:
    """Each folder is a corpus; the files that were named one by one are one together."""
    pools: dict[Corpus, list[Path]] = {}
    for corpus in corpora:
        pools.setdefault(corpus if corpus.path.is_dir() else corpus._replace(path=Path()), []).append(
            corpus.path
        )
    return list(pools.items())


def _phoneset(
    settings: Settings, utterances: list[tuple[Corpus, Utterance]], entries: list[Entry]
) -> PhoneSet:
    if settings.phoneset:
        return read_phoneset(settings.phoneset)
    if settings.spelling or any(c.language and not c.language.is_english and u.text for c, u in utterances):
        return read_phoneset(MULTILINGUAL)
    return infer_phoneset([utterance for _, utterance in utterances], entries, settings.phone_tier)


def _evenly(alignments: Alignments) -> Alignments:
    """No corpus may dominate a grammar that is for any language."""
    frames: Counter[Corpus] = Counter()
    kept = {}
    for example, states in alignments.items():
        if frames[example.corpus] < _MOST_FRAMES_FOR_GRAMMAR:
            kept[example] = states
            frames[example.corpus] += example.frames
    return kept


def _with_languages(model: Model, alignments: Alignments) -> Model:
    by_language: dict[Language, list[np.ndarray]] = {}
    for example, states in alignments.items():
        if example.corpus.language:
            by_language.setdefault(example.corpus.language, []).append(states)
    if len(by_language) == 1:
        model = replace(model, language=next(iter(by_language)).tag)
    if not model.hmms.phoneset.is_universal or model.hmms.scorer.kind == "gmm":
        return model
    counts = {
        language.code: count_language(model.hmms.phoneset, paths) for language, paths in by_language.items()
    }
    return replace(model, languages=model.languages | {c: n for c, n in counts.items() if c != ANY.code})


def _check_choices(
    kind: str, start: Model | None, phoneset: PathLike | None, steps: int | None, rate: float | None
) -> None:
    if kind not in _WEIGHTS:
        raise SegmenterError(f"unknown scorer {kind!r}; choose gmm or network")
    if start and (start.hmms.scorer.kind == "gmm" or kind != "network" or phoneset):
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
    grammar, covered = train_grammar(hmms, alignments.values(), noise, learned=scorer.kind != "gmm")
    work.report(f"Upper levels: the grammar makes {100 * covered:.1f} % of the data's syllables")
    tagger = "en-running" if is_english(work.phoneset) else None
    return Model(hmms, grammar, _WEIGHTS.get(scorer.kind, _WEIGHTS["network"]), syllabifier=tagger, note=note)
