"""Writes NumPy arrays, SciPy's sparse matrices and lists of lists."""

from __future__ import annotations

import math
import struct
import sys
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING

from mdfmst._graphs import write_edges, write_lines
from mdfmst._labels import Labels
from mdfmst._messages import Error
from mdfmst._workspace import Workspace, exact, is_a

if TYPE_CHECKING:
    import numpy
    import scipy.sparse
    from numpy.typing import NDArray

_FLOAT_NOISE = 2e-7


def is_sparse(value: object) -> bool:
    return "scipy.sparse" in sys.modules and bool(sys.modules["scipy.sparse"].issparse(value))


def floats(array: NDArray[numpy.float64]) -> NDArray[numpy.float64]:
    """Returns the entries as doubles, with nan for those that are masked or None."""
    import numpy

    if array.ndim != 2 or array.dtype.kind not in "iufO":
        raise Error(f"expected a 2-D array of numbers, not the shape {array.shape} and type {array.dtype}")
    if array.dtype.kind == "O":
        return numpy.array(_rows(array.tolist()), dtype="<f8").reshape(array.shape)
    if array.dtype.kind != "f" and numpy.ma.count(array):
        shown = numpy.ma.compressed(array)
        exact(shown.max())
        exact(shown.min())
    return numpy.asarray(numpy.ma.filled(array.astype("<f8"), math.nan))


def _rows(rows: Sequence[Sequence[object]]) -> list[list[float]]:
    for k, row in enumerate(rows):
        if isinstance(row, str) or not hasattr(row, "__len__") or len(row) != len(rows[0]):
            raise Error(f"expected rows of numbers that are all as long as the first, and row {k} is {row!r:.60}")
    return [[math.nan if value is None else exact(value) for value in row] for row in rows]


def write_costs(
    work: Workspace, keys: Sequence[Hashable], labels: Labels, costs: NDArray[numpy.float64] | list[list[float]]
) -> str:
    if isinstance(costs, list):
        values = [math.inf if math.isnan(cost) else cost for row in costs for cost in row]
        doubles = struct.pack(f"<{len(values)}d", *values)
    else:
        numpy = sys.modules["numpy"]
        doubles = numpy.where(numpy.isnan(costs), math.inf, costs).astype("<f8", copy=False).tobytes()
    return str(work.matrix([labels.label(key) for key in keys], doubles, lambda row: f"row {keys[row]!r}"))


def write_array(work: Workspace, array: object, kind: str | None) -> tuple[str, Labels]:
    if kind not in ("points", "costs"):
        raise Error('say what the array holds, with kind="points" or kind="costs"')
    rows = floats(array) if is_a(array, "numpy", "ndarray") else _rows(array)  # type: ignore[arg-type]
    count, width = len(rows), len(rows[0]) if len(rows) else 0
    if kind == "costs":
        if count != width:
            raise Error(f"an array of costs must be square, and this has the shape {(count, width)}")
        return write_costs(work, range(count), Labels(), rows), Labels()
    if width not in (2, 3):
        raise Error(f"an array of points must have 2 or 3 columns, and this has the shape {(count, width)}")
    head = [f"DIMENSION: {count}", f"EDGE_WEIGHT_TYPE: EXACT_{width}D", "NODE_COORD_SECTION"]
    columns = list(zip(*rows, strict=True)) if isinstance(rows, list) else rows.T.tolist()
    lines = map(("{} {!r} {!r}" if width == 2 else "{} {!r} {!r} {!r}").format, range(count), *columns)
    path = work.path("points", lambda line: f"point {line - len(head) - 1}" if line > len(head) else "")
    return write_lines(path, head, lines), Labels()


def _nearly_equal(a: float, b: float) -> bool:
    """The command's rule for a dense matrix, to which a test holds this one. Whole numbers have no noise."""
    whole = float(a).is_integer() and float(b).is_integer()
    return a == b or not whole and math.isclose(a, b, rel_tol=_FLOAT_NOISE)


def write_sparse(work: Workspace, matrix: scipy.sparse.sparray, kind: str | None) -> tuple[str, Labels]:
    """As in scipy.sparse.csgraph, each stored entry is a link, even a zero, and either triangle will do."""
    if kind == "points" or matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise Error(f"a sparse matrix must be a square one of costs, and this has the shape {matrix.shape}")
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    costs: dict[tuple[int, int], float] = {}
    for u, v, cost in zip(entries.row.tolist(), entries.col.tolist(), entries.data.tolist(), strict=True):
        if u == v or not cost < math.inf:
            continue
        other = costs.setdefault((min(u, v), max(u, v)), cost)
        if not _nearly_equal(cost, other):
            raise Error(f"asymmetric costs are not supported: {u} to {v} costs {cost}, but {v} to {u} costs {other}")
    return write_edges(work, range(matrix.shape[0]), [(u, v, cost) for (u, v), cost in costs.items()])
