"""One interface to every way of guessing a pronunciation, and its file."""

from segmenter.io.archive import open_archive, write_archive
from segmenter.io.files import PathLike, refuse_existing
from segmenter.io.shipped import pronouncer_path
from segmenter.text.pronunciation.graphones import GraphonePronouncer
from segmenter.text.pronunciation.guesser import Guesser, Pronunciation

_KIND = "pronouncer"


class Pronouncer:
    """Guesses how words are said. Get one from `Pronouncer.load`."""

    def __init__(self, guesser: Guesser) -> None:
        self.method, self._alphabet, self._guesser = guesser.method, guesser.alphabet, guesser

    @staticmethod
    def load(model: PathLike = "en") -> "Pronouncer":
        """A shipped pronouncer (`en`, `de`) or a saved one."""
        with open_archive(pronouncer_path(model), _KIND) as (fields, arrays):
            if fields["method"] == GraphonePronouncer.method:
                return Pronouncer(GraphonePronouncer(fields["graphones"], arrays["stream"], fields["order"]))
            # Slow to import, and English needs none of it.
            from segmenter.text.pronunciation.grammar_pronouncer import GrammarPronouncer

            return Pronouncer(GrammarPronouncer.from_state(fields, arrays))

    def pronounce(self, word: str, *, n_best: int = 1) -> list[Pronunciation]:
        """Up to `n_best` readings, best first; none if the model cannot read the spelling."""
        return self._guesser.pronounce(word, n_best=n_best)

    def save(self, path: PathLike, *, overwrite: bool = False) -> None:
        refuse_existing(path, overwrite)
        fields, arrays = self._guesser.state()
        write_archive(path, _KIND, {"method": self.method, **fields}, arrays)
