"""Generates netd_client.v1 from protos/ with protoc. A source distribution holds it already."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from setuptools import setup

HERE = Path(__file__).resolve().parent
PROTOS = HERE.parent.parent / "protos"
STUBS = HERE / "src/netd_client/v1"


def generate(package: Path) -> None:
    if shutil.which("protoc") is None:
        raise SystemExit("Building netd-client needs protoc; on Debian, protobuf-compiler and libprotobuf-dev.")
    shutil.rmtree(package, ignore_errors=True)
    package.mkdir()
    exports = []
    with tempfile.TemporaryDirectory() as out:
        sources = sorted(PROTOS.glob("netd/v1/*.proto"))
        subprocess.run(["protoc", f"-I{PROTOS}", f"--python_out={out}", f"--pyi_out={out}", *sources], check=True)
        for module in sorted(Path(out, "netd/v1").iterdir()):
            # The name `netd` belongs to another project on PyPI.
            text = re.sub(r"\bnetd\.v1(?= import |\.\w+_pb2')", "netd_client.v1", module.read_text())
            (package / module.name).write_text(text)
            if module.suffix == ".pyi":
                names = re.findall(r"^(?:class )?(?!DESCRIPTOR)([A-Z]\w+)[(:]", text, re.MULTILINE)
                exports += [f"from .{module.stem} import {name} as {name}\n" for name in names]
    (package / "__init__.py").write_text('"""The messages of netd.v1."""\n' + "".join(exports))


def protobuf_needed_by(package: Path) -> str:
    """Newer stubs name their version, and refuse an older runtime. Those that name none run on 4.21."""
    named = re.search(r"^# Protobuf Python Version: ([\d.]+)", (package / "tree_pb2.py").read_text(), re.MULTILINE)
    return named[1] if named else "4.21"


if (PROTOS / "netd").is_dir():
    generate(STUBS)
setup(license="MIT", install_requires=["grpcio>=1.51", f"protobuf>={protobuf_needed_by(STUBS)}"])
