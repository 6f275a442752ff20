"""A client's token and certificates, checked and read once."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

import grpc

File = str | os.PathLike[str] | None
Metadata = tuple[tuple[str, str], ...]


class Credentials:
    def __init__(self, addresses: Sequence[str], token: str | None, ca: File, certificate: File, key: File) -> None:
        if token is not None and not re.fullmatch("[!-~]+", token):
            raise ValueError("A token is one word of printable ASCII.")
        if key and not certificate:
            raise ValueError("A key needs its certificate.")
        if (ca or certificate) and not all(address.lower().startswith("https://") for address in addresses):
            raise ValueError("Certificates need https:// addresses.")
        self.metadata: Metadata = (("authorization", f"Bearer {token}"),) if token else ()
        self.tls = grpc.ssl_channel_credentials(
            _pem(ca, "CERTIFICATE"), _pem(key or certificate, "PRIVATE KEY"), _pem(certificate, "CERTIFICATE")
        )


def _pem(file: File, kind: str) -> bytes | None:
    if not file:
        return None
    content = Path(file).read_bytes()
    if f"{kind}-----".encode() not in content:
        raise ValueError(f"{file} holds no PEM {kind.lower()}.")
    return content
