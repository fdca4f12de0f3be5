"""A language's phones, their classes and its syllable grammar; and the units made from them.

A unit is a phone in one role in the syllable. Each has three states, numbered `3 * unit` onwards.
"""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

ENGLISH = Path(__file__).parent / "phonesets" / "english.toml"
MULTILINGUAL = ENGLISH.with_name("multilingual.toml")
STATES = 3
SILENCE, UNKNOWN = 0, 1  # the first two units


class Role(IntEnum):
    OPENING_ONSET = 0  # "opening": the first phone of its syllable
    ONSET = 1
    OPENING_NUCLEUS = 2
    NUCLEUS = 3
    CODA = 4
    NON_SPEECH = 5


VOWEL_ROLES = (Role.OPENING_NUCLEUS, Role.NUCLEUS)
CONSONANT_ROLES = (Role.OPENING_ONSET, Role.ONSET, Role.CODA)
OPENING_ROLES = (Role.OPENING_ONSET, Role.OPENING_NUCLEUS)


class Unit(NamedTuple):
    phone: str
    role: Role


@dataclass(frozen=True)
class PhoneSet:
    classes: dict[str, list[str]]
    grammar: list[str]
    nucleus: str
    clusters: list[str] = field(default_factory=list)
    barred_onsets: list[str] = field(default_factory=list)
    is_universal: bool = False  # broad IPA, for any language

    def __post_init__(self) -> None:
        lists = [self.grammar, self.clusters, self.barred_onsets, *self.classes.values()]
        if not all(isinstance(x, list) and all(isinstance(y, str) for y in x) for x in lists):
            raise ValueError("classes, grammar and clusters must be lists of strings")
        if self.grammar.count(self.nucleus) != 1 or not self.classes.get(self.nucleus):
            raise ValueError(f"the nucleus {self.nucleus!r} must be a class, once in the grammar")
        for slot in self.grammar:
            for name in slot.split("+"):
                if name not in self.classes:
                    raise ValueError(f"the grammar names {name!r}, which is not a class")
                if name == self.nucleus != slot:
                    raise ValueError(f"the nucleus cannot share the slot {slot!r}")
        if doubled := {phone for phone in self.phones if self.phones.count(phone) > 1}:
            raise ValueError(f"in more than one class: {' '.join(sorted(doubled))}")

    @cached_property
    def phones(self) -> list[str]:
        return sorted(phone for members in self.classes.values() for phone in members)

    @cached_property
    def vowels(self) -> frozenset[str]:
        return frozenset(self.classes[self.nucleus])

    @cached_property
    def onsets(self) -> frozenset[tuple[str, ...]]:
        single = {(phone,) for phone in self.phones if phone not in self.barred_onsets}
        return frozenset(single | {tuple(cluster.split()) for cluster in self.clusters})

    @cached_property
    def units(self) -> list[Unit]:
        return [Unit("", Role.NON_SPEECH), Unit("<garbage>", Role.NON_SPEECH)] + [
            Unit(phone, role)
            for phone in self.phones
            for role in (VOWEL_ROLES if phone in self.vowels else CONSONANT_ROLES)
        ]

    @cached_property
    def unit_numbers(self) -> dict[tuple[str, Role], int]:
        return {unit: number for number, unit in enumerate(self.units)}

    def members(self, slot: str) -> list[str]:
        return [phone for name in slot.split("+") for phone in self.classes[name]]

    def syllable_units(self, phones: Sequence[str]) -> list[int]:
        numbers, in_rhyme = [], False
        for position, phone in enumerate(phones):
            if phone in self.vowels:
                role, in_rhyme = Role.NUCLEUS if position else Role.OPENING_NUCLEUS, True
            elif in_rhyme:
                role = Role.CODA
            else:
                role = Role.ONSET if position else Role.OPENING_ONSET
            numbers.append(self.unit_numbers[phone, role])
        return numbers

    def parses(self, phones: Sequence[str], after: int = -1) -> list[tuple[int, ...]]:
        """Every way to put one syllable's phones into the grammar's slots."""
        nucleus = self.grammar.index(self.nucleus)
        if not phones:
            return [()] if after >= nucleus else []
        return [
            (slot, *rest)
            for slot in range(after + 1, nucleus + 1 if after < nucleus else len(self.grammar))
            if phones[0] in self.members(self.grammar[slot])
            for rest in self.parses(phones[1:], slot)
        ]


def is_english(phoneset: PhoneSet) -> bool:
    english = tomllib.loads(ENGLISH.read_text(encoding="utf-8"))
    return phoneset.phones == PhoneSet(**english).phones
