"""Running Whisper on one window of speech."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from phone_models.frontend import HOP, SAMPLE_RATE
from phone_models.whisper_encoder import mel_filters
from segmenter.errors import SegmenterError
from segmenter.recognition.tokens import spelled, token_numbers
from segmenter.recognition.whisper_files import converted_folder

WINDOW_SECONDS = 30
_FFT_SIZE = 400
_PADDING_SECONDS, _SHORTEST_SECONDS, _LONGEST_SHORT = 3, 6, 25
_LEAST_SCORE = -0.7  # the mean log probability of a text that is believed
MOST_TOKENS = 224
_ITS_CODES = {"fil": "tl", "jv": "jw"}


class Decoded(NamedTuple):
    text: str
    has_ended: bool  # and was not cut off
    is_likely: bool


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

    def language_of(self, samples: np.ndarray) -> tuple[str, float]:
        """The likeliest, and its chance."""
        if not self._model.is_multilingual:
            return "en", 1.0
        (ranked,) = self._model.detect_language(self._features(samples, WINDOW_SECONDS))
        code = str(ranked[0][0]).strip("<|>")
        return next((ours for ours, its in _ITS_CODES.items() if its == code), code), float(ranked[0][1])

    def attempts(self, samples: np.ndarray, language: str, most_tokens: int) -> Iterator[Decoded]:
        """With little padding first, where that saves much time; then as Whisper was trained."""
        short = max(_SHORTEST_SECONDS, len(samples) // SAMPLE_RATE + _PADDING_SECONDS)
        for seconds in (short, WINDOW_SECONDS) if short < _LONGEST_SHORT else (WINDOW_SECONDS,):
            features, prompt = self._features(samples, seconds), self._prompt(language)
            # CTranslate2 allows half of `max_length`.
            (result,) = self._model.generate(
                features, [prompt], beam_size=1, max_length=2 * most_tokens, return_scores=True
            )
            tokens = result.sequences[0]
            text = " ".join(spelled(tokens).split())
            yield Decoded(text, len(tokens) < most_tokens - 1, result.scores[0] > _LEAST_SCORE)

    def _features(self, samples: np.ndarray, seconds: int) -> Any:
        level = 0.5 / max(float(np.abs(samples).max()), 1e-6)
        return self._view(log_mel(samples * level, seconds, self._model.n_mels)[None])

    def _prompt(self, language: str) -> list[int]:
        task = [_ITS_CODES.get(language, language), "transcribe"] if self._model.is_multilingual else []
        tokens = [f"<|{name}|>" for name in ("startoftranscript", *task, "notimestamps")]
        if not self._numbers.keys() >= set(tokens) or not (task or language == "en"):
            raise SegmenterError(
                f"the recogniser {self._name} does not know the language {language}; {self._advice(language)}"
            )
        return [self._numbers[token] for token in tokens]

    def _advice(self, language: str) -> str:
        if language == "yue":
            return "--recognise large-v3 and --recognise turbo do"
        if f"<|{_ITS_CODES.get(language, language)}|>" in self._numbers:
            return "--recognise base does, like every model whose name does not end in .en"
        return "no Whisper model does, so give a transcript, or use `segment`"


load_whisper = lru_cache(maxsize=1)(Whisper)
