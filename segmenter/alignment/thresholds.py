"""Every number by which the aligner decides. They were chosen on the benchmarks' sets."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

Seconds = float
Words = int
Phones = int
Share = float  # from 0 to 1
Ratio = float
Cost = float  # a negative log probability
Misfit = float  # how far a path's log likelihood falls behind the best state's, for each frame
Surprise = float  # a phone's negative log posterior; unlike a misfit, it is not hidden by squeezing the phone


class Costs(NamedTuple):
    """What it costs to believe the sound rather than the text."""

    wrong_word: Cost
    unsaid_word: Cost
    stray: Cost  # for speech without text to begin
    sound_frame: Misfit  # for each frame of a wrong word, or of speech without text
    passage: Cost  # a long stretch without text is dear to enter,
    passage_frame: Misfit  # and then cheap, so that waiting beats using up words on it


@dataclass(frozen=True)
class Thresholds:
    # The graph: what may happen besides the words, in levels.py.
    is_literal: bool = False  # the sound gives no phones, and replaces no word
    ready: Costs = Costs(8.0, 12.0, 8.0, 3.0, 80.0, 3.0)  # where the text has errors, or the speech is clear
    wary: Costs = Costs(20.0, 50.0, 25.0, 7.0, 250.0, 4.5)  # above what an accent or a child's slip costs
    pause: Cost = 8.0  # so that a stop's closure is not taken for one
    noise: Cost = 12.0  # so that noise does not take the place of a weak phone
    mark_frame: Misfit = 3.0  # a mark such as [laugh] takes any sound, but leaves words theirs
    unspoken_passage: Cost = 50.0  # more than two unsaid words, so that only longer runs are passed over
    unspoken_word: Cost = 4.0  # for each of its words; low, so that none is placed by chance

    # Between `ready` and `wary`, in judgement.py. Each pair gives the value at which each of them holds.
    phone_misfit: tuple[Cost, Cost] = (3.0, 6.0)  # of the words that fit: read speech, and an accent
    phone_pace: tuple[Seconds, Seconds] = (0.095, 0.115)  # with pauses: fluent, and halting
    unsaid_share: tuple[Share, Share] = (
        0.03,
        0.012,
    )  # a right transcript has few unsaid words, whoever speaks
    assumed_words: Words = 40  # right ones that are added to the count, since short counts are noisy
    least_wariness: Share = 0.25  # until the text has shown errors: even clear speech is misheard at times
    most_wariness: Share = 1.0

    # The corridor, in search.py and stretches.py.
    anchor_margin: Words = 5  # a word may lie beyond this many anchored ones, since chance extends a chain
    widest_corridor: Words = 60  # ahead of or behind an even pace, where there are no anchors
    roughness: Seconds = 0.6  # by which a word may lie outside a subtitle's times
    missed_share: Share = 0.2  # of the cues; if more miss their sound, all the file's times are off
    useless_times: Seconds = 5.0  # by which the error of the times usually changes from one cue to the next

    # Reading the path, in evidence.py.
    fewest_unspoken: Words = 3  # fewer are kept and doubted: no word is dropped lightly
    no_pause: Misfit = 3.5  # a pause or noise that fits worse is speech
    longest_misfit: Seconds = 0.4  # a phone that fits as badly for longer was drawn out over other speech
    shortest_hum: Seconds = 0.08  # of nasals and liquids, to make a syllable without a vowel

    # Doubts and refusals, in judgement.py.
    poor_word: Surprise = 4.0  # for each phone; few rightly written words reach it
    word_luck: Surprise = 2.25  # allowed once, so that one odd phone does not condemn a short word
    wrong_surprise: Surprise = 8.0  # for each phone of a word that was wrong or not said
    nearby: Seconds = 1.5  # of pause; like doubts with no more than that between them are told as one
    chance_surprise: Surprise = 3.8  # for each phone of a text that belongs elsewhere
    text_luck: Surprise = 4.0  # over the root of its phones: a short text may fit badly by chance
    fewest_phones_judged: Phones = 8  # fewer, or one word alone, may fit badly by being mumbled
    refused_share: Share = 0.5  # of the words or of the speech; with more left over, the result misleads
    most_words_in_a_doubt: float = math.inf  # a doubt is told, however long it is
    most_seconds_in_a_doubt: Seconds = math.inf
    fewest_seconds_refused: Seconds = 1.0  # of speech without text; less is a cough or a filler

    # Which tiers are speech, also in judgement.py.
    words_in_a_note: float = 2.5  # on average; shorter utterances may be a listener's, drowned by the speaker
    parallel_share: Share = 0.8  # of a tier's intervals that a better tier has too, as a translation's are
    parallel_excess: Surprise = -1.0  # above chance: such a tier must fit clearly well
    note_excess: Surprise = 0.5  # any other is passed over only if it fits clearly badly

    def warier(self, share: Share) -> Costs:
        return Costs(
            *(ready + share * (wary - ready) for ready, wary in zip(self.ready, self.wary, strict=True))
        )


USUAL = Thresholds()
# `--strict` is for users who would rather lose a right file than keep a wrong one.
STRICT = replace(
    USUAL,
    most_wariness=0.2,  # speech without text shows itself, and is not spread over the words around it
    chance_surprise=3.0,  # midway between right and wrong texts
    text_luck=2.0,
    refused_share=0.3,
    most_words_in_a_doubt=3,  # one wrong word disturbs no more than its two neighbours
    most_seconds_in_a_doubt=1.2,  # no one missing word is longer
    fewest_seconds_refused=0.5,
)
