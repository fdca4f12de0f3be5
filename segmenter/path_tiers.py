"""Reading tiers off one best path."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from segmenter.best_path import LOUDNESS, PHONE_POSTERIOR, ROLE_POSTERIOR, BestPath
from segmenter.hmm.graph import Graph
from segmenter.records import GARBAGE, Interval

_QUIET = -5.0  # log mel power of hiss at about -60 dB full scale; below it, garbage is a pause


@dataclass
class PathTiers:
    """`words` holds, by the word's position in the transcript, its first and last phone's."""

    phones: list[Interval] = field(default_factory=list)
    syllables: list[Interval] = field(default_factory=list)
    words: dict[Any, tuple[int, int]] = field(default_factory=dict)


def read_tiers(path: BestPath, graph: Graph, times: list[float]) -> PathTiers:
    tiers = PathTiers()
    spans: list[list[int]] = []  # each syllable's first and last phone
    labels: list[str] = []
    loud = (path.evidence[:, LOUDNESS] > _QUIET).tolist()
    for index, (leaf, depth) in enumerate(zip(path.leaves.tolist(), path.depths.tolist(), strict=True)):
        levels = graph.paths[leaf]
        names = [level.name for level in levels]
        label = levels[-1].value
        if "word" in names:
            position = levels[names.index("word")].value
            tiers.words[position] = (tiers.words.get(position, (index,))[0], index)
        if "syllable" not in names:
            label = GARBAGE if label and (loud[index] or "word" in names) else ""
        elif names.index("syllable") > depth:
            spans.append([index, index])
        else:
            spans[-1][1] = index
        labels.append(label)
        if label == GARBAGE and labels[-2:-1] == [GARBAGE]:
            tiers.phones[-1] = Interval(tiers.phones[-1].start, times[index + 1], GARBAGE)
        elif label:
            tiers.phones.append(Interval(times[index], times[index + 1], label))
    tiers.syllables = [
        Interval(times[first], times[last + 1], " ".join(labels[first : last + 1]), confidence)
        for (first, last), confidence in zip(spans, _confidences(path, spans), strict=True)
    ]
    return tiers


def with_garbage(intervals: list[Interval], phones: list[Interval]) -> list[Interval]:
    return sorted(intervals + [p for p in phones if p.label == GARBAGE], key=lambda i: i.start)


def _confidences(path: BestPath, spans: list[list[int]]) -> list[float]:
    """How surely the syllable's phones, and those on either side, have the roles they were given."""
    if not spans:
        return []
    first, last = np.array(spans).T
    role, phone = np.log(path.evidence[:, [ROLE_POSTERIOR, PHONE_POSTERIOR]].clip(1e-4, 1)).T
    roles, phones = np.append(0, role.cumsum()), np.append(0, phone.cumsum())
    beside = np.pad(role, 1)
    doubt = roles[last + 1] - roles[first] + (beside[first] + beside[last + 2]) / 2
    doubt += (phones[last + 1] - phones[first]) / (last + 1 - first) / 2
    return list(np.exp(doubt / 2).round(3).tolist())
