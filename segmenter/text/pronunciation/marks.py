"""What a converter writes besides phones. It takes words, and gives phones, both apart by spaces."""

from collections.abc import Callable

Converter = Callable[[str], str]

WORD_BREAK = "|"  # a hint only: a converter may join words, or part them
UNSURE = "¿"  # before a phone of another language, or alone for what could not be read
