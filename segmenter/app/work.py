"""Long work, piece by piece, in a separate process, so that it can be cancelled and its memory freed."""

import multiprocessing
import signal
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any

from segmenter import progress
from segmenter.batch.pool import Crash, deaf_to_interrupts, die_with_parent, guarded
from segmenter.errors import SegmenterError

_SECONDS_IDLE = 20.0  # after which the process ends; starting one takes a second or two


@dataclass
class Piece:
    """`call` must be picklable. `finish` gets its result, in this process, and returns a message."""

    recording: str
    purpose: str  # "labels" or "results"
    call: Callable[[], Any]
    finish: Callable[[Any], str]
    seconds: float | None  # of the recording
    state: str = "waiting"  # then "running", and "done", "failed" or "cancelled"
    message: str = ""
    share: float | None = None

    @property
    def is_open(self) -> bool:
        return self.state in ("waiting", "running")


class Work:
    def __init__(self) -> None:
        self.pieces: dict[tuple[str, str], Piece] = {}
        self._waiting: deque[Piece] = deque()
        self._changed = threading.Condition()
        self._process: Any = None
        self._pipe: Any = None
        threading.Thread(target=self._run, daemon=True).start()

    def add(self, piece: Piece) -> None:
        """It takes the place of one for the same recording and purpose. Results go first: somebody waits."""
        with self._changed:
            if earlier := self.pieces.get((piece.recording, piece.purpose)):
                self._cancel(earlier)
            self.pieces[piece.recording, piece.purpose] = piece
            (self._waiting.appendleft if piece.purpose == "results" else self._waiting.append)(piece)
            self._changed.notify()

    def cancel(self, recording: str | None = None) -> None:
        with self._changed:
            for piece in self.pieces.values():
                if recording in (None, piece.recording):
                    self._cancel(piece)

    def _cancel(self, piece: Piece) -> None:
        if piece.state == "running":
            self._process.terminate()
        if piece.is_open:
            piece.state, piece.message = "cancelled", ""

    def _run(self) -> None:
        while True:
            with self._changed:
                if not self._changed.wait_for(lambda: self._waiting, _SECONDS_IDLE):
                    self._end_process()
                    continue
                if (piece := self._waiting.popleft()).state != "waiting":
                    continue
                self._start_process()
                piece.state, piece.message = "running", "Starting"
            kind, value = self._outcome(piece)
            with self._changed:
                if piece.state == "cancelled" or kind == "died":
                    self._end_process()
                if piece.state == "running":
                    self._settle(piece, kind, value)

    def _settle(self, piece: Piece, kind: str, value: Any) -> None:
        try:
            if kind != "done":
                raise SegmenterError(value)
            piece.message, piece.state = piece.finish(value), "done"
        except SegmenterError as error:
            piece.message, piece.state = str(error), "failed"

    def _outcome(self, piece: Piece) -> tuple[str, Any]:
        try:
            self._pipe.send(piece.call)
            while (message := self._pipe.recv())[0] == "progress":
                stage, seconds = message[1]
                if piece.state == "running":
                    piece.message = stage
                    piece.share = min(1.0, seconds / piece.seconds) if piece.seconds and seconds else None
            return message[0], message[1]
        except (EOFError, OSError):
            return "died", f"{piece.recording}: the work stopped; the computer may be out of memory"

    def _start_process(self) -> None:
        if self._process is None:
            context = multiprocessing.get_context("spawn")
            self._pipe, theirs = context.Pipe()
            self._process = context.Process(target=_serve, args=(theirs,), daemon=True)
            with deaf_to_interrupts():
                self._process.start()
            theirs.close()

    def _end_process(self) -> None:
        if self._process is not None:
            self._process.terminate()
            self._process.join()
            self._pipe.close()
            self._process = None


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=die_with_parent, daemon=True).start()
    progress.listener.set(lambda stage, seconds: pipe.send(("progress", (stage, seconds))))
    while True:
        result = guarded(_attempt, pipe.recv())
        pipe.send(("failed", str(result)) if isinstance(result, Crash) else result)


def _attempt(call: Callable[[], Any]) -> tuple[str, Any]:
    try:
        return "done", call()
    except SegmenterError as error:
        return "failed", str(error)
