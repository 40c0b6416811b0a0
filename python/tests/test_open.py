import contextlib
import gc
import io
import os
import pickle
import random
import sys
import tarfile
import weakref

import h5py
import numpy as np
import pandas as pd
import pytest

import huff


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.huf"


class Counting(io.BytesIO):
    taken = 0

    def read(self, size=-1):
        data = super().read(size)
        self.taken += len(data)
        return data


def test_writes_of_any_size_give_the_bytes_of_one_call(path, large):
    with huff.open(path, "wb") as file:
        for piece in [large[:5], large[5:70_000], large[70_000:]]:
            assert file.write(piece) == len(piece)
        assert file.tell() == len(large)
    assert file.closed and path.read_bytes() == huff.compress(large)
    with huff.open(path) as file:
        assert file.read(3) + file.read() + file.read() == large


def test_text_is_written_appended_to_and_never_replaced_by_x(path):
    with huff.open(path, "xt", encoding="utf-16", newline="\r\n") as file:
        file.write("é\n")
    assert path.read_bytes() == huff.compress("é\r\n".encode("utf-16"))
    with pytest.raises(FileExistsError):
        huff.open(path, "x")
    with huff.open(os.fsencode(path), "a") as file:
        file.write("b\n".encode("utf-16-le"))
    with huff.open(str(path), "rt", encoding="utf-16") as file:
        assert list(file) == ["é\n", "b\n"]


def test_seeks_go_both_ways(large):
    rng = random.Random(1)
    with huff.open(io.BytesIO(huff.compress(large))) as file:
        assert file.seek(-4, os.SEEK_END) == len(large) - 4
        for size in [1, 70_000, 3_000_000, 20_000_000] * 3:
            at = file.seek(rng.randrange(len(large)))
            assert file.read(size) == large[at : at + size]
            assert file.seek(-1, os.SEEK_CUR) == min(at + size, len(large)) - 1


def test_a_read_decodes_only_what_it_needs():
    data = random.Random(1).randbytes(20 << 20)
    source = Counting(huff.compress(data))
    with huff.open(source) as file:
        file.seek(15 << 20)
        assert file.read(9) == data[15 << 20 :][:9]
    assert source.taken < 1.1 * 2**20 and not source.closed


def test_damage_is_named_though_the_headers_claim_more_than_memory():
    sound = huff.compress(bytes(1 << 20))
    # The byte of the run comes last before the end mark.
    at = sound.rindex(sound[:3]) - 1
    damaged = sound[:at] + b"x" + sound[at + 1 :]
    with (
        huff.open(io.BytesIO(sound + damaged + sound * 300_000)) as file,
        pytest.raises(huff.HuffError, match="checksum"),
    ):
        file.read()


def test_a_pipe_is_read_and_seeks_forward():
    reader, writer = os.pipe()
    with open(writer, "wb") as pipe, huff.open(pipe, "w") as file:
        file.write(b"happy hip hop" * 9999)
    with open(reader, "rb") as pipe, huff.open(pipe) as file:
        assert file.seek(100_000) == 100_000
        assert file.read() == (b"happy hip hop" * 9999)[100_000:]
        with pytest.raises(io.UnsupportedOperation):
            file.seek(0)


def test_flush_makes_what_was_written_readable(path):
    with huff.open(path, "wt") as file:
        file.write("hop\n")
        file.flush()
        with huff.open(path) as reader:
            assert reader.readline() == b"hop\n"


@pytest.mark.parametrize("mode, data", [("wb", b"hop"), ("wt", "hop")])
@pytest.mark.parametrize("flushes", [False, True])
def test_a_with_block_that_fails_leaves_a_truncated_file(path, mode, data, flushes):
    with pytest.raises(ZeroDivisionError), huff.open(path, mode) as file:
        file.write(data)
        if flushes:
            file.flush()
        file.write(data * (1 // 0))
    with pytest.raises(huff.HuffError) as caught, huff.open(path) as file:
        file.read()
    assert caught.value.kind == "truncated"


def test_a_file_objects_own_exception_passes_through(large):
    error = InterruptedError("mine")

    class Failing(io.BytesIO):
        def read(self, _):
            raise error

        write = read

    for mode, use in [("r", lambda file: file.read()), ("w", lambda file: file.write(large))]:
        with pytest.raises(InterruptedError) as caught, huff.open(Failing(), mode) as file:
            use(file)
        assert caught.value is error


@pytest.mark.parametrize("mode, data", [("wb", b"a"), ("wt", "a")])
def test_so_does_one_that_first_comes_at_the_close(mode, data):
    class Full:
        def write(self, _):
            raise OSError(28, "full")

    with pytest.raises(OSError, match="full"), huff.open(Full(), mode) as file:
        file.write(data)


def test_reading_recovers_from_a_passing_error(large):
    class Flaky(io.BytesIO):
        fails = True

        def read(self, size):
            if self.fails and self.tell() > 1000:
                self.fails = False
                raise TimeoutError
            return super().read(size)

    source = Flaky(b"lead" + huff.compress(large))
    source.seek(4)
    with huff.open(source) as file:
        with pytest.raises(TimeoutError):
            file.read(len(large))
        file.rewind()
        assert file.read() == large


@pytest.mark.parametrize("mode", ["r", "w"])
def test_a_cycle_through_the_file_object_is_collected(mode):
    class Holder(io.BytesIO):
        pass

    holder = Holder()
    holder.file, seen = huff.open(holder, mode), weakref.ref(holder)
    marker = holder.marker = object()
    del holder
    gc.collect()
    assert seen() is None and sys.getrefcount(marker) == 2


def test_a_file_whose_write_failed_is_never_completed(large):
    class FailsOnce(io.BytesIO):
        def write(self, data):
            if len(data) > 100 and not vars(self).get("failed"):
                self.failed = True
                raise OSError("full")
            return super().write(data)

    out = FailsOnce()
    file = huff.open(out, "w")
    with pytest.raises(OSError, match="full"):
        file.write(large)
    with contextlib.suppress(ValueError):
        file.close()
    with pytest.raises(huff.HuffError):
        huff.decompress(out.getvalue())


@pytest.mark.parametrize(
    "mode, keywords",
    [("w", {"level": 99}), ("w", {"encoding": "ascii"}), ("wt", {"newline": "x"}), ("w+", {})],
)
def test_a_wrong_argument_truncates_nothing(path, mode, keywords):
    path.write_bytes(b"old")
    with pytest.raises(ValueError):
        huff.open(path, mode, **keywords)
    assert path.read_bytes() == b"old"


def test_a_base_is_never_written_to(path):
    path.write_bytes(b"old")
    for base in [path, [path.parent]]:
        with pytest.raises(ValueError, match="is a base"):
            huff.open(path, "w", base=base)
    assert path.read_bytes() == b"old"


def test_the_wrong_direction_and_a_closed_file_are_refused(path):
    with huff.open(path, "w") as file, pytest.raises(io.UnsupportedOperation):
        file.read()
    with huff.open(path) as file, pytest.raises(io.UnsupportedOperation):
        file.write(b"a")
    with pytest.raises(ValueError, match="closed"):
        file.read()


def test_numpy_and_pickle(path):
    grid = np.sin(np.arange(300_000.0)).reshape(500, 600)
    with huff.open(path, "w") as file:
        np.save(file, grid)
        pickle.dump({"grid": grid}, file, protocol=5)
    with huff.open(path) as file:
        assert (np.load(file) == grid).all() and (pickle.load(file)["grid"] == grid).all()


@pytest.mark.parametrize("kind", ["b", "t"])
def test_pandas(path, kind):
    frame = pd.DataFrame({"n": range(9000), "name": ["a", "b", "c"] * 3000})
    with huff.open(path, "w" + kind) as file:
        frame.to_csv(file, index=False)
    with huff.open(path, "r" + kind) as file:
        assert pd.read_csv(file).equals(frame)


def test_h5py(path):
    plain = io.BytesIO()
    with h5py.File(plain, "w") as store:
        store.create_dataset("a", data=np.arange(900_000), chunks=(1000,))
    path.write_bytes(huff.compress(plain.getbuffer()))
    with huff.open(path) as file, h5py.File(file) as store:
        assert list(store["a"][700_000:700_002]) == [700_000, 700_001]


def test_tarfile(path):
    with huff.open(path, "w") as file, tarfile.open(fileobj=file, mode="w") as archive:
        archive.add(__file__, "test")
    with huff.open(path) as file, tarfile.open(fileobj=file) as archive:
        assert b"def test_tarfile" in archive.extractfile("test").read()
