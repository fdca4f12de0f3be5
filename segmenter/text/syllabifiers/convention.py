"""Where a lab cuts between two nuclei: a weight for each thing that is true of a place to cut.

The place with the greatest sum wins. With no weights, that is where the syllables were cut already.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from segmenter.records import Interval, group_within, is_speech
from segmenter.text.phones.alphabets import manners_of, split_stress, unstressed
from segmenter.text.phones.runs import joined

Convention = dict[str, float]
DEFAULT_CUT = "as before"
DEFAULT_WEIGHT = 2.0  # log odds; other weights must earn this much to move a cut

_SHORT_VOWEL, _SHORT_CONSONANT = 0.07, 0.045  # seconds: about a reduced vowel, and a flap


class Junction(NamedTuple):
    """The phones from one syllable's nucleus to the next one's, both included."""

    phones: list[Interval]
    manners: list[str]
    cut: int  # the phone that opens the second syllable
    word_starts: frozenset[int]

    @property
    def places(self) -> range:
        return range(1, len(self.phones))


Chooser = Callable[[Junction], int]


def features(junction: Junction, place: int) -> list[str]:
    phones, manners = junction.phones, junction.manners
    names = [unstressed(phone.label) for phone in phones]
    shape = f"{min(place - 1, 3)}|{min(len(phones) - 1 - place, 3)}"
    stress = "|".join(split_stress(phone.label)[1] for phone in (phones[0], phones[-1]))
    short = "|".join(str(phone.duration < _SHORT_VOWEL) for phone in (phones[0], phones[-1]))
    found = [
        f"consonants {shape}",
        f"stress {stress} {shape}",
        f"short vowels {short} {shape}",
        f"vowel before {names[0]} {shape}",
        f"vowel after {names[-1]} {shape}",
        f"before {names[place - 1]}",
        f"after {names[place]}",
        f"manners {manners[place - 1]}|{manners[place]}",
        f"onset {' '.join(names[place:-1])}",
        f"coda {' '.join(names[1:place])}",
    ]
    if phones[place].duration < _SHORT_CONSONANT:
        found.append(f"short after {manners[place]}")
    if phones[place - 1].duration < _SHORT_CONSONANT:
        found.append(f"short before {manners[place - 1]}")
    if place == junction.cut:
        found += [DEFAULT_CUT, f"{DEFAULT_CUT} {shape}"]
    if place in junction.word_starts:
        found += ["word", f"word {shape}", f"word {manners[place - 1]}|{manners[place]}"]
    elif junction.word_starts:
        found.append(f"across words {names[place]} {shape}")
    return found


def by_convention(convention: Convention) -> Chooser:
    weights = {DEFAULT_CUT: DEFAULT_WEIGHT} | convention

    def choose(junction: Junction) -> int:
        return max(junction.places, key=lambda at: sum(weights.get(f, 0.0) for f in features(junction, at)))

    return choose


def as_spoken(find_starts: Callable[[Sequence[str]], Sequence[int]]) -> Chooser:
    """A word that opens with a vowel or a glide takes the consonants before it that `find_starts` allows."""

    def choose(junction: Junction) -> int:
        if junction.cut not in junction.word_starts or junction.manners[junction.cut] not in (
            "vowel",
            "glide",
        ):
            return junction.cut
        return min([junction.cut, *find_starts([phone.label for phone in junction.phones])[:1]])

    return choose


def junctions(
    syllables: list[Interval], phones: list[Interval], words: Sequence[Interval]
) -> Iterator[tuple[int, Junction]]:
    """Between syllables that touch and that have a vowel each, by the number of the second."""
    speech = [phone for phone in phones if is_speech(phone.label)]
    manners, word_starts = manners_of(phone.label for phone in speech), {word.start for word in words}
    for number, (before, after) in enumerate(pairwise(group_within(speech, syllables)), 1):
        left, right = (
            [at for at, p in enumerate(side) if manners.get(p.label) == "vowel"] for side in (before, after)
        )
        if left and right and before[-1].end == after[0].start:
            between_vowels = before[left[-1] :] + after[: right[0] + 1]
            starts = frozenset(
                at for at, phone in enumerate(between_vowels) if at and phone.start in word_starts
            )
            kinds = [manners.get(phone.label, "") for phone in between_vowels]
            yield number, Junction(between_vowels, kinds, len(before) - left[-1], starts)


def recut(
    syllables: list[Interval], phones: list[Interval], words: Sequence[Interval], choose: Chooser
) -> list[Interval]:
    """As many syllables as before, around the same nuclei."""
    moved = list(syllables)
    for number, junction in junctions(syllables, phones, words):
        time = junction.phones[choose(junction)].start
        moved[number - 1], moved[number] = (
            replace(moved[number - 1], end=time),
            replace(moved[number], start=time),
        )
    speech = [phone for phone in phones if is_speech(phone.label)]
    return [
        old if new == old else joined(inside, old.confidence)
        for old, new, inside in zip(syllables, moved, group_within(speech, moved), strict=True)
    ]
