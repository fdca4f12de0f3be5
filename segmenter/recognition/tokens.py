"""Whisper's tokens. Reading them needs only their list, so no tokeniser is installed."""

import json
from collections.abc import Iterable
from pathlib import Path

# A token spells bytes with letters: visible ones as themselves, the rest in order from U+0100.
_VISIBLE = [*range(33, 127), *range(161, 173), *range(174, 256)]
_BYTES = {chr(byte): byte for byte in _VISIBLE} | {
    chr(256 + number): byte for number, byte in enumerate(b for b in range(256) if b not in _VISIBLE)
}


def token_numbers(folder: Path) -> dict[str, int]:
    listed = json.loads((folder / "tokenizer.json").read_bytes())
    return dict(listed["model"]["vocab"]) | {
        token["content"]: token["id"] for token in listed["added_tokens"]
    }


def spelled(tokens: Iterable[str]) -> str:
    """Without the control tokens. One letter's bytes may lie in several tokens."""
    letters = "".join(token for token in tokens if not token.startswith("<|"))
    return bytes(_BYTES[letter] for letter in letters).decode(errors="ignore")
