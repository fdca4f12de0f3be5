"""Figures and signs read aloud in languages other than English, by each one's row of `languages.toml`."""

import re
import unicodedata

from segmenter.text.languages.catalogue import Language
from segmenter.text.languages.numbers import LONGEST_NUMBER, by_ruleset, spelled
from segmenter.text.languages.units import CURRENCY_SIGNS, currency_names, unit_names
from segmenter.text.languages.words import Reading

_FIGURE = re.compile(
    rf"(?:(?P<before>[{CURRENCY_SIGNS}%]) ?)?(?P<minus>[-−])?(?P<figure>\d+(?:[.,:' ]\d+)*)"
    rf"(?:(?P<after>[{CURRENCY_SIGNS}%°])|(?P<joint>[-:'.])?(?P<ending>°?[^\W\d_][^\d\s]{{0,11}}))?"
)
_PRICE = re.compile(
    rf"(?P<sign>[{CURRENCY_SIGNS}]?) ?(?P<whole>\d{{1,9}})[.,](?P<cents>\d\d)"
    rf" ?(?P<name>[{CURRENCY_SIGNS}]|Euro|EUR)?"
)
_CLOCK = re.compile(r"(?P<hour>[01]?\d|2[0-4])(?P<mark>[:.])(?P<minute>[0-5]\d)(?: ?(?P<word>[^\W\d]+))?")
_RANGE = re.compile(r"(\d+(?:[.,:]\d+)?)[-–](\d+(?:[.,:]\d+)?%?)")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])(?:\d{2,3}\1)*\d{3}")
_MOST_FORMS, _MOST_READINGS = 4, 12
_NO_NUMERALS = "converter"


def read_figures(text: str, following: str, language: Language) -> list[Reading]:
    """`following` is all that comes after the text, up to the end of the next word."""
    if language.numerals == _NO_NUMERALS:
        return []
    if len(text) == 1 and text in _symbols(language):
        return [_symbols(language)[text].replace("{}", "").split()]
    if "–" in _symbols(language) and (span := _RANGE.fullmatch(text)):
        lower, upper = (read_figures(side, following, language)[:2] for side in span.groups())
        return [[*a, *link, *b] for link in ([_symbols(language)["–"]], []) for a in lower for b in upper]
    numbers = _Numbers(language)
    if forms := numbers.price(text) or numbers.time(text):
        return [form.replace("-", " ").split() for form in dict.fromkeys(forms)][:_MOST_READINGS]
    if not (match := _FIGURE.fullmatch(text)):
        return []
    before, minus, figure, after, joint, ending = match.groups("")
    if ending:
        forms = numbers.with_ending(figure, ending, is_joined=bool(joint))
        units = [] if joint else unit_names(ending, language.code, _count(figure))
        with_unit = [f"{form} {name}" for name in units for form in numbers.forms(figure, "")[:2]]
        forms = forms + with_unit if len(ending) == 1 else with_unit + forms  # French "2e" is no unit
    else:
        forms = numbers.forms(figure, following)
    if minus:
        forms = [f"{numbers.minus} {form}" for form in forms] + forms
    if sign := before or after:
        names = currency_names(sign, language.code, _count(figure)) if sign in CURRENCY_SIGNS[3:] else []
        pattern = _symbols(language).get(sign, f"{{}} {names[-1] if names else sign}")
        forms = [pattern.format(form) for form in forms]
    return [form.replace("-", " ").split() for form in dict.fromkeys(forms)][:_MOST_READINGS]


def read_short(text: str, before: str, language: Language) -> list[Reading]:
    """An abbreviation, or a unit's symbol after a figure."""
    spoken = [full for short, full in language.abbreviations if short == text.lower().replace(" ", "")]
    if (before[-1:].isdecimal() and text.isascii()) or text in ("°C", "°F"):
        spoken += unit_names(text, language.code, _count(before))
    if text in ("°C", "°F") and "°" in _symbols(language):
        spoken.append(_symbols(language)["°"].format(""))
    return [form.replace("-", " ").split() for form in spoken]


def is_abbreviation(word: str, language: Language) -> bool:
    return any(short == word for short, _ in language.abbreviations)


def are_one_figure(first: str, second: str, language: Language) -> bool:
    """A price with its currency, a time with the word for it, or the halves of "z. B."."""
    both = f"{first.lstrip('(')} {second.rstrip('.:)')}"
    if len(first) == 1 and first in CURRENCY_SIGNS:
        return second[0].isdecimal() and language.numerals != _NO_NUMERALS
    if not first[-1].isdecimal():
        return first.endswith(".") and is_abbreviation(both.lower().replace(" ", ""), language)
    clock = _CLOCK.fullmatch(both)
    is_time = bool(clock and any(f" {clock['word']} ".lower() in f"{way} " for _, way in language.clock))
    return is_time or bool(_Numbers(language).price(both))


def _count(figure: str) -> int:
    return int(figure) if figure.isdecimal() and len(figure) <= LONGEST_NUMBER else 2


def _symbols(language: Language) -> dict[str, str]:
    return dict(item.strip().split(" ", 1) for item in language.symbols.split(",") if item)


class _Numbers:
    """Where Unicode has no rules for the language, whole numbers stay figures for the converter to read."""

    def __init__(self, language: Language) -> None:
        self._language, self._code = language, language.numerals or language.code

    @property
    def minus(self) -> str:
        return self._cardinals(-5)[0].replace(self._cardinals(5)[0], "").strip("- ")

    def price(self, text: str) -> list[str]:
        """The currency is said between the whole and the cents, wherever it is written."""
        match = _PRICE.fullmatch(text)
        if not match or not (sign := match["sign"] or match["name"]) or self._language.counters:
            return []
        whole, cents = int(match["whole"]), int(match["cents"])
        listed = _symbols(self._language).get(sign, "").replace("{}", "").strip()
        names = (
            [listed]
            if listed
            else currency_names("€" if sign == "Euro" else sign, self._language.code, whole)[:2]
        )
        small = self._cardinals(cents)[0] if cents else ""
        forms = [f"{form} {name} {small}" for name in names for form in self._cardinals(whole)[:2]]
        as_written = self._decimal(match["whole"], match["cents"])
        forms += [f"{form} {name}" for name in names[:1] for form in as_written[:2]] + as_written[2:]
        return [f"{small} cent", *forms] if names and cents and not whole else forms if names else []

    def time(self, text: str) -> list[str]:
        """By the language's `clock`."""
        if not (match := _CLOCK.fullmatch(text)) or not (match["word"] or match["mark"] == ":"):
            return []
        hour, minute = int(match["hour"]), int(match["minute"])
        values = {
            "hour": hour,
            "own": (hour - 1) % 12 + 1,
            "next": hour % 12 + 1,
            "minute": minute,
            "left": 60 - minute,
        }
        said = {
            name: self._cardinals(value)[0] if value or name == "hour" else ""
            for name, value in values.items()
        }
        ways = [way for minutes, way in self._language.clock if re.fullmatch(minutes, match["minute"])]
        return [way.format(**said).replace("eins uhr", "ein uhr") for way in ways]

    def forms(self, figure: str, following: str) -> list[str]:
        if figure.isdecimal():
            return self._whole(figure, following)
        forms = []
        whole, mark, decimals = re.fullmatch(r"(.*)(\D)(\d+)", figure).groups()  # type: ignore[union-attr]
        if mark in ".," and mark not in whole and (whole.isdecimal() or _GROUPED.fullmatch(whole)):
            forms = self._decimal(re.sub(r"\D", "", whole), decimals)
        if _GROUPED.fullmatch(figure):
            grouped = self._whole(re.sub(r"\D", "", figure), following)
            forms = forms + grouped if mark == self._language.decimal_mark else grouped + forms[:1]
        parts = re.findall(r"\d+", figure)
        if not forms or (mark == " " and not any(part.startswith("0") for part in parts)):
            in_a_row = [self._whole(part.lstrip("0") or "0", "")[0] for part in parts]  # such as a date
            forms.append(" ".join(in_a_row))
        return forms

    def with_ending(self, figure: str, ending: str, is_joined: bool) -> list[str]:
        """The ending may be that of an ordinal or of a case, or a suffix or a counter that follows."""
        forms, end = [], _plain(ending)
        if figure.isdecimal() and len(figure) <= LONGEST_NUMBER:
            inflected = spelled(int(figure), self._code, "ordinal")
            if is_joined:
                inflected += spelled(int(figure), self._code)
            if not self._counted(figure, ending):
                forms = [form for form in inflected if _plain(form).endswith(end)][:_MOST_FORMS]
        plain, ending = self.forms(figure, ending)[:2], ending.lower()
        if forms or is_joined or self._language.counters:  # German "80er" need not be an ordinal
            return forms + [form + ending for form in plain]
        return [f"{form} {ending}" for form in plain] + [form + ending for form in plain]

    def _whole(self, figure: str, following: str) -> list[str]:
        if len(figure) > LONGEST_NUMBER:
            return [self._one_by_one(figure)]
        value = int(figure)
        forms = self._counted(figure, following) + self._cardinals(value)[:_MOST_FORMS]
        if len(figure) > 1 and figure.startswith("0"):
            forms.insert(0, self._one_by_one(figure))
        if len(figure) == 4:
            forms += spelled(value, self._code, "year")[:1] if not self._language.counters else []
        if following.startswith("."):
            forms += spelled(value, self._code, "ordinal")
        return forms

    def _counted(self, figure: str, following: str) -> list[str]:
        """As the language's `counters` have it."""
        forms = []
        for pattern, way in self._language.counters:
            if re.match(pattern, f"{int(figure)} {following.strip()}"):
                named = by_ruleset(int(figure), self._code).get(way, "" if way.isascii() else way)
                forms.append(self._one_by_one(figure) if way == "digits" else named)
        return list(filter(None, forms))

    def _cardinals(self, value: int) -> list[str]:
        forms = by_ruleset(value, self._code)
        return list(dict.fromkeys(f for name, f in forms.items() if "financial" not in name)) or [str(value)]

    def _one_by_one(self, figure: str) -> str:
        return " ".join(self._cardinals(int(digit))[0] for digit in figure)

    def _decimal(self, whole: str, decimals: str) -> list[str]:
        """The decimals one by one, or as a number; and without the word for the mark, as in a price."""
        if len(whole) > LONGEST_NUMBER:
            return []
        mark = _symbols(self._language).get(".") or self._word_for_mark()
        if not mark:
            return [f"{whole}{self._language.decimal_mark}{decimals}"]
        first = self._cardinals(int(whole))[0]
        forms = [f"{first} {mark} {self._one_by_one(decimals)}"]
        if len(decimals) in (2, 3):
            zeros = self._one_by_one(decimals[: len(decimals) - len(decimals.lstrip("0"))])
            rest = self._cardinals(int(decimals))[0] if int(decimals) else ""
            forms += [f"{first} {mark} {zeros} {rest}", f"{first} {zeros} {rest}"]
        return forms

    def _word_for_mark(self) -> str:
        said = next(iter(spelled("5.5", self._code)), "")
        five = self._cardinals(5)[0]
        return said.removeprefix(five).removesuffix(five).strip() if said.endswith(five) else ""


def _plain(text: str) -> str:
    """ "º" is o, and accents are often left off an ending."""
    return "".join(x for x in unicodedata.normalize("NFKD", text.lower()) if not unicodedata.combining(x))
