"""`open`, and the file objects that it returns."""

import builtins
import io
import os
import pathlib
import threading
from types import TracebackType
from typing import TYPE_CHECKING, Any, Literal, cast, overload

from ._huff import FileOptions, HuffError
from ._raw import RawReader, RawWriter
from ._types import Bases, Buffer, File

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer, WriteableBuffer

_BUFFER_SIZE = 64 << 10

BinaryMode = Literal["r", "rb", "w", "wb", "x", "xb", "a", "ab"]
TextMode = Literal["rt", "wt", "xt", "at"]


class HuffFile(io.BufferedIOBase):
    """A binary file that compresses what is written, or decompresses what is read.

    The arguments are those of `open`. A file object that is given stays open.
    """

    _file: Any = None
    _stream: "io.BufferedReader[RawReader] | io.BufferedWriter | None" = None
    _owns_file = False
    # Closing flushes, and that must not start another stream.
    _is_closing = False

    def __init__(
        self,
        file: File,
        mode: BinaryMode = "rb",
        *,
        level: int = 3,
        base: Bases = None,
        threads: int = 0,
        window: int | None = None,
        huffman: bool = False,
    ) -> None:
        self._lock = threading.RLock()
        if _checked(mode) not in ("r", "rb", "w", "wb", "x", "xb", "a", "ab"):
            raise ValueError(f"invalid mode: {mode!r}")
        options = FileOptions(level, base, threads, window, huffman)
        self.mode = mode[0] + "b"
        if isinstance(file, str | bytes | os.PathLike):
            if mode[0] in "wa":
                _refuse_own_base(os.fsdecode(file), base)
            self._file, self._owns_file = builtins.open(file, self.mode), True
        elif hasattr(file, "read" if mode[0] == "r" else "write"):
            self._file = file
        else:
            raise TypeError("file must be a path or a binary file object")
        self.name = getattr(self._file, "name", "")
        if mode[0] == "r":
            self._stream = io.BufferedReader(RawReader(self._file, options), _BUFFER_SIZE)
        else:
            self._stream = io.BufferedWriter(RawWriter(self._file, options), _BUFFER_SIZE)

    def _open(self) -> "io.BufferedReader[RawReader] | io.BufferedWriter":
        if self._stream is None:
            raise ValueError("I/O operation on closed file")
        return self._stream

    def _reader(self) -> "io.BufferedReader[RawReader]":
        if not isinstance(stream := self._open(), io.BufferedReader):
            raise io.UnsupportedOperation("not open for reading")
        return stream

    @property
    def closed(self) -> bool:
        return self._stream is None

    def readable(self) -> bool:
        return self._open().readable()

    def writable(self) -> bool:
        return self._open().writable()

    def seekable(self) -> bool:
        return self._open().seekable()

    def fileno(self) -> int:
        """That of the compressed file."""
        self._open()
        return cast(int, self._file.fileno())

    def read(self, size: int | None = -1, /) -> bytes:
        with self._lock:
            reader = self._reader()
            if size not in (None, -1):
                return reader.read(size)
            try:
                # One read of the right size takes threads, and needs no pieces to be joined.
                first = reader.read(self._size_hint())
            except (MemoryError, OverflowError):
                # Only the headers claim that size, and a chunk may yet belie them.
                first = b""
            return first + reader.read()

    def _size_hint(self) -> int:
        reader = self._reader()
        if not reader.raw.can_seek or not reader.peek():
            return 0
        try:
            return reader.raw.remaining() + reader.raw.tell() - reader.tell()
        except HuffError:
            # Reading meets the fault in its turn.
            return 0

    def read1(self, size: int = -1, /) -> bytes:
        with self._lock:
            return self._reader().read1(size)

    def readinto(self, buffer: "WriteableBuffer", /) -> int:
        with self._lock:
            return self._reader().readinto(buffer)

    def readline(self, size: int | None = -1, /) -> bytes:
        with self._lock:
            return self._reader().readline(size)

    def peek(self, size: int = 0, /) -> bytes:
        with self._lock:
            return self._reader().peek(size)

    def write(self, data: Buffer, /) -> int:
        with self._lock:
            if not self.writable():
                raise io.UnsupportedOperation("not open for writing")
            return self._open().write(cast("ReadableBuffer", data))

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        """Move in the original. A writer moves only forward, and fills the gap with zeros."""
        with self._lock:
            return self._open().seek(offset, whence)

    def rewind(self) -> None:
        self._reader()
        self.seek(0)

    def tell(self) -> int:
        with self._lock:
            return self._open().tell()

    def flush(self) -> None:
        """Make all that was written readable. What follows finds no repeats in it."""
        with self._lock:
            stream = self._open()
            if isinstance(stream.raw, RawWriter) and stream.raw.writer and not self._is_closing:
                stream.flush()
                stream.raw.writer.flush()

    def close(self) -> None:
        """End the stream, and close the file if it was given as a path."""
        with self._lock:
            stream, self._stream = self._stream, None
            if stream is None:
                return
            try:
                with stream:
                    if isinstance(stream.raw, RawWriter):
                        stream.raw.finish(stream.flush)
            finally:
                if self._owns_file:
                    self._file.close()

    def _abandon(self) -> None:
        """Write no more, so that the file reads as truncated."""
        if self._stream is not None and isinstance(self._stream.raw, RawWriter):
            self._stream.raw.writer = None

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if kind is not None:
            self._abandon()
        self.close()


class _TextFile(io.TextIOWrapper):
    def close(self) -> None:
        cast(HuffFile, self.buffer)._is_closing = True
        super().close()

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if kind is not None:
            cast(HuffFile, self.buffer)._abandon()
        self.close()


def _checked(mode: object) -> str:
    if not isinstance(mode, str):
        raise TypeError("mode must be a str")
    return mode


def _refuse_own_base(path: str, base: Bases) -> None:
    """Writing would change a file that the output, or an earlier one, may need."""
    if not os.path.exists(path):
        return
    target = pathlib.Path(path).resolve()
    for each in base if isinstance(base, list | tuple) else [base]:
        if isinstance(each, str | os.PathLike) and any(
            os.path.samefile(each, place) for place in [target, *target.parents]
        ):
            raise ValueError(f"{path!r} is a base, and cannot be written to")


@overload
def open(
    file: File,
    mode: BinaryMode = "rb",
    *,
    level: int = 3,
    base: Bases = None,
    threads: int = 0,
    window: int | None = None,
    huffman: bool = False,
    encoding: None = None,
    errors: None = None,
    newline: None = None,
) -> HuffFile: ...
@overload
def open(
    file: File,
    mode: TextMode,
    *,
    level: int = 3,
    base: Bases = None,
    threads: int = 0,
    window: int | None = None,
    huffman: bool = False,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> io.TextIOWrapper: ...
def open(
    file: File,
    mode: str = "rb",
    *,
    level: int = 3,
    base: Bases = None,
    threads: int = 0,
    window: int | None = None,
    huffman: bool = False,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> HuffFile | io.TextIOWrapper:
    """Open a `.huf` file, given as a path or a binary file object, as `gzip.open` would.

    `mode` is "r", "w", "x" or "a", for bytes, or with "t" for text. Reading seeks both ways, and
    decodes only what it needs. A `with` block that fails leaves a file that reads as truncated.
    `encoding`, `errors` and `newline` are for text, and the rest are as for `compress`.
    """
    is_text = _checked(mode) in ("rt", "wt", "xt", "at", "tr", "tw", "tx", "ta")
    if is_text:
        encoding = io.text_encoding(encoding)
        # A wrong argument is found before the file is truncated.
        io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)
    elif (encoding, errors, newline) != (None, None, None):
        raise ValueError("encoding, errors and newline are only for text mode")
    binary = HuffFile(
        file,
        cast(BinaryMode, mode.replace("t", "") if is_text else mode),
        level=level,
        base=base,
        threads=threads,
        window=window,
        huffman=huffman,
    )
    return _TextFile(binary, encoding, errors, newline) if is_text else binary
