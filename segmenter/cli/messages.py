"""What the commands print. Results go to standard output, all else to standard error."""

import re
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

T = TypeVar("T")

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_SECONDS_BETWEEN_LINES = 30


def printable(text: str) -> str:
    """Labels and file names must not steer the terminal."""
    return _CONTROLS.sub(lambda control: repr(control[0])[1:-1], text)


def say(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def print_table(rows: Sequence[Sequence[object]], align: str) -> None:
    """`align` has `<` or `>` for each column."""
    cells = [[printable(" ".join(str(cell).splitlines())) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        print("  ".join(map("{:{}{}}".format, row, align, widths)).rstrip())


def with_progress(results: Iterable[T], total: int) -> Iterator[T]:
    """A bar on a terminal; in a log, a line now and then."""
    if total > 1 and sys.stderr.isatty():
        from rich import progress
        from rich.console import Console

        columns = (progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn())
        with progress.Progress(*columns, "left", console=Console(stderr=True), transient=True) as bar:
            yield from bar.track(results, total)
        return
    started = reported = time.monotonic()
    for done, result in enumerate(results, 1):
        yield result
        if (now := time.monotonic()) - reported > _SECONDS_BETWEEN_LINES and done < total:
            say(f"{done} of {total} files, {(now - started) / done * (total - done) / 60:.1f} min left")
            reported = now


def input_lines(path: str) -> tuple[str, list[str]]:
    """The name and the lines of a text file; `-` is standard input."""
    from segmenter.io.files import decode_text, read_text, visible_lines

    name = "standard input" if path == "-" else path
    text = decode_text(sys.stdin.buffer.read(), name) if path == "-" else read_text(path)
    lines = visible_lines(text)
    return name, lines[:-1] if not lines[-1] else lines
