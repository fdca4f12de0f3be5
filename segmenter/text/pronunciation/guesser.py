"""What every way of guessing a pronunciation offers."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, NamedTuple

from segmenter.io.archive import Arrays

MAX_WORD_LENGTH = 200


class Pronunciation(NamedTuple):
    """`phones` are apart by spaces, with ` . ` between syllables where the model finds them."""

    phones: str
    log_score: float


class Guesser(ABC):
    method: ClassVar[str]
    alphabet = "arpabet"

    @abstractmethod
    def pronounce(self, word: str, *, n_best: int = 1) -> list[Pronunciation]: ...

    @abstractmethod
    def state(self) -> tuple[dict[str, Any], Arrays]: ...
