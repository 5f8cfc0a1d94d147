"""NumPy .npy files. They are mapped, so no pickle is ever loaded."""

import io
import math
import warnings
from pathlib import Path

import numpy as np

from .headings import describe
from .model import Column, Recording, SignalError, check_channel_count

_HEADER_BYTES = 20_000
_CURE = "Save an array of real numbers with numpy.save: one row of values, or times and values."
# From here on an integer is a date, and a float could not hold its last digits.
_LARGE = 10**12


def read_npy(path: Path) -> Recording:
    """The array's named fields or, without names, its series along the longer side. Raises SignalError."""
    shape, fortran, dtype, offset = _header(path)
    kinds = [dtype[name] for name in dtype.names] if dtype.names else [dtype]
    if dtype.hasobject:
        raise SignalError(f"The array holds pickled Python objects, which are never loaded. {_CURE}")
    if any(kind.kind not in "biuf" or kind.itemsize > 8 for kind in kinds):
        raise SignalError(f"The array's type is {str(dtype)[:60]}. {_CURE}")
    sides = tuple(side for side in shape if side != 1) or (1,)
    if min(sides) <= 0 or len(sides) > (1 if dtype.names else 2):
        raise SignalError(f"The array's shape is {str(shape)[:60]}. {_CURE}")
    present = (path.stat().st_size - offset) // dtype.itemsize
    if present < math.prod(sides):
        raise SignalError(
            f"The .npy file is cut short after value {present:,}: its shape is {str(shape)[:60]}. "
            "Copy or save it again."
        )
    data = np.asarray(np.memmap(path, dtype, "r", offset, sides, "F" if fortran else "C"))
    if dtype.names:
        check_channel_count(len(dtype.names))
        return Recording([_column(name, data[name]) for name in dtype.names])
    if data.ndim == 1:
        return Recording([_column("the array", data)])
    in_columns = sides[0] >= sides[1]
    word = "column" if in_columns else "row"
    series = data.T if in_columns else data
    check_channel_count(len(series))
    return Recording([_column(f"{word} {number}", values) for number, values in enumerate(series, 1)])


def _header(path: Path) -> tuple[tuple[int, ...], bool, np.dtype, int]:
    with path.open("rb") as file:
        start = io.BytesIO(file.read(_HEADER_BYTES))
    try:
        with warnings.catch_warnings(action="ignore"):
            major, _ = np.lib.format.read_magic(start)
            read = np.lib.format.read_array_header_1_0 if major == 1 else np.lib.format.read_array_header_2_0
            return *read(start), start.tell()
    # The header is Python source, and its parser fails in many ways.
    except Exception as error:
        raise SignalError("The .npy header is cut short or damaged. Copy or save the file again.") from error


def _column(name: str, values: np.ndarray) -> Column:
    role, unit = describe(name)
    if values.dtype.kind in "iu" and abs(origin := int(values[0])) >= _LARGE:
        return Column(name, lambda: (values - values[0]).view(np.int64), role, unit, origin=origin)
    return Column(name, lambda: values.view(np.uint8) if values.dtype.kind == "b" else values, role, unit)
