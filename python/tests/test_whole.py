import array
import importlib.metadata
import mmap
import pickle
import random
import signal
import threading
import time

import numpy as np
import pytest

import huff

TEXT = b"happy hip hop " * 300


def kind_of(call, *args, **keywords):
    with pytest.raises(huff.HuffError) as caught:
        call(*args, **keywords)
    return caught.value.kind


@pytest.mark.parametrize("size", [0, 1, 2, 4096, 2 << 20, (2 << 20) + 1, 26_000_001])
def test_any_length_comes_back_as_the_command_writes_it(large, command, size):
    data = large[:size]
    packed, out = huff.compress(data), bytearray(size + 3)
    assert packed == command(data=data)
    assert huff.decompress(packed) == data
    assert huff.decompress_into(packed, out) == size
    assert out == data + bytes(3)


def test_noise_fits_its_room():
    data = b"\xc8\xd5\xc6" + random.Random(1).randbytes(5 << 20)
    assert huff.decompress(huff.compress(data)) == data


@pytest.mark.parametrize(
    "keywords, flag",
    [
        ({"level": -1}, "--fast"),
        ({"level": 9}, "-9"),
        ({"window": 20}, "--long=20"),
        ({"huffman": True}, "-H"),
    ],
)
def test_keywords_are_the_commands_flags(large, command, keywords, flag):
    data = b"".join(b"%d %s" % (i * i, TEXT[: i % 50]) for i in range(45_000))
    assert huff.compress(data, **keywords) == command(flag, data=data) != huff.compress(data)


def test_any_contiguous_buffer_is_taken():
    grid = np.arange(6000, dtype="f4").reshape(60, 100)
    with mmap.mmap(-1, 5000) as mapped:
        times = np.arange(99).astype("M8[s]")
        for data in [grid, times, array.array("d", [1.5] * 99), memoryview(TEXT)[3:], mapped]:
            expected = data.tobytes() if hasattr(data, "tobytes") else data[:]
            assert huff.decompress(huff.compress(data)) == expected
    assert huff.compress(grid.T) == huff.compress(grid)
    out = np.empty_like(grid)
    huff.decompress_into(huff.compress(grid), out)
    assert (out == grid).all()


def test_a_base_is_a_path_a_folder_bytes_or_a_list(tmp_path, command):
    one, two = (random.Random(seed).randbytes(200_000) for seed in (1, 2))
    (tmp_path / "sub").mkdir()
    paths = [tmp_path / "one", tmp_path / "sub/two"]
    paths[0].write_bytes(one), paths[1].write_bytes(two)
    data = two + b"new" + one
    packed = command("--base", tmp_path, data=data)
    assert len(packed) < 500
    for base in [tmp_path, str(tmp_path), paths, [one, bytearray(two)], (paths[0], two)]:
        assert huff.compress(data, base=base) == packed
        assert huff.decompress(packed, base=base) == data
    assert kind_of(huff.decompress, packed, base=one) == "wrong_base"
    with pytest.raises(FileNotFoundError) as caught:
        huff.compress(data, base=tmp_path / "none")
    assert caught.value.filename == tmp_path / "none"


@pytest.mark.parametrize("size", [5000, 5_000_000])
def test_refused_input_has_its_kind(size):
    packed = huff.compress(random.Random(1).randbytes(size))
    assert kind_of(huff.decompress, packed[:-1]) == "truncated"
    assert kind_of(huff.decompress, packed[:99] + b"hop" + packed[102:]) == "damaged"
    assert kind_of(huff.decompress, packed[1:]) == kind_of(huff.decompress, b"") == "foreign"
    assert kind_of(huff.decompress, packed[:4] + b"\x02" + packed[5:]) == "newer"
    assert kind_of(huff.decompress, packed, max_size=size - 1) == "too_large"
    assert len(huff.decompress(packed, max_size=size)) == size
    out = bytearray(size - 1)
    assert kind_of(huff.decompress_into, packed, out) == "too_large"
    assert not any(out)


def test_a_long_window_must_be_allowed():
    packed = huff.compress(bytes(1 << 20), window=28)
    assert kind_of(huff.decompress, packed) == "too_large"
    assert len(huff.decompress(packed, window=28)) == 1 << 20


def test_the_error_is_an_oserror_that_names_the_cause_and_survives_pickling():
    with pytest.raises(OSError, match="this is gzip data") as caught:
        huff.decompress(b"\x1f\x8b\x08\0\0")
    assert pickle.loads(pickle.dumps(caught.value)).kind == "foreign"


@pytest.mark.parametrize(
    "error, call",
    [
        (TypeError, lambda: huff.compress("text")),
        (TypeError, lambda: huff.compress(TEXT, 1.5)),
        (TypeError, lambda: huff.compress(TEXT, base=[3])),
        (TypeError, lambda: huff.decompress_into(huff.compress(b"a"), b"read-only")),
        (TypeError, lambda: huff.decompress_into(huff.compress(b"a"), np.array([None]))),
        (ValueError, lambda: huff.compress(memoryview(TEXT)[::2])),
        (ValueError, lambda: huff.compress(np.arange(9)[::2])),
        (ValueError, lambda: huff.compress(TEXT, 23)),
        (ValueError, lambda: huff.compress(TEXT, 10**30)),
        (ValueError, lambda: huff.compress(TEXT, threads=-1)),
        (ValueError, lambda: huff.compress(TEXT, window=31)),
        (ValueError, lambda: huff.decompress(TEXT, max_size=-1)),
    ],
)
def test_wrong_arguments(error, call):
    with pytest.raises(error):
        call()


def test_another_thread_runs_meanwhile_and_may_change_the_buffer(large):
    data, results = bytearray(large), []
    worker = threading.Thread(target=lambda: results.append(huff.compress(data, 9)))
    worker.start()
    was_held = False
    while worker.is_alive():
        data[random.randrange(len(large))] ^= 1
        try:
            data.append(0)
        except BufferError:
            was_held = True
    assert was_held
    assert len(huff.decompress(results[0])) >= len(large)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_signal_stops_a_call_that_would_take_minutes(threads):
    data = np.random.default_rng(1).integers(0, 4, 400_000_000, dtype="u1")
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.05)
    start = time.process_time()
    with pytest.raises(KeyboardInterrupt):
        huff.compress(data, 19, threads=threads)
    # The whole call would take hundreds of seconds of the processor.
    assert time.process_time() - start < 30


def test_an_array_of_objects_is_refused_since_its_bytes_are_only_addresses():
    for objects in [np.array([1, "a"], object), np.array(["a" * 99], np.dtypes.StringDType())]:
        with pytest.raises(TypeError, match="addresses"):
            huff.compress(objects)


def test_it_requires_no_other_package():
    assert not importlib.metadata.requires("huff")
