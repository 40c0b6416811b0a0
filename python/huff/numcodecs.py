"""The codec `huff` for numcodecs, and so for stores of Zarr's format 2."""

from typing import TYPE_CHECKING

from numcodecs.abc import Codec
from numcodecs.compat import ensure_contiguous_ndarray

from ._huff import HuffError, compress, decompress, decompress_into

if TYPE_CHECKING:
    from ._types import Buffer


class Huff(Codec):
    """Compresses each chunk with huff at `level`."""

    codec_id = "huff"

    def __init__(self, level: int = 3) -> None:
        # A wrong level is refused before it is stored in an array's metadata.
        compress(b"", level)
        self.level = int(level)

    def encode(self, buf: "Buffer") -> bytes:
        return compress(ensure_contiguous_ndarray(buf), self.level)

    def decode(self, buf: "Buffer", out: "Buffer | None" = None) -> "Buffer":
        if out is None:
            return decompress(ensure_contiguous_ndarray(buf))
        room = ensure_contiguous_ndarray(out)
        size = decompress_into(ensure_contiguous_ndarray(buf), room)
        if size != room.nbytes:
            error = HuffError(f"the chunk has {size} bytes, and should have {room.nbytes}")
            error.kind = "truncated"
            raise error
        return out
