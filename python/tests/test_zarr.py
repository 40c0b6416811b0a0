"""Run with Zarr 2 installed, and with Zarr 3."""

import subprocess
import sys

import numcodecs
import numpy as np
import pytest
import zarr

import huff

HAS_3 = not zarr.__version__.startswith("2.")
DATA = np.arange(200_000, dtype="i8").reshape(400, 500)


def test_numcodecs_finds_the_codec_by_its_name():
    codec, out = numcodecs.get_codec({"id": "huff", "level": 9}), np.empty_like(DATA)
    assert codec.get_config() == {"id": "huff", "level": 9}
    assert codec.encode(DATA) == huff.compress(DATA, 9)
    assert codec.decode(codec.encode(DATA), out) is out and (out == DATA).all()
    with pytest.raises(huff.HuffError):
        codec.decode(codec.encode(DATA[1:]), out)
    with pytest.raises(ValueError):
        numcodecs.get_codec({"id": "huff", "level": 99})


@pytest.mark.parametrize("version", [2, 3] if HAS_3 else [2])
def test_a_store_opens_with_no_import_of_huff(tmp_path, version):
    if version == 3:
        codec = {"name": "huff", "configuration": {"level": 5}}
    else:
        codec = numcodecs.get_codec({"id": "huff", "level": 5})
    if HAS_3:
        zarr.create_array(
            tmp_path, data=DATA, chunks=(150, 500), compressors=codec, zarr_format=version
        )
    else:
        zarr.array(DATA, store=str(tmp_path), chunks=(150, 500), compressor=codec)
    assert (tmp_path / ("c/0/0" if version == 3 else "0.0")).read_bytes() == huff.compress(
        DATA[:150], 5
    )
    script = "import sys, zarr; print(zarr.open(sys.argv[1], mode='r')[:].sum())"
    assert (
        int(subprocess.check_output([sys.executable, "-I", "-c", script, tmp_path])) == DATA.sum()
    )
