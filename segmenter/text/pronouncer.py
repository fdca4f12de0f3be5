"""The interface of everything that guesses a pronunciation from a spelling."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, NamedTuple

from segmenter.io.archive import Arrays, open_archive, write_archive
from segmenter.io.files import PathLike, refuse_existing
from segmenter.shipped import pronouncer_path

MAX_WORD_LENGTH = 200
_KIND = "pronouncer"


class Pronunciation(NamedTuple):
    """`phones` are apart by spaces, with ` . ` between syllables where the model finds them."""

    phones: str
    log_score: float


class Pronouncer(ABC):
    """Guesses how words are said. Get one from `Pronouncer.load`."""

    method: ClassVar[str]
    _alphabet = "arpabet"

    @staticmethod
    def load(model: PathLike = "en") -> "Pronouncer":
        """A shipped pronouncer (`en`, `de`) or a saved one."""
        from segmenter.text.graphones import GraphonePronouncer

        path = pronouncer_path(model)
        with open_archive(path, _KIND) as (fields, arrays):
            if fields["method"] == GraphonePronouncer.method:
                return GraphonePronouncer(fields["graphones"], arrays["stream"], fields["order"])
            from segmenter.text.grammar_pronouncer import GrammarPronouncer  # slow, and `align` needs none

            return GrammarPronouncer.from_state(fields, arrays)

    @abstractmethod
    def pronounce(self, word: str, *, n_best: int = 1) -> list[Pronunciation]:
        """Up to `n_best` readings, best first; none if the model cannot read the spelling."""

    @abstractmethod
    def _state(self) -> tuple[dict[str, Any], Arrays]: ...

    def save(self, path: PathLike, *, overwrite: bool = False) -> None:
        refuse_existing(path, overwrite)
        fields, arrays = self._state()
        write_archive(path, _KIND, {"method": self.method, **fields}, arrays)
