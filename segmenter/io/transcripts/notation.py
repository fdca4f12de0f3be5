"""Patterns for what transcribers write besides words."""

CLOCK = r"\d{1,3}:\d\d?(?::\d\d?)?(?:[.,]\d{1,3})?"
_FULL_CLOCK = r"\d{1,3}:\d\d(?::\d\d)?(?:[.,]\d{1,3})?"
SPAN = rf"{_FULL_CLOCK}(?: ?(?:-->|[-–]) ?{_FULL_CLOCK})?"
_FRAME_CODE = r"\d\d?[:;]\d\d[:;]\d\d[:;]\d\d"
STAMP = "|".join(
    [
        rf"\[?\b{_FRAME_CODE}(?: ?(?:-->|[-–]) ?{_FRAME_CODE})?\b\]?",
        r"\[\d{1,6}\.\d{1,3}s? ?--?> ?\d{1,6}\.\d{1,3}s?\]",  # a recogniser's seconds
        rf"[\[(<#]{SPAN}(?:-\d)?[\])>#]",
        rf"{CLOCK} ?--> ?{CLOCK}",
        r"\b\d\d?:\d\d:\d\d(?:[.,]\d{1,3})?\b",
    ]
)
EVENTS = r"laugh|chuckl|giggl|cough|sigh|sniff|clears? throat|pause|silence|music|applause|noise|breath"
UNCLEAR = r"(?:unintelligible|inaudible|indistinct|unclear|incomprehensible|crosstalk|unk|xxx?|\?+)"
