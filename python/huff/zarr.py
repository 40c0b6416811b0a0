"""The codec `huff` for stores of Zarr's format 3."""

import asyncio
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

from zarr.abc.codec import BytesBytesCodec

from ._huff import compress, decompress

if TYPE_CHECKING:
    from zarr.abc.buffer import Buffer
    from zarr.core.array_spec import ArraySpec
    from zarr.core.common import JSON


@dataclass(frozen=True)
class HuffCodec(BytesBytesCodec):
    """Compresses each chunk with huff at `level`."""

    is_fixed_size = False

    level: int = 3

    def __post_init__(self) -> None:
        # A wrong level is refused before it is stored in an array's metadata.
        compress(b"", self.level)

    @classmethod
    def from_dict(cls, data: "dict[str, JSON]") -> Self:
        configuration = data.get("configuration", {})
        if data.get("name") != "huff" or not isinstance(configuration, dict):
            raise ValueError(f"not the metadata of the huff codec: {data!r}")
        return cls(**configuration)

    def to_dict(self) -> "dict[str, JSON]":
        return {"name": "huff", "configuration": {"level": int(self.level)}}

    async def _encode_single(self, chunk_data: "Buffer", chunk_spec: "ArraySpec") -> "Buffer":
        data = await asyncio.to_thread(compress, chunk_data.as_numpy_array(), self.level)
        return chunk_spec.prototype.buffer.from_bytes(data)

    async def _decode_single(self, chunk_data: "Buffer", chunk_spec: "ArraySpec") -> "Buffer":
        data = await asyncio.to_thread(decompress, chunk_data.as_numpy_array())
        return chunk_spec.prototype.buffer.from_bytes(data)

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: "ArraySpec") -> int:
        raise NotImplementedError("the size depends on the bytes")
