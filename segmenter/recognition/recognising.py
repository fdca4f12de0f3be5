"""A recording's text. Our own model says where speech is, and how many syllables the text should have."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from phone_models.phoneset import MULTILINGUAL
from segmenter import progress
from segmenter.decoding.free_decoding import free_tiers
from segmenter.decoding.model import Model
from segmenter.errors import SegmenterError
from segmenter.io.audio.recording import Recording
from segmenter.io.lexicon import read_phoneset
from segmenter.io.transcripts.cues import Cue, Transcript
from segmenter.recognition.whisper import MOST_TOKENS, Whisper, load_whisper
from segmenter.recognition.windows import Window, heard_windows
from segmenter.text.languages.catalogue import ANY, ENGLISH, IPA, Language, find_language
from segmenter.text.languages.choice import vocabulary_for
from segmenter.text.phones.alphabets import manners_of

_FEWEST_SYLLABLES, _SHORT_RECORDING = 2, 3.0  # in a longer one, a lone syllable is most likely noise
# Whisper's tokens for a syllable, by script. Its vocabulary has few pieces of the other scripts.
_TOKENS_A_SYLLABLE, _IN_OTHER_SCRIPTS = {"Latin": 1.5, "Cyrillic": 1.5, "CJK": 1.5, "Devanagari": 3.0}, 6.0
_SPARE_TOKENS, _RUNAWAY = 12, 3  # decoding stops at this many times the expected tokens, plus the spare ones
# By so many syllables, plus this share of those heard, a right text may differ from what our model hears.
_SLACK, _SHARE_MISSING, _SHARE_EXTRA = 3, 0.05, 0.3
_SURE_LANGUAGE = 0.7  # the chance from which a window's language may differ from that of the one before


class _Heard(NamedTuple):
    cues: list[Cue]
    syllables: int | None  # of the text, if its language can be read
    is_likely: bool  # to Whisper itself
    warnings: tuple[str, ...] = ()


def recognise_speech(
    recording: Recording, model: Model, language: Language | None, recogniser: str
) -> Transcript:
    given = None if language in (ANY, IPA) else (language or ENGLISH).code
    listener = _Listener(load_whisper(recogniser), given)
    syllables = free_tiers(model, language, recording).syllables
    if len(syllables) < _FEWEST_SYLLABLES and recording.duration > _SHORT_RECORDING:
        syllables = []
    most_syllables = (MOST_TOKENS - _SPARE_TOKENS) / _tokens_a_syllable(given or ENGLISH.code)
    heard = [
        part
        for window in heard_windows(recording, syllables, most_syllables)
        for part in listener.hear(window)
    ]
    cues = [cue for part in heard for cue in part.cues]
    languages = {cue.language for cue in cues} or {given or ENGLISH.code}
    warnings = tuple(warning for part in heard for warning in part.warnings)
    if len(languages) > 1:
        return Transcript(cues, rough=True, warnings=warnings, recognised_in=ANY.code)
    cues = [cue._replace(language="") for cue in cues]
    return Transcript(cues, rough=True, warnings=warnings, recognised_in=languages.pop())


class _Listener:
    """With no language `given`, each window's is detected."""

    def __init__(self, whisper: Whisper, given: str | None) -> None:
        self._whisper, self._given, self._latest = whisper, given, given

    def hear(self, window: Window) -> list[_Heard]:
        progress.reached("Recognising the words", window.span.end)
        if self._given:
            return [self._text_of(window, self._given)]
        halves = window.halves()
        guesses = [self._whisper.language_of(half.samples) for half in halves]
        if len({code for code, chance in guesses if chance > _SURE_LANGUAGE}) > 1:
            return [part for half in halves for part in self.hear(half)]
        return [self._text_of(window, self._language_of(window, None))]

    def _language_of(self, window: Window, usual: str | None) -> str:
        code, chance = self._whisper.language_of(window.samples)
        if chance > _SURE_LANGUAGE or not self._latest:
            self._latest = code
            return code
        return usual or self._latest

    def _text_of(self, window: Window, code: str) -> _Heard:
        """Whisper may leave out a repeat or another language, or run out of tokens. Halves may not."""
        whole, has_ended = self._decoded(window, code)
        is_short = whole.syllables is not None and whole.syllables < _allowed(window)[0]
        halves = window.halves(anywhere=not has_ended) if is_short or not has_ended else []
        if not halves:
            span = window.span
            cut = f"{span.start:.2f}-{span.end:.2f} s: the recogniser's text did not come to an end"
            return whole if has_ended else whole._replace(warnings=(cut,))
        first, second = (self._text_of(half, self._given or self._language_of(half, code)) for half in halves)
        count = None
        if first.syllables is not None and second.syllables is not None:
            count = first.syllables + second.syllables
        is_likely = first.is_likely and second.is_likely
        parted = _Heard(first.cues + second.cues, count, is_likely, first.warnings + second.warnings)
        # For halves of speech that it cannot make out, Whisper only invents more words.
        is_fuller = is_likely and (count is None or count > (whole.syllables or 0) + _SLACK)
        return parted if is_fuller or not has_ended else whole

    def _decoded(self, window: Window, code: str) -> tuple[_Heard, bool]:
        """A short window is tried with little padding, which is quicker, and in full if that goes wrong."""
        count, (fewest, most) = _syllable_counter(code), _allowed(window)
        tokens = min(
            MOST_TOKENS, round(_SPARE_TOKENS + _RUNAWAY * _tokens_a_syllable(code) * len(window.syllables))
        )
        attempts = []
        for decoded in self._whisper.attempts(window.samples, code, tokens):
            text = _without_runaway(decoded.text, count, most) if count else decoded.text
            has_ended = decoded.has_ended or text != decoded.text
            syllables = count(text) if count else None
            fits = syllables is None or fewest <= syllables <= most
            is_clean = (decoded.has_ended and text == decoded.text) or not _ends_in_a_repeat(text)
            merits = (has_ended, is_clean, decoded.is_likely, fits)  # the weightiest first
            cue = Cue(text, round(window.span.start, 3), round(window.span.end, 3), language=code)
            attempts.append((merits, _Heard([cue] if text else [], syllables, decoded.is_likely)))
            if all(merits):
                break
        (has_ended, *_), best = max(reversed(attempts), key=lambda attempt: attempt[0])
        return best, has_ended


def _allowed(window: Window) -> tuple[float, float]:
    """The fewest and the most syllables of a text that could be right."""
    heard = len(window.syllables)
    return heard * (1 - _SHARE_MISSING) - _SLACK, heard * (1 + _SHARE_EXTRA) + _SLACK


def _without_runaway(text: str, count: Callable[[str], int], most: float) -> str:
    """Whisper may start again, or loop. A repeat is dropped only where the sound has no room for it."""
    words = text.split() if " " in text else list(text)
    plain = [re.sub(r"\W", "", word.lower()) for word in words]
    joint = " " if " " in text else ""
    heard, half = (most - _SLACK) / (1 + _SHARE_EXTRA), len(words) // 2
    if count(text) <= most:
        # The slack alone has room for a very short text twice.
        once = joint.join(words[:half])
        is_doubled = plain[:half] == plain[half:] and abs(count(once) - heard) < abs(count(text) - heard)
        return once if is_doubled else text
    for end in range(1, len(words)):
        # From `end` on it only says again what it has said, though the last word may be cut off.
        for period in (p for p in range(1, end + 1) if plain[end] == plain[end - p] or end == len(words) - 1):
            if plain[end:-1] == plain[end - period : len(words) - 1 - period] and len(words) - end > 1:
                ends = range(end, len(words) + 1, period)
                return joint.join(
                    words[: min(ends, key=lambda at: abs(count(joint.join(words[:at])) - heard))]
                )
    return text


def _ends_in_a_repeat(text: str) -> bool:
    """In what is left of a runaway, it may be the runaway's own."""
    words = re.findall(r"\w+", text.lower())
    return any(words[-size:] == words[-2 * size : -size] for size in range(1, len(words) // 2 + 1))


def _tokens_a_syllable(code: str) -> float:
    try:
        return _TOKENS_A_SYLLABLE.get(find_language(code).scripts.split()[0], _IN_OTHER_SCRIPTS)
    except SegmenterError:
        return _IN_OTHER_SCRIPTS


@lru_cache(maxsize=8)
def _syllable_counter(code: str) -> Callable[[str], int] | None:
    """None for a language whose spelling cannot be read."""
    try:
        vocabulary = vocabulary_for(find_language(code), read_phoneset(MULTILINGUAL), ())
    except SegmenterError:
        return None

    def count(text: str) -> int:
        phones = [phone for word in vocabulary.words(text) for phone in word.usual_phones]
        manners = manners_of(phones)
        return sum(manners.get(phone) == "vowel" for phone in phones)

    return count
