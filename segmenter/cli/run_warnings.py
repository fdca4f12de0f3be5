"""Warnings that are about a whole run, and so are told once and not for every file."""

from collections import Counter
from collections.abc import Sequence

from segmenter.cli.messages import say
from segmenter.text.languages.catalogue import find_language
from segmenter.text.languages.words import LACKING, UNUSED_DICTIONARY


class RunWarnings:
    def __init__(self, language: str | None) -> None:
        self._caution = find_language(language).caution if language else None
        self._by_subject: dict[str, str] = {}
        self._counts: Counter[str] = Counter()
        self._files = 0

    def tell_own(self, source: object, warnings: Sequence[str]) -> None:
        """Tells a file's own warnings, and keeps the others."""
        self._files += 1
        for warning in warnings:
            if warning in (self._caution, UNUSED_DICTIONARY) or warning.startswith(LACKING):
                self._by_subject.setdefault(warning.partition(", as in ")[0], warning)
                self._counts[warning] += 1
            else:
                say(f"warning: {source}: {warning}")

    def tell_the_rest(self) -> None:
        for warning in self._by_subject.values():
            # A list of names is of use even if most files have none of them.
            if warning != UNUSED_DICTIONARY or self._counts[warning] == self._files:
                say(f"warning: {warning}")
