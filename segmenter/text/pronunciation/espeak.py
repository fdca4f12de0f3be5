"""espeak-ng's readings, from the library that espeakng-loader brings. One copy serves every voice."""

import ctypes
import os
import re
import sys
import tempfile
import threading
import unicodedata
from functools import cache
from pathlib import Path

from segmenter.errors import SegmenterError
from segmenter.text.pronunciation.marks import UNSURE, WORD_BREAK

_NO_SOUND, _DO_NOT_EXIT, _UTF8 = 2, 0x8000, 1  # from speak_lib.h
_NAMES, _IPA = ord("\t") << 8, ord("\t") << 8 | 2  # its own names for phones, or IPA; apart by tabs
_LONGEST_PATH = 150  # bytes; it cuts a longer one short
# A vowel that only helps its synthesiser to or from an r, as in Icelandic "br".
_TRANSITION, _RHOTIC = "@-", re.compile("[rɾɹ]")
# Unicode's normal form takes the dot off these Indic letters, and espeak-ng then spells the word out.
_DOTTED = {unicodedata.normalize("NFC", letter): letter for letter in map(chr, range(0x0900, 0x0B80))}
# Its own names, which some voices give in place of IPA.
_IN_IPA = {
    "tS": "tʃ", "dZ": "dʒ", "S": "ʃ", "Z": "ʒ", "N": "ŋ", "X": "χ", "A": "a", "r.": "ɽ", "ε": "ɛ",
    "tl#": "t l̥", "#": "\u0325", "^": "ʲ", "[": "", "?": "", "+": "", '"': "",
}  # fmt: skip
_LEFTOVERS = re.compile("|".join(map(re.escape, _IN_IPA)))

_lock = threading.Lock()  # the library has one voice at a time


class _Library:
    def __init__(self) -> None:
        import espeakng_loader

        self._calls, self._voice = ctypes.CDLL(espeakng_loader.get_library_path()), ""
        self._calls.espeak_TextToPhonemes.restype = ctypes.c_char_p
        data = espeakng_loader.get_data_path()
        if self._calls.espeak_Initialize(_NO_SOUND, 0, self._short(data), _DO_NOT_EXIT) <= 0:
            raise SegmenterError(f"{data}: espeak-ng cannot read its data there")

    def _short(self, folder: str) -> bytes:
        if sys.platform == "win32":  # it opens files by their names in the system's code page
            name = ctypes.create_unicode_buffer(folder, 32768)
            ctypes.windll.kernel32.GetShortPathNameW(folder, name, len(name))
            return name.value.encode("mbcs", errors="replace")
        if len(os.fsencode(folder)) <= _LONGEST_PATH:
            return os.fsencode(folder)
        self._scratch = tempfile.TemporaryDirectory()
        (link := Path(self._scratch.name, "espeak-ng-data")).symlink_to(folder)
        return os.fsencode(link)

    def phones(self, text: str, voice: str, alphabet: int) -> list[str]:
        if voice != self._voice:
            if self._calls.espeak_SetVoiceByName(voice.encode()):
                raise SegmenterError(f"espeak-ng has no voice {voice}")
            self._voice = voice
        encoded, clauses = text.encode(errors="ignore"), []
        rest = ctypes.pointer(ctypes.c_char_p(encoded))
        while rest.contents.value is not None:
            said = self._calls.espeak_TextToPhonemes(rest, _UTF8, alphabet) or b""
            clauses.append(said.decode(errors="replace"))
        return " ".join(clauses).strip(" ").replace(" ", f"\t{WORD_BREAK}\t").split("\t")


_library = cache(_Library)


def read(voice: str, text: str) -> str:
    text = re.sub(".[\u093c\u09bc\u0a3c\u0b3c]", lambda pair: _DOTTED.get(pair[0], pair[0]), text)
    with _lock:
        phones, names = (_library().phones(text, voice, alphabet) for alphabet in (_IPA, _NAMES))
    if len(phones) == len(names):
        phones = [phone for at, phone in enumerate(phones) if not _is_transition(at, phones, names)]
    said, is_foreign = [], False
    for phone in filter(None, phones):
        if switch := re.fullmatch(r"\((.+)\)", phone):  # to another language's rules, or back
            is_foreign = switch[1].partition("-")[0] != voice.partition("-")[0]
        elif is_foreign and phone != WORD_BREAK:
            said.append(UNSURE + phone)
        else:
            said.append(phone)
    return _LEFTOVERS.sub(lambda name: _IN_IPA[name[0]], " ".join(said))


def _is_transition(at: int, phones: list[str], names: list[str]) -> bool:
    return names[at] == _TRANSITION and any(map(_RHOTIC.match, phones[max(0, at - 1) : at + 2]))
