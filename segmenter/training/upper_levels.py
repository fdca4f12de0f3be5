"""Training the class, syllable, garbage and top levels while the phone models stay frozen."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from phone_models.frontend import FRAME_RATE
from phone_models.hmms import PhoneHmms
from phone_models.phoneset import OPENING_ROLES, SILENCE, STATES, UNKNOWN, PhoneSet, Role
from segmenter.decoding.grammar import GARBAGE, SYLLABLE, Grammar, Slot
from segmenter.decoding.hierarchy import Weights, garbage_level
from segmenter.decoding.language_grammars import LanguageCounts
from segmenter.errors import SegmenterError
from segmenter.hmm.graph import flatten
from segmenter.hmm.viterbi import Decoder
from segmenter.training.examples import phone_starts

Units = tuple[int, ...]
Parse = tuple[int, ...]

_SMOOTHING = 0.1
_CARRY_SMOOTHING = 30.0
_EM_ROUNDS = 5
_EDGE = -1
_MAY_FOLLOW = {
    Role.OPENING_ONSET: (Role.ONSET, Role.NUCLEUS),
    Role.ONSET: (Role.ONSET, Role.NUCLEUS),
    Role.OPENING_NUCLEUS: (Role.CODA,),
    Role.NUCLEUS: (Role.CODA,),
    Role.CODA: (Role.CODA,),
}
_ROLE_NAMES = {Role.OPENING_ONSET: "[{}-", Role.ONSET: "{}-", Role.OPENING_NUCLEUS: "[{}", Role.CODA: "-{}"}


def train_grammar(
    hmms: PhoneHmms, alignments: Iterable[np.ndarray], noise_scores: Iterable[np.ndarray], *, learned: bool
) -> tuple[Grammar, float]:
    """The upper levels, and the share of the data's syllables that their grammar can make.

    The learned grammar has a slot for each unit, where the phone set's has one for each class.
    """
    utterances = [_top_nodes(a[phone_starts(a)] // STATES, hmms.phoneset) for a in alignments]
    top, garbage_runs = np.ones((3, 3)), []
    syllables: Counter[Units] = Counter()
    neighbours: Counter[tuple[Units, Units]] = Counter()
    for nodes in utterances:
        _count_steps(top, [kind for kind, _ in nodes], 1)
        syllables.update(units for kind, units in nodes if kind == SYLLABLE)
        garbage_runs += [units for kind, units in nodes if kind == GARBAGE]
        neighbours.update((a, b) for (x, a), (y, b) in pairwise(nodes) if x == y == SYLLABLE)
    top[GARBAGE, GARBAGE] = top[_EDGE, _EDGE] = 0  # garbage loops within its own level
    names, members, allowed, parses = (_unit_slots if learned else _class_slots)(hmms.phoneset, syllables)
    parses = {units: options for units, options in parses.items() if options}
    if not parses:
        raise SegmenterError("no syllable of the training data fits the grammar")
    steps, shares, best = _fit_automaton(hmms.phoneset, members, allowed, parses, syllables)
    slots = [Slot(n, m, shares[i, m].tolist()) for i, (n, m) in enumerate(zip(names, members, strict=True))]
    pairs = np.zeros((len(slots), len(slots)))
    for (before, after), count in neighbours.items():
        if before in best and after in best:
            pairs[best[before][-1], best[after][0]] += count
    usual = _normalised(pairs.sum(axis=0) + _SMOOTHING)
    carry = _normalised(pairs + _CARRY_SMOOTHING * usual) / usual
    garbage_slots = _garbage_slots(hmms.phoneset)
    garbage_steps = _fit_garbage(hmms, garbage_slots, garbage_runs, noise_scores)
    covered = sum(syllables[units] for units in parses) / syllables.total()
    return Grammar(_normalised(top), slots, steps, carry, garbage_slots, garbage_steps), covered


def count_language(phoneset: PhoneSet, alignments: Sequence[np.ndarray]) -> LanguageCounts:
    """For a learned grammar."""
    first = UNKNOWN + 1
    slots = len(phoneset.units) - first
    steps, pairs = np.zeros((slots + 1, slots + 1), np.float32), np.zeros((slots, slots), np.float32)
    for states in alignments:
        nodes = _top_nodes(states[phone_starts(states)] // STATES, phoneset)
        for kind, units in nodes:
            if kind == SYLLABLE:
                _count_steps(steps, [unit - first for unit in units], 1)
        for (before, ending), (after, opening) in pairwise(nodes):
            if before == after == SYLLABLE:
                pairs[ending[-1] - first, opening[0] - first] += 1
    return LanguageCounts(steps, pairs, round(sum(map(len, alignments)) / (60 * FRAME_RATE), 1))


def _top_nodes(units: np.ndarray, phoneset: PhoneSet) -> list[tuple[int, Units]]:
    nodes: list[tuple[int, Units]] = []
    for unit in units.tolist():
        role = phoneset.units[unit].role
        kind = GARBAGE if role == Role.NON_SPEECH else SYLLABLE
        if not nodes or role in OPENING_ROLES or nodes[-1][0] != kind:
            nodes.append((kind, ()))
        nodes[-1] = (kind, (*nodes[-1][1], unit))
    return nodes


_Automaton = tuple[list[str], list[list[int]], np.ndarray, dict[Units, list[Parse]]]


def _class_slots(phoneset: PhoneSet, syllables: Iterable[Units]) -> _Automaton:
    nucleus, count = phoneset.grammar.index(phoneset.nucleus), len(phoneset.grammar)
    kept = [i for i, slot in enumerate(phoneset.grammar) if phoneset.members(slot)]
    roles = [Role.OPENING_ONSET] * nucleus + [Role.NUCLEUS] + [Role.CODA] * (count - nucleus - 1)
    members = [
        [phoneset.unit_numbers[phone, roles[i]] for phone in phoneset.members(phoneset.grammar[i])]
        for i in kept
    ]
    allowed = np.zeros((count + 1, count + 1), bool)
    for slot in range(_EDGE, count):
        allowed[slot, slot + 1 : nucleus + 1 if slot < nucleus else None] = True
    parses = {
        units: [tuple(map(kept.index, p)) for p in phoneset.parses([phoneset.units[u].phone for u in units])]
        for units in syllables
    }
    names = [f"{number}:{phoneset.grammar[i]}" for number, i in enumerate(kept, 1)]
    return names, members, allowed[np.ix_([*kept, _EDGE], [*kept, _EDGE])], parses


def _unit_slots(phoneset: PhoneSet, syllables: Iterable[Units]) -> _Automaton:
    first = UNKNOWN + 1
    units = phoneset.units[first:]
    allowed = np.zeros((len(units) + 1, len(units) + 1), bool)
    for slot, unit in enumerate(units):
        allowed[slot, :_EDGE] = [u.role in _MAY_FOLLOW[unit.role] and u.phone != unit.phone for u in units]
        allowed[slot, _EDGE] = unit.role >= Role.OPENING_NUCLEUS
        allowed[_EDGE, slot] = unit.role in OPENING_ROLES
    parses = {}
    for syllable in syllables:
        parse = tuple(unit - first for unit in syllable)
        parses[syllable] = [parse] if allowed[(_EDGE, *parse), (*parse, _EDGE)].all() else []
    names = [_ROLE_NAMES.get(role, "{}").format(phone) for phone, role in units]
    return names, [[first + slot] for slot in range(len(units))], allowed, parses


def _fit_automaton(
    phoneset: PhoneSet,
    members: list[list[int]],
    allowed: np.ndarray,
    parses: dict[Units, list[Parse]],
    syllables: Counter[Units],
) -> tuple[np.ndarray, np.ndarray, dict[Units, Parse]]:
    """EM over the ways each syllable fits the slots: steps, each slot's shares, the best parses."""
    member_of = [{phoneset.units[unit].phone: unit for unit in slot} for slot in members]
    is_member = np.zeros((len(members), len(phoneset.units)))
    for slot, units in enumerate(members):
        is_member[slot, units] = 1
    steps, shares, best = _normalised(allowed), _normalised(is_member), {}
    for _ in range(_EM_ROUNDS):
        step_counts, share_counts = allowed * _SMOOTHING, is_member * _SMOOTHING
        for syllable, options in parses.items():
            phones = [phoneset.units[unit].phone for unit in syllable]
            filled = [[member_of[s][p] for s, p in zip(parse, phones, strict=True)] for parse in options]
            chances = np.array([
                steps[(_EDGE, *parse), (*parse, _EDGE)].prod() * shares[parse, units].prod()
                for parse, units in zip(options, filled, strict=True)
            ])  # fmt: skip
            best[syllable] = options[int(chances.argmax())]
            for parse, units, chance in zip(options, filled, _normalised(chances), strict=True):
                _count_steps(step_counts, parse, chance * syllables[syllable])
                np.add.at(share_counts, (parse, units), chance * syllables[syllable])
        steps, shares = _normalised(step_counts), _normalised(share_counts)
    return steps, shares, best


def _garbage_slots(phoneset: PhoneSet) -> list[Slot]:
    slots = [Slot("silence", [SILENCE], [1.0]), Slot("unknown", [UNKNOWN], [1.0])]
    for name, phones in phoneset.classes.items():
        role = Role.NUCLEUS if name == phoneset.nucleus else Role.OPENING_ONSET
        if units := [phoneset.unit_numbers[phone, role] for phone in phones]:
            slots.append(Slot(name, units, [1 / len(units)] * len(units)))
    return slots


def _fit_garbage(
    hmms: PhoneHmms, slots: list[Slot], runs: list[Units], noise_scores: Iterable[np.ndarray]
) -> np.ndarray:
    """Counts from the pauses in speech, and from decoding noise with even transitions."""
    even = np.ones((len(slots) + 1, len(slots) + 1))
    even[_EDGE, _EDGE] = 0
    counts = even.copy()
    for run in runs:
        _count_steps(counts, run, 1)  # silence and unknown have the same numbers as slots
    graph = flatten(garbage_level(hmms, slots, _normalised(even), Weights()))
    slot_of = {unit: number for number, slot in enumerate(slots) for unit in slot.units}
    for scores in noise_scores:
        steps = Decoder(graph, hmms.columns, 30).decode(scores)
        units = graph.labels[steps.states[steps.depths <= 0]] // STATES
        _count_steps(counts, [slot_of[unit] for unit in units], 1)
    return _normalised(counts)


def _count_steps(counts: np.ndarray, nodes: Sequence[int], weight: float) -> None:
    for step in pairwise((_EDGE, *nodes, _EDGE)):
        counts[step] += weight


def _normalised(counts: np.ndarray) -> np.ndarray:
    return np.asarray(counts / counts.sum(axis=-1, keepdims=True))
