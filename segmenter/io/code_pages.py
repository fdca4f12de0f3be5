"""Text that is not Unicode: finding its code page, where only one can be right."""

import re
from contextlib import suppress

_CONSONANT, _VOWEL = "[bcdfghjkmnpqstvwxz]", "[aeiouáíóú]"
_C_FOR_E = f"[^\\Waeiouyáéěíóúůý]č{_CONSONANT}|ď[eivn]"  # as when "très" or "naïve" is misread
# The letters beyond ASCII of the languages that each code page was made for, and what they never write.
_ALPHABETS = {
    "cp1252": [
        ("äöüßé", ""), ("àâæçéèêëîïôœùûüÿ", f"è{_VOWEL}"), ("áéíñóúüºª", ""), ("àèéìíòóù", f"è{_VOWEL}|ì\\w"),
        ("áàâãçéêíóôõúüºª", ""), ("åäöéšž", ""), ("æøåéô", ""), ("áéèëíïóöúü", f"è{_VOWEL}"),
        ("áðéíóúýþæö", ""), ("àçèéíïòóúü", f"è{_VOWEL}"), ("äöõüšž", ""),
    ],
    "cp1250": [
        ("áčďéěíňóřšťúůýž", _C_FOR_E), ("áäčďéíľĺňóôšťúýž", _C_FOR_E), ("ąćęłńóśźż", f"ń{_VOWEL}"),
        ("áéíóöőúüű", ""), ("čćđšž", _C_FOR_E), ("ăâîşţ", "ăo"),
    ],
    "cp1254": [("çğıöşüâîûİ", "")],
    "cp1257": [("ąčęėįšųūž", f"č{_CONSONANT}"), ("āčēģīķļņšūž", f"č{_CONSONANT}")],
}  # fmt: skip
_ALPHABETS["mac-roman"] = _ALPHABETS["cp850"] = _ALPHABETS["cp1252"]
_OTHER_SCRIPTS = ["cp1251", "koi8_r", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "big5", "cp949"]
_MARKS = "’‘“”„‚–—…«»¿¡°§€£\u00a0\u00ad•·´×"
_ODD = re.compile(r"[a-z][À-ÖØ-Þ]|\b[ÿâêñôçü]\b|[^\W\d][“”„‚«»¿¡°§€£•×‘][^\W\d]")
_FEWEST_BYTES = 24  # beyond ASCII, for statistics to mean anything


def decode_legacy(data: bytes, by_praat: bool = False) -> str | None:
    """None if no code page makes sense of it, or several do and they disagree."""
    readings: dict[str, str] = {}
    for code_page in _ALPHABETS:
        with suppress(UnicodeDecodeError):
            readings[code_page] = data.decode(code_page)
    words = re.findall(rb"[A-Za-z\x80-\xff]*[\x80-\xff][A-Za-z\x80-\xff]*", data[:1_000_000]) or [b"\x80"]
    if by_praat and all(len(word) == 1 and word >= b"\xa0" for word in words):
        return data.decode("latin-1")  # lone letters tell nothing, and this is the one that Praat writes
    foreign = sum(byte > 127 for word in words if len(word) > 1 for byte in word)
    if foreign > 0.7 * sum(len(word) for word in words if len(word) > 1):
        return _by_statistics(data) if foreign >= _FEWEST_BYTES else None
    rarer = (
        ("mac-roman", "cp850") if any(len(word) > 1 for word in words) else ()
    )  # a lone byte proves nothing
    for code_pages in (("cp1252", "cp1250", "cp1254", "cp1257"), rarer):
        if fitting := {
            readings[c] for c in code_pages if c in readings and _fits(readings[c], _ALPHABETS[c])
        }:
            return fitting.pop() if len(fitting) == 1 else None
    # Names and loan words from several Western languages.
    western = "".join(letters for letters, _ in _ALPHABETS["cp1252"] if "þ" not in letters)
    return (
        readings["cp1252"]
        if _fits(readings.get("cp1252", "\ufffd"), [(western, f"è{_VOWEL}|ì\\w")])
        else None
    )


def _fits(text: str, alphabets: list[tuple[str, str]]) -> bool:
    used = {letter if letter in "İı" else letter.lower() for letter in set(text) if not letter.isascii()}
    return not _ODD.search(text) and any(
        used <= set(letters + _MARKS) and not (never and re.search(never, text.lower()))
        for letters, never in alphabets
    )


def _by_statistics(data: bytes) -> str | None:
    from charset_normalizer import from_bytes

    ranked = [
        match for match in from_bytes(data, cp_isolation=_OTHER_SCRIPTS) if not _has_odd_case(str(match))
    ]
    if not ranked or ranked[0].chaos > 0.05:
        return None
    rivals = [match for match in ranked[1:] if match.chaos <= ranked[0].chaos + 0.02]
    is_clear = all(ranked[0].coherence > rival.coherence + 0.1 for rival in rivals)
    return str(ranked[0]) if is_clear and (ranked[0].coherence > 0.1 or ranked[0].multi_byte_usage) else None


def _has_odd_case(text: str) -> bool:
    """The two Cyrillic code pages have their capitals in each other's place."""
    words = [word for word in re.findall(r"\w{2,}", text[:100_000]) if not word.isascii()]
    return sum(word[0].islower() and word[1:].isupper() for word in words) > len(words) / 100
