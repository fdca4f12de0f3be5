"""How far the work on one recording has come, for whoever shows it."""

from collections.abc import Callable
from contextvars import ContextVar

listener: ContextVar[Callable[[str, float], None] | None] = ContextVar("listener", default=None)


def reached(stage: str, seconds: float) -> None:
    """`seconds` is a place in the recording."""
    if tell := listener.get():
        tell(stage, seconds)
