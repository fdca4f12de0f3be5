"""What to tell a user who lacks an extra."""

from collections.abc import Iterable
from importlib.util import find_spec

from segmenter.errors import SegmenterError

_DISTRIBUTION = "syllable-segmenter"


def missing_modules(modules: Iterable[str]) -> list[str]:
    return [module for module in modules if not find_spec(module)]


def require_extra(extra: str, modules: Iterable[str], purpose: str) -> None:
    if missing_modules(modules):
        raise SegmenterError(f"{purpose} needs the extra `{extra}`: {install_advice(extra)}")


def install_advice(extra: str) -> str:
    """pip finds the installed distribution, and adds only what the extra lists. No checkout is needed."""
    return f'run `pip install "{_DISTRIBUTION}[{extra}]"`'
