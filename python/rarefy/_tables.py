"""The result files as NumPy arrays."""

import base64
import csv
import importlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

if TYPE_CHECKING:
    import pandas
    import pyvista

Array = NDArray[Any]

_TEXT_COLUMNS = {"boundary", "folder", "warning_codes"}
_WHOLE_COLUMNS = {"step", "particles", "failed_cycles", "triangle"}
_VTK_TYPES = {"Float64": "<f8", "Int64": "<i8"}
_LENGTH_BYTES = 8
_SUFFIXES = {3: list("xyz"), 9: [row + column for row in "xyz" for column in "xyz"]}


class Table(Mapping[str, Array]):
    """Arrays by name, each with one row for each cell, face, point or step."""

    def __init__(self, arrays: Mapping[str, Array]) -> None:
        self._arrays = dict(arrays)

    def __getitem__(self, name: str) -> Array:
        if name not in self._arrays:
            raise KeyError(f"{name!r} is not among these results: {', '.join(self._arrays) or 'there are none'}")
        return self._arrays[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._arrays)

    def __len__(self) -> int:
        return len(self._arrays)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {len(next(iter(self.values()), ()))} rows: {', '.join(self)}>"

    def to_pandas(self) -> "pandas.DataFrame":
        """A vector becomes the columns `NAME_x` to `NAME_z`, and a tensor `NAME_xx` to `NAME_zz`."""
        columns: dict[str, Array] = {}
        for name, array in self.items():
            if array.ndim == 1:
                columns[name] = array
            else:
                stem, error = name.removesuffix("_err"), "_err" if name.endswith("_err") else ""
                suffixes = _SUFFIXES[array.shape[1]]
                columns.update({f"{stem}_{suffix}{error}": array[:, k] for k, suffix in enumerate(suffixes)})
        return _optional("pandas").DataFrame(columns)


class Grid(Table):
    """A table whose rows are the cells of a mesh."""

    def __init__(self, arrays: Mapping[str, Array], vtu: Path, keeper: object = None) -> None:
        super().__init__(arrays)
        # The `keeper` removes a temporary folder when nothing holds it any more.
        self._vtu, self._stamp, self._keeper = vtu, stamp(vtu), keeper

    def to_pyvista(self) -> "pyvista.UnstructuredGrid":
        """The mesh, with the results as its cell data."""
        check_unchanged(self._vtu, self._stamp)
        return _optional("pyvista").read(self._vtu)


def stamp(path: Path) -> tuple[int, int] | None:
    """What changes when a file is replaced."""
    return (path.stat().st_ino, path.stat().st_mtime_ns) if path.exists() else None


def check_unchanged(path: Path, known: tuple[int, int] | None) -> None:
    if known is None:
        raise InputError(f"{path}: this run has no such file; a run of test particles has only its `surface`")
    if stamp(path) != known:
        raise InputError(f"{path}: it was replaced or removed since it was loaded; give each run its own `out`")


def _optional(package: str) -> ModuleType:
    try:
        return importlib.import_module(package)
    except ImportError as error:
        raise ImportError(f"this needs {package}: pip install {package}") from error


def read_csv(path: Path) -> dict[str, Array]:
    """No arrays if there is no such file."""
    if not path.exists():
        return {}
    try:
        with path.open(newline="", encoding="utf-8") as file:
            header, *rows = csv.reader(file)
        columns = list(zip(*rows, strict=True)) or [()] * len(header)
        return {_plain(name): _column(name, cells) for name, cells in zip(header, columns, strict=True)}
    except (ValueError, csv.Error) as error:
        raise damaged(path, error) from error


def _plain(text: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking a name for a formula."""
    return text[1:] if text.startswith("'") and text[1:].lstrip().startswith(("=", "+", "-", "@")) else text


def _column(name: str, cells: tuple[str, ...]) -> Array:
    if name in _WHOLE_COLUMNS:
        return np.array(cells, dtype=np.int64)
    if name not in _TEXT_COLUMNS:
        try:
            return np.array([float(cell or "nan") for cell in cells])
        except ValueError:
            pass  # A sweep may vary a word.
    return np.array([_plain(cell) for cell in cells], dtype=np.str_)


def read_cell_data(path: Path) -> dict[str, Array]:
    """Of a VTU file as Rarefy writes it: each array is one base64 stream of its length and its data."""
    arrays: dict[str, Array] = {}
    is_cell_data = False
    try:
        for event, element in ElementTree.iterparse(path, ("start", "end")):
            if element.tag == "CellData":
                is_cell_data = event == "start"
            elif event == "end":
                if is_cell_data:
                    data = bytearray(base64.b64decode(element.text))
                    array = np.frombuffer(data, _VTK_TYPES[element.get("type")], offset=_LENGTH_BYTES)
                    components = int(element.get("NumberOfComponents", 1))
                    arrays[element.get("Name")] = array.reshape(-1, components) if components > 1 else array
                element.clear()
    except (ElementTree.ParseError, KeyError, TypeError, ValueError) as error:
        raise damaged(path, error) from error
    return arrays


def damaged(path: Path, error: Exception) -> InputError:
    return InputError(f"{path}: it is not as Rarefy wrote it ({error}); restore it, or run the case again")
