"""Training or fine-tuning the network on aligned utterances."""

import os
from collections import Counter
from collections.abc import Sequence
from typing import cast

import numpy as np

from phone_models.frontend import FRAME_RATE, NETWORK_BANK
from phone_models.head import HeadScorer
from phone_models.hmms import PhoneHmms, log_shares
from phone_models.network import NetworkScorer, pack_weights, unpack_weights
from phone_models.phoneset import SILENCE, STATES, VOWEL_ROLES
from phone_models.topology import fit_moves, separate_states
from segmenter.decoding.model import hmms_digest
from segmenter.extras import require_extra
from segmenter.io.files import naming
from segmenter.training.examples import Corpus, Example, noise_states
from segmenter.training.workspace import Alignments, Workspace

_HELD_OUT_SHARE = 0.02
_DEFAULT_PASSES = 12
_FEWEST_STEPS = 100
_ENOUGH_FOR_PRIORS = 4 * 3600 * FRAME_RATE
FRESH_RATE, FINE_TUNING_RATE = 2.5e-3, 2e-4


def require_torch() -> None:
    # Threads that spin while they wait make training ten times slower beside another busy program.
    os.environ.setdefault("OMP_WAIT_POLICY", "PASSIVE")
    require_extra("train", ["torch"], "training a network")


def train_network(
    work: Workspace,
    alignments: Alignments,
    start: PhoneHmms | None,
    teacher: PhoneHmms | None,
    steps: int | None,
    learning_rate: float,
    rooms: Sequence[np.ndarray] = (),
) -> PhoneHmms:
    from phone_models.augment import CROP_FRAMES, Augmenter, Clip, as_it_is
    from phone_models.network_fit import BATCH, fit_network
    from segmenter.training.take_store import Source, TakeStore

    tying = separate_states(work.phoneset)
    outputs = int(tying.max()) + 1
    vowels = np.zeros(outputs, bool)
    vowels[tying] = np.repeat([unit.role in VOWEL_ROLES for unit in work.phoneset.units], STATES)
    held_out = _held_out(list(alignments), work.seed)
    weights = corpus_weights(alignments)
    sources = {
        e: Source(e.audio, tying[states].astype(np.int16), weights[e.corpus], e.corpus.taught)
        for e, states in alignments.items()
    }
    noise = [Source(n, tying[noise_states(work.features.power(n, NETWORK_BANK))]) for n in work.noise]
    speech = [source for example, source in sources.items() if example not in held_out]
    checks = [source for example, source in sources.items() if example in held_out]
    targets = np.concatenate([source.targets for source in speech + noise])
    steps = steps or max(_FEWEST_STEPS, _DEFAULT_PASSES * len(targets) // (BATCH * CROP_FRAMES))
    work.report(f"Network: {steps} steps on {len(speech)} utterances, {len(held_out)} held out")
    teacher = teacher if any(corpus.taught for corpus in weights) else None
    digests = [hmms and hmms_digest(hmms) for hmms in (start, teacher)]
    shares = sorted({(source.weight, source.taught) for source in speech})
    checkpoint = work.path("network", steps, learning_rate, digests, shares, int(targets.sum()))
    silence = int(tying[STATES * SILENCE + 1])
    scorers = [model.scorer for model in (start, teacher) if model]
    if heads := [scorer for scorer in scorers if isinstance(scorer, HeadScorer)]:
        store = TakeStore(work, heads[0], vowels, silence)
        draw_batch = store.crops(speech, noise, steps * BATCH * CROP_FRAMES).batch
        checked = store.whole(checks)
    else:

        def clips(chosen: list[Source]) -> list[Clip]:
            return [Clip(work.features.log_power(s.audio, NETWORK_BANK), *s[1:]) for s in chosen]

        speech_clips = clips(speech)
        if rooms:
            heard = work.map(lambda source: work.features.log_powers_in_rooms(source.audio, rooms), speech)
            speech_clips = [
                clip._replace(in_rooms=encoded) for clip, encoded in zip(speech_clips, heard, strict=True)
            ]
        draw_batch = Augmenter(speech_clips, clips(noise), silence, vowels).batch
        checked = list(map(as_it_is, clips(checks)))
    with naming(checkpoint):
        fitted = fit_network(
            draw_batch,
            checked,
            outputs,
            start=unpack_weights(start.scorer.arrays) if start else None,
            teacher=cast(NetworkScorer, teacher.scorer) if teacher else None,
            steps=steps,
            learning_rate=learning_rate,
            seed=work.seed + (start is not None),
            threads=work.jobs,
            checkpoint=checkpoint,
            report=work.report,
        )
    # A few minutes of new speech say less about priors and durations than the first corpus did.
    if start and len(targets) < _ENOUGH_FOR_PRIORS:
        log_prior, moves = start.log_prior, start.moves
    else:
        drawn = np.concatenate([np.full(len(c.targets), c.weight, np.float32) for c in speech + noise])
        log_prior = log_shares(targets, outputs, drawn)
        moves = fit_moves(alignments.values(), len(work.phoneset.units))
    make_scorer = cast(NetworkScorer, start.scorer).with_arrays if start else NetworkScorer
    return PhoneHmms(work.phoneset, make_scorer(pack_weights(fitted, log_prior)), tying, moves, log_prior)


def corpus_weights(alignments: Alignments) -> dict[Corpus, float]:
    """A corpus is drawn by the square root of its length, so that a large one does not drown the rest."""
    frames: Counter[Corpus] = Counter()
    for example in alignments:
        frames[example.corpus] += example.frames
    scale = frames.total() / sum(corpus.weight * count**0.5 for corpus, count in frames.items())
    return {corpus: corpus.weight * scale / count**0.5 for corpus, count in frames.items()}


def _held_out(examples: list[Example], seed: int) -> set[Example]:
    """Whole speakers where there are enough of them, else single utterances."""
    rng = np.random.default_rng(seed)
    examples = [example for example in examples if example.frames >= 10]
    sizes = Counter(example.speaker for example in examples)
    room = max(_HELD_OUT_SHARE * len(examples), min(5, len(examples) // 10))
    speakers = set()
    for speaker in rng.permutation(list(sizes)).tolist():
        if sizes[speaker] <= room:
            speakers.add(speaker)
            room -= sizes[speaker]
    chosen = {example for example in examples if example.speaker in speakers}
    return chosen or {examples[index] for index in rng.permutation(len(examples))[: int(room)]}
