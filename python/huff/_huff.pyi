from typing import Literal, final

from ._types import Bases, Buffer, Readable, Writable

__version__: str

class HuffError(OSError):
    kind: Literal["truncated", "damaged", "foreign", "newer", "too_large", "wrong_base"]

def compress(
    data: Buffer,
    level: int = 3,
    *,
    base: Bases = None,
    threads: int = 0,
    window: int | None = None,
    huffman: bool = False,
) -> bytes: ...
def decompress(
    data: Buffer,
    *,
    base: Bases = None,
    max_size: int | None = None,
    threads: int = 0,
    window: int | None = None,
) -> bytes: ...
def decompress_into(
    data: Buffer, out: Buffer, *, base: Bases = None, threads: int = 0, window: int | None = None
) -> int: ...

@final
class FileOptions:
    def __new__(
        cls, level: int, base: Bases, threads: int, window: int | None, huffman: bool
    ) -> FileOptions: ...

@final
class Reader:
    def __new__(cls, file: Readable, options: FileOptions) -> Reader: ...
    def readinto(self, out: Buffer) -> int: ...
    def seek(self, position: int) -> int: ...
    def seek_to_end(self) -> int: ...
    def tell(self) -> int: ...

@final
class Writer:
    def __new__(cls, file: Writable, options: FileOptions) -> Writer: ...
    def write(self, data: Buffer) -> int: ...
    def flush(self) -> None: ...
    def finish(self) -> None: ...
