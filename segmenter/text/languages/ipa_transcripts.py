"""Transcripts that are IPA already, with or without spaces between the phones."""

import re
from collections.abc import Iterable, Sequence

from segmenter.errors import SegmenterError
from segmenter.io.lexicon import Entry
from segmenter.text.languages.markup import Kind, tokens_in
from segmenter.text.languages.words import Word, lookup_key
from segmenter.text.phones.alphabets import base_letters, manner, to_ipa
from segmenter.text.phones.ipa_syllables import sonority_starts
from segmenter.text.phones.ipa_text import cut_with_tones, stress_on_vowels, with_click_letters
from segmenter.text.phones.onsets import Phones
from segmenter.text.phones.tones import dotted, is_tone

_NO_SOUND = re.compile(r"[-=‿/\[\](),;!?…\"“”*~+\u200b]|\.{2,}|\.$|^\.|^[0-9]+")
_BREAKS = (".", "ˈ", "ˌ")
_BETWEEN_SPACED_WORDS = re.compile(r"[|‖#\n\t]| {2,}")


class IpaVocabulary:
    """Square brackets enclose phones here, so only `<noise>` and `{noise}` are marks."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self._own: dict[str, list[Phones]] = {}
        for spelling, phones in entries:
            self._own.setdefault(lookup_key(spelling), []).append(phones)

    def words(self, text: str) -> list[Word]:
        text = re.sub(r"\[(?!unintelligible|inaudible)([^\[\]]*)\]|/", r"\1", text)
        text = with_click_letters(text)
        groups = [list(tokens_in(part)) for part in _BETWEEN_SPACED_WORDS.split(text)]
        spoken = [token for group in groups for token, kind in group if kind == Kind.WORD]
        is_spaced = len(spoken) > 1 and all(map(_is_one_phone, spoken))
        words: list[Word] = []
        for group in groups:
            run: list[str] = []
            for token, kind in group:
                if kind in (Kind.NOISE, Kind.UNINTELLIGIBLE):
                    words += self._word(run, is_spaced)
                    words.append(Word(f"<{token.strip('[]<>{}() ')}>", [], unintelligible=kind != Kind.NOISE))
                    run = []
                elif is_spaced:
                    run.append(token)
                else:
                    words += self._word([token], is_spaced)
            words += self._word(run, is_spaced)
        return words

    def _word(self, tokens: list[str], is_spaced: bool) -> list[Word]:
        text = "".join(tokens).strip(',;!?…"“”()').rstrip(".")
        if lookup_key(text) in self._own:
            return [Word(text, [[{_syllabified(list(p)): 0.0 for p in self._own[lookup_key(text)]}]])]
        phones = [phone for token in tokens for phone in _phones_in(token, is_spaced)]
        if odd := next((p for p in phones if not (p in _BREAKS or is_tone(p) or to_ipa(p, "ipa"))), None):
            raise SegmenterError(f"{odd!r} in {text[:40]!r} is not IPA")
        has_sound = any(to_ipa(phone, "ipa") for phone in phones)
        return [Word(text, [[{_syllabified(phones): 0.0}]])] if has_sound else []


def _phones_in(token: str, is_spaced: bool) -> list[str]:
    pieces = ["."] if token == "." else cut_with_tones(token if is_tone(token) else _NO_SOUND.sub("", token))
    breaks, tones = [p for p in pieces if p in _BREAKS], list(filter(is_tone, pieces))
    sounds = "".join(piece for piece in pieces if piece not in (*breaks, *tones))
    return [*breaks, sounds, *tones] if is_spaced and sounds else pieces


def _is_one_phone(token: str) -> bool:
    """A diphthong or an affricate is one; a vowel with a consonant is a word."""
    pieces = [piece for piece in _phones_in(token, False) if piece not in _BREAKS and not is_tone(piece)]
    sounds = [to_ipa(piece, "ipa") for piece in pieces]
    kinds = {manner(base_letters(sound)) == "vowel" for sound in sounds if sound}
    return len(pieces) <= 2 and len(kinds) <= 1


def _syllabified(tokens: list[str]) -> Phones:
    """The writer's dots are boundaries, and so is a stress mark before a consonant."""
    parts: list[list[str]] = [[]]
    for token, following in zip(tokens, [*tokens[1:], "."], strict=True):
        sound = to_ipa(following, "ipa")
        if token == "." or (token in _BREAKS and sound and manner(sound) != "vowel"):
            parts.append([])
        if token != ".":
            parts[-1].append(token)

    def find_starts(phones: Sequence[str]) -> list[int]:
        return [] if "." in tokens else sonority_starts(phones, offglides=True)

    return tuple(phone for part in parts for phone in dotted(stress_on_vowels(part), find_starts))
