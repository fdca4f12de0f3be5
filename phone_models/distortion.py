"""Samples as another voice, room, microphone, line or codec would have given them."""

import io
from collections.abc import Callable

import numpy as np
import soundfile
import soxr
from scipy.signal import butter, oaconvolve, sosfilt

from phone_models.frontend import SAMPLE_RATE

NoiseSource = Callable[[np.random.Generator], np.ndarray]

# How often each is done.
_OTHER_VOICE, _ROOM, _NOISE, _COLOUR, _SWELL, _TELEPHONE, _CODEC = 0.65, 0.2, 0.35, 0.4, 0.25, 0.22, 0.08
_TELEPHONE_RATE = 8000
_TELEPHONE_CODECS = ("ULAW", "ULAW", "ULAW", "GSM610")  # neither delays the sound


def distorted(
    samples: np.ndarray, rng: np.random.Generator, draw_noise: NoiseSource | None
) -> tuple[np.ndarray, float]:
    """The new samples, and how many times as fast they run."""
    speed = float(np.exp(rng.triangular(-0.17, 0.02, 0.26))) if rng.random() < _OTHER_VOICE else 1.0
    if speed != 1:
        samples = soxr.resample(samples, SAMPLE_RATE * speed, SAMPLE_RATE)
    if rng.random() < _SWELL:
        samples = samples * _smooth_gains(rng, len(samples), 2 + len(samples) // SAMPLE_RATE, 7.0)
    if rng.random() < _ROOM:
        samples = _in_a_room(samples, rng)
    if rng.random() < _NOISE:
        samples = samples + _noise_for(samples, rng, draw_noise)
    if rng.random() < _COLOUR:
        samples = _coloured(samples, rng, 5.0)
    samples = samples * (0.7 / max(np.abs(samples).max(), 1e-6))
    if rng.random() < _TELEPHONE:
        samples = _over_the_telephone(samples, rng)
    elif rng.random() < _CODEC:
        quality = {"compression_level": rng.uniform(0.7, 0.99)}
        samples = _through_codec(samples, SAMPLE_RATE, format="OGG", subtype="VORBIS", **quality)
    return (samples * 10 ** rng.uniform(-1.5, 0)).astype(np.float32), speed


def _smooth_gains(rng: np.random.Generator, count: int, knots: int, decibels: float) -> np.ndarray:
    levels = np.interp(np.linspace(0, knots - 1, count), np.arange(knots), rng.normal(0, decibels, knots))
    return np.asarray(10 ** (levels / 20), np.float32)


def _in_a_room(samples: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """The direct sound stays first, so that no boundary moves."""
    length = int(rng.uniform(0.15, 0.8) * SAMPLE_RATE)  # until the echo is 60 dB down
    response = _coloured(rng.normal(size=length), rng, 4.0) * 10 ** np.linspace(0, -3, length)
    response[: rng.integers(30, 200)] = 0
    response *= 10 ** (rng.uniform(-16, 2) / 20) / np.linalg.norm(response)
    response[0] = 1
    return np.asarray(oaconvolve(samples, response.astype(np.float32))[: len(samples)])


def _coloured(samples: np.ndarray, rng: np.random.Generator, decibels: float, slope: float = 0) -> np.ndarray:
    """Through a smooth filter that delays nothing. `slope` is a power of the frequency."""
    taps = 128
    bins = np.arange(taps // 2 + 1)
    gains = np.interp(np.sqrt(bins / bins[-1]), np.linspace(0, 1, 9), _smooth_gains(rng, 9, 9, decibels))
    response = np.fft.fftshift(np.fft.irfft(gains * (bins + 1.0) ** slope))[1:] * np.hanning(taps - 1)
    return np.asarray(oaconvolve(samples, response.astype(np.float32))[taps // 2 - 1 :][: len(samples)])


def _noise_for(samples: np.ndarray, rng: np.random.Generator, draw_noise: NoiseSource | None) -> np.ndarray:
    if draw_noise and rng.random() < 0.6:
        recorded = draw_noise(rng)
        noise = np.resize(np.roll(recorded, rng.integers(len(recorded))), len(samples))
    else:
        noise = _coloured(rng.normal(size=len(samples)), rng, 5.0, rng.uniform(-1.2, 0))
    return np.asarray(noise * (samples.std() / max(noise.std(), 1e-6) / 10 ** (rng.uniform(3, 32) / 20)))


def _over_the_telephone(samples: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    narrow = soxr.resample(samples.astype(np.float32), SAMPLE_RATE, _TELEPHONE_RATE)
    if rng.random() < 0.7:
        band = [rng.uniform(100, 350), rng.uniform(3200, 3900)]
        narrow = sosfilt(butter(4, band, "bandpass", fs=_TELEPHONE_RATE, output="sos"), narrow)
    narrow = _through_codec(narrow, _TELEPHONE_RATE, format="WAV", subtype=str(rng.choice(_TELEPHONE_CODECS)))
    return np.asarray(soxr.resample(narrow, _TELEPHONE_RATE, SAMPLE_RATE))


def _through_codec(samples: np.ndarray, rate: int, **codec: object) -> np.ndarray:
    file = io.BytesIO()
    soundfile.write(file, samples.clip(-1, 1), rate, **codec)
    file.seek(0)
    return np.asarray(soundfile.read(file, dtype="float32")[0][: len(samples)])
