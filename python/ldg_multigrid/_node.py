"""Finds Node and the solver's program."""
from __future__ import annotations

import functools
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from ._errors import NodeError

OLDEST = 20
ADVICE = (
    f"ldg_multigrid needs Node {OLDEST} or later. Get it from https://nodejs.org or with "
    "`conda install -c conda-forge nodejs`. If it is not on the PATH, name it with node= or LDG_MULTIGRID_NODE."
)
# Without its flag, Node reserves 10 GiB of addresses for each WebAssembly memory.
AMPLE_ADDRESSES = 32 * 2**30


@functools.lru_cache(maxsize=None)
def version_of(node: str) -> tuple[int, int]:
    try:
        printed = subprocess.run([node, "--version"], stdin=subprocess.DEVNULL, capture_output=True).stdout
    except OSError as error:
        raise NodeError(f"{node} cannot be run: {error.strerror}. {ADVICE}") from None
    match = re.search(rb"^v(\d+)\.(\d+)", printed, re.MULTILINE)
    if not match or int(match[1]) < OLDEST:
        raise NodeError(f"{node} is {match[0].decode() if match else 'not a working Node'}. {ADVICE}")
    return int(match[1]), int(match[2])


def addresses_are_scarce() -> bool:
    if sys.platform != "linux":
        return False
    import resource

    return 0 <= resource.getrlimit(resource.RLIMIT_AS)[0] < AMPLE_ADDRESSES


def program() -> Path:
    """The wheel's own copy, or else the build of the clone that this file lies in."""
    package = Path(__file__).resolve().parent
    for folder in (package / "js", package.parent.parent / "dist"):
        if (folder / "python-main.cjs").exists():
            return folder / "python-main.cjs"
    raise NodeError("The solver's JavaScript is missing. Install the wheel, or run `npm run setup` in the clone.")


def command(given: str | os.PathLike[str] | None) -> list[str]:
    name = os.fspath(given or os.environ.get("LDG_MULTIGRID_NODE") or "node")
    node = shutil.which(name)
    if node is None:
        raise NodeError(f"`{name}` was not found. {ADVICE}")
    version = version_of(node)
    has_flag = (20, 15) <= version < (21, 0) or version >= (22, 2)
    flags = ["--disable-wasm-trap-handler"] if has_flag and addresses_are_scarce() else []
    return [node, "--expose-gc", *flags, str(program())]
