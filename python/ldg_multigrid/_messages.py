"""What passes through the pipes. src/python/messages.ts describes the format."""
from __future__ import annotations

import json
import struct
from io import FileIO
from typing import Any

import numpy as np

MAGIC = b"LDGM"
PREFIX = struct.Struct("<4sI")
# macOS and Windows take less than 2 GiB at once.
MAX_BYTES = 2**30


def encode(message: dict[str, Any]) -> list[memoryview]:
    """The pieces to write. Arrays must be flat and contiguous, and are not copied."""
    arrays: list[memoryview] = []

    def placeholder(array: Any) -> object:
        arrays.append(array.view(np.uint8).data)
        return {"$array": array.dtype.name, "length": array.size}

    text = json.dumps(message, default=placeholder, allow_nan=False).encode()
    return [memoryview(PREFIX.pack(MAGIC, len(text)) + text), *arrays]


def write(pipe: FileIO, pieces: list[memoryview]) -> None:
    for piece in pieces:
        while piece:
            piece = piece[pipe.write(piece[:MAX_BYTES]):]


def read_bytes(pipe: FileIO, count: int) -> Any:
    buffer = np.empty(count, np.uint8)
    rest = buffer.data
    while rest:
        received = pipe.readinto(rest[:MAX_BYTES])
        if not received:
            raise EOFError
        rest = rest[received:]
    return buffer


def read(pipe: FileIO) -> Any:
    def restore(value: dict[str, Any]) -> object:
        if "$array" in value:
            return read_bytes(pipe, 8 * value["length"]).view(np.float64)
        return float(value["$number"]) if "$number" in value else value

    prefix = read_bytes(pipe, PREFIX.size).tobytes()
    magic, length = PREFIX.unpack(prefix)
    if magic != MAGIC:
        raise ValueError(f"something else printed {prefix!r}; look at NODE_OPTIONS, and at any script around node")
    return json.loads(read_bytes(pipe, length).tobytes(), object_hook=restore)
