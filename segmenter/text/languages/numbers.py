"""Numbers in words, by Unicode's rules for each language."""

from contextlib import suppress
from functools import cache
from typing import Any

LONGEST_NUMBER = 15  # digits; longer ones are read one by one


@cache
def _engine(language: str) -> Any:
    from unicode_rbnf import RbnfEngine

    return RbnfEngine.for_language(language) if language in RbnfEngine.get_supported_languages() else None


def spelled(value: int | str, language: str, purpose: str = "cardinal") -> list[str]:
    """As a `cardinal`, `ordinal` or `year`: the usual form, then those of other genders and cases."""
    return list(dict.fromkeys(by_ruleset(value, language, purpose).values()))


def by_ruleset(value: int | str, language: str, purpose: str = "cardinal") -> dict[str, str]:
    """The same, by Unicode's names for them, less `spellout-`; the usual form is under ""."""
    from unicode_rbnf import FormatPurpose
    from unicode_rbnf.engine import RbnfError

    if engine := _engine(language):
        with suppress(RbnfError, ValueError, ArithmeticError):
            found = engine.format_number(value, FormatPurpose[purpose.upper()])
            return {
                name.removeprefix("spellout-"): form.replace("\u00ad", "")
                for name, form in ({"": found.text} | found.text_by_ruleset).items()
                if form and not any(map(str.isdecimal, form))
            }
    return {}
