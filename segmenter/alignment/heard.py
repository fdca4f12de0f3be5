"""What the sound alone says: the best path through the syllable grammar, with no transcript.

In the search, that whole path stands behind one state, which a word or a gap may enter and leave at the
edges of its syllables. Afterwards the path's own phones take the place of that state.
"""

from itertools import compress
from typing import NamedTuple

import numpy as np

from phone_models.phoneset import SILENCE, UNKNOWN
from segmenter.decoding.best_path import SHORTFALL, BestPath, find_best_path
from segmenter.decoding.frame_scores import ScoreStore
from segmenter.decoding.free_decoding import FREE_BEAM
from segmenter.decoding.model import Model
from segmenter.decoding.path_reading import read_tiers
from segmenter.hmm.levels import Level
from segmenter.records import Interval
from segmenter.text.languages.catalogue import Language

HEARD = "heard"  # the name of the level that holds the state


class Row(NamedTuple):
    """One phone or pause of a path, as in `BestPath`.

    `levels` are those that it lies in, from the top down.
    """

    start: int
    levels: tuple[Level, ...]
    depth: int
    unit: int
    evidence: np.ndarray
    nudge: float

    def lies_in(self, name: str) -> bool:
        return any(level.name == name for level in self.levels)


def rows_of(path: BestPath, paths: list[tuple[Level, ...]], first: int = 0) -> list[Row]:
    starts, levels = (path.starts[:-1] + first).tolist(), [paths[leaf] for leaf in path.leaves.tolist()]
    return list(
        map(Row, starts, levels, path.depths.tolist(), path.units.tolist(), path.evidence, path.nudges)
    )


class Heard:
    def __init__(self, model: Model, language: Language | None, store: ScoreStore) -> None:
        self.store, graph = store, model.graph_for(language)
        self._path = path = find_best_path(model.hmms, graph, store.between(0, store.frames), FREE_BEAM)
        self._paths, lengths = graph.paths, np.diff(path.starts)
        in_syllable = np.array([levels[1].name == "syllable" for levels in graph.paths])[path.leaves]
        is_phone = path.units > UNKNOWN
        self.units, self.phone_starts = path.units[is_phone], path.starts[:-1][is_phone]
        self.phone_ends = path.starts[1:][is_phone]
        # These have a value for each frame.
        self.shortfall = np.repeat(path.evidence[:, SHORTFALL].astype(np.float32), lengths)
        self.is_sound = np.repeat(path.units != SILENCE, lengths)
        self.is_speech = np.repeat(in_syllable, lengths)
        self.ends_syllable = ~self.is_speech  # a pause may end at any frame
        self.ends_syllable[path.starts[:-1][path.depths < 1] - 1] = True  # -1 is the very last frame

    def syllables(self, is_wanted: np.ndarray) -> list[Interval]:
        """Those that start in one of the wanted frames."""
        found = read_tiers(self._path, self._paths, self.store.time_of(self._path.starts).tolist()).syllables
        starts = self.store.frame_at(np.array([syllable.start for syllable in found]))
        return list(compress(found, is_wanted[starts]))

    def rows_within(self, row: Row, end: int) -> list[Row]:
        """In place of a `row` that lies in the level `HEARD`, and lasts until frame `end`."""
        path = self._path
        first, last = path.starts.searchsorted([row.start, end - 1], "right") - 1
        inside = BestPath(*(values[first : last + 1] for values in path[:6]))
        rows = rows_of(inside._replace(starts=path.starts[first : last + 2]), self._paths)
        rows = [
            inner._replace(levels=row.levels + inner.levels, depth=len(row.levels) + inner.depth)
            for inner in rows
        ]
        return [rows[0]._replace(start=row.start, depth=row.depth), *rows[1:]]
