"""The trained parameters of the three upper levels of the hierarchy."""

from dataclasses import dataclass
from typing import Any

import numpy as np

SYLLABLE, GARBAGE = 0, 1  # the nodes of the top level


@dataclass(frozen=True, eq=False)
class Slot:
    """A class: units in parallel, each with its probability."""

    name: str
    units: list[int]
    shares: list[float]


@dataclass(frozen=True, eq=False)
class Grammar:
    """Each `*_steps` matrix has one more row, for the start, and one more column, for the end.

    `carry[i, j]` says how much more likely than usual a syllable opens with slot `j` when the one
    before it ended with slot `i`.
    """

    top_steps: np.ndarray
    syllable_slots: list[Slot]
    syllable_steps: np.ndarray
    carry: np.ndarray
    garbage_slots: list[Slot]
    garbage_steps: np.ndarray

    def fields(self) -> dict[str, Any]:
        return {
            name: value.tolist() if isinstance(value, np.ndarray) else [vars(slot) for slot in value]
            for name, value in vars(self).items()
        }

    @classmethod
    def from_fields(cls, fields: dict[str, Any]) -> "Grammar":
        parts: dict[str, Any] = {
            name: [Slot(**slot) for slot in value] if name.endswith("slots") else np.array(value, float)
            for name, value in fields.items()
        }
        return cls(**parts)

    def describe(self) -> str:
        """Every level's transitions of 0.5 % and more, as text."""
        sections = [
            ("Top level", ["syllable", "garbage"], self.top_steps),
            ("Syllable", [slot.name for slot in self.syllable_slots], self.syllable_steps),
            ("Garbage", [slot.name for slot in self.garbage_slots], self.garbage_steps),
        ]
        lines = []
        for title, names, steps in sections:
            lines += ["", title]
            sources, targets = [*names, "start"], [*names, "end"]
            for row in (-1, *range(len(names))):
                likely = [j for j in np.argsort(-steps[row], kind="stable") if steps[row, j] >= 0.005]
                arcs = "  ".join(f"{targets[j]} {steps[row, j]:.2f}" for j in likely)
                lines.append(f"  {sources[row]:<12} -> {arcs}")
        return "\n".join(lines[1:])
