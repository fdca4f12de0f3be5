"""Worker processes, local or on a Dask cluster. A worker that dies fails only its own item."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import islice
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

from segmenter.errors import SegmenterError
from segmenter.extras import require_extra
from segmenter.machine import available_cores

T = TypeVar("T")
R = TypeVar("R")

_QUEUED_ON_CLUSTER = 2000
# Waking two processes for each short file costs a tenth of the time, so a worker gets several at once.
_MOST_AT_ONCE, _SECONDS_AT_ONCE = 32, 0.2  # what it has not begun by then goes back to be shared out again
_FEWEST_ROUNDS = 16  # that are left for each worker, so that all finish together
_MOST_WORKERS_ON_WINDOWS = 61  # it cannot wait on more pipes at once


class Crash(str):
    """In place of a result: why there is none."""


def run_all(
    function: Callable[[T], R], items: Sequence[T], jobs: int | None, scheduler: str | None = None
) -> Generator[tuple[T, R | Crash], None, None]:
    """Each item with its result, as they finish."""
    if scheduler:
        yield from _on_cluster(function, items, scheduler)
    elif len(items) == 1:
        yield items[0], guarded(function, items[0])
    else:
        yield from _in_processes(function, items, jobs or available_cores())


def guarded(function: Callable[[T], R], item: T) -> R | Crash:
    try:
        return function(item)
    except MemoryError:
        return Crash("out of memory")
    except Exception as error:  # a fault of ours on one file must not end the night's work
        return Crash(f"internal error, please report it: {type(error).__name__}: {error}")


def _in_processes(function: Callable[[T], R], items: Sequence[T], jobs: int) -> Iterator[tuple[T, R | Crash]]:
    # concurrent.futures would fail every pending item when one worker dies.
    context = multiprocessing.get_context("spawn")
    waiting = list(reversed(items))
    processes: dict[Any, Any] = {}
    busy: dict[Any, list[T]] = {}
    suspects: list[T] = []  # a worker died while it held these, so each is tried alone

    def give_work(pipe: Any = None) -> None:
        if pipe is None:
            pipe, theirs = context.Pipe()
            processes[pipe] = context.Process(target=_serve, args=(function, theirs), daemon=True)
            with deaf_to_interrupts():
                processes[pipe].start()
            theirs.close()
        count = min(_MOST_AT_ONCE, max(1, len(waiting) // (_FEWEST_ROUNDS * jobs)))
        busy[pipe] = [suspects.pop()] if suspects else [waiting.pop() for _ in range(count)]
        with suppress(OSError):  # a dead worker shows when its pipe is read
            pipe.send(busy[pipe])

    try:
        for _ in range(
            min(jobs, len(waiting), _MOST_WORKERS_ON_WINDOWS if sys.platform == "win32" else jobs)
        ):
            give_work()
        while busy:
            ready: list[Any] = wait(list(busy))
            for pipe in ready:
                given = busy.pop(pipe)
                try:
                    results = pipe.recv()
                    waiting += reversed(given[len(results) :])
                except (EOFError, OSError):
                    dead = processes.pop(pipe)
                    dead.join()
                    pipe.close()
                    pipe, results = None, [Crash(f"its worker process died (exit code {dead.exitcode})")]
                    if len(given) > 1:
                        suspects, results = suspects + given, []
                if waiting or suspects:
                    give_work(pipe)
                yield from zip(given, results, strict=False)
    finally:
        for pipe, process in processes.items():
            pipe.close()
            process.terminate()
            process.join()


@contextmanager
def deaf_to_interrupts() -> Iterator[None]:
    """A worker inherits the block, so Ctrl-C cannot reach it during its imports. Ours is only delayed."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # starting it would lift the block
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(function: Callable[[T], R], pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides
    threading.Thread(target=die_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            items, results = pipe.recv(), []
            started = time.monotonic()
            for item in items:
                results.append(guarded(function, item))
                if time.monotonic() - started > _SECONDS_AT_ONCE:
                    break
            pipe.send(results)


def die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _on_cluster(
    function: Callable[[T], R], items: Sequence[T], address: str
) -> Iterator[tuple[T, R | Crash]]:
    require_extra("cluster", ["distributed"], "--scheduler")
    from distributed import Client, KilledWorker, as_completed

    try:
        client = Client(address, timeout=15, set_as_default=False)
    except (OSError, ValueError) as error:
        raise SegmenterError(f"{address}: no Dask scheduler answers there ({error})") from error
    with client:
        waiting, running, finished = iter(items), {}, as_completed(loop=client.loop)

        def submit(count: int) -> None:
            for item in islice(waiting, count):
                future = client.submit(guarded, function, item, pure=False)
                running[future.key] = item
                finished.add(future)

        submit(_QUEUED_ON_CLUSTER)
        for future in finished:
            try:
                result = future.result()
            except KilledWorker:
                result = Crash("every worker that took it died")
            except Exception as error:
                if client.status != "running":
                    raise SegmenterError(
                        f"{address}: lost the scheduler; run the same command again"
                    ) from error
                result = Crash(f"the cluster could not run it: {type(error).__name__}: {error}")
            submit(1)
            yield running.pop(future.key), result
