"""An asyncio client for NetDaemon. The messages are in `netd_client.v1`."""

from ._client import Client
from ._errors import (
    AbortedError,
    AlreadyExistsError,
    FailedPreconditionError,
    InvalidArgumentError,
    NetdError,
    NotFoundError,
    PermissionDeniedError,
    RejectionError,
    ResourceExhaustedError,
    UnauthenticatedError,
    UnavailableError,
)
from ._mirror import Mirror
from ._tree import MirroredTree
from ._writer import Writer

__all__ = [
    "AbortedError",
    "AlreadyExistsError",
    "Client",
    "FailedPreconditionError",
    "InvalidArgumentError",
    "Mirror",
    "MirroredTree",
    "NetdError",
    "NotFoundError",
    "PermissionDeniedError",
    "RejectionError",
    "ResourceExhaustedError",
    "UnauthenticatedError",
    "UnavailableError",
    "Writer",
]
