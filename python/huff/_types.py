"""The types of the arguments."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer


class Array(Protocol):
    """An array of NumPy's, which before Python 3.12 does not declare its buffer."""

    @property
    def __array_interface__(self) -> dict[str, Any]: ...


class Readable(Protocol):
    def read(self, size: int, /) -> bytes | None: ...


class Writable(Protocol):
    def write(self, data: bytes, /) -> int | None: ...


Buffer: TypeAlias = "ReadableBuffer | Array"
Path: TypeAlias = str | os.PathLike[str] | os.PathLike[bytes]
Bases: TypeAlias = "Path | Buffer | Sequence[Path | Buffer] | None"
File: TypeAlias = Path | bytes | Readable | Writable
