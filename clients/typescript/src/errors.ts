import { status, type StatusObject } from "@grpc/grpc-js";

/** A call failed. */
export class NetdError extends Error {
  constructor(
    readonly code: status,
    message: string,
  ) {
    super(message);
    this.name = new.target.name;
  }
}

/** No daemon answered in time. A change that was sent may or may not have been made. */
export class UnavailableError extends NetdError {
  constructor(message: string) {
    super(status.UNAVAILABLE, message);
  }
}

/** No connection could be made, so any call is safe to repeat. */
export class NeverSentError extends UnavailableError {}

/** The daemon refused a request, and changed nothing. The common causes have a subclass each. */
export class RejectionError extends NetdError {
  constructor(
    code: status,
    message: string,
    /** Counted from 0, where one event of the request is the cause. */
    readonly eventIndex?: number,
  ) {
    super(code, message);
  }
}

/** A bad value. */
export class InvalidArgumentError extends RejectionError {}

/** An unknown network, node, link or tree. */
export class NotFoundError extends RejectionError {}

/** An id that is in use. */
export class AlreadyExistsError extends RejectionError {}

/** A tree's only root or source would leave. */
export class FailedPreconditionError extends RejectionError {}

/** A request past a limit. */
export class ResourceExhaustedError extends RejectionError {}

/** The network is not at `ifRevision`, or the request was refused on a stream that then broke. */
export class AbortedError extends RejectionError {}

/** The token or the client's certificate is missing, or the token is not known. */
export class UnauthenticatedError extends RejectionError {}

/** The token has too few rights. */
export class PermissionDeniedError extends RejectionError {}

const rejections = new Map([
  [status.INVALID_ARGUMENT, InvalidArgumentError],
  [status.NOT_FOUND, NotFoundError],
  [status.ALREADY_EXISTS, AlreadyExistsError],
  [status.FAILED_PRECONDITION, FailedPreconditionError],
  [status.RESOURCE_EXHAUSTED, ResourceExhaustedError],
  [status.ABORTED, AbortedError],
  [status.UNAUTHENTICATED, UnauthenticatedError],
  [status.PERMISSION_DENIED, PermissionDeniedError],
]);
const faults = [status.DEADLINE_EXCEEDED, status.INTERNAL, status.UNKNOWN, status.DATA_LOSS];

export function rejectionError(code: status, message: string, eventIndex?: number): RejectionError {
  return new (rejections.get(code) ?? RejectionError)(code, message, eventIndex);
}

/** Our error for the status that a call ended with. */
export function errorOf({ code, details }: StatusObject): NetdError {
  // grpc-js reports some broken connections as a reset stream.
  const broke = code === status.INTERNAL && /RST_STREAM|^Write error/.test(details);
  if (broke || code === status.UNAVAILABLE || code === status.CANCELLED) {
    return new UnavailableError(details);
  }
  return faults.includes(code) ? new NetdError(code, details) : rejectionError(code, details);
}
