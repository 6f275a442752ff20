"""What a call can end with."""

from collections.abc import Iterator
from contextlib import contextmanager

import grpc
from grpc import StatusCode

from . import v1


class NetdError(Exception):
    """A call failed. `code` is its gRPC status."""

    def __init__(self, code: StatusCode, message: str) -> None:
        super().__init__(message)
        self.code = code


class UnavailableError(NetdError):
    """No daemon answered in time. A change that was sent may or may not have been made."""

    def __init__(self, message: str) -> None:
        super().__init__(StatusCode.UNAVAILABLE, message)


class NeverSentError(UnavailableError):
    """No connection could be made, so any call is safe to repeat."""


class RejectionError(NetdError):
    """The daemon refused a request, and changed nothing. `event_index` is set where one event is the cause."""

    def __init__(self, code: StatusCode, message: str, event_index: int | None = None) -> None:
        super().__init__(code, message)
        self.event_index = event_index


class InvalidArgumentError(RejectionError):
    """A bad value."""


class NotFoundError(RejectionError):
    """An unknown network, node, link or tree."""


class AlreadyExistsError(RejectionError):
    """An id that is in use."""


class FailedPreconditionError(RejectionError):
    """A tree's only root or source would leave."""


class ResourceExhaustedError(RejectionError):
    """A request past a limit."""


class AbortedError(RejectionError):
    """The network is not at `if_revision`, or the request was refused on a stream that then broke."""


class UnauthenticatedError(RejectionError):
    """The token or the client's certificate is missing, or the token is not known."""


class PermissionDeniedError(RejectionError):
    """The token has too few rights."""


_CODES = {code.value[0]: code for code in StatusCode}
_FAULTS = {StatusCode.DEADLINE_EXCEEDED, StatusCode.INTERNAL, StatusCode.UNKNOWN, StatusCode.DATA_LOSS}
_REJECTIONS: dict[StatusCode, type[RejectionError]] = {
    StatusCode.INVALID_ARGUMENT: InvalidArgumentError,
    StatusCode.NOT_FOUND: NotFoundError,
    StatusCode.ALREADY_EXISTS: AlreadyExistsError,
    StatusCode.FAILED_PRECONDITION: FailedPreconditionError,
    StatusCode.RESOURCE_EXHAUSTED: ResourceExhaustedError,
    StatusCode.ABORTED: AbortedError,
    StatusCode.UNAUTHENTICATED: UnauthenticatedError,
    StatusCode.PERMISSION_DENIED: PermissionDeniedError,
}

# gRPC gives these words, and the status of a fault, to some broken connections.
_SIGNS_OF_A_BREAK = ("RST_STREAM", "Stream removed", "Internal error from Core")


def rejection_error(rejection: v1.Rejection) -> RejectionError:
    code = _CODES.get(rejection.code, StatusCode.UNKNOWN)
    index = rejection.event_index if rejection.HasField("event_index") else None
    return _REJECTIONS.get(code, RejectionError)(code, rejection.message, index)


@contextmanager
def typed_errors() -> Iterator[None]:
    """Turns gRPC's one exception into ours."""
    try:
        yield
    except grpc.aio.AioRpcError as error:
        code, message = error.code(), error.details() or ""
        broke = code in _FAULTS and any(sign in message for sign in _SIGNS_OF_A_BREAK)
        if broke or code in (StatusCode.UNAVAILABLE, StatusCode.CANCELLED):
            raise UnavailableError(message) from error
        kind = NetdError if code in _FAULTS else _REJECTIONS.get(code, RejectionError)
        raise kind(code, message) from error
