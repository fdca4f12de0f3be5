"""English written forms read aloud: numbers, times, dates, Roman numerals and abbreviations."""

import re

from segmenter.text.languages.numbers import LONGEST_NUMBER, spelled
from segmenter.text.languages.words import Reading

SYMBOLS = {"&": "and", "%": "percent", "+": "plus", "=": "equals", "@": "at", "°": "degrees"}
_CURRENCIES = {"$": "dollar", "£": "pound", "€": "euro"}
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
    "cm": "centimeters,centimeter", "kg": "kilograms,kilos", "lb": "pounds,pound", "lbs": "pounds",
    "oz": "ounces,ounce", "mph": "miles per hour", "mon": "monday", "tue": "tuesday", "tues": "tuesday",
    "wed": "wednesday", "thu": "thursday", "thurs": "thursday", "fri": "friday", "sat": "saturday",
    "sun": "sunday", "sept": "september",
} | {month[:3]: month for month in _MONTHS if month != "may"}  # fmt: skip
_ALSO_WORDS = frozenset("no fig ed co sat sun wed mar jan rev chap hon min sec gen rep col".split())
_NUMBER = re.compile(r"([$£€])?(-)?(\d{1,3}(?:,\d{3})+|\d+)(?:\.(\d+))?(st|nd|rd|th|'?s|%)?")
_TIME = re.compile(r"([01]?\d|2[0-4])[:.]([0-5]\d)(?:([ap])\.?m)?")
_DATE = re.compile(r"(\d\d?)([/.-])(\d\d?)\2(\d\d|\d{4})|(\d{4})-(\d\d)-(\d\d)")
_ROMAN = re.compile(r"(?=.)(?:XC|XL|L?X{0,3})(?:IX|IV|V?I{0,3})")
_ROMAN_VALUES = {"I": 1, "V": 5, "X": 10, "L": 50, "C": 100}


def read_aloud(text: str, neighbours: tuple[str, str]) -> list[Reading]:
    """`neighbours` are the word before, and all that follows up to the end of the next word."""
    key, (before, after) = text.lower(), neighbours
    if key in _CURRENCIES:
        return [[f"{_CURRENCIES[key]}s"], [_CURRENCIES[key]]]
    if re.fullmatch(r"\d+(?: [1-9]\d\d)+", key):  # thousands, or numbers in a row
        apart = [word for part in key.split() for word in read_aloud(part, ("", ""))[0]]
        return [apart, *read_aloud(key.replace(" ", ","), neighbours)]
    key = re.sub(r"(?<=\d)\s(?=\d{3})", ",", re.sub(r"^(.*\d)([$£€])$", r"\2\1", key))
    spoken = _time(key) + _date(key) + _fraction(key) + _number(key)
    if re.fullmatch(r"\d\d?(st|nd|rd|th)?", key) and any(map(_is_month, neighbours)):
        day = _ordinal(int(key.rstrip("stndrh")))
        spoken += [day, f"the {day}"]
        if _is_month(after):
            spoken += [f"the {day} of", f"{day} of"]
    if _ROMAN.fullmatch(text) and before.istitle() and (len(text) > 1 or after[:1] != " " or text != "I"):
        value = _roman_value(text)
        spoken += [f"the {_ordinal(value)}", _cardinal(value), _ordinal(value)]
    if key in _ABBREVIATIONS and (
        key not in _ALSO_WORDS or re.match(r"\. ?\d", after) or (text.istitle() and after[:1] == ".")
    ):
        spoken += _ABBREVIATIONS[key].split(",") if key != "no" or after[-1:].isdigit() else []
    if key in SYMBOLS:
        spoken.append(SYMBOLS[key])
    return [re.findall(r"[a-z']+\.?", reading) for reading in dict.fromkeys(spoken)]


def _cardinal(value: int) -> str:
    return spelled(value, "en")[0]


def _ordinal(value: int) -> str:
    return spelled(value, "en", "ordinal")[0]


def _year(value: int) -> str:
    return spelled(value, "en", "year")[0]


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
    own, coming = (_cardinal((h - 1) % 12 + 1) for h in (hour, hour + 1))
    figures = f"oh {_cardinal(minute)}" if minute < 10 else _cardinal(minute)
    if minute == 0:
        spoken = [f"{own} o'clock", own, f"{_cardinal(hour)} hundred"]
    else:
        side, named = (f"past {own}", minute) if minute <= 30 else (f"to {coming}", 60 - minute)
        parts = {15: ["quarter", "a quarter"], 30: ["half"]}.get(named, [_cardinal(named)])
        spoken = [f"{own} {figures}", f"{_cardinal(hour)} {figures}", *(f"{part} {side}" for part in parts)]
    return [f"{reading} {match[3]}. m." if match[3] else reading for reading in spoken]


def _date(key: str) -> list[str]:
    if not (match := _DATE.fullmatch(key)):
        return []
    first, second, year = map(int, match.group(6, 7, 5) if match[5] else match.group(1, 3, 4))
    orders = [(first, second)] if match[5] else [(first, second), (second, first)]
    years = [_year(year)]
    if year < 100:
        years += [f"twenty {_cardinal(year)}", f"nineteen {_cardinal(year)}"]
    return [
        f"{reading} {said}"
        for month, day in orders
        if 1 <= month <= 12 and 1 <= day <= 31
        for name, nth in [(_MONTHS[month - 1], _ordinal(day))]
        for reading in (f"{name} {nth}", f"{name} the {nth}", f"the {nth} of {name}")
        for said in years
    ] + [f"{_cardinal(first)} {_cardinal(second)} {years[0]}"]


def _fraction(key: str) -> list[str]:
    if not (match := re.fullmatch(r"(\d\d?)/(\d\d?)", key)):
        return []
    above, below = int(match[1]), int(match[2])
    part = {2: "half", 4: "quarter"}.get(below, _ordinal(below)) + ("s" if above > 1 else "")
    spoken = [f"{_cardinal(above)} {part}", f"{_cardinal(above)} {_cardinal(below)}"]
    if above == 1:
        spoken += [f"a {part}", part]
    return spoken


def _number(key: str) -> list[str]:
    """`1984`, `3rd`, `1,200.50`, `$5`, `40%` or `1960s`."""
    if not (match := _NUMBER.fullmatch(key)):
        return []
    currency, minus, digits, decimals, suffix = match.groups("")
    plain = digits.replace(",", "")

    def one_by_one(figures: str) -> str:
        return " ".join(_cardinal(int(figure)) for figure in figures)

    if len(plain) > LONGEST_NUMBER:
        return [one_by_one(plain)]
    value = int(plain)
    usual = _ordinal(value) if suffix in ("st", "nd", "rd", "th") else _cardinal(value)
    with_and = re.sub(r"(?<=hundred )(?!thousand|\w+illion)|(?<=thousand )(?=\S+$)", "and ", usual)
    readings = [with_and, usual, re.sub(r"^one (?=hundred|thousand|million)", "a ", with_and)]
    if digits == plain and 1000 < value < 2100:
        readings.append(_year(value))
    if digits == plain and len(plain) > 1 and not (suffix or currency):
        readings += [one_by_one(plain), one_by_one(plain).replace("zero", "oh")]
    unit = " percent" if suffix == "%" else ""
    if currency:
        unit = f" {_CURRENCIES[currency]}" if value == 1 else f" {_CURRENCIES[currency]}s"
    endings = [(f" point {one_by_one(decimals)}" if decimals else "") + unit]
    if currency and len(decimals) == 2:
        cents = _cardinal(int(decimals))
        endings += [f"{unit} {cents}", f"{unit} and {cents} cents", unit]
    spoken = [("minus " if minus else "") + reading + end for reading in readings for end in endings]
    return [re.sub("y$", "ie", reading) + "s" for reading in spoken] if suffix in ("s", "'s") else spoken
