"""Running a case, or a sweep of it."""

import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from . import _native, _toml
from ._errors import InputError
from ._folders import Scratch
from ._results import Result, Sweep
from ._session import Request, Session, Step

Place = str | os.PathLike[str]
Case = Place | Mapping[str, object]


def run(
    case: Case,
    set: Mapping[str, object] | None = None,
    out: Place | None = None,
    *,
    threads: int | None = None,
    resume: bool = False,
    overwrite: bool = False,
    callback: Callable[[Step], object] | None = None,
    every: int = 100,
    progress: bool | None = None,
    verbose: bool = False,
) -> Result:
    """Does what `rarefy run` does, and gives the results.

    Args:
        case: The path of a case file, or a dict with its tables. A dict's paths are relative to the working folder.
        set: Overrides by their dotted keys, as in {"freestream.mach": 5}.
        out: The folder for the results and checkpoints. By default it is a temporary one.
        threads: By default all cores.
        resume: Go on from the newest checkpoint in `out`.
        overwrite: Start anew, and replace that checkpoint instead of keeping it.
        callback: Is called with a `Step` after each `every` steps, and after the last. If it raises, the run stops
            with a checkpoint, as it does for Ctrl-C.
        progress: Whether to show a bar. By default on a terminal and in a notebook.
        verbose: Print what the command prints.

    Raises:
        InputError: The case cannot be run.
        RunError: The run could not finish.
    """
    if resume and (overwrite or out is None):
        raise InputError("resume: it needs the `out` of the run that is to go on, and no `overwrite`")
    session, steps = Session(callback, progress, verbose), _steps(callback, every)
    return Result(*_solve(session, case, set, [], out, threads, (resume, overwrite), steps))


def sweep(
    case: Case,
    vary: Mapping[str, Iterable[object]],
    set: Mapping[str, object] | None = None,
    out: Place | None = None,
    *,
    threads: int | None = None,
    overwrite: bool = False,
    callback: Callable[[Step], object] | None = None,
    every: int = 100,
    progress: bool | None = None,
    verbose: bool = False,
) -> Sweep:
    """Does what `rarefy sweep` does: runs every combination of the values in `vary`, by their dotted keys.

    The points that have finished in `out` are kept, unless `overwrite` is set. The other arguments are those of `run`.
    """
    if not vary or any(isinstance(values, str) or not isinstance(values, Iterable) for values in vary.values()):
        raise InputError('vary: give each key a list of values, as in {"freestream.angle_of_attack": [0, 5, 10]}')
    varied = [f"{key}={','.join(_toml.argument(value, key) for value in values)}" for key, values in vary.items()]
    session, steps = Session(callback, progress, verbose), _steps(callback, every)
    return Sweep(*_solve(session, case, set, varied, out, threads, (False, overwrite), steps))


def _steps(callback: object, every: int) -> int | None:
    if not isinstance(every, int) or every < 1:
        raise InputError(f"every: must be a whole number from 1 on, not {every!r}")
    return None if callback is None else every


def _solve(
    session: Session,
    case: Case,
    overrides: Mapping[str, object] | None,
    vary: list[str],
    out: Place | None,
    threads: int | None,
    restart: tuple[bool, bool],
    every: int | None,
) -> tuple[Path, Scratch | None]:
    """The folder of the results, and what keeps it if it is temporary."""
    if threads is not None and not (isinstance(threads, int) and 1 <= threads <= _native.MAX_THREADS):
        raise InputError(f"threads: must be a whole number from 1 to {_native.MAX_THREADS}, not {threads!r}")
    path, text = (Path("case"), _toml.document(case)) if isinstance(case, Mapping) else (Path(case), None)
    words = [f"{key}={_toml.argument(value, key)}" for key, value in (overrides or {}).items()]
    if out is not None:
        session.solve(Request(path, text, words, vary, Path(out), threads, *restart, every))
        return Path(out), None
    scratch = Scratch()
    try:
        session.solve(Request(path, text, words, vary, scratch.path, threads, *restart, every))
    except BaseException:
        # The message of a run that was stopped names its checkpoint.
        if any(scratch.path.rglob("UNFINISHED.txt")):
            scratch.keep()
        raise
    return scratch.path, scratch
