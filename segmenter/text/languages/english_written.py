"""English written forms read aloud: numbers, times, dates, Roman numerals and abbreviations."""

import re
from itertools import product

from segmenter.text.languages.english_numbers import (
    SCALE_WORDS,
    amounts,
    cardinal,
    fraction,
    ordinal,
    unit_readings,
    year,
)
from segmenter.text.languages.units import CURRENCY_SIGNS, currency_names
from segmenter.text.languages.words import Reading

SYMBOLS = {"&": "and", "%": "percent", "+": "plus", "=": "equals", "@": "at", "°": "degrees"}
_MONTHS = "january february march april may june july august september october november december".split()
_ABBREVIATIONS = {
    "mr": "mister", "mrs": "missus", "dr": "doctor,drive", "st": "saint,street", "capt": "captain",
    "col": "colonel", "gen": "general", "lt": "lieutenant", "sgt": "sergeant", "maj": "major",
    "adm": "admiral", "cpl": "corporal", "prof": "professor", "rev": "reverend", "hon": "honorable",
    "gov": "governor", "sen": "senator", "rep": "representative", "pres": "president", "fr": "father",
    "jr": "junior", "sr": "senior,sister", "mt": "mount", "ft": "fort,feet,foot", "ave": "avenue",
    "blvd": "boulevard", "rd": "road", "sq": "square", "vol": "volume", "vols": "volumes",
    "no": "number", "ch": "chapter", "chap": "chapter", "fig": "figure", "pp": "pages", "ed": "edition",
    "dept": "department", "co": "company", "corp": "corporation", "inc": "incorporated",
    "ltd": "limited", "bros": "brothers", "univ": "university", "etc": "et cetera", "vs": "versus",
    "approx": "approximately", "e.g": "for example", "i.e": "that is", "min": "minutes,minute",
    "sec": "seconds,second", "hr": "hour,hours", "hrs": "hours", "km": "kilometers,kilometer",
    "mcg": "micrograms", "cm": "centimeters,centimeter", "kg": "kilograms,kilos",
    "lb": "pounds,pound", "lbs": "pounds",
    "db": "decibels", "tbsp": "tablespoons,tablespoon", "tsp": "teaspoons,teaspoon",
    "oz": "ounces,ounce", "mph": "miles per hour", "mon": "monday", "tue": "tuesday", "tues": "tuesday",
    "wed": "wednesday", "thu": "thursday", "thurs": "thursday", "fri": "friday", "sat": "saturday",
    "sun": "sunday", "sept": "september",
} | {month[:3]: month for month in _MONTHS if month != "may"}  # fmt: skip
_ALSO_WORDS = frozenset("no fig ed co sat sun wed mar jan rev chap hon min sec gen rep col".split())
_NO_UNITS = frozenset("a in at am".split())  # after a number, these are far more often words
_TIME = re.compile(r"([01]?\d|2[0-4])[:.]([0-5]\d)(?:([ap])\.?m)?")
_DATE = re.compile(r"(\d\d?)([/.-])(\d\d?)\2(\d\d|\d{4})|(\d{4})-(\d\d)-(\d\d)")
# How a sign between two figures is said, if it is: 10:30-11:00, 120/80, 3×4, 1:1 and 5'10.
_LINKS = {
    "-": ["to", ""], "–": ["to", ""], "/": ["", "over", "out of"], "×": ["by", "times"], "x": ["by", "times"],
    ":": ["to", ""], "'": ["foot", ""],
}  # fmt: skip
_SIDE = r"\d+(?:[.:]\d+)?(?:st|nd|rd|th|[ap]m)?"
_LINKED = re.compile(rf"({_SIDE})([{''.join(_LINKS)}])({_SIDE})")
_FORMS_OF_A_SIDE = 4
_ROMAN = re.compile(r"(?=.)(?:XC|XL|L?X{0,3})(?:IX|IV|V?I{0,3})")
_ROMAN_VALUES = {"I": 1, "V": 5, "X": 10, "L": 50, "C": 100}


def read_aloud(text: str, neighbours: tuple[str, str]) -> list[Reading]:
    """`neighbours` are the word before, and all that follows up to the end of the next word."""
    key, (before, after) = text.lower(), neighbours
    if len(key) == 1 and key in CURRENCY_SIGNS:
        return [currency_names(key, "en", count)[:1] for count in (2, 1)]
    if re.fullmatch(r"\d+(?: [1-9]\d\d)+", key):  # thousands, or numbers in a row
        apart = [word for part in key.split() for word in read_aloud(part, ("", ""))[0]]
        return [apart, *read_aloud(key.replace(" ", ","), neighbours)]
    figure = re.sub(r"(?<=\d)\s(?=\d{3})", ",", re.sub(rf"^(.*\d)([{CURRENCY_SIGNS}])$", r"\2\1", text))
    spoken = (
        _time(key) + _date(key) + _fraction(key, before.isdecimal()) + amounts(figure, before, after.strip())
    )
    spoken += _after_an_amount(text, before)
    spoken = spoken or _linked(key)
    if re.fullmatch(r"\d\d?(st|nd|rd|th)?", key) and any(map(_is_month, neighbours)):
        day = ordinal(int(key.rstrip("stndrh")))
        spoken += [day, f"the {day}"]
        if _is_month(after):
            spoken += [f"the {day} of", f"{day} of"]
    if _ROMAN.fullmatch(text) and before.istitle() and (len(text) > 1 or after[:1] != " " or text != "I"):
        value = _roman_value(text)
        spoken += [f"the {ordinal(value)}", cardinal(value), ordinal(value)]
    if key in _ABBREVIATIONS and (
        key not in _ALSO_WORDS or re.match(r"\. ?\d", after) or (text.istitle() and after[:1] == ".")
    ):
        spoken += _ABBREVIATIONS[key].split(",") if key != "no" or after[-1:].isdigit() else []
    if key in SYMBOLS:
        spoken.append(SYMBOLS[key])
    return [re.findall(r"[a-z']+\.?", reading) for reading in dict.fromkeys(spoken)]


def _linked(key: str) -> list[str]:
    if not (match := _LINKED.fullmatch(key)):
        return []
    left, right = (read_aloud(side, ("", ""))[:_FORMS_OF_A_SIDE] for side in match.group(1, 3))
    return [" ".join([*a, link, *b]) for link in _LINKS[match[2]] for a, b in product(left, right)]


def _is_month(text: str) -> bool:
    word = text.strip(" .,").lower()
    return len(word) > 2 and any(month.startswith(word) for month in _MONTHS)


def _roman_value(numeral: str) -> int:
    values = [_ROMAN_VALUES[letter] for letter in numeral]
    return sum(
        -value if value < later else value for value, later in zip(values, [*values[1:], 0], strict=True)
    )


def _time(key: str) -> list[str]:
    if not (match := _TIME.fullmatch(key)):
        return []
    hour, minute = int(match[1]), int(match[2])
    current, coming = (cardinal((h - 1) % 12 + 1) for h in (hour, hour + 1))
    figures = f"oh {cardinal(minute)}" if minute < 10 else cardinal(minute)
    if minute == 0:
        spoken = [f"{current} o'clock", current, f"{cardinal(hour)} hundred"]
    else:
        side, named = (f"past {current}", minute) if minute <= 30 else (f"to {coming}", 60 - minute)
        parts = {15: ["quarter", "a quarter"], 30: ["half"]}.get(named, [cardinal(named)])
        spoken = [
            f"{current} {figures}",
            f"{cardinal(hour)} {figures}",
            *(f"{part} {side}" for part in parts),
        ]
    return [f"{reading} {match[3]}. m." if match[3] else reading for reading in spoken]


def _date(key: str) -> list[str]:
    if not (match := _DATE.fullmatch(key)):
        return []
    first, second, number = map(int, match.group(6, 7, 5) if match[5] else match.group(1, 3, 4))
    orders = [(first, second)] if match[5] else [(first, second), (second, first)]
    years = [year(number)]
    if number < 100:
        years += [f"twenty {cardinal(number)}", f"nineteen {cardinal(number)}"]
    return [
        f"{reading} {said}"
        for month, day in orders
        if 1 <= month <= 12 and 1 <= day <= 31
        for name, nth in [(_MONTHS[month - 1], ordinal(day))]
        for reading in (f"{name} {nth}", f"{name} the {nth}", f"the {nth} of {name}")
        for said in years
    ] + [f"{cardinal(first)} {cardinal(second)} {years[0]}"]


def _fraction(key: str, follows_a_whole: bool) -> list[str]:
    if not (match := re.fullmatch(r"(\d\d?)/(\d\d?)", key)):
        return []
    above, below = int(match[1]), int(match[2])
    plain = [
        *fraction(above, below, False),
        *(f"{cardinal(above)} {link} {cardinal(below)}" for link in ("", "out of")),
    ]
    return (fraction(above, below, True) if follows_a_whole else []) + plain


def _after_an_amount(text: str, before: str) -> list[str]:
    """A unit; or a scale, with the currency that was written before the amount."""
    if not before[-1:].isnumeric():
        return []
    if text.lower() in SCALE_WORDS and (sign := next((x for x in before if x in CURRENCY_SIGNS), None)):
        return [f"{text.lower()} {currency_names(sign, 'en')[0]}"]
    return [] if text.lower() in _NO_UNITS else unit_readings(text, 1 if before == "1" else 2)
