"""The folder of a finished run or sweep."""

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

from ._errors import InputError
from ._tables import Grid, Table, check_unchanged, damaged, read_cell_data, read_csv, stamp

if TYPE_CHECKING:
    import pandas
    import pyvista

_FORMAT_VERSION = 1


class Result:
    """The results of a run, in the units of its case. docs/results.md explains each."""

    folder: Path
    """It holds report.html too. Without `out` it is temporary, and lasts as long as this result."""
    summary: dict[str, Any]
    fields: Grid
    """Empty in a run of test particles."""
    surface: Grid
    probes: dict[str, Table]
    history: Table
    series: Table
    """Empty unless the run follows time."""
    frames: Sequence[Grid]
    """The fields at each of `series["time"]`. Each is read when it is asked for."""

    def __init__(self, folder: Path, keeper: object = None) -> None:
        self.folder, self._keeper = folder.absolute(), keeper
        self.summary = _read_summary(folder)
        fields = self.folder / "fields.vtu"
        self.fields = Grid(read_cell_data(fields) if fields.exists() else {}, fields, keeper)
        self.surface = Grid(read_csv(folder / "surface.csv"), self.folder / "surface.vtu", keeper)
        self.probes = {name: Table(read_csv(folder / f"probe-{name}.csv")) for name in self.summary.get("probes", [])}
        self.history = Table(read_csv(folder / "history.csv"))
        self.series = Table(read_csv(folder / "series.csv"))
        self.frames = _Frames(self.folder / "frames", self.summary.get("unsteady", {}).get("frames", 0), keeper)

    @property
    def warnings(self) -> list[str]:
        """The reasons to doubt this result."""
        return list(self.summary["warnings"])

    def to_pandas(self) -> "pandas.DataFrame":
        """The fields, with a row for each cell."""
        return self.fields.to_pandas()

    def to_pyvista(self) -> "pyvista.UnstructuredGrid":
        """The mesh with its fields."""
        return self.fields.to_pyvista()

    def __repr__(self) -> str:
        return f"<Result of {self.summary['case']} with {len(self.warnings)} warnings, in {self.folder}>"


class _Frames(Sequence[Grid]):
    def __init__(self, folder: Path, count: int, keeper: object) -> None:
        paths = [folder / f"frame-{number:04}.vtu" for number in range(count)]
        self._files, self._keeper = [(path, stamp(path)) for path in paths], keeper

    def __len__(self) -> int:
        return len(self._files)

    @overload
    def __getitem__(self, index: int) -> Grid: ...
    @overload
    def __getitem__(self, index: slice) -> list[Grid]: ...
    def __getitem__(self, index: int | slice) -> Grid | list[Grid]:
        if isinstance(index, slice):
            return [self[number] for number in range(len(self))[index]]
        path, known = self._files[index]
        check_unchanged(path, known)
        return Grid(read_cell_data(path), path, self._keeper)


class Sweep(Table):
    """The columns of sweep.csv, with a row for each finished point."""

    folder: Path
    """It holds sweep.html too. Without `out` it is temporary, and lasts as long as this sweep or one of its results."""

    def __init__(self, folder: Path, keeper: object = None) -> None:
        if not (folder / "sweep.csv").is_file():
            raise InputError(f"{folder}: it has no sweep.csv; give the folder of a sweep")
        super().__init__(read_csv(folder / "sweep.csv"))
        self.folder, self._keeper = folder.absolute(), keeper

    def result(self, row: int) -> Result:
        """All results of one point."""
        return Result(self.folder / str(self["folder"][row]), self._keeper)


def load(folder: str | os.PathLike[str]) -> Result:
    """The results that a finished run has left in a folder."""
    return Result(Path(folder))


def load_sweep(folder: str | os.PathLike[str]) -> Sweep:
    """The points that a sweep has finished in a folder."""
    return Sweep(Path(folder))


def _read_summary(folder: Path) -> dict[str, Any]:
    path = folder / "summary.json"
    if not path.is_file():
        if (folder / "UNFINISHED.txt").exists():
            raise InputError(f"{folder}: its run is unfinished; go on with `resume=True`")
        remedy = "use `load_sweep`" if (folder / "sweep.csv").exists() else "give the folder of a finished run"
        raise InputError(f"{folder}: it has no summary.json; {remedy}")
    try:
        summary: dict[str, Any] = json.loads(path.read_bytes())
        is_newer = summary["version"] > _FORMAT_VERSION
    except (ValueError, KeyError, TypeError) as error:
        raise damaged(path, error) from error
    if is_newer:
        raise InputError(f"{path}: format {summary['version']} is newer than this package's; update Rarefy")
    return summary
