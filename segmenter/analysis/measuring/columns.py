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


def columns_of(table: str, within: bool, acoustics: bool) -> list[str]:
    columns = _TABLES[table].split()
    if within:
        columns += ["label", "start", "end"] if table == "summaries" else ["within"]
    if acoustics:
        columns += VOICE + {"summaries": SETTINGS, "syllables": FORMANTS, "phones": FORMANTS}.get(table, [])
    return columns
