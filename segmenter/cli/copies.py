"""The rule for saving, for the files that a command names: tables, pictures, pages and models."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from segmenter.cli.messages import say
from segmenter.cli.options import Arguments
from segmenter.errors import SegmenterError

_OUTPUTS = ("output", "runs", "words", "syllables", "phones", "plot", "html", "report")
_LABELS = (".textgrid", ".eaf")  # a batch keeps copies of these itself


@contextmanager
def keeping_copies(args: Arguments) -> Iterator[None]:
    """Around a command with `--overwrite`. The copy of a file that it did not change is removed again."""
    paths = [getattr(args, name, None) for name in _OUTPUTS] if getattr(args, "overwrite", False) else []
    existing = [p for p in paths if isinstance(p, Path) and p.is_file() and p.suffix.lower() not in _LABELS]
    if not existing:
        yield
        return
    from segmenter.io import ledger

    before = [
        (old, ledger.file_digest(old.output), ledger.keep_copy(old)) for old in map(ledger.look_at, existing)
    ]
    try:
        yield
    finally:
        for old, digest, copy in before:
            with suppress(SegmenterError, OSError):
                if (new_digest := ledger.file_digest(old.output)) != digest:
                    if copy:
                        say(ledger.where_kept(old.output, copy))
                    ledger.note(old, new_digest, {})
                elif copy:
                    copy.unlink()
