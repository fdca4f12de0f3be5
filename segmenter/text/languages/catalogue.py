"""The languages that have a row in `languages.toml`, and any other by its code."""

import tomllib
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from segmenter.errors import SegmenterError
from segmenter.io.files import PathLike
from segmenter.io.shipped import PRECISE

_MOST_SUGGESTIONS = 4
_LEAST_AGREEMENT = 85  # per cent; below it, most sentences have a word with a wrong syllable


@dataclass(frozen=True)
class Language:
    """`languages.toml` explains the fields."""

    tag: str
    name: str = ""
    converter: str = ""
    syllabifier: str | None = None
    respell: tuple[tuple[str, str], ...] = ()
    reductions: tuple[tuple[str, str, float], ...] = ()
    aliases: tuple[str, ...] = ()
    filled_pauses: tuple[str, ...] = ()
    letter_names: str = ""
    letters: str = ""
    scripts: str = "Latin"
    capitals: str = ""
    rewrite: tuple[tuple[str, str], ...] = ()
    linking: tuple[tuple[str, str, float], ...] = ()
    stressed: str = ""
    restores_yo: bool = False
    numerals: str = ""
    decimal_mark: str = ","
    symbols: str = ""
    counters: tuple[tuple[str, str], ...] = ()
    clock: tuple[tuple[str, str], ...] = ()
    abbreviations: tuple[tuple[str, str], ...] = ()
    agreement: int | None = None

    @property
    def code(self) -> str:
        """Without the region, which changes the pronunciations but not the grammar."""
        return self.tag.partition("-")[0]

    @property
    def is_english(self) -> bool:
        return self.code == "en"

    @property
    def caution(self) -> str | None:
        """For users who align its spelling."""
        if self.agreement is None or self.agreement >= _LEAST_AGREEMENT:
            return None
        return (
            f"{self} is read by rules that give only {self.agreement} % of Wiktionary's words the right "
            f"syllables; check yours with `segmenter pronounce --language {self.tag}`, and give --dictionary"
        )

    def __str__(self) -> str:
        return f"{self.name} ({self.tag})" if self.name else self.tag


ENGLISH = Language("en", "English", filled_pauses=tuple("uh um uhm er erm ah eh mm hm hmm".split()))
ACCENTS = tuple(  # those that say R only before a vowel
    replace(ENGLISH, tag=f"en-{region}", name=f"English, {name}")
    for region, name in {"GB": "British", "AU": "Australian", "NZ": "New Zealand"}.items()
)
ANY, IPA = Language("any"), Language("ipa")


@cache
def catalogue() -> dict[str, Language]:
    rows = tomllib.loads(Path(__file__).with_name("languages.toml").read_text(encoding="utf-8"))

    def frozen(value: object) -> object:
        return tuple(map(frozen, value)) if isinstance(value, list) else value

    merged = {
        tag: rows.get(row.pop("like", None), {}) | {"aliases": [], "agreement": None} | row
        for tag, row in rows.items()
    }
    fields: dict[str, dict] = {tag: {k: frozen(v) for k, v in row.items()} for tag, row in merged.items()}
    return {tag: Language(tag, **row) for tag, row in fields.items()}


@cache
def find_language(code: str) -> Language:
    """By an ISO 639 or BCP 47 code, or `any` or `ipa`."""
    for special in (ENGLISH, ANY, IPA):
        if code.lower() == special.tag:
            return special
    import langcodes

    if not langcodes.tag_is_valid(code):
        raise SegmenterError(f"{code[:40]!r} is not a language code; the nearest are {_nearest(code)}")
    known = {
        key: row for row in (ENGLISH, *ACCENTS, *catalogue().values()) for key in (row.tag, *row.aliases)
    }
    exact, broad = (langcodes.Language.get(langcodes.standardize_tag(code, macro)) for macro in (False, True))
    for key in (f"{exact.language}-{exact.territory}", exact.language, broad.language):
        if key in known:
            return known[key]
    return ANY if exact.language in (None, "mul", "mis") else Language(str(exact.language))


def ignored_region(code: str | None) -> tuple[str, ...]:
    """A warning, if the code names a region other than the one whose speech the language is read as."""
    if not code or not set("-_") & set(code):
        return ()
    import langcodes

    asked, found = langcodes.Language.get(code), find_language(code)
    tags = (found.tag, *found.aliases)
    if asked.territory in (
        None,
        *(langcodes.Language.get(tag).maximize().territory for tag in tags if found != ANY),
    ):
        return ()
    return (f"the region {asked.territory} has no pronunciations of its own, so {code} is read as {found}",)


def model_for(choice: PathLike | None, language: str | None) -> PathLike:
    """The default, and `precise`, are each two shipped models, of which the language picks one."""
    if choice is not None and (choice != PRECISE or Path(choice).is_file()):
        return choice
    name = "en" if language is None or find_language(language).is_english else "multilingual"
    return name if choice is None else f"{PRECISE}-{name}"


def _nearest(typed: str) -> str:
    from rapidfuzz import fuzz

    def likeness(row: Language) -> float:
        return max(fuzz.ratio(typed.lower(), key.lower()) for key in (row.tag, row.name, row.name[:3]))

    rows = sorted([ENGLISH, *catalogue().values()], key=likeness, reverse=True)
    return ", ".join(map(str, rows[:_MOST_SUGGESTIONS]))
