"""How numbers, ranges, fractions, money and units are said in English. The usual way comes first."""

import re
import unicodedata

from segmenter.text.languages.numbers import LONGEST_NUMBER, spelled
from segmenter.text.languages.units import CURRENCY_SIGNS, currency_names, unit_names

_FIGURE = r"(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?|\.\d+"
_AMOUNT = re.compile(
    rf"(?P<sign>[-−+±~#]?)(?P<currency>[{CURRENCY_SIGNS}]?)(?P<minus>-?)(?P<figure>{_FIGURE})?(?P<part>[¼-¾⅐-⅞]?)"
    rf"(?:(?P<mark>[%°]?)[-–][{CURRENCY_SIGNS}]?(?P<upper>{_FIGURE}))?(?P<ending>[^\d\s-]*)"
)
_SIGNS = {
    "-": ["minus", "negative"], "−": ["minus", "negative"], "+": ["plus"], "±": ["plus or minus"],
    "~": ["about", "approximately"], "#": ["number"], "": [""],
}  # fmt: skip
_SCALES = {
    "k": "thousand",
    "m": "million",
    "mn": "million",
    "b": "billion",
    "bn": "billion",
    "tn": "trillion",
}
SCALE_WORDS = frozenset({"hundred", *_SCALES.values()})
_ENDINGS = {
    "%": ["percent"],
    "°": ["degrees"],
    "¢": ["cents"],
    "p": ["pence", "p."],
    "x": ["times"],
    "+": ["plus"],
}
_SMALL_COINS = {"£": ["pence", "p."]}
_ORDINAL_ENDINGS = ("st", "nd", "rd", "th")
_MOST_READINGS = 24


def cardinal(value: int) -> str:
    return spelled(value, "en")[0]


def ordinal(value: int) -> str:
    return spelled(value, "en", "ordinal")[0]


def year(value: int) -> str:
    return spelled(value, "en", "year")[0]


def fraction(above: int, below: int, follows_a_whole: bool) -> list[str]:
    part = {2: "half", 4: "quarter"}.get(below, ordinal(below)) + ("s" if above > 1 else "")
    spoken = [f"{cardinal(above)} {part}", *([f"a {part}", part] if above == 1 else [])]
    if below == 4:
        spoken.append(spoken[0].replace("quarter", "fourth"))
    return [f"and {form}" for form in spoken[:2][::-1]] if follows_a_whole else spoken


def amounts(text: str, before: str, following: str) -> list[str]:
    """`1984`, `3rd`, `1960s`, `20-30%`, `-8°C`, `1½`, `$60k` or `$0.45`. It needs the words beside it."""
    match = _AMOUNT.fullmatch(text)
    if not match or not (match["figure"] or match["part"]):
        return []
    sign, currency, minus, figure, part, _, upper, ending = match.groups("")
    is_bare = not (currency or ending)
    if ending.lower() in _ORDINAL_ENDINGS and figure.replace(",", "").isdecimal() and not upper:
        return _with_and(ordinal(int(figure.replace(",", "")[:LONGEST_NUMBER])))
    numbers = list(dict.fromkeys(_styles(figure, is_bare).values())) if figure else [""]
    if part:
        numbers = [f"{numbers[0]} {form}" for form in fraction(*_vulgar(part), follows_a_whole=bool(figure))]
    if upper:
        numbers = _range(figure, upper, is_bare)
    if ending in ("s", "'s"):
        plurals = [re.sub("y$", "ie", number) + "s" for number in numbers]
        return plurals + [f"{numbers[0]} seconds"] * (ending == "s")
    count = 1 if (upper or figure) == "1" and not part else 2
    if figure == "1" and not (is_bare or upper or part):
        numbers.append("a")
    endings = _endings(ending, count, is_money=bool(currency))
    if before.lower() in ("a", "an", "the") and not currency:  # "a ten milligram dose"
        endings = list(dict.fromkeys(_endings(ending, 1, is_money=False)[:1] + endings))
    if currency and following.lower() not in SCALE_WORDS:  # or else it is said after that word
        names = currency_names(currency, "en", 2 if ending else count)[:1]
        endings = [f"{scale} {name}" for name in [*names, ""] for scale in endings]
    spoken = [f"{number} {end}" for end in endings for number in numbers]
    if currency and not (ending or upper) and following.lower() not in SCALE_WORDS:
        spoken = _price(figure, currency) + spoken
    return [f"{lead} {form}" for form in spoken for lead in _SIGNS[sign or minus]][:_MOST_READINGS]


def _vulgar(sign: str) -> tuple[int, int]:
    above, below = unicodedata.normalize("NFKD", sign).split("⁄")
    return int(above), int(below)


def _one_by_one(digits: str) -> str:
    return " ".join(cardinal(int(digit)) for digit in digits)


def _with_and(usual: str) -> list[str]:
    with_and = re.sub(r"(?<=hundred )(?!thousand|\w+illion)|(?<=thousand )(?=\S+$)", "and ", usual)
    return [with_and, usual, re.sub(r"^one (?=hundred|thousand|million)", "a ", with_and)]


def _styles(figure: str, is_bare: bool) -> dict[str, str]:
    """Each way to say one number, by a name of that way."""
    written, _, decimals = figure.partition(".")
    digits = written.replace(",", "")
    if len(digits) > LONGEST_NUMBER:
        return {"plain": _one_by_one(digits)}
    value = int(digits or 0)
    styles = dict(zip(("and", "plain", "a"), _with_and(cardinal(value)), strict=True))
    hundreds, rest = divmod(value, 100)
    if digits == written and 1000 < value < 2100:
        styles["pairs"] = year(value)
    elif digits == written and 100 < value < 10_000 and rest:
        styles["pairs"] = f"{cardinal(hundreds)} {'oh ' * (rest < 10)}{cardinal(rest)}"
    if 10 < hundreds < 100 and hundreds % 10:
        styles["hundreds"] = f"{cardinal(hundreds)} hundred {f'and {cardinal(rest)}' if rest else ''}"
    if digits == written and len(digits) > 1 and is_bare:
        styles |= {"digits": _one_by_one(digits), "oh": _one_by_one(digits).replace("zero", "oh")}
    if not decimals:
        return styles
    styles = {name: f"{form} point {_one_by_one(decimals)}" for name, form in styles.items()}
    if not value:
        styles["short"] = f"point {_one_by_one(decimals)}"
        styles["nought"] = f"nought {styles['short']}"
    if "0" in decimals:
        styles["oh"] = styles.get("short", styles["plain"]).replace("zero", "oh")
    return styles | ({"half": f"{cardinal(value)} and a half"} if decimals == "5" and value else {})


def _range(lower: str, upper: str, is_bare: bool) -> list[str]:
    """Both ends are said in one style. Without "to", it is a score or a telephone number."""
    first, second = _styles(lower, is_bare), _styles(upper, is_bare)
    pairs = list(dict.fromkeys((form, second.get(name, second["plain"])) for name, form in first.items()))
    return [f"{a} {link} {b}" for link in ("to", "") for a, b in pairs] + [
        f"{pairs[0][0]} {link} {pairs[0][1]}" for link in ("through", "and")
    ]


def _endings(ending: str, count: int, is_money: bool) -> list[str]:
    """None if the ending is no unit, scale or sign."""
    if not ending:
        return [""]
    scale = [_SCALES[ending.lower()]] if ending.lower() in _SCALES else []
    if is_money:
        return scale + [f"{ending.lower()}."] * (len(ending) == 1 and bool(scale))
    names = _ENDINGS.get(ending) or unit_readings(ending, count) + scale
    return names + [" ".join(f"{letter}." for letter in ending.lower())] * (bool(names) and ending.isalpha())


def unit_readings(symbol: str, count: int) -> list[str]:
    """8 °C may also be only "eight degrees", and 6 ft "six foot"."""
    names = unit_names(symbol, "en", count)
    names = names + [name.replace("per hour", "an hour") for name in names if "per hour" in name]
    names += ["foot"] if "feet" in names else []
    return [*names, "degrees"] if symbol.startswith("°") and names else names


def _price(figure: str, currency: str) -> list[str]:
    whole, _, decimals = figure.replace(",", "").partition(".")
    if len(decimals) != 2 or len(whole) > LONGEST_NUMBER:
        return []
    cents = cardinal(int(decimals))
    coins = [
        f"{cents} {coin}" for coin in _SMALL_COINS.get(currency, ["cent" if decimals == "01" else "cents"])
    ]
    if not int(whole or 0):
        return coins
    number = _with_and(cardinal(int(whole)))[0]
    main = f"{number} {currency_names(currency, 'en', min(int(whole), 2))[0]}"
    if not int(decimals):
        return [main]
    return [
        f"{main} {cents}",
        f"{main} and {coins[0]}",
        f"{number} {'oh ' * (int(decimals) < 10)}{cents}",
        main,
        *([f"a {main.removeprefix('one ')} {cents}"] if whole == "1" else []),
    ]
