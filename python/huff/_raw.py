"""The native reader and writer as raw streams, for the io module to buffer."""

import io
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, cast

from ._huff import FileOptions, HuffError, Reader, Writer
from ._types import Readable, Writable

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer, WriteableBuffer

# Bytes that are passed over, or filled with zeros, take so much memory at a time.
_PIECE = 1 << 20


class RawReader(io.RawIOBase):
    def __init__(self, file: Readable, options: FileOptions) -> None:
        self.can_seek: bool = getattr(file, "seekable", lambda: hasattr(file, "seek"))()
        self._file: Any = file
        self._options = options
        self._start: int = cast(Any, file).tell() if self.can_seek else 0
        self._current = Reader(file, options)
        # Where a read failed for a reason that may pass, such as a timeout.
        self._interrupted_at: int | None = None

    @property
    def _reader(self) -> Reader:
        """A native reader never forgets a failure, so after such a one it is made anew."""
        if self._interrupted_at is not None:
            self._file.seek(self._start)
            self._current = Reader(self._file, self._options)
            self._current.seek(self._interrupted_at)
            self._interrupted_at = None
        return self._current

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer", /) -> int:
        position = self.tell()
        try:
            return self._reader.readinto(buffer)
        except BaseException as error:
            if self.can_seek and not isinstance(error, HuffError):
                self._interrupted_at = position
            raise

    def tell(self) -> int:
        return self._reader.tell()

    def remaining(self) -> int:
        """How many bytes follow, by the headers. The file must seek."""
        position = self.tell()
        try:
            return max(self._reader.seek_to_end() - position, 0)
        finally:
            self._reader.seek(position)

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        if whence not in (io.SEEK_SET, io.SEEK_CUR, io.SEEK_END):
            raise ValueError(f"invalid whence: {whence}")
        if whence != io.SEEK_SET:
            offset += self.tell()
        if self.can_seek:
            offset += self.remaining() if whence == io.SEEK_END else 0
            return self._reader.seek(max(offset, 0))
        if whence == io.SEEK_END or offset < self.tell():
            raise io.UnsupportedOperation("this file can only seek forward")
        while self.read(min(offset - self.tell(), _PIECE)):
            pass
        return self.tell()


class RawWriter(io.RawIOBase):
    def __init__(self, file: Writable, options: FileOptions) -> None:
        self.writer: Writer | None = Writer(file, options)
        self._position = 0

    def writable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def write(self, data: "ReadableBuffer", /) -> int:
        """Once the writer is taken away, the bytes are dropped."""
        size = self.writer.write(data) if self.writer else memoryview(data).nbytes
        self._position += size
        return size

    def finish(self, flush: Callable[[], None]) -> None:
        """End the stream. What a failed `flush` leaves is dropped, so its error is the last."""
        try:
            flush()
            if self.writer:
                self.writer.finish()
        finally:
            self.writer = None

    def tell(self) -> int:
        return self._position

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        gap = offset - self._position if whence == io.SEEK_SET else offset
        if gap < 0:
            raise io.UnsupportedOperation("cannot seek back while writing")
        while gap > 0:
            gap -= self.write(bytes(min(gap, _PIECE)))
        return self._position
