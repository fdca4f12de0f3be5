"""Synthesise examples/example.wav from example.txt. No two runs give the same samples.

Needs `pip install piper-tts huggingface_hub`.
"""

from pathlib import Path

import numpy as np
import soundfile
import soxr
from huggingface_hub import hf_hub_download
from piper import PiperVoice, SynthesisConfig

VOICE = "en/en_US/ljspeech/medium/en_US-ljspeech-medium.onnx"
EXAMPLE = Path(__file__).parents[1] / "examples" / "example.wav"

if __name__ == "__main__":
    voice = PiperVoice.load(
        *(hf_hub_download("rhasspy/piper-voices", name) for name in (VOICE, f"{VOICE}.json"))
    )
    text = EXAMPLE.with_suffix(".txt").read_text(encoding="utf-8")
    (chunk,) = voice.synthesize(text, SynthesisConfig(length_scale=1.05))
    speech = soxr.resample(0.7 * chunk.audio_float_array, chunk.sample_rate, 16_000)
    padded = np.pad(speech, 3200)
    soundfile.write(EXAMPLE, padded + np.random.default_rng(0).normal(0, 2e-4, len(padded)), 16_000, "PCM_16")
