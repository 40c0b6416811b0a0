"""Times the binding beside the Rust library, and a Zarr store beside other codecs.

usage: python benches/binding.py FOLDER, whose files are arrays.
It needs cargo, Linux, zarr 3 and pcodec.
"""

import ctypes
import io
import pathlib
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import zarr
from numpy.typing import NDArray
from zarr.codecs import BloscCodec
from zarr.codecs.numcodecs import PCodec

import huff
from huff.zarr import HuffCodec

ROUNDS = 9
LARGE, SMALL = 64 << 20, 4096
# The type of number that a file's name tells. Any other file that is no .npy holds bytes.
TYPES = {"s16": "<i2", "u16": "<u2", "i16be": ">i2", "f32be": ">f4", "f64be": ">f8"}
CODECS: dict[str, dict[str, Any]] = {
    "zstd": {},
    "Blosc": {"compressors": BloscCodec()},
    "pcodec": {"compressors": None, "serializer": PCodec()},
    "huff": {"compressors": HuffCodec()},
}


def seconds(call: Callable[[], object], repeats: int = 1) -> float:
    start = time.perf_counter()
    for _ in range(repeats):
        call()
    return (time.perf_counter() - start) / repeats


def calls(data: bytes, threads: int) -> dict[str, Callable[[], object]]:
    packed, out = huff.compress(data), bytearray(data)
    return {
        "compress": partial(huff.compress, data, threads=threads),
        "decompress": partial(huff.decompress, packed, threads=threads),
        "decompress_into": partial(huff.decompress_into, packed, out, threads=threads),
    }


def against_rust(data: bytes) -> None:
    manifest = pathlib.Path(__file__).parent.with_name("Cargo.toml")
    command = ["cargo", "run", "-qr", "--example", "library", "--manifest-path", str(manifest)]
    with (
        subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as peer,
        tempfile.NamedTemporaryFile() as file,
    ):
        assert peer.stdin and peer.stdout
        for size, threads, repeats in [(LARGE, 1, 1), (LARGE, 2, 1), (SMALL, 0, 2000)]:
            pathlib.Path(file.name).write_bytes(data[:size])
            for name, call in calls(data[:size], threads).items():
                pairs = []
                for _ in range(ROUNDS):
                    print(name, threads, repeats, file.name, file=peer.stdin, flush=True)
                    pairs.append((float(peer.stdout.readline()), seconds(call, repeats)))
                rust, ours = (statistics.median(times) for times in zip(*pairs, strict=True))
                print(
                    f"{name}, {size} bytes, threads={threads}: {1e6 * ours:.1f} µs, "
                    f"{1e6 * rust:.1f} µs in Rust, {rust / ours:.2f}x"
                )


def resident(field: str) -> int:
    return int(pathlib.Path("/proc/self/status").read_text().split(field)[1].split()[0]) << 10


def memory_and_reads(data: bytes) -> None:
    for name, call in calls(data, 2).items():
        # What earlier calls have freed would hide what this one takes.
        ctypes.CDLL(None).malloc_trim(0)
        pathlib.Path("/proc/self/clear_refs").write_text("5")
        before, result = resident("VmRSS:"), call()
        more = resident("VmHWM:") - before - (len(result) if isinstance(result, bytes) else 0)
        print(f"{name}, threads=2: {more / 2**20:.0f} MiB beside its input and result")
        del result
    packed = huff.compress(data)

    def read(threads: int) -> None:
        with huff.open(io.BytesIO(packed), threads=threads) as file:
            file.read()

    one, two = (min(seconds(partial(read, n)) for _ in range(ROUNDS)) for n in (1, 2))
    print(f"open().read(): two threads are {one / two:.2f}x one")


def load(path: pathlib.Path) -> NDArray[Any]:
    if path.suffix == ".npy":
        return np.load(path)
    dtype = np.dtype(next((TYPES[it] for it in path.stem.split("_") if it in TYPES), "u1"))
    data = path.read_bytes()
    return np.frombuffer(data, dtype, offset=len(data) % dtype.itemsize).astype(
        dtype.newbyteorder("=")
    )


def store_and_load(array: NDArray[Any], keywords: dict[str, Any]) -> tuple[float, float, float]:
    """The share of the size, and the speeds of writing and reading in MB/s."""
    chunks, held = ((1 << 20) // array[0].nbytes, *array.shape[1:]), {}
    store = zarr.create_array(held, shape=array.shape, dtype=array.dtype, chunks=chunks, **keywords)
    write = statistics.median(
        seconds(partial(store.__setitem__, ..., array)) for _ in range(ROUNDS)
    )
    read = statistics.median(seconds(partial(store.__getitem__, ...)) for _ in range(ROUNDS))
    assert np.asarray(store[...]).tobytes() == array.tobytes()
    size = sum(len(value) for value in held.values())
    return size / array.nbytes, array.nbytes / write / 1e6, array.nbytes / read / 1e6


def stores(paths: list[pathlib.Path]) -> None:
    arrays = [array for array in map(load, paths) if array.itemsize > 1]
    results = [[store_and_load(array, it) for it in CODECS.values()] for array in arrays]
    print(f"Zarr stores in memory, means of {len(arrays)} arrays:")
    for name, rows in zip(CODECS, zip(*results, strict=True), strict=True):
        size, write, read = map(statistics.geometric_mean, zip(*rows, strict=True))
        print(f"  {name:7} {size:6.1%}, write {write:5.0f} MB/s, read {read:5.0f} MB/s")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    paths = sorted(pathlib.Path(sys.argv[1]).iterdir())
    joined = b"".join(path.read_bytes() for path in paths)
    joined = (joined * (LARGE // len(joined) + 1))[:LARGE]
    against_rust(joined)
    memory_and_reads(joined)
    stores(paths)
