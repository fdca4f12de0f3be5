"""Phone alphabets, all understood by way of IPA."""

import re
import unicodedata
from collections.abc import Container, Iterable
from functools import lru_cache

from segmenter.io.trigraphs import from_trigraphs

STRESS_MARKS = {"ˈ": "1", "ˌ": "2", "'": "1", '"': "1", "%": "2"}


def _table(pairs: str) -> dict[str, str]:
    words = pairs.split()
    return dict(zip(words[::2], words[1::2], strict=True))


ARPABET = _table(
    "AA ɑ AE æ AH ʌ AO ɔ AW aʊ AY aɪ EH ɛ ER ɝ EY eɪ IH ɪ IY i OW oʊ OY ɔɪ UH ʊ UW u B b CH tʃ D d "
    "DH ð F f G ɡ HH h JH dʒ K k L l M m N n NG ŋ P p R ɹ S s SH ʃ T t TH θ V v W w Y j Z z ZH ʒ "
    "AX ə AXR ɚ IX ɨ UX ʉ DX ɾ EL l̩ EM m̩ EN n̩ NX n Q ʔ"
)
_UNSTRESSED_ARPABET = {"AH0": "ə", "ER0": "ɚ"}
_NETTALK = _table(
    "a ɑ c ɔ e eɪ i i o oʊ u u x ə A aɪ E ɛ I ɪ L l̩ M m̩ N n̩ O ɔɪ R ɝ U ʊ W aʊ Y uː @ æ ^ ʌ + ɑː "
    "C tʃ D ð G ŋ J dʒ K kʃ S ʃ T θ X ks Z ʒ * ʍ # ɡz ! ts y j r ɹ g ɡ"
)
_LEXIQUE = _table("E ɛ O ɔ 2 ø 9 œ 5 ɛ̃ ° ə @ ɑ̃ § ɔ̃ 1 œ̃ 8 ɥ R ʁ S ʃ Z ʒ N ɲ G ŋ g ɡ")
_SAMPA = _table(
    "A ɑ { æ 6 ɐ Q ɒ E ɛ @ ə 3 ɜ I ɪ O ɔ 2 ø 9 œ & ɶ U ʊ } ʉ V ʌ Y ʏ 1 ɨ 7 ɤ 8 ɵ M ɯ B β C ç D ð G ɣ "
    "L ʎ J ɲ N ŋ R ʁ S ʃ T θ H ɥ Z ʒ ? ʔ X χ W ʍ P ʋ F ɱ 4 ɾ 5 ɫ g ɡ : ː ` ˞ r\\ ɹ R\\ ʀ h\\ ɦ _h ʰ"
) | {"_^": "\u032f", "~": "\u0303", "=": "\u0329", "_0": "\u0325", "_": ""}
_SAMPA_PARTS = re.compile("|".join(map(re.escape, sorted(_SAMPA, key=len, reverse=True))))

ALPHABETS = ("arpabet", "ipa", "sampa", "lexique", "nettalk")
MANNERS = {
    "vowel": "aeiouyæɐɑɒɔəɘɚɛɜɝɞɤɨɪɯɵɶʉʊʌʏøœᵻᵿɩɷɿʅ",
    "glide": "jwɥɰʋʍ",
    "liquid": "lɫɭʎʟrɹɻɾɽʀʁɺʙⱱ",
    "nasal": "mnŋɲɳɴɱȵ",
    "fricative": "fvθðszʃʒxɣχhɦçʝɸβɕʑʂʐħʕɬɮɧʜʢ",
    "stop": "pbtdkɡʔqɢcɟʈɖɓɗɠʧʤʦʣʨʥʄʛʡȶȡʘǀǃǂǁ",
}
_MANNER_OF = {letter: manner for manner, letters in MANNERS.items() for letter in letters}
NON_SYLLABIC, SYLLABIC = "\u032f\u0311", "\u0329\u030d"
TIES = dict.fromkeys(map(ord, "\u0361\u035c\u200d"))


def split_stress(phone: str) -> tuple[str, str]:
    """The phone and its stress digit, if it has one: `AH0`, `ˈa` or SAMPA's `"a`."""
    if len(phone) > 1 and phone[0] in STRESS_MARKS:
        return phone[1:], STRESS_MARKS[phone[0]]
    if len(phone) > 2 and phone[-1] in "012" and phone[:-1].upper() in ARPABET:
        return phone[:-1], phone[-1]
    return phone, ""


def unstressed(phone: str) -> str:
    return split_stress(phone)[0]


def is_modifier(letter: str) -> bool:
    """Diacritics and tones, also as raised digits or arrows."""
    is_mark = unicodedata.category(letter) in ("Mn", "Lm", "Sk", "No") or letter in "↑↓↗↘"
    return is_mark and not letter.isascii() and letter not in _MANNER_OF


@lru_cache(maxsize=4096)
def to_ipa(phone: str, alphabet: str) -> str | None:
    """One spelling for each phone: decomposed, without ties or stress. None if it is no phone."""
    bare = unstressed(from_trigraphs(phone) if alphabet == "ipa" else phone)
    if alphabet == "arpabet":
        return _UNSTRESSED_ARPABET.get(phone.upper()) or ARPABET.get(bare.upper())
    if alphabet == "sampa":
        if not bare.isascii():
            return None
        bare = _SAMPA_PARTS.sub(lambda part: _SAMPA[part[0]], bare)
    elif alphabet != "ipa":
        if len(bare) != 1 or not (bare.isascii() or bare in _LEXIQUE):
            return None
        bare = (_NETTALK if alphabet == "nettalk" else _LEXIQUE).get(bare, bare)
    ipa = unicodedata.normalize("NFD", bare).translate(TIES)
    ipa = ipa.replace("c\u0327", "ç").replace("g", "ɡ").replace(":", "ː")
    letters = base_letters(ipa)
    return ipa if 0 < len(letters) <= 3 and all(x in _MANNER_OF for x in letters) else None


def base_letters(ipa: str) -> str:
    return "".join(letter for letter in ipa if not is_modifier(letter))


@lru_cache(maxsize=4096)
def manner(ipa: str) -> str:
    """A syllabic consonant is a vowel here, a non-syllabic vowel a glide, an affricate a stop."""
    if any(mark in ipa for mark in SYLLABIC):
        return "vowel"
    manners = [_MANNER_OF[letter] for letter in base_letters(ipa)]
    if "vowel" in manners:
        peaks = manners.count("vowel") - sum(map(ipa.count, NON_SYLLABIC))
        return "vowel" if peaks > 0 else "glide"
    return manners[0]


def is_vowel(phone: str) -> bool:
    """For a label in IPA, which need not be a phone at all."""
    sound = to_ipa(phone, "ipa")
    return sound is not None and manner(sound) == "vowel"


def detect_alphabet(phones: Iterable[str]) -> str:
    """The alphabet that reads most of the phones; on a tie, the more common one."""
    symbols = set(phones)

    def readable(alphabet: str) -> int:
        # Lower-case single letters are ARPAbet only beside longer symbols.
        if alphabet == "arpabet" and not any(
            (len(x) > 1 or x.isupper()) and to_ipa(x, alphabet) for x in symbols
        ):
            return -1
        return sum(to_ipa(symbol, alphabet) is not None for symbol in symbols)

    return max(ALPHABETS, key=readable)


def manners_of(phones: Iterable[str], alphabet: str | None = None) -> dict[str, str]:
    """The manner of each phone that can be read."""
    symbols = set(phones)
    alphabet = alphabet or detect_alphabet(symbols)
    return {phone: manner(ipa) for phone in symbols if (ipa := to_ipa(phone, alphabet))}


@lru_cache(maxsize=65536)
def label_in_ipa(label: str, is_rhotic: bool = True) -> str:
    """ARPAbet phones, apart by spaces, in IPA. Stress stays on the vowel; the rest is untouched."""
    if not is_rhotic:
        return label_in_ipa(label).replace("ɝ", "ɜ").replace("ɚ", "ə")
    marks = {"1": "ˈ", "2": "ˌ"}
    return " ".join(
        marks.get(split_stress(phone)[1], "") + ipa
        if phone.isupper() and (ipa := to_ipa(phone, "arpabet"))
        else phone
        for phone in label.split(" ")
    )


def phones_in_ipa(phones: str, alphabet: str) -> str:
    if alphabet == "arpabet":
        return label_in_ipa(phones)
    return unicodedata.normalize("NFC", " ".join(to_ipa(p, alphabet) or p for p in phones.split()))


def split_ipa(word: str, known: Container[str]) -> list[str] | None:
    """IPA written without spaces, as phones; None if it is not IPA.

    Letters join when tied, or when together they are one of the `known` diphthongs or affricates.
    """
    pieces: list[str] = []
    for letter in word:
        tied = bool(pieces) and ord(pieces[-1][-1]) in TIES
        if pieces and letter not in "ˈˌ" and (tied or is_modifier(letter) or letter == ":"):
            pieces[-1] += letter
        else:
            pieces.append(letter)
    phones: list[str] = []
    for piece in pieces:
        if piece not in (".", *STRESS_MARKS) and not to_ipa(piece, "ipa"):
            return None
        pair = phones[-1] + piece if phones and phones[-1] not in STRESS_MARKS else ""
        sound = to_ipa(pair, "ipa")
        if sound and (sound in known or sound.replace("\u032f", "") in known):
            phones[-1] = pair
        else:
            phones.append(piece)
    return phones
