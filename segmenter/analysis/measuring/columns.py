"""The columns of each table. Released ones keep their names, order and meaning; new ones go last."""

_PLACE = "file speaker start end duration label"
_TABLES = {
    "summaries": "file duration syllables pauses phonation_time speech_rate articulation_rate "
    "mean_syllable_duration percent_v delta_c varco_v npvi_v speaker source mean_length_of_run mean_pause "
    "pauses_per_minute filled_pauses",
    "syllables": "file syllable start end duration nucleus_time label onset nucleus coda structure "
    "confidence word speaker word_number run stress position previous next",
    "phones": f"{_PLACE} phone syllable word word_number run manner part stress position previous next",
    "words": f"{_PLACE} word_number run syllable syllables phones stress position previous next",
    "runs": f"{_PLACE} run syllables rate timing_cv timing_npvi pause_after",
}
VOICE = ["f0", "f0_range", "f0_slope", "intensity"]
FORMANTS = ["f1", "f2", "f3"]
SETTINGS = ["pitch_floor", "pitch_ceiling", "formant_ceiling"]


POINT_COLUMNS = ["time", "f0", "f1", "f2", "f3"]  # as `point_f0_1`, which pandas and tidyr can unfold
QUALITY = ["steady_start", "steady_end", "f0_mean", "f0_sd", "jitter", "shimmer", "hnr", "cpps"]
# In the file table, these are the longest run's. Each has the name of a column of the runs beside it.
OF_LONGEST_RUN = {
    "longest_phonation": "duration", "train_syllables": "syllables", "train_rate": "rate",
    "timing_cv": "timing_cv", "timing_npvi": "timing_npvi", "rate_change": "rate_change",
}  # fmt: skip
_OF_TASKS = {"vowel": ["longest_phonation", *QUALITY], "ddk": list(OF_LONGEST_RUN)[1:]}
_OF_VOWELS = ("syllables", "phones")


def columns_of(
    table: str, within: bool, acoustics: bool, points: int = 0, task: str | None = None
) -> list[str]:
    columns, has_vowels = _TABLES[table].split(), table in _OF_VOWELS
    if within:
        columns += ["label", "start", "end"] if table == "summaries" else ["within"]
    if acoustics:
        columns += VOICE
        columns += SETTINGS if table == "summaries" else FORMANTS if has_vowels else []
    if table == "summaries":
        of_task = _OF_TASKS[task] if task else []
        return [*columns, "speaking_time", "turns", "turn_rate", "doubt_share", *of_task, "doubt"]
    if has_vowels:
        columns.append("tone")
    if acoustics:
        columns.append("f0_semitones")
    if acoustics and has_vowels:
        columns += [f"{formant}_lobanov" for formant in FORMANTS]
        columns += [f"point_{name}_{number}" for number in range(1, points + 1) for name in POINT_COLUMNS]
        columns.append("formant_ceiling")
    if task and table == "runs":
        columns += QUALITY if task == "vowel" else ["rate_change"]
    return [*columns, "doubt"]
