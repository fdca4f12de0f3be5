"""The plain name, unit and meaning of each main column of `measure`'s table of files."""

from typing import NamedTuple


class Figure(NamedTuple):
    name: str
    unit: str
    decimals: int
    meaning: str

    def shown(self, value: float | None) -> str:
        return "not known" if value is None else f"{value:,.{self.decimals}f}"


_RATE = "syllables/s"
FIGURES = {
    "syllables": Figure("Syllables", "", 0, "All that this speaker says."),
    "turn_rate": Figure("Speaking rate", _RATE, 2, "Over the speaker's own turns, with the pauses in them."),
    "articulation_rate": Figure("Articulation rate", _RATE, 2, "While speaking, with the pauses left out."),
    "phonation_time": Figure("Time speaking", "s", 1, "With the pauses left out."),
    "npvi_v": Figure("Rhythm", "nPVI", 0, "How much each vowel differs in length from the next; 0 is even."),
    "pauses": Figure("Pauses", "", 0, "Silent ones, inside the speaker's turns."),
    "mean_pause": Figure("Mean pause", "s", 2, "The average length of those pauses."),
    "mean_length_of_run": Figure("Mean run", "syllables", 1, "How much is said from one pause to the next."),
    "filled_pauses": Figure(
        "Filled pauses", "", 0, 'Words such as "um". It takes a transcript that has them.'
    ),
    "f0": Figure("Pitch", "Hz", 0, "The median of the voiced speech."),
    "f0_range": Figure("Pitch range", "semitones", 1, "It holds the middle 90 % of the voiced speech."),
    "formant_ceiling": Figure("Formant ceiling", "Hz", 0, "Five formants were sought below about this."),
    "longest_phonation": Figure("Longest phonation", "s", 1, "The longest vowel that was held."),
    "f0_mean": Figure("Mean pitch", "Hz", 1, "In the steady middle of that vowel."),
    "f0_sd": Figure("Pitch deviation", "Hz", 2, "The standard deviation of the pitch."),
    "jitter": Figure("Jitter", "%", 2, "How much the length of one cycle differs from the next."),
    "shimmer": Figure("Shimmer", "%", 2, "How much the strength of one cycle differs from the next."),
    "hnr": Figure("Harmonics to noise", "dB", 1, "How far the voice's tone stands above its noise."),
    "cpps": Figure("Cepstral peak prominence", "dB", 1, "How distinct the harmonics are; smoothed (CPPS)."),
    "train_syllables": Figure("Syllables", "", 0, "In the longest unbroken train."),
    "train_rate": Figure("Rate", _RATE, 2, "From its first vowel to its last."),
    "timing_cv": Figure("Irregularity", "%", 1, "How much the steps vary around their mean; 0 is even."),
    "rate_change": Figure("Change of rate", "%", 1, "From its first third to its last; below 0 it slows."),
}
GROUPS: dict[str | None, dict[str, list[str]]] = {  # by task
    None: {
        "Tempo": ["syllables", "turn_rate", "articulation_rate", "phonation_time", "npvi_v"],
        "Pauses": ["pauses", "mean_pause", "mean_length_of_run", "filled_pauses"],
        "Pitch": ["f0", "f0_range"],
        "Vowels": ["formant_ceiling"],
    },
    "vowel": {
        "Longest vowel": ["longest_phonation"],
        "Voice": ["f0_mean", "f0_sd", "jitter", "shimmer", "hnr", "cpps"],
    },
    "ddk": {"Longest train": ["train_syllables", "train_rate", "timing_cv", "rate_change"]},
}
