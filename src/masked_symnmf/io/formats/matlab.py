"""MATLAB's .mat files, read by SciPy. `sheet` names a variable."""

import io
import struct
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from masked_symnmf.io import limits
from masked_symnmf.io.cells import clean
from masked_symnmf.io.content import NamedMatrix
from masked_symnmf.io.formats.text import parsing
from masked_symnmf.io.origin import Origin
from masked_symnmf.network.wording import examples, shown

_HEADER_BYTES, _COMPRESSED = 128, 15


def read(data: bytes, origin: Origin) -> NamedMatrix:
    from scipy.io import loadmat

    if data.startswith(b"MATLAB 7.3"):
        raise origin.error("a .mat file of version 7.3 cannot be read: save it again with -v7")
    with parsing("MATLAB data", origin):
        _check_unpacked_size(data, origin.name)
        variables = dict(_flattened(loadmat(io.BytesIO(data), simplify_cells=True)))
        name = _chosen(variables, origin)
        matrix = variables[name]
        if sparse.issparse(matrix):
            limits.check_claimed_nodes(origin.name, max(matrix.shape), matrix.nnz)
            matrix.check_format()
        else:
            limits.check_limit(origin.name, max(matrix.shape), limits.MAX_MATRIX_NODES, "nodes")
        values = sparse.csr_array(matrix.astype(np.float64))

    description, origin.found["sheet"] = "a MATLAB matrix", name
    lists = {key: names for key, value in variables.items() if (names := _names(value, matrix))}
    if len(lists) != 1:
        return NamedMatrix(description, values)
    ((key, names),) = lists.items()
    return NamedMatrix(f"{description}, with the names in {shown(key)}", values, names)


def _check_unpacked_size(data: bytes, file: str) -> None:
    """SciPy would unpack each variable whatever its size."""
    order, at, size = "<" if data[126:_HEADER_BYTES] == b"IM" else ">", _HEADER_BYTES, 0
    while at + 8 <= len(data):
        kind, length = struct.unpack_from(f"{order}II", data, at)
        packed, unpacker = data[at + 8 : at + 8 + length], zlib.decompressobj()
        while kind == _COMPRESSED and (chunk := unpacker.decompress(packed, 4 * limits.MIB)):
            packed, size = unpacker.unconsumed_tail, size + len(chunk)
            limits.check_expansion(file, size, len(data))
            limits.check_limit(file, size, limits.MAX_BYTES, "bytes or more")
        at += 8 + length


def _flattened(variables: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """With the fields of structs, such as `Problem.A`."""
    for key, value in variables.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        elif not key.startswith("__"):
            yield prefix + key, value


def _chosen(variables: dict[str, Any], origin: Origin) -> str:
    tables = {key: value for key, value in variables.items() if getattr(value, "ndim", 0) == 2}
    matrices = {key: A for key, A in tables.items() if A.dtype.kind in "biuf" and min(A.shape) > 1}
    if not matrices:
        raise origin.error("it has no matrix of real numbers")
    square = [key for key, matrix in matrices.items() if matrix.shape[0] == matrix.shape[1]]
    wanted = origin.options.sheet
    likely = [key for key in matrices if key == wanted] if wanted else square or list(matrices)
    if len(likely) != 1:
        choice = f"choose one of {examples(matrices, 9)} with {origin.option('sheet')}"
        raise origin.error(f"cannot tell which matrix is meant: {choice}")
    if others := [key for key in matrices if key != likely[0]]:
        origin.say(f"ignored the other matrices of {origin.name}: {examples(others)}")
    return likely[0]


def _names(value: Any, matrix: Any) -> list[str] | None:
    """The texts in a variable that has another one for each row."""
    if not isinstance(value, np.ndarray) or value.shape != matrix.shape[:1]:
        return None
    names = [clean(name) for name in value.tolist() if isinstance(name, str)]
    return names if len(set(names) - {""}) == len(value) else None
