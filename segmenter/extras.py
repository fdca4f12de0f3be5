"""What to tell a user who lacks an extra."""

import sys
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path

from segmenter.errors import UnavailableError

_DISTRIBUTION = "syllable-segmenter"


def missing_modules(modules: Iterable[str]) -> list[str]:
    return [module for module in modules if not find_spec(module)]


def require_extra(extra: str, modules: Iterable[str], purpose: str) -> None:
    if missing_modules(modules):
        raise UnavailableError(f"{purpose} needs the extra `{extra}`: {install_advice(extra)}")


def install_advice(extra: str) -> str:
    """pip finds the installed distribution and adds what the extra lists, so no checkout is needed."""
    from importlib.metadata import PackageNotFoundError, distribution  # slow to import

    try:
        target = distribution(_DISTRIBUTION).name
    except PackageNotFoundError:  # run from a checkout; pip must not look the name up
        target = str(Path(__file__).parents[1])
    python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
    return f'run `{python} -m pip install "{target}[{extra}]"`'
