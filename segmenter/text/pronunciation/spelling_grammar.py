"""A spelling grammar, and the lattice of all the syllabified readings that it gives a word.

The lattice has one edge for each way to read a run of letters as a syllable, so it grows with the
word's length while the readings through it multiply.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from segmenter.text.phones.onsets import Phones

GERMAN = Path(__file__).parent / "grammars" / "german.toml"
PARTS = ("onset", "nucleus", "coda")
_SPELLING = re.compile(r"(~?)(?:([^<>]*)<([^<>]*)>([^<>]*)|([^<>]*))")
_LONGEST_CONTEXT = 40


class Pair(NamedTuple):
    """The letters from `start` to `end`, read as `phones`."""

    start: int
    end: int
    phones: Phones
    rare: bool


class Part(NamedTuple):
    start: int
    end: int
    phones: Phones
    pairs: tuple[Pair, ...]


class Edge(NamedTuple):
    onset: Part
    nucleus: Part
    coda: Part

    @property
    def phones(self) -> Phones:
        return self.onset.phones + self.nucleus.phones + self.coda.phones


class _Rule(NamedTuple):
    letters: str
    phones: Phones
    context: re.Pattern[str] | None
    rare: bool


class SpellingGrammar:
    def __init__(self, data: dict[str, Any]) -> None:
        self.data, self._longest_coda = data, int(data["longest_coda"])
        self._class_of = {p: name for name, phones in data["classes"].items() for p in phones.split()}
        self._onsets = {tuple(pattern.split()) for pattern in data["onsets"]}
        self._onset_starts = {onset[:size] for onset in self._onsets for size in range(len(onset) + 1)}
        steps = [step.split() for step in data["coda_order"]]
        self._coda_rank = {name.rstrip("*"): rank for rank, step in enumerate(steps) for name in step}
        self._repeats = {name[:-1] for step in steps for name in step if name.endswith("*")}
        self._rules = {part: self._read_rules(data[part]) for part in PARTS}
        self._may_grow = cache(self._may_be_start)

    def _read_rules(self, table: dict[str, str]) -> dict[str, list[_Rule]]:
        """By first letter, the usual spellings before the rare ones."""
        rules = []
        for phones, spellings in table.items():
            for spelling in spellings.split():
                match = _SPELLING.fullmatch(spelling)
                # Without repetition, no grammar can make a match take long.
                if not match or len(spelling) > _LONGEST_CONTEXT or set(spelling) & set("*+{"):
                    raise ValueError(f"not a spelling: {spelling!r}")
                rare, left, letters, right, plain = match.groups("")
                pattern = f"(?<={left}){re.escape(letters)}(?={right})"
                try:
                    context = re.compile(pattern.translate(str.maketrans(self.data["letters"])))
                except re.error as error:
                    raise ValueError(f"not a spelling: {spelling!r}") from error
                rules.append(
                    _Rule(
                        letters or plain,
                        tuple(phones.split()),
                        context if left or right else None,
                        bool(rare),
                    )
                )
        by_letter = defaultdict(list)
        for rule in sorted(rules, key=lambda rule: rule.rare):
            by_letter[rule.letters[:1]].append(rule)
        return dict(by_letter)

    def lattice(self, word: str) -> list[Edge]:
        """The syllables that lie on some whole reading, in the order of their first letters."""
        pairs = {part: [list(self._pairs(part, word, at)) for at in range(len(word) + 1)] for part in PARTS}
        codas = [self._runs("coda", pairs["coda"], at) for at in range(len(word) + 1)]
        edges: list[Edge] = []
        finishing = {len(word)}
        for start in range(len(word) - 1, -1, -1):
            for onset in self._runs("onset", pairs["onset"], start):
                for pair in pairs["nucleus"][onset.end]:
                    nucleus = Part(pair.start, pair.end, pair.phones, (pair,))
                    if found := [Edge(onset, nucleus, c) for c in codas[pair.end] if c.end in finishing]:
                        edges += found
                        finishing.add(start)
        reached, kept = {0}, []
        for edge in reversed(edges):
            if edge.onset.start in reached:
                reached.add(edge.coda.end)
                kept.append(edge)
        return kept

    def _pairs(self, part: str, word: str, at: int) -> Iterator[Pair]:
        rules, padded, seen = self._rules[part], f"#{word}#", set()
        silent = rules.get("", ()) if part == "onset" else ()
        for letters, phones, context, rare in (*rules.get(padded[at + 1], ()), *silent):
            fits = context.match(padded, at + 1) if context else word.startswith(letters, at)
            if fits and (letters, phones) not in seen:
                seen.add((letters, phones))
                yield Pair(at, at + len(letters), phones, rare)

    def _runs(self, part: str, pairs: Sequence[list[Pair]], start: int) -> list[Part]:
        """Every onset or coda from `start`. Of two alike, the one with fewer rare spellings stays."""
        runs = [Part(start, start, (), ())]
        for run in runs:
            if not run.pairs or run.pairs[-1].phones:
                runs += [
                    Part(start, pair.end, run.phones + pair.phones, (*run.pairs, pair))
                    for pair in pairs[run.end]
                    if self._may_grow(part, run.phones + pair.phones) and (pair.phones or not run.pairs)
                ]
        distinct: dict[tuple[int, Phones], Part] = {}
        for run in sorted(runs, key=lambda run: (sum(pair.rare for pair in run.pairs), len(run.pairs))):
            if part == "coda" or (run.pairs and self._classes(run.phones) in self._onsets):
                distinct.setdefault((run.end, run.phones), run)
        return list(distinct.values())

    def _classes(self, phones: Phones) -> tuple[str, ...]:
        return tuple(self._class_of.get(phone, "") for phone in phones)

    def _may_be_start(self, part: str, phones: Phones) -> bool:
        classes = self._classes(phones)
        if part == "onset":
            return classes in self._onset_starts
        ranks = [self._coda_rank.get(name, -1) for name in classes]
        return (
            len(phones) <= self._longest_coda
            and -1 not in ranks
            and ranks == sorted(ranks)
            and all(name in self._repeats or classes.count(name) == 1 for name in classes)
            and all(a != b for a, b in zip(phones, phones[1:], strict=False))
        )


def path_of(edges: Sequence[Edge], length: int, syllables: Sequence[Phones]) -> list[int] | None:
    """The edges that read a word of `length` letters as these syllables, if any do."""
    paths: dict[tuple[int, int], tuple[int, list[int]]] = {(0, 0): (0, [])}
    wanted = set(syllables)
    for index, edge in enumerate(edges):
        if (phones := edge.phones) in wanted:
            for done, syllable in enumerate(syllables):
                if syllable == phones and (before := paths.get((edge.onset.start, done))):
                    path = (before[0] + rare_spellings(edge), [*before[1], index])
                    paths[edge.coda.end, done + 1] = min(path, paths.get((edge.coda.end, done + 1), path))
    return paths[length, len(syllables)][1] if (length, len(syllables)) in paths else None


def rare_spellings(edge: Edge) -> int:
    return sum([pair.rare for part in edge for pair in part.pairs])
