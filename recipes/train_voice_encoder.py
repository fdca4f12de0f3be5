"""Rebuild the network behind `--speakers`. What this writes is shipped as it is.

    python recipes/train_voice_encoder.py -o segmenter/voices/pretrained/voices.model

It learns by contrast to give two crops of one voice the same direction, though their pitch, effort, room and
microphone differ. A crop with another length of vocal tract counts as another voice, so that voices are also
told apart on one microphone. The same command resumes.
"""

import os
import time
from collections import defaultdict
from pathlib import Path

from common import arguments

os.environ.setdefault("OMP_WAIT_POLICY", "PASSIVE")

import numpy as np
import torch
from scipy.fft import dct
from scipy.signal import lfilter
from torch.nn import functional

from phone_models import voice_network
from phone_models.frontend import FFT_SIZE, FRAME_RATE, SAMPLE_RATE, power_spectra
from phone_models.muon import SinglePrecisionMuon
from phone_models.network import pack_weights
from phone_models.network_fit import TorchOperations
from phone_models.voice_network import VOICE_BANK, voice_features
from segmenter.io.archive import write_archive
from segmenter.io.audio.recording import Recording
from segmenter.io.corpus import find_audio, read_corpus

STEPS, VOICES_A_STEP, CROP = 1700, 96, 120  # the crop is in frames
LEARNING_RATE, TEMPERATURE, MARGIN = 3e-3, 0.07, 0.1
MOST_CLIPS = 14  # of one speaker
LONGEST_CLIP, LONGEST_PAUSE = 500, 12  # frames
BINS = FFT_SIZE // 2 + 1
HERTZ = np.arange(BINS) * SAMPLE_RATE / FFT_SIZE
# The first cepstra, up to about 1.7 ms, are the vocal tract's; the rest are the harmonics.
COSINES = dct(np.eye(BINS), norm="ortho")[:, :28].astype(np.float32)


def speech_spectra(audio: Path) -> np.ndarray:
    """Log power, with the pauses cut short."""
    power = np.concatenate(list(power_spectra(Recording(audio).blocks(SAMPLE_RATE))))
    level = np.log(power[:, :100].sum(axis=1) + 1e-12)
    is_loud = level > max(np.percentile(level, 97) - 5.5, np.percentile(level, 5) + 1.5)
    kept = np.convolve(is_loud, np.ones(LONGEST_PAUSE), "same") > 0
    return np.log(power[kept][:LONGEST_CLIP] + 1e-12).astype(np.float16)


def load_voices(data: Path) -> list[list[np.ndarray]]:
    """Where a corpus does not name its speakers, each clip is taken for one."""
    voices = defaultdict(list)
    folders = [*(data / "train").iterdir(), *(data / "train-learners").iterdir()]
    for folder in sorted(filter(Path.is_dir, [*folders, *(data / "train-languages").iterdir()])):
        for utterance in read_corpus([folder]):
            is_named = utterance.speaker and utterance.speaker != str(utterance.audio.parent)
            clips = voices[folder, utterance.speaker if is_named else utterance.audio]
            if len(clips) < MOST_CLIPS and len(spectra := speech_spectra(utterance.audio)) > CROP // 2:
                clips.append(spectra)
    return [clips for clips in voices.values() if clips]


def stretched(rows: np.ndarray, sources: np.ndarray) -> np.ndarray:
    """Each bin from the place that `sources` gives."""
    sources = np.abs(BINS - 1 - np.abs(BINS - 1 - sources)).clip(0, BINS - 1.001)  # mirrored at the top
    below, share = sources.astype(int), (sources % 1).astype(np.float32)
    return rows[:, below] * (1 - share) + rows[:, below + 1] * share


def crop_of(clips: list[np.ndarray], tract: float, noises: list[np.ndarray], rng) -> np.ndarray:
    clip = clips[rng.integers(len(clips))]
    frames = rng.integers(len(clip)) + np.arange(CROP) * np.exp(rng.uniform(-0.25, 0.25))
    spectra = clip[frames.astype(int) % len(clip)].astype(np.float32)
    envelope = spectra @ COSINES @ COSINES.T
    # Effort raises the pitch and the first formant, and flattens the spectrum.
    effort = rng.uniform(-0.45, 1.0) if rng.random() < 0.55 else 0.0
    pitch = tract**1.5 * np.exp(0.62 * effort * rng.uniform(0.5, 1.2) + rng.normal(0, 0.05))
    opening = 1 + 0.16 * effort * np.exp(-((HERTZ / 1100) ** 2))
    bins = np.arange(BINS)
    harmonics = stretched(spectra - envelope, bins / pitch) * rng.uniform(0.85, 1.15) * pitch**0.5
    slope = (
        effort * rng.uniform(1.0, 4.0) * np.interp(HERTZ, [0, 250, 800, 2500, 8000], [-1, -0.8, 0, 0.4, 0.2])
    )
    colour = np.interp(np.sqrt(bins), np.linspace(0, 16, 7), rng.normal(0, rng.uniform(0, 0.8), 7))
    changed = stretched(envelope, bins / (tract * opening)) + harmonics + (slope + colour)
    power = VOICE_BANK.power(np.exp(changed, dtype=np.float32))
    if rng.random() < 0.25:
        decay = 10 ** (-6 / (rng.uniform(0.15, 0.7) * FRAME_RATE))
        power += lfilter([0, 1 - decay], [1, -decay], power, axis=0) * 10 ** rng.uniform(-1.6, 0)
    if rng.random() < 0.4:
        noise = noises[rng.integers(len(noises))]
        noise = noise[(rng.integers(len(noise)) + np.arange(CROP)) % len(noise)]
        power += noise * (power.mean() / noise.mean() / 10 ** rng.uniform(0.8, 3.2))
    return power


def batch_of(voices: list, chances: np.ndarray, noises: list[np.ndarray], rng) -> np.ndarray:
    """Rows 2n and 2n + 1 are one voice. A third of the speakers come twice, with two vocal tracts."""
    chosen, crops = rng.choice(len(voices), VOICES_A_STEP * 3 // 4, replace=False, p=chances), []
    for number, voice in enumerate(chosen):
        centre = np.exp(rng.normal(0, 0.03))
        apart = np.exp(rng.uniform(0.025, 0.06))
        for tract in (centre * apart, centre / apart) if number % 3 == 0 else (centre,):
            crops += [crop_of(voices[voice], tract, noises, rng) for _ in range(2)]
    power = np.stack(crops)
    narrow = np.repeat(rng.random(len(crops) // 2) < 0.12, 2)  # a telephone, for both crops of a voice
    power[narrow] /= 1 + (VOICE_BANK.edges_hz[1:-1] / 3700) ** 60 + (200 / VOICE_BANK.edges_hz[1:-1]) ** 8
    return voice_features(power + np.float32(1e-14))


def contrast_loss(embeddings: torch.Tensor) -> torch.Tensor:
    directions = functional.normalize(embeddings, dim=1)
    partners = torch.arange(len(directions)) ^ 1
    likeness = (
        directions @ directions.T - MARGIN * functional.one_hot(partners) - 9 * torch.eye(len(partners))
    )
    return functional.cross_entropy(likeness / TEMPERATURE, partners)


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--checkpoint", type=Path, default=Path("voices.checkpoint"))
    parser.add_argument("-o", "--output", type=Path, required=True)
    args = parser.parse_args()
    voices = load_voices(args.data)
    noises = [
        np.concatenate(list(VOICE_BANK.stream(Recording(path).blocks(SAMPLE_RATE))))
        for path in find_audio([args.data / "noise" / "train"])
    ]
    noises = [noise[noise.sum(axis=1) > 1e-3 * noise.sum(axis=1).max()] for noise in noises]
    chances = np.array([len(clips) for clips in voices], float)  # several clips teach more than one
    print(f"{len(voices)} voices, {sum(chances > 1)} of them with several clips", flush=True)
    torch.manual_seed(0)
    ops = TorchOperations()
    voice_network.forward(ops, torch.zeros(1, CROP, VOICE_BANK.bands))
    hidden = {name for name, weight in ops.weights.items() if weight.ndim == 2 and name != "stem"}
    optimisers = [
        SinglePrecisionMuon([w for n, w in ops.weights.items() if n in hidden], weight_decay=0.05),
        torch.optim.AdamW([w for n, w in ops.weights.items() if n not in hidden]),
    ]
    done, losses, started = 0, [], time.monotonic()
    if args.checkpoint.exists():
        done, weights, states = torch.load(args.checkpoint, weights_only=True)
        for name, weight in ops.weights.items():
            weight.data.copy_(weights[name])
        for optimiser, state in zip(optimisers, states, strict=True):
            optimiser.load_state_dict(state)
    for step in range(done + 1, STEPS + 1):
        features = batch_of(voices, chances / chances.sum(), noises, np.random.default_rng(step))
        loss = contrast_loss(voice_network.forward(ops, torch.from_numpy(features)).mean(dim=1))
        loss.backward()
        losses.append(loss.item())
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = LEARNING_RATE * min(
                step / 50, 1, (STEPS + 1 - step) / (0.6 * STEPS)
            )
            optimiser.step()
            optimiser.zero_grad()
        if step % 100 == 0:
            print(
                f"step {step}: loss {np.mean(losses[-100:]):.3f}, {time.monotonic() - started:.0f} s",
                flush=True,
            )
            partial = args.checkpoint.with_suffix(".partial")
            torch.save((step, ops.weights, [optimiser.state_dict() for optimiser in optimisers]), partial)
            os.replace(partial, args.checkpoint)
    write_archive(args.output, "voice-encoder", {}, pack_weights(ops.arrays()))


if __name__ == "__main__":
    main()
