"""A folder for results that the user has not asked to keep."""

import shutil
import tempfile
import weakref
from pathlib import Path


class Scratch:
    """It is removed when nothing holds it any more, unless it is kept."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="rarefy-"))
        self._removal = weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)

    def keep(self) -> None:
        self._removal.detach()
