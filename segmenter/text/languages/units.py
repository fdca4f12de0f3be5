"""The names of units and currencies in any language, from Unicode's CLDR by way of Babel."""

import re
from contextlib import suppress
from functools import cache
from typing import Any

CURRENCIES = {
    "$": "USD", "£": "GBP", "€": "EUR", "¥": "JPY", "₹": "INR", "₩": "KRW", "₽": "RUB", "₺": "TRY",
    "₪": "ILS", "₫": "VND", "₱": "PHP", "₦": "NGN", "₴": "UAH",
}  # fmt: skip
CURRENCY_SIGNS = "".join(CURRENCIES)
_LONGEST_SYMBOL = 8  # letters
_FIGURE = "7"  # any will do: it is cut out of the pattern again


@cache
def _locale(code: str) -> Any:
    from babel import Locale, UnknownLocaleError  # slow to import

    with suppress(UnknownLocaleError, ValueError):
        return Locale.parse(code)
    return None


def _without_figure(text: str) -> str:
    return " ".join(re.sub(r"\d+(?:[.,]\d+)?", " ", text).split())


@cache
def _units_by_symbol(code: str) -> dict[str, list[str]]:
    """The language's own symbols, and the international ones."""
    from babel.units import format_unit

    units: dict[str, list[str]] = {}
    for unit in _locale("en").unit_display_names:
        for locale in dict.fromkeys((code, "en")):
            with suppress(ValueError, LookupError):
                symbol = (
                    format_unit(_FIGURE, unit, "short", locale=_locale(locale)).replace(_FIGURE, "").strip()
                )
                symbol = symbol.rstrip(".").replace("μ", "µ")
                units[symbol] = list(dict.fromkeys([*units.get(symbol, []), unit]))
    return units


@cache
def unit_names(symbol: str, code: str, count: int = 2) -> list[str]:
    """For `mg`, `°C`, `km/h` or `USD`, as they are said after that count; none for anything else."""
    if len(symbol) > _LONGEST_SYMBOL or not _locale(code):
        return []
    from babel.numbers import is_currency
    from babel.units import format_compound_unit, format_unit

    if symbol in CURRENCIES or (symbol.isupper() and is_currency(symbol)):
        return currency_names(symbol, code, count)
    by_symbol, locale, symbol = _units_by_symbol(code), _locale(code), symbol.replace("μ", "µ")

    def units_of(text: str) -> list[str]:
        return by_symbol.get(text) or by_symbol.get(re.sub("l$", "L", text)) or []

    names = []
    with suppress(ValueError, LookupError):
        names += [format_unit(count, unit, "long", locale=locale) for unit in units_of(symbol)]
        above, _, below = symbol.partition("/")
        for top, bottom in zip(units_of(above), units_of(below), strict=False):
            names.append(format_compound_unit(count, top, 1, bottom, "long", locale=locale) or "")
    names = [_without_figure(name).lower() for name in names]
    return [name for name in dict.fromkeys(names) if name and name != symbol.lower()]


@cache
def currency_names(sign: str, code: str, count: int = 2) -> list[str]:
    """People say "dollars" for "US dollars", so the name comes without its country first."""
    from babel.numbers import get_currency_name

    if not _locale(code):
        return []
    name = get_currency_name(CURRENCIES.get(sign, sign), count, _locale(code)).lower()
    parts = re.split(r"[\s-]+", name)
    return list(dict.fromkeys([parts[-1], *([parts[0]] if code != "en" else []), " ".join(parts)]))
