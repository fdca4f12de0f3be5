"""Running Whisper on one window of speech."""

import re
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from phone_models.frontend import HOP, SAMPLE_RATE
from phone_models.whisper_encoder import mel_filters
from segmenter.errors import SegmenterError
from segmenter.recognition.tokens import spelled, token_numbers
from segmenter.recognition.whisper_files import converted_folder

WINDOW_SECONDS = 30
_FFT_SIZE = 400
_PADDING_SECONDS, _SHORTEST_SECONDS = 3, 6
_LEAST_SCORE = -0.7  # the mean log probability of a text that is believed
_MOST_TOKENS, _TOKENS_A_SYLLABLE = 224, 5
_OPENING_LETTERS = 12
_ITS_CODES = {"fil": "tl", "jv": "jw"}


def log_mel(samples: np.ndarray, seconds: int, bands: int) -> np.ndarray:
    padded = np.pad(np.pad(samples, (0, seconds * SAMPLE_RATE - len(samples))), _FFT_SIZE // 2, "reflect")
    frames = sliding_window_view(padded, _FFT_SIZE)[::HOP][:-1] * np.hanning(_FFT_SIZE + 1)[:-1]
    levels = np.log10(np.maximum(mel_filters(bands) @ np.abs(np.fft.rfft(frames)).T ** 2, 1e-10))
    return np.ascontiguousarray((np.maximum(levels, levels.max() - 8) + 4) / 4, np.float32)


class Whisper:
    def __init__(self, name: str) -> None:
        folder = converted_folder(name)
        import ctranslate2

        try:
            self._model = ctranslate2.models.Whisper(str(folder), compute_type="int8", intra_threads=1)
            self._numbers = token_numbers(folder)
        except (RuntimeError, ValueError, LookupError, TypeError) as error:
            raise SegmenterError(f"{name}: damaged, or not a Whisper model ({error})") from error
        self._name, self._view = name, ctranslate2.StorageView.from_array

    def language_of(self, samples: np.ndarray) -> str:
        if not self._model.is_multilingual:
            return "en"
        (ranked,) = self._model.detect_language(self._features(samples, WINDOW_SECONDS))
        code = str(ranked[0][0]).strip("<|>")
        return next((ours for ours, its in _ITS_CODES.items() if its == code), code)

    def text_of(self, samples: np.ndarray, language: str, syllables: int) -> str:
        """A short window is tried with little padding, which is quicker, and in full if that goes wrong."""
        short = max(_SHORTEST_SECONDS, len(samples) // SAMPLE_RATE + _PADDING_SECONDS)
        most = min(_MOST_TOKENS, 12 + syllables * (2 if language == "en" else _TOKENS_A_SYLLABLE))
        if short < WINDOW_SECONDS - 5:
            text, ended, score = self._decode(samples, short, language, most)
            # Without its usual padding, Whisper may miss the end and start again.
            restart = text.find(text[:_OPENING_LETTERS], _OPENING_LETTERS)
            if restart >= 2 * syllables and score > _LEAST_SCORE:
                return text[:restart].strip()
            if ended and score > _LEAST_SCORE and not _loops(text):
                return text
        text, ended, _ = self._decode(samples, WINDOW_SECONDS, language, most)
        # A runaway repeats itself to the end; the aligner leaves out what is still too much.
        return text if ended else re.sub(r"(.{3,}?)\1{3,}.*", r"\1", text)

    def _decode(self, samples: np.ndarray, seconds: int, language: str, most: int) -> tuple[str, bool, float]:
        """The text, whether it ended within `most` tokens, and its mean log probability."""
        features, prompt = self._features(samples, seconds), self._prompt(language)
        # CTranslate2 allows half of `max_length`.
        (result,) = self._model.generate(
            features, [prompt], beam_size=1, max_length=2 * most, return_scores=True
        )
        tokens = result.sequences[0]
        return " ".join(spelled(tokens).split()), len(tokens) < most - 1, result.scores[0]

    def _features(self, samples: np.ndarray, seconds: int) -> Any:
        level = 0.5 / max(float(np.abs(samples).max()), 1e-6)
        return self._view(log_mel(samples * level, seconds, self._model.n_mels)[None])

    def _prompt(self, language: str) -> list[int]:
        task = [_ITS_CODES.get(language, language), "transcribe"] if self._model.is_multilingual else []
        tokens = [f"<|{name}|>" for name in ("startoftranscript", *task, "notimestamps")]
        if not self._numbers.keys() >= set(tokens) or not (task or language == "en"):
            raise SegmenterError(f"the recogniser {self._name} does not know the language {language}")
        return [self._numbers[token] for token in tokens]


def _loops(text: str) -> bool:
    """Whether it ends by saying again what it has said."""
    words = re.findall(r"\w+", text.lower())
    triples = list(zip(words, words[1:], words[2:], strict=False))
    return len(set(triples)) < 0.9 * len(triples) or any(
        words[-n:] == words[-2 * n : -n] for n in (1, 2) if len(words) > 2
    )


load_whisper = lru_cache(maxsize=1)(Whisper)
