"""What the name of a tier says. No other code builds such a name or takes one apart.

A name is `KIND`, `SPEAKER - KIND` or `KIND-CHANNEL`. A user's tier that had the name of one of ours ends in
`(kept)`, or in `(kept 2)` and so on.
"""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

SPEECH_KINDS = ("words", "syllables", "tones", "canonical", "phones", "confidence")  # from the top down
DOUBTS = "doubts"
# As FAVE, P2FA, WebMAUS and others call them.
_OTHER_NAMES = {
    "syllable": "syllables", "mas": "syllables",
    "phone": "phones", "phonemes": "phones", "phoneme": "phones", "segments": "phones", "mau": "phones",
    "word": "words", "ort-mau": "words", "ort": "words",
}  # fmt: skip
_NAME = re.compile(
    r"(?:(?P<speaker>.*) - )?(?P<spelling>.*?)(?:-(?P<channel>[1-9]\d?))?"
    r"(?P<kept> \(kept(?: (?P<copy>\d+))?\))?",
    re.DOTALL,
)


class Voice(NamedTuple):
    """Whose tiers they are. A lone speaker has no name."""

    speaker: str = ""
    channel: int | None = None

    @property
    def name(self) -> str:
        channel = f"channel {self.channel}" if self.channel else ""
        return ", ".join(part for part in (self.speaker, channel) if part)


@dataclass(frozen=True)
class TierName:
    """`spelling` is the kind as it is written. `copy` is above 0 for a tier that was kept."""

    spelling: str
    speaker: str = ""
    channel: int | None = None
    copy: int = 0

    @staticmethod
    @lru_cache(maxsize=1024)
    def parse(name: str) -> "TierName":
        parts = _NAME.fullmatch(name.strip())
        assert parts  # every part may be empty
        channel = int(parts["channel"]) if parts["channel"] else None
        copy = int(parts["copy"] or 1) if parts["kept"] else 0
        return TierName(parts["spelling"], parts["speaker"] or "", channel, copy)

    @property
    def kind(self) -> str:
        """Our word for it, whichever tool wrote it: `phones` for FAVE's `Ann - phone`."""
        spelling = self.spelling.casefold()
        return _OTHER_NAMES.get(spelling, spelling)

    @property
    def voice(self) -> Voice:
        return Voice(self.speaker, self.channel)

    @property
    def is_ours(self) -> bool:
        """Whether we write tiers of this very name. Users too have tiers called `tones`, for intonation."""
        spelling = self.spelling.casefold()
        if spelling == "tones":
            return bool(self.speaker)
        return spelling in (*SPEECH_KINDS, DOUBTS)

    def on_two_lines(self) -> str:
        return str(self).replace(" - ", "\n")

    def __str__(self) -> str:
        name = f"{self.speaker} - {self.spelling}" if self.speaker else self.spelling
        if self.channel:
            name += f"-{self.channel}"
        if self.copy:
            name += " (kept)" if self.copy == 1 else f" (kept {self.copy})"
        return name


def tier_name(kind: str, voice: Voice) -> str:
    return str(TierName(kind, voice.speaker, voice.channel))
