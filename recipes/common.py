"""What the benchmarks share. Import it first: it holds the numerical libraries to one core."""

import argparse
import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

for _name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[_name] = "1"

COMMAND = [sys.executable, "-m", "segmenter"]
RATE = 16_000


def arguments(description: str | None, parts: Iterable[str] = ()) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"), help="default: %(default)s")
    if names := list(parts):
        parser.add_argument("--only", nargs="+", choices=names, default=names)
    return parser


def print_table(title: str, head: Sequence[str], rows: Iterable[Sequence[Any]], digits: int = 1) -> None:
    """In Markdown, a row at a time as it is measured."""
    print(f"\n{title}\n\n| {' | '.join(head)} |\n{'|---' * len(head)}|", flush=True)
    for row in rows:
        cells = ["" if x is None else f"{x:.{digits}f}" if isinstance(x, float) else str(x) for x in row]
        print(f"| {' | '.join(cells)} |", flush=True)


def yardstick(data: Path, reference: Path, hypothesis: Path) -> dict[str, float]:
    """The independent scorer that lies beside the data."""
    return dict(
        json.loads(
            subprocess.check_output([sys.executable, data.parent / "yardstick.py", reference, hypothesis])
        )
    )


def cpu_seconds(work: Callable[[Path], object], paths: Sequence[Path]) -> float:
    """For all paths, after start-up."""
    work(paths[0])
    started = time.process_time()
    for path in paths:
        work(path)
    return time.process_time() - started


def watched(
    *command: object, program: Sequence[str] = COMMAND, together: bool = False
) -> tuple[float, float]:
    """A command's wall-clock seconds, and the peak megabytes of its largest process or of all `together`."""
    import psutil

    started, peak = time.perf_counter(), 0
    process = psutil.Popen(
        [*program, *map(str, command)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    while process.poll() is None:
        try:
            sizes = [p.memory_info().rss for p in [process, *process.children()]]
            peak = max(peak, sum(sizes) if together else max(sizes))
        except psutil.Error:
            continue  # it has just ended
        time.sleep(0.02)
    if process.returncode:
        raise SystemExit(f"{program[-1]} {' '.join(map(str, command))} failed")
    return time.perf_counter() - started, peak / 1e6
