"""What the daemon and its decoder send each other.

A file may have taken the decoder over, so its replies are plain numbers, pixels and text.
"""

import struct
from enum import IntEnum

# To the decoder: the job's width, height, fit and invert, and the length of the file that follows.
REQUEST = struct.Struct("<II8p?I")
# From it: a `Kind`, a frame's delay and its file's width and height, and the length that follows.
REPLY = struct.Struct("<BdIII")
MAX_TEXT_BYTES = 1000
OUT_OF_MEMORY_STATUS = 12


class Kind(IntEnum):
    READY = 0  # with the reason why it could not be confined, if there is one
    FRAME = 1  # with its pixels
    END = 2
    REFUSED = 3  # with the cause
    TOO_LARGE = 4  # with the limit
