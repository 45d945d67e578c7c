"""A solver on a thread of its own, whose messages and steps the calling thread handles.

So Ctrl-C, the progress bar and the user's callback all stay on the thread that Python and its plots expect.
"""

import queue
import re
import sys
import threading
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path

from tqdm.auto import tqdm

from . import _native
from ._errors import InputError, RunError, RunWarning
from ._folders import Scratch
from ._results import Result

_BAD_INPUT = 2
# A wait without an end cannot be interrupted on every system.
_WAIT_SECONDS = 0.1
# From `warnings.warn` up to the caller of `run` or `sweep`.
_CALLER_LEVEL = 4


@dataclass(frozen=True)
class Request:
    case: Path
    text: str | None
    set: list[str]
    vary: list[str]
    out: Path
    threads: int | None
    resume: bool
    overwrite: bool
    every: int | None


@dataclass(frozen=True)
class Step:
    """Where a run is. It waits while the callback has this."""

    number: int
    last: int | None
    """The run's last step, unless it still seeks its steady state or its target error."""
    is_sampling: bool
    particles: int
    _so_far: Callable[[], Result | None] = field(repr=False)

    def result(self) -> Result | None:
        """The averages up to at most 100 steps ago, or None if there are none yet. Call it in the callback."""
        return self._so_far()


class Session:
    def __init__(self, callback: Callable[[Step], object] | None, progress: bool | None, verbose: bool) -> None:
        self._callback, self._verbose = callback, verbose
        # The solver's thread sends calls for this one to make, and None at its end.
        self._calls: queue.SimpleQueue[Callable[[], object] | None] = queue.SimpleQueue()
        self._answers: queue.SimpleQueue[Path | None] = queue.SimpleQueue()
        self._write_errors: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._is_stopping = False
        self._warnings: list[str] = []
        self._error = ""
        is_shown = "ipykernel" in sys.modules or sys.stderr is not None and sys.stderr.isatty()
        self._bar = tqdm(unit=" steps", leave=False, disable=not (is_shown if progress is None else progress))

    def solve(self, request: Request) -> None:
        """Raises unless the run has finished. An exception on this thread first stops it with a checkpoint."""
        canceller = _native.Canceller()
        outcome: list[int | BaseException] = []

        def work() -> None:
            try:
                outcome.append(_native.solve(request, canceller, self))
            except BaseException as error:
                outcome.append(error)
            self._calls.put(None)

        solver = threading.Thread(target=work, name="rarefy")
        solver.start()
        try:
            while (call := self._next_call()) is not None:
                call()
        except BaseException:
            self._is_stopping = True
            canceller.cancel()
            self._answers.put(None)
            solver.join()
            if self._error:
                print(self._failure(request), file=sys.stderr)
            raise
        finally:
            self._bar.close()
        solver.join()
        if isinstance(outcome[0], BaseException):
            raise RunError(f"the solver failed, which is a bug: {outcome[0]}") from outcome[0]
        if outcome[0] != 0:
            raise (InputError if outcome[0] == _BAD_INPUT else RunError)(self._failure(request))
        for text in dict.fromkeys(self._warnings):
            warnings.warn(_without_line(text, request), RunWarning, stacklevel=_CALLER_LEVEL)

    def _next_call(self) -> Callable[[], object] | None:
        while True:
            try:
                return self._calls.get(timeout=_WAIT_SECONDS)
            except queue.Empty:
                continue

    def _failure(self, request: Request) -> str:
        return _without_line(self._error, request).replace(
            "; --resume goes on", "; `resume=True` with that `out` goes on"
        )

    def hear(self, message: str) -> None:
        if message.startswith("error: "):
            self._error = message.removeprefix("error: ")
            return
        if message.startswith("warning: "):
            self._warnings.append(message.removeprefix("warning: "))
        if self._verbose:
            self._calls.put(partial(self._bar.write, message, file=sys.stderr))

    def observe(self, step: int, last: int | None, is_sampling: bool, particles: int, is_due: bool) -> Path | None:
        self._calls.put(partial(self._show, step, last, is_sampling))
        if not is_due or self._is_stopping:
            return None
        self._calls.put(partial(self._call_back, step, last, is_sampling, particles))
        return self._answers.get()

    def has_written(self, error: str | None) -> None:
        self._write_errors.put(error)
        # The callback still has the step.
        self._answers.get()

    def _show(self, step: int, last: int | None, is_sampling: bool) -> None:
        if step < self._bar.n:
            self._bar.reset()
        self._bar.total = last
        self._bar.set_description_str("sampling" if is_sampling else "transient", refresh=False)
        self._bar.update(step - self._bar.n)

    def _call_back(self, step: int, last: int | None, is_sampling: bool, particles: int) -> None:
        is_current = True

        @cache
        def so_far() -> Result | None:
            nonlocal is_current
            if not is_current:
                raise RunError(f"the run has gone on from step {step}; call `result()` in the callback")
            # The solver writes once for a step, and the cache answers any later call.
            is_current = False
            keeper = Scratch()
            folder = keeper.path
            self._answers.put(folder)
            if error := self._write_errors.get():
                raise RunError(error)
            return Result(folder, keeper) if (folder / "summary.json").exists() else None

        try:
            if self._callback is not None:
                self._callback(Step(step, last, is_sampling, particles, so_far))
        finally:
            is_current = False
        self._answers.put(None)


def _without_line(message: str, request: Request) -> str:
    """A dict has no lines."""
    return message if request.text is None else re.sub(rf"^{request.case}:\d+", str(request.case), message)
