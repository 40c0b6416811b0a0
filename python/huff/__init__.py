"""A fast compressor for everyday files, tables and arrays of numbers.

>>> import huff
>>> huff.decompress(huff.compress(b"happy hip hop"))
b'happy hip hop'
"""

from ._file import HuffFile, open
from ._huff import HuffError, __version__, compress, decompress, decompress_into

__all__ = [
    "HuffError",
    "HuffFile",
    "__version__",
    "compress",
    "decompress",
    "decompress_into",
    "open",
]
