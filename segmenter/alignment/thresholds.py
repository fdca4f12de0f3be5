"""Every number by which the aligner decides. They were chosen on the benchmarks' sets."""

import math
from dataclasses import dataclass, replace

Seconds = float
Frames = int
Words = int
Phones = int
Share = float  # from 0 to 1
Ratio = float
Cost = float  # a negative log probability
Misfit = float  # how far a path's log likelihood falls behind the best state's, for each frame
Surprise = float  # a phone's negative log posterior; unlike a misfit, it is not hidden by squeezing the phone


@dataclass(frozen=True)
class Thresholds:
    # The graph: what may come between words, in levels.py.
    pause: Cost = 8.0  # so that a stop's closure is not taken for one
    noise: Cost = 12.0  # so that noise does not take the place of a weak phone
    stray_opening: Cost = 20.0  # speech without text must be dearer than even a badly said word
    stray_frame: Misfit = 6.5
    passage_opening: Cost = 100.0  # a long stretch without text is dear to enter,
    passage_frame: Misfit = 2.0  # and then cheap, so that waiting beats using up words on it
    mark_frame: Misfit = 3.0  # a mark such as [laugh] takes any sound, but leaves words theirs
    unintelligible_frame: Misfit = 2.0  # the transcriber says that there is speech here
    unspoken_passage: Cost = 60.0  # of any length, so that the aligner can always find its place again
    fewest_unspoken: Words = 3  # fewer are kept and doubted: no word is dropped lightly

    # The search, in search.py.
    beam: Cost = 200.0  # holds the right path through a wrong word or two
    wide_beam: Cost = 2000.0  # in effect exhaustive
    few_words: Words = 80  # few enough for the wide beam, and for a skip from any word to any other
    roughness: Seconds = 0.6  # by which a word may lie outside a subtitle's times
    anchor_margin: int = 4  # runs of phones at each end of a chain, where chance extends it
    suspect_run: Words = 3  # one or two bad words are a mispronunciation, and more may be a lost place
    suspect_misfit: Misfit = 3.0  # of such a run
    suspect_stray: Seconds = 1.0  # longer than a filler or a false start
    chance_misfit: Misfit = 3.6  # that of words which have nothing to do with the sound
    plain_excess: Ratio = 1.5  # of written over heard phones, or the reverse; reductions stay below it
    spare_written: Phones = 6  # added to that limit, since short counts are noisy
    spare_heard: Phones = 10
    replaced_share: Share = 1 / 3  # of a passage's words; if more fit no better than chance, it was replaced

    # Reading the path, in evidence.py.
    no_pause: Misfit = 3.5  # a pause or noise that fits worse is speech
    longest_misfit: Frames = 40  # a phone that fits as badly for longer was stretched over other speech
    shortest_hum: Seconds = 0.08  # of nasals and liquids, to make a syllable without a vowel

    # Doubts and refusals, in judgement.py.
    poor_word: Surprise = 4.0  # for each phone; few rightly written words reach it
    word_luck: Surprise = 2.25  # allowed once, so that one odd phone does not condemn a short word
    shortest_stray: Seconds = 0.06  # anything shorter is a click or a transition
    nearby: Seconds = 0.15  # doubts that are closer are told as one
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

    # Syllables for speech without text, in filling.py.
    filling_margin: Seconds = 0.3  # around what the aligner noticed, which is only its loud part
    shortest_phone: Seconds = 0.015  # that must be left of a phone that is cut to fit
    nucleus_share: Share = 0.7  # of a vowel that must lie between words, or it is theirs


USUAL = Thresholds()
# `--strict` is for users who would rather lose a right file than keep a wrong one.
STRICT = replace(
    USUAL,
    stray_opening=14.0,  # speech without text shows itself, and is not spread over the words around it
    stray_frame=3.0,
    chance_surprise=3.0,  # midway between right and wrong texts
    text_luck=2.0,
    refused_share=0.3,
    most_words_in_a_doubt=3,  # one wrong word disturbs no more than its two neighbours
    most_seconds_in_a_doubt=1.2,  # no one missing word is longer
    fewest_seconds_refused=0.5,
)
