import os
import pathlib
import random
import subprocess

import pytest

ROOT = pathlib.Path(__file__).parents[2]


@pytest.fixture(scope="session")
def large():
    """Three windows and a bit, with far and near repeats."""
    rng = random.Random(1)
    pieces = [rng.randbytes(rng.randrange(100, 9000)) for _ in range(400)]
    return b"".join(rng.choices(pieces, k=6000))[:26_000_001]


@pytest.fixture(scope="session")
def command():
    program = os.environ.get("HUFF", ROOT / "target/debug/huff")
    return lambda *args, data: subprocess.check_output([program, "-q", *args], input=data)
