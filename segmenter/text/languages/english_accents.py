"""British, Australian and New Zealand English, from the American dictionary by rule, in ARPAbet."""

import re

from segmenter.text.languages.english import English
from segmenter.text.languages.words import Forms, likeliest
from segmenter.text.phones.onsets import Phones

_VOWEL = r"[AEIOU][A-Z]\d"
# Words with the vowel of "father" where Americans have that of "cat". Those before a nasal vary in Australia.
_BATH = re.compile(
    r"after|(?:^|[a-z]{3})(?:c|d|dr|gr|r|sh)aft(?!a)|draught|laugh|staff|giraffe|(?:^|be)hal[fv]|^cal[fv]|^chaff$|"
    r"graph(?:s|ed)?$|(?:b|p)aths?(?:$|room|tub|way)|^(?:br|cl|gl|gr)ass(?!i[cf])|glass|"
    r"(?:^|sur|by|over|under)pass(?:$|e[dsr]|ing|able|port|word|over)|^(?:b|c|fl|m|t)?ask|^(?:cl|g|gr|r)asp(?!ar)|"
    r"(?:^|broad|fore|over|pod|out|contr|agh)(?:c|bl|f|l|m|p|v)?ast(?!ero)(?:$|s$|e[dnr]|ing|ly)|master|plaster|"
    r"disast|^nast|castle|ghastly|^past(?:or|ure|ime)|^rather|^lather|rascal|^morale$|^banana|^can't$|^shan't$"
)
_BATH_BEFORE_A_NASAL = re.compile(
    r"(?:^|adv|enh)(?:ch|d|gl|l|pr|st|tr|fr)?anc(?:e(?!s[t]|l)|ing)|answer|^(?:bl|br|r)anch|avalanche|^aunt|"
    r"(?:^|en|im|trans)(?:ch|gr|pl|sl)ant(?!a)|advantag|(?:com|de|re)mand|slander|(?:ex|^s)ampl"
)
_OWN_WORDS = {
    "tomato": "T AH0 M AA1 T OW0", "tomatoes": "T AH0 M AA1 T OW0 Z", "schedule": "SH EH1 D Y UW0 L",
    "leisure": "L EH1 ZH AH0", "garage": "G AE1 R AA0 ZH", "herb": "HH ER1 B", "herbs": "HH ER1 B Z",
    "vase": "V AA1 Z", "zebra": "Z EH1 B R AH0", "z.": "Z EH1 D", "clerk": "K L AA1 K", "been": "B IY1 N",
    "vitamin": "V IH1 T AH0 M IH0 N", "route": "R UW1 T", "either": "AY1 DH AH0", "neither": "N AY1 DH AH0",
    "mobile": "M OW1 B AY0 L", "fragile": "F R AE1 JH AY0 L", "missile": "M IH1 S AY0 L",
    "hostile": "HH AA1 S T AY0 L", "lieutenant": "L EH0 F T EH1 N AH0 N T",
    "laboratory": "L AH0 B AA1 R AH0 T R IY0", "advertisement": "AH0 D V ER1 T IH0 S M AH0 N T",
}  # fmt: skip
_WITH_A_YOD = re.compile(r"[tdn](?:ew|eu|u(?:e|[^aeiou][aeiouy]|pl))")
# Log weights against the usual form.
_OTHER_VOWEL, _OTHER_FORM, _NO_LINKING, _INTRUSIVE = -3.0, -1.5, -1.0, -2.0


class NonRhoticEnglish(English):
    """R is said only before a vowel, the next word's too."""

    def __init__(self, region: str) -> None:
        self._region = region

    def known(self, word: str) -> Forms:
        forms = self._in_accent(word, super().known(word))
        if word in _OWN_WORDS:
            top = max(forms.values(), default=0.0)
            return {p: w - top + _OTHER_FORM for p, w in forms.items()} | {
                tuple(_OWN_WORDS[word].split()): 0.0
            }
        return forms

    def guess(self, word: str) -> Forms:
        return self._in_accent(word, super().guess(word))

    def cut_off(self, fragment: str) -> Forms:
        return {(_without_r(p) if len(p) > 2 else p): w for p, w in super().cut_off(fragment).items()}

    def in_phrase(self, words: list[str]) -> list[Forms]:
        alone = [self.known(word) or self.guess(word) for word in words]
        return [
            _linked(word, forms) if forms and following and likeliest(following)[0][0] in "AEIOU" else {}
            for word, forms, following in zip(words, alone, [*alone[1:], {}], strict=True)
        ]

    def _in_accent(self, word: str, american: Forms) -> Forms:
        forms: Forms = {}
        for phones, weight in american.items():
            for said, of_variant in self._variants(word, " ".join(phones)).items():
                form = _without_r(tuple(said.split()))
                forms[form] = max(weight + of_variant, forms.get(form, weight + of_variant))
        return forms

    def _variants(self, word: str, said: str) -> dict[str, float]:
        variants = {said: 0.0}

        def prefer(pattern: str, replacement: str, weight_of_old: float) -> None:
            for old, weight in list(variants.items()):
                if (new := re.sub(pattern, replacement, old)) != old:
                    variants[new], variants[old] = (
                        weight + min(0, -weight_of_old),
                        weight + min(0, weight_of_old),
                    )

        if _BATH.search(word):
            prefer(r"AE(\d)(?= (?:F|V|S|TH|DH|N T|N AH|L$))", r"AA\1", _OTHER_VOWEL)
        if _BATH_BEFORE_A_NASAL.search(word):
            prefer(r"AE([12])(?= [NM] )", r"AA\1", -_OTHER_FORM if self._region == "AU" else _OTHER_VOWEL)
        if _WITH_A_YOD.search(word):
            prefer(r"\b([TDN]) (UW[12])", r"\1 Y \2", _OTHER_FORM)
        prefer(r"(?<=\d )((?:[A-Z]+\d? )+)(?:EH2|AO2) R IY0$", r"\1R IY0", _OTHER_FORM)  # "secretary"
        return variants


def _without_r(phones: Phones) -> Phones:
    said = re.sub(rf"ER([012]) (?={_VOWEL})", lambda vowel: f"ER{vowel[1]} R ", " ".join(phones))
    said = re.sub(rf" R\b(?! {_VOWEL})", "", said.replace("ER0", "AH0"))
    return tuple(said.split())


def _linked(word: str, forms: Forms) -> Forms:
    """Before a vowel, a written r is said; and many say one in "law and order" too."""
    is_written = bool(re.search(r"r[e']?$|'re$", word))
    ending = [
        phones
        for phones in forms
        if re.fullmatch(r"(?:AH|AA|AO|ER)\d" if not is_written else _VOWEL, phones[-1])
    ]
    if not ending or word in ("a", "the", "to"):
        return {}
    if not is_written:
        return forms | {(*phones, "R"): forms[phones] + _INTRUSIVE for phones in ending}
    return {(*p, "R"): forms[p] for p in ending} | {p: weight + _NO_LINKING for p, weight in forms.items()}
