"""What the stages of one training run share: data, threads, messages and checkpoints."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

import numpy as np

from phone_models.frontend import NETWORK_BANK
from phone_models.hmms import PhoneHmms
from phone_models.phoneset import PhoneSet
from segmenter.decoding.model import hmms_from_state, hmms_state
from segmenter.errors import SegmenterError
from segmenter.io.archive import open_archive, write_archive
from segmenter.training.examples import Corpus, Example
from segmenter.training.features import FeatureCache
from segmenter.training.landmarks import snap_to_landmarks
from segmenter.training.realigning import Realigned, Realigner

T = TypeVar("T")
R = TypeVar("R")
Alignments = dict[Example, np.ndarray]

_KIND = "checkpoint"
_OUTLIER_DEVIATIONS = 3.5
_MOST_UNEXPLAINED = 12  # frames


@dataclass
class Workspace:
    folder: Path
    features: FeatureCache
    phoneset: PhoneSet
    examples: list[Example]
    noise: list[Path]
    seed: int
    jobs: int
    report: Callable[[str], None]
    _fingerprint: bytes = field(init=False)

    def __post_init__(self) -> None:
        digest = hashlib.sha256(repr((self.phoneset, self.seed)).encode())
        for audio in [example.audio for example in self.examples] + self.noise:
            digest.update(self.features.prepare(audio).name.encode())
        for example in self.examples:
            spans = example.spans
            digest.update(repr(example.words).encode() if spans is None else spans.tobytes())
        self._fingerprint = digest.digest()

    def map(self, function: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
        return in_threads(function, items, self.jobs)

    def path(self, *stage: object) -> Path:
        """A stage's file. Other data or settings give another name, so nothing stale is resumed."""
        key = hashlib.sha256(self._fingerprint + repr(stage).encode()).hexdigest()[:16]
        return self.folder / f"{stage[0]}-{key}.checkpoint"

    def stage(
        self, path: Path, run: Callable[[], tuple[PhoneHmms, Alignments]]
    ) -> tuple[PhoneHmms, Alignments]:
        """The result of `run`, from its checkpoint if there is one."""
        if path.exists():
            with open_archive(path, _KIND) as (fields, arrays):
                chosen = [self.examples[index] for index in fields["examples"]]
                parts = np.split(arrays["states"], np.cumsum([e.frames for e in chosen])[:-1])
                self.report("  resumed from a checkpoint")
                return hmms_from_state(fields, arrays), dict(zip(chosen, parts, strict=True))
        hmms, alignments = run()
        fields, arrays = hmms_state(hmms)
        fields["examples"] = [i for i, example in enumerate(self.examples) if example in alignments]
        arrays["states"] = np.concatenate([alignments[self.examples[i]] for i in fields["examples"]])
        write_archive(path, _KIND, fields, arrays)
        return hmms, alignments

    def realign(self, hmms: PhoneHmms, examples: Sequence[Example]) -> Alignments:
        """Leaves out utterances that fit their transcripts far worse than the rest of their corpus."""
        realigner = Realigner(hmms)
        results = self.map(
            lambda e: realigner.align(e, self.features.power(e.audio, hmms.scorer.bank)), examples
        )
        by_corpus: dict[Corpus, dict[Example, Realigned]] = {}
        for example, result in zip(examples, results, strict=True):
            if result:
                by_corpus.setdefault(example.corpus, {})[example] = result
        kept: Alignments = {}
        for corpus, aligned in by_corpus.items():
            kept |= (fitting := _without_outliers(aligned))
            if len(by_corpus) > 1 and corpus.path.is_dir():
                misfit = np.median([result.shortfall for result in aligned.values()])
                self.report(f"  {corpus.path}: kept {len(fitting)} of {len(aligned)}, misfit {misfit:.2f}")
        if not kept:
            raise SegmenterError("no recording could be aligned with its transcript")
        self.report(f"  aligned {len(kept)} of {len(examples)} utterances")
        return {example: kept[example] for example in examples if example in kept}

    def snapped(self, hmms: PhoneHmms, alignments: Alignments) -> Alignments:
        """With the aligner's boundaries at acoustic landmarks. A user's boundaries stay."""
        return {
            e: snap_to_landmarks(states, self.features.power(e.audio, NETWORK_BANK), hmms)
            if e.words
            else states
            for e, states in alignments.items()
        }


def _without_outliers(aligned: dict[Example, Realigned]) -> Alignments:
    shortfalls = np.array([result.shortfall for e, result in aligned.items() if e.words] or [0.0])
    usual = np.median(shortfalls)
    limit = usual + max(_OUTLIER_DEVIATIONS * 1.48 * np.median(np.abs(shortfalls - usual)), usual / 2)
    # Where most utterances have stray speech, it is the model that is wrong.
    stray = _MOST_UNEXPLAINED + 2 * np.median([result.unexplained for result in aligned.values()])
    return {e: r.states for e, r in aligned.items() if r.shortfall <= limit and r.unexplained <= stray}


def in_threads(function: Callable[[T], R], items: Iterable[T], jobs: int) -> Iterator[R]:
    pool = ThreadPoolExecutor(jobs)
    try:
        yield from pool.map(function, items)
    finally:
        pool.shutdown(cancel_futures=True)
