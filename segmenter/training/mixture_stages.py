"""From a flat start to full mixtures, realigning after every round."""

from functools import partial
from typing import NamedTuple

import numpy as np

from phone_models.frontend import FRAME_RATE, PAPER_BANK, mfcc_with_deltas
from phone_models.hmms import PhoneHmms, log_shares
from phone_models.mixtures_fit import fit_lda, fit_mixtures
from phone_models.phoneset import STATES
from phone_models.topology import fit_moves, tie_states
from segmenter.training.examples import Example, flat_start, noise_states
from segmenter.training.workspace import Alignments, Workspace

_EARLY_FRAMES = 2 * 3600 * FRAME_RATE
_MOST_FRAMES = 12 * 3600 * FRAME_RATE  # more would not change the mixtures, only fill the memory


class _Round(NamedTuple):
    components: int
    lda: bool = True
    codas_apart: bool = False
    all_data: bool = False


_FLAT_START = [_Round(n, lda=False) for n in (1, 1, 1, 1, 1, 2, 2, 4)]
_ROUNDS = [_Round(4), _Round(8), _Round(16, codas_apart=True, all_data=True)]
_LAST_COMPONENTS = {"gmm": 16, "network": 48}  # those kept must be quick; those that only label, sharp


def train_mixtures(work: Workspace, scorer: str) -> tuple[PhoneHmms, Alignments]:
    early = _early_examples(work)
    alignments = {e: flat_start(e, work.phoneset, work.features.power(e.audio, PAPER_BANK)) for e in early}
    has_transcripts = any(example.words for example in work.examples)
    last = _ROUNDS[-1]._replace(components=_LAST_COMPONENTS[scorer])
    rounds = [*_FLAT_START[: None if has_transcripts else 2], *_ROUNDS, last]
    for number, settings in enumerate(rounds, 1):
        work.report(f"Mixtures: round {number} of {len(rounds)}, up to {settings.components} Gaussians")
        examples = work.examples if settings.all_data else early
        hmms, alignments = work.stage(
            work.path("mixtures", rounds[:number]),
            partial(_run_round, work, alignments, settings, examples, number),
        )
    return hmms, alignments


def _early_examples(work: Workspace) -> list[Example]:
    """Two hours, labelled and short utterances first: an even split is least wrong on those."""
    jitter = np.random.default_rng(work.seed).uniform(1, 8, len(work.examples))
    cost = [e.frames * j if e.words else 0 for e, j in zip(work.examples, jitter, strict=True)]
    ordered = [work.examples[index] for index in np.argsort(cost, kind="stable")]
    return ordered[: np.searchsorted(np.cumsum([e.frames for e in ordered]), _EARLY_FRAMES) + 1]


def _run_round(
    work: Workspace, alignments: Alignments, settings: _Round, examples: list[Example], number: int
) -> tuple[PhoneHmms, Alignments]:
    rng = np.random.default_rng([work.seed, number])
    chosen = [example for example in work.examples if example in alignments]
    share = min(1.0, _MOST_FRAMES / sum(example.frames for example in chosen))
    sources = [(e.audio, alignments[e]) for e in chosen if rng.random() < share]
    sources += [(n, noise_states(work.features.power(n, PAPER_BANK))) for n in work.noise]
    states = np.concatenate([states for _, states in sources])
    features = np.concatenate(
        list(work.map(lambda s: mfcc_with_deltas(work.features.power(s[0], PAPER_BANK)), sources))
    )
    unit_count = len(work.phoneset.units)
    frames_by_unit = np.bincount(states // STATES, minlength=unit_count)
    tying = tie_states(work.phoneset, frames_by_unit if settings.codas_apart else None)
    columns, column_count = tying[states], int(tying.max()) + 1
    lda = fit_lda(features, columns, rng) if settings.lda else np.eye(features.shape[1], dtype=np.float32)
    scorer = fit_mixtures(
        features, columns, column_count, lda=lda, components=settings.components, rng=rng, mapper=work.map
    )
    del features
    moves = fit_moves((states for _, states in sources), unit_count)
    hmms = PhoneHmms(work.phoneset, scorer, tying, moves, log_shares(columns, column_count))
    return hmms, work.realign(hmms, examples)
