from pathlib import Path
from typing import Protocol, final

from ._session import Request

VERSION: str
MAX_THREADS: int

class _Listener(Protocol):
    def hear(self, message: str) -> None: ...
    def observe(self, step: int, last: int | None, is_sampling: bool, particles: int, is_due: bool) -> Path | None:
        """A folder in the answer asks for the results so far, and for a call of `has_written`."""
    def has_written(self, error: str | None) -> None: ...

@final
class Canceller:
    def cancel(self) -> None: ...

def solve(request: Request, canceller: Canceller, listener: _Listener) -> int:
    """Does a run or a sweep without the GIL, and gives the command's exit status."""

def main(words: list[str]) -> int:
    """The `rarefy` command. A process can call it once."""
