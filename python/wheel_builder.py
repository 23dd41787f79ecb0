"""Builds the wheel for pip (PEP 517). It needs no other package and keeps no files, so nothing in it can be stale."""
from __future__ import annotations

import base64
import hashlib
import json
import os
import shutil
import subprocess
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
NAME = "ldg_multigrid"
BUNDLES = ["index.cjs", "python-main.cjs", "python-reader.cjs"]
METADATA = """Metadata-Version: 2.1
Name: ldg-multigrid
Version: {version}
Summary: Multigrid for the matrices of discontinuous Galerkin codes
License: {license}
Classifier: Typing :: Typed
Requires-Python: >=3.9
Requires-Dist: numpy>=1.21
Requires-Dist: scipy>=1.7
Requires-External: node (>=20)
Description-Content-Type: text/markdown

"""
WHEEL = "Wheel-Version: 1.0\nGenerator: wheel_builder\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def build_javascript() -> None:
    if not (ROOT / "build" / "build.js").exists():
        raise SystemExit("The wheel must be built in a clone of the whole repository, with pip 21.3 or later.")
    node = shutil.which(os.environ.get("LDG_MULTIGRID_NODE") or "node")
    if node is None:
        raise SystemExit("Building the wheel needs Node 20 or later, with npm. Get it from https://nodejs.org.")
    for script in (["build/install-if-missing.js"], ["build/build.js", "--if-stale"]):
        if subprocess.run([node, *script], cwd=ROOT).returncode != 0:
            raise SystemExit("The solver's JavaScript could not be built. That needs Node 20 or later, with npm.")


def record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    build_javascript()
    manifest = json.loads((ROOT / "package.json").read_bytes())
    release = f"{NAME}-{manifest['version']}"
    info = f"{release}.dist-info"
    package = ROOT / "python" / NAME
    files = {f"{NAME}/{path.name}": path.read_bytes() for path in [*sorted(package.glob("*.py")), package / "py.typed"]}
    files.update({f"{NAME}/js/{name}": (ROOT / "dist" / name).read_bytes() for name in BUNDLES})
    files[f"{info}/METADATA"] = METADATA.format(**manifest).encode() + (ROOT / "docs" / "python.md").read_bytes()
    files[f"{info}/LICENSE"] = (ROOT / "LICENSE").read_bytes()
    files[f"{info}/WHEEL"] = WHEEL.encode()
    files[f"{info}/RECORD"] = ("".join(map(record_line, files, files.values())) + f"{info}/RECORD,,\n").encode()
    wheel = f"{release}-py3-none-any.whl"
    with zipfile.ZipFile(Path(wheel_directory, wheel), "w") as archive:
        for name, content in files.items():
            # A bare entry has a fixed date, so that the same sources give the same wheel.
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return wheel


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    raise SystemExit("The source is the whole repository, so only a wheel is built: use `pip wheel`.")
